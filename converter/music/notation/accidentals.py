"""The accidental printed before each head."""

from converter.music import thresholds
from converter.music.notation.heads import Heads
from converter.music.notation.model import Event, Head
from converter.music.notation.scene import SPACE, Scene
from converter.music.odds import cost_of, from_cheapest, share
from converter.symbols.evidence import Candidate

SEMITONES = {"sharp": 1, "flat": -1, "natural": 0, "double_sharp": 2, "double_flat": -2}
GAP_SPACES = (0.6, 7.0)  # between centres; the accidentals of a chord stand in several columns
USUAL_GAP_SPACES = 1.6
COLUMN_SPACES = 1.1  # by which each accidental of a chord pushes the next further out
SIGHT_SPACES = 2.4  # a head sees no further to its left than this
UNSEEN_SAY = 0.25  # of the head's own view, against an accidental beyond its sight
RISE_DEVIATION_SPACES = 0.18
MAX_RISE_SPACES = 0.8
LEVEL_SPACES = 0.25  # two signs this near in height stand on one step
DOUBLE_FLAT_GAP_SPACES = (0.4, 1.3)  # between the centres of its halves
MAX_PAIR_COST = 7.0
TWO_FLATS_GAIN = 3.0
SEEN_COST = 7.0  # of overlooking an accidental of full weight


def attach_accidentals(scene: Scene, heads: Heads, events: list[Event]) -> set[int]:
    """Weigh each head's accidentals, and return the identities of the candidates that were used."""
    event_of = {head: event for event in events for head in event.heads}
    signs = [symbol for symbol, _ in scene.of(*SEMITONES, least=thresholds.LEAST_ACCIDENTAL)]
    pairs = sorted(
        (
            (cost, symbol, head)
            for symbol in signs
            for head, event in event_of.items()
            if 0 < head.x - symbol.x < GAP_SPACES[1] * SPACE
            and (cost := _pair_cost(symbol, head, heads[head], event, signs)) < MAX_PAIR_COST
        ),
        key=lambda pair: pair[0],
    )
    paired: dict[Head, tuple[Candidate, float]] = {}
    taken: set[int] = set()
    for cost, symbol, head in pairs:
        if head not in paired and id(symbol) not in taken:
            paired[head] = symbol, cost
            taken.add(id(symbol))
    spare_flats = [
        flat
        for flat, _ in scene.of("flat", least=thresholds.LEAST_SECOND_FLAT)
        if id(flat) not in taken
    ]
    used = set()
    for head, event in event_of.items():
        sign, misfit = paired.get(head, (None, 0.0))
        costs = _costs(heads[head], sign, misfit)
        if sign and any(_doubles(flat, sign) for flat in spare_flats):
            costs[-2] = min(costs[-2], costs[-1] - TWO_FLATS_GAIN)
        head.accidentals = from_cheapest(costs)
        if sign and head.accidentals[None] > 0:
            used.add(id(sign))
            event.lead = max(event.lead, event.box.left - sign.box.left)
    return used


def _doubles(flat: Candidate, sign: Candidate) -> bool:
    """Whether a flat is the first half of a double flat that was seen as two."""
    beside = (
        DOUBLE_FLAT_GAP_SPACES[0] * SPACE < sign.x - flat.x < DOUBLE_FLAT_GAP_SPACES[1] * SPACE
        and abs(sign.y - flat.y) < LEVEL_SPACES * SPACE
    )
    return beside and flat.chance("role", "key") < 0.5


def _pair_cost(
    symbol: Candidate, head: Head, seen: Candidate, event: Event, signs: list[Candidate]
) -> float:
    gap = (event.box.left + 0.6 * SPACE - symbol.x) / SPACE
    rise = abs(head.y - symbol.y) / SPACE
    if gap < GAP_SPACES[0] or rise > MAX_RISE_SPACES:
        return MAX_PAIR_COST
    inner = _signs_between(symbol, event, signs)
    if any(abs(sign.y - symbol.y) < LEVEL_SPACES * SPACE for sign in inner):
        return MAX_PAIR_COST  # of two in a row, the nearer holds
    gap -= COLUMN_SPACES * len({round((sign.x - symbol.x) / SPACE) for sign in inner})
    columns = 1 if len(event.heads) == 1 else 2.5
    return (
        min((rise / RISE_DEVIATION_SPACES) ** 2 / 2, 3 + 2 * rise)
        + max(gap - USUAL_GAP_SPACES, 0.0) * 1.2 / columns
        + 0.35 * _say(seen, symbol) * cost_of(1 - seen.chance("accidental", "none"))
        + 0.8 * cost_of(1 - symbol.chance("role", "key"))
        + cost_of(symbol.weight)
    )


def _signs_between(symbol: Candidate, event: Event, signs: list[Candidate]) -> list[Candidate]:
    """The sure accidentals that stand between one and its chord."""
    top, bottom = event.box.top - SPACE / 2, event.box.bottom + SPACE / 2
    inner = (s for s in signs if symbol.x + SPACE / 2 < s.x < event.box.left and top < s.y < bottom)
    return [sign for sign in inner if sign.weight > thresholds.LIKELY]


def _say(head: Candidate, sign: Candidate | None) -> float:
    return UNSEEN_SAY if sign and head.x - sign.x > SIGHT_SPACES * SPACE else 1.0


def _costs(head: Candidate, sign: Candidate | None, misfit: float) -> dict[int | None, float]:
    """The head's own view of what stands before it, and the view of the sign that it was given."""
    say = 0.5 * _say(head, sign)
    costs: dict[int | None, float] = {None: say * cost_of(head.chance("accidental", "none"))}
    for name, semitones in SEMITONES.items():
        costs[semitones] = say * cost_of(head.chance("accidental", name))
        costs[semitones] += (
            cost_of(share(sign, name)) if sign else SEEN_COST * thresholds.EVEN_ACCIDENTAL
        )
    if sign:
        costs[None] += (
            SEEN_COST * (min(sign.weight, thresholds.SURE) - thresholds.EVEN_ACCIDENTAL)
            + 1.5
            - 0.5 * misfit
        )
    return costs
