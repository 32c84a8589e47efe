"""Clefs, key signatures and time signatures as each staff shows them.

Nothing is decided here: the grammar settles them over many pages.
"""

from collections.abc import Iterator
from itertools import product
from statistics import fmean

from converter.music import thresholds
from converter.music.layout.model import Staff
from converter.music.notation.model import (
    ClefSign,
    Event,
    KeyAccidental,
    MetreSign,
)
from converter.music.notation.placing import step_of
from converter.music.notation.scene import SPACE, Scene, distance_to
from converter.music.odds import cost_of, from_cheapest, share
from converter.music.vocabulary import TIME_SIGNS
from converter.symbols.evidence import Candidate
from exporters.model.score import Clef, Metre

# Each clef with its class and the cost of its rarity.
CLEFS = {
    Clef("G", 2): ("clef_g", 0.0),
    Clef("G", 1): ("clef_g", 4.0),
    Clef("G", 2, -1): ("clef_g_8vb", 0.5),
    Clef("G", 2, 1): ("clef_g_8va", 1.5),
    Clef("F", 4): ("clef_f", 0.0),
    Clef("F", 3): ("clef_f", 4.0),
    Clef("F", 4, -1): ("clef_f_8vb", 1.5),
    Clef("C", 1): ("clef_c", 1.0),
    Clef("C", 2): ("clef_c", 2.0),
    Clef("C", 3): ("clef_c", 0.0),
    Clef("C", 4): ("clef_c", 0.0),
    Clef("C", 5): ("clef_c", 4.0),
}
FIXED_CLEFS = {"percussion": Clef("percussion", 2), "tablature": Clef("TAB", 5)}  # by staff kind
OPENING_SPACES = 5.0  # from a staff's start to the middle of its clef
SAME_CLEF_SPACES = 2  # nearer ones are one clef seen twice
EIGHT_SPACES = (3.0, 3.5)  # below a G clef's line: past its tail, and within the 8 of a tenor's
EIGHT_WIDTH_SPACES = (0.4, 1.3)
MIN_EIGHT_SHARE = 0.1  # of the detector's belief in a clef
EIGHT_COST = 2.5  # of a plain clef with such ink under it; the detector must still suspect an 8
DARK = 150  # of 255
KEY_SEMITONES = {"sharp": 1, "flat": -1, "natural": 0}
MAX_KEY_DISTANCE_SPACES = 1.3  # above or below the staff
SURE_EVENT_COST = 2  # of denying it; no key signature follows such an event in its bar
COUNT_SPACES = 2.5  # sideways from a multi-bar rest to its count
COLUMN_SPACES = 1.6  # across the digits of one time signature
MIN_DIGIT_PITCH_SPACES = 0.7  # between centres; nearer ones are one digit seen twice
UNITS = {1: 3.0, 2: 0.7, 4: 0.0, 8: 0.0, 16: 2.0, 32: 4.0}  # with the cost of their rarity
COMMON_METRES = {(2, 2), (3, 2), (2, 4), (3, 4), (4, 4), (6, 4), (3, 8), (6, 8), (9, 8), (12, 8)}
RARE_METRE_COST = 1.5
UNSEEN_NUMBER_COST = 3.0
METRES = [Metre(beats, unit) for unit in UNITS for beats in range(1, 25)]
METRE_SYMBOLS = {"time_common": Metre(4, 4, "common"), "time_cut": Metre(2, 2, "cut")}
BREVE_METRE, BREVE_METRE_COST = Metre(4, 2), 3.0  # what either symbol may mean in old music


def find_clefs(scene: Scene) -> list[ClefSign]:
    signs: list[ClefSign] = []
    found = scene.of(*{kind for kind, _ in CLEFS.values()}, least=thresholds.LEAST_SIGNATURE)
    for symbol, index in sorted(found, key=lambda pair: -pair[0].weight):
        staff = scene.system.staves[index]
        if staff.kind in FIXED_CLEFS:
            continue
        opens = symbol.x - staff.left < OPENING_SPACES * SPACE
        rivals = (s for s in signs if s.staff == index)
        if distance_to(staff, symbol.y) > SPACE or any(
            abs(rival.x - symbol.x) < SAME_CLEF_SPACES * SPACE for rival in rivals
        ):
            continue
        opens &= not any(sign.opens and sign.staff == index for sign in signs)
        costs = {
            clef: cost_of(share(symbol, kind))
            + rarity
            + min(
                (staff.step_at(symbol.y) - 2 * (clef.line - 1)) ** 2,
                5.0 if clef.sign == "C" else 2.0,
            )
            for clef, (kind, rarity) in CLEFS.items()
        }
        if share(symbol, "clef_g_8vb") > MIN_EIGHT_SHARE and _has_eight_below(scene, symbol):
            costs[Clef("G", 2)] += EIGHT_COST
        signs.append(ClefSign(symbol.x, index, from_cheapest(costs), symbol.weight, opens))
    return sorted([*signs, *_fixed_clefs(scene)], key=lambda sign: sign.x)


def _fixed_clefs(scene: Scene) -> Iterator[ClefSign]:
    printed = scene.of("clef_percussion", "clef_tab", least=thresholds.LEAST_STAFF_KIND_CLEF)
    for index, staff in enumerate(scene.system.staves):
        if clef := FIXED_CLEFS.get(staff.kind):
            opening = staff.left + OPENING_SPACES * SPACE
            xs = (sign.x for sign, owner in printed if owner == index and sign.x < opening)
            yield ClefSign(next(xs, staff.left - SPACE), index, {clef: 0.0}, 1.0, True)


def _has_eight_below(scene: Scene, clef: Candidate) -> bool:
    top, bottom = (round(clef.y + spaces * SPACE) for spaces in EIGHT_SPACES)
    left = max(round(clef.x - SPACE), 0)
    ink = scene.gray[top:bottom, left : left + round(2 * SPACE)] < DARK
    return bool(
        ink.any(axis=1).all()
        and EIGHT_WIDTH_SPACES[0] * SPACE < ink.any(axis=0).sum() < EIGHT_WIDTH_SPACES[1] * SPACE
    )


def find_key_accidentals(scene: Scene, events: list[Event], used: set[int]) -> list[KeyAccidental]:
    """Accidentals that stand between a barline and the first note after it."""
    found = []
    for symbol, index in scene.of(*KEY_SEMITONES, least=thresholds.LEAST_SIGNATURE):
        staff = scene.system.staves[index]
        if staff.kind in FIXED_CLEFS:
            continue
        edges = (left for left, _ in scene.system.bars(index) if left < symbol.x)
        start = max(edges, default=staff.left)
        solid = (e for e in events if e.staff == index and e.absent_cost > SURE_EVENT_COST)
        if distance_to(staff, symbol.y) > MAX_KEY_DISTANCE_SPACES * SPACE or any(
            start < e.x < symbol.x for e in solid
        ):
            continue
        in_key = symbol.chance("role", "key")
        in_key = 0.5 * in_key if id(symbol) in used else 0.5 + 0.5 * in_key
        chances = {
            semitones: min(1.3 * symbol.weight, 1.0) * in_key * share(symbol, kind)
            for kind, semitones in KEY_SEMITONES.items()
        }
        step, *_ = step_of(symbol, staff, scene.masks["ledger"])
        found.append(KeyAccidental(symbol.x, index, step, chances))
    return found


def find_metres(scene: Scene) -> list[MetreSign]:
    """Pool the time signatures of all staves, which say the same thing."""
    staves = scene.system.staves
    long_rests = [rest for rest, _ in scene.of("rest_multi", least=thresholds.LIKELY)]
    columns: list[list[tuple[Candidate, int]]] = []
    for symbol, index in scene.of(*TIME_SIGNS, least=thresholds.LEAST_SIGNATURE):
        is_count = any(abs(rest.x - symbol.x) < COUNT_SPACES * SPACE for rest in long_rests)
        if distance_to(staves[index], symbol.y) > 0 or is_count:
            continue
        if not columns or symbol.x - columns[-1][-1][0].x > COLUMN_SPACES * SPACE:
            columns.append([])
        columns[-1].append((symbol, index))
    signs = []
    for column in columns:
        by_staff = [[s for s, owner in column if owner == index] for index in range(len(staves))]
        views = [
            _metre_costs(own, staff) for own, staff in zip(by_staff, staves, strict=True) if own
        ]
        costs = {
            metre: sum(view[metre] for view in views) / len(views) ** 0.5 for metre in views[0]
        }
        as_symbol = min(costs[metre] for metre in METRE_SYMBOLS.values())
        costs[BREVE_METRE] = min(costs[BREVE_METRE], as_symbol + BREVE_METRE_COST)
        weight = fmean(max((s.weight for s in own), default=0.0) for own in by_staff)
        likely = dict(list(from_cheapest(costs).items())[:12])
        signs.append(MetreSign(fmean(symbol.x for symbol, _ in column), likely, weight))
    return signs


def _metre_costs(symbols: list[Candidate], staff: Staff) -> dict[Metre, float]:
    digits = [symbol for symbol in symbols if symbol.kind not in METRE_SYMBOLS]
    upper = dict(_numbers([digit for digit in digits if digit.y < staff.middle]))
    lower = dict(_numbers([digit for digit in digits if digit.y >= staff.middle]))
    costs = {}
    for metre in METRES:
        rarity = UNITS[metre.unit] + RARE_METRE_COST * (
            (metre.beats, metre.unit) not in COMMON_METRES
        )
        costs[metre] = rarity + _number_cost(upper, metre.beats) + _number_cost(lower, metre.unit)
    for kind, metre in METRE_SYMBOLS.items():
        chance = max(symbol.weight * share(symbol, kind) for symbol in symbols)
        costs[metre] = 1.6 * cost_of(chance)
    return costs


def _number_cost(seen: dict[int, float], number: int) -> float:
    return min(seen.get(number, 9.0), 5.0) if seen else UNSEEN_NUMBER_COST


def _numbers(digits: list[Candidate]) -> Iterator[tuple[int, float]]:
    """The numbers that a row of digits may spell, each with its cost."""
    strongest = sorted(digits, key=lambda digit: -digit.weight)[:2]
    if (
        len(strongest) == 2
        and abs(strongest[0].x - strongest[1].x) > MIN_DIGIT_PITCH_SPACES * SPACE
    ):
        tens, ones = sorted(strongest, key=lambda digit: digit.x)
        for high, low in product(range(1, 10), range(10)):
            yield 10 * high + low, _digit_cost(tens, high) + _digit_cost(ones, low)
        ignored = 2 * cost_of(1 - strongest[1].weight)
    else:
        ignored = 0.0
    for number in range(1, 10) if strongest else ():
        yield number, _digit_cost(strongest[0], number) + ignored


def _digit_cost(digit: Candidate, value: int) -> float:
    return cost_of(digit.weight * share(digit, f"time_{value}"))
