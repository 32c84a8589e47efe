"""Which staff a symbol belongs to, and on which line or space it stands."""

from collections.abc import Sequence

import numpy as np

from converter.music import thresholds
from converter.music.layout.model import Layout, Staff
from converter.music.notation.probe import along
from converter.music.notation.rivals import weigh_rivals
from converter.music.notation.scene import (
    MIDDLE_STEP,
    SPACE,
    TOP_STEP,
    Scene,
    distance_to,
    size_of,
)
from converter.music.notation.slashes import with_bare_slashes
from converter.music.odds import cost_of, doubt_of
from converter.music.vocabulary import DYNAMICS, ENDING_DIGITS, HEADS, OCTAVE_SIGNS, STEM_END
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Candidate, Evidence

MAX_REACH_SPACES = 9.0  # from a staff to its furthest symbol
MAX_OVERHANG_SPACES = 1.0  # beyond a staff's ends
SURELY_OWN_SPACES = 0.75  # a symbol this near to a staff belongs to no other
STEP_DEVIATION = 0.22  # of a head's centre from its line or space, in steps
LEDGER_SPACING_RANGE = (0.75, 1.4)  # in spaces: hand-punched ledger lines stray this far
UNRULED_STEPS, UNRULED_SPACES = 1.2, 0.8  # a head this near to its staff needs no ledger line
PAST_LEDGER_SPACES = 0.55  # a head further beyond the last line may have another
MIN_LEDGER_FILL = 0.3  # of the mask, in a row across a head
MIN_LEDGER_CHANCE = 0.3  # in the mask, at its best pixel near a head
MISSING_LEDGER_COST = 1.5
UNRULED_COST = 3.0  # of a step that needs a ledger line more than is seen
# Signs that are printed on one side of their staff only: 1 is below it.
USUAL_SIDE = {"pedal_down": 1, "pedal_up": 1, "segno": -1, "coda": -1} | dict.fromkeys(
    ENDING_DIGITS, -1
)
WRONG_SIDE_SPACES = 4.0
FULL_SIZE_QUANTILES, MAX_SIZE_SPREAD = (0.55, 0.9), 1.08
DYNAMIC_REACH_SPACES = 2.5
OCTAVE_REACH_SPACES = 12.0
NOTELESS_SPACES = 8.0  # added to the distance of a staff that has no note within that reach
OCTAVE_BELOW_SPACES = 2.5  # by which such a sign must be nearer, for most stand above their notes


def split_into_scenes(layout: Layout, evidence: Evidence) -> list[Scene]:
    """Share the candidates out among the systems. Those of skipped staves are left out."""
    staves = [staff for system in layout.systems for staff in system.staves]
    everyone = [*staves, *layout.skipped]
    owned = [
        (symbol, _owner(symbol, everyone, evidence.masks["ledger"]))
        for symbol in weigh_rivals(with_bare_slashes(evidence.candidates, layout.page.gray))
    ]
    heads = [pair for pair in owned if pair[0].kind in HEADS and pair[0].weight > thresholds.LIKELY]
    by_notes = dict.fromkeys(DYNAMICS, _dynamic_owner) | dict.fromkeys(OCTAVE_SIGNS, _octave_owner)
    owned = [
        (
            symbol,
            by_notes[symbol.kind](symbol, everyone, heads) if symbol.kind in by_notes else staff,
        )
        for symbol, staff in owned
    ]
    stem_ends = evidence.of(STEM_END)
    reach = MAX_REACH_SPACES * SPACE
    size = _head_size([head for head, _ in heads])
    scenes, first = [], 0
    for system in layout.systems:
        own = range(first, first + len(system.staves))
        symbols = tuple((symbol, staff - first) for symbol, staff in owned if staff in own)
        ends = tuple(end for end in stem_ends if system.top - reach < end.y < system.bottom + reach)
        scenes.append(Scene(system, symbols, ends, evidence.masks, layout.page.gray, size))
        first = own.stop
    return scenes


def _head_size(heads: list[Candidate]) -> float | None:
    filled = (head for head in heads if head.kind == "head_black")
    plain = (h for h in filled if min(h.chance("shape", "round"), h.chance("size", "full")) > 0.5)
    sizes = [size_of(head.box) for head in plain]
    usual, large = np.quantile(sizes or [0.0], FULL_SIZE_QUANTILES)
    return float(usual) if large < MAX_SIZE_SPREAD * usual else None


def _owner(symbol: Candidate, staves: Sequence[Staff], ledgers: Gray) -> int:
    """The index of the symbol's staff, or -1."""
    near = [index for index, staff in enumerate(staves) if _is_beside(symbol, staff)]
    closest = min(near, key=lambda index: distance_to(staves[index], symbol.y), default=-1)
    if len(near) < 2 or distance_to(staves[closest], symbol.y) < SURELY_OWN_SPACES * SPACE:
        return closest
    return min(near, key=lambda index: _ownership_cost(symbol, staves[index], ledgers))


def _dynamic_owner(
    sign: Candidate, staves: Sequence[Staff], heads: Sequence[tuple[Candidate, int]]
) -> int:
    """Notes on ledger lines push a dynamic away from its own staff, and nearer to the next."""
    gaps = [distance_to(staff, sign.y) for staff in staves]
    for head, staff in heads:
        if staff >= 0 and abs(head.x - sign.x) < DYNAMIC_REACH_SPACES * SPACE:
            gaps[staff] = min(gaps[staff], abs(head.y - sign.y))
    beside = [index for index, staff in enumerate(staves) if _is_beside(sign, staff)]
    return min(beside, key=gaps.__getitem__, default=-1)


def _octave_owner(
    sign: Candidate, staves: Sequence[Staff], heads: Sequence[tuple[Candidate, int]]
) -> int:
    """An octave line clears the notes that it moves, which may take it nearer to another staff."""
    gaps = [distance_to(staff, sign.y) + NOTELESS_SPACES * SPACE for staff in staves]
    for head, staff in heads:
        if staff >= 0 and -SPACE < head.x - sign.x < OCTAVE_REACH_SPACES * SPACE:
            gaps[staff] = min(gaps[staff], abs(head.y - sign.y))
    costs = {
        index: gaps[index] + OCTAVE_BELOW_SPACES * SPACE * (sign.y > staff.middle)
        for index, staff in enumerate(staves)
        if _is_beside(sign, staff)
    }
    return min(costs, key=costs.__getitem__, default=-1)


def _is_beside(symbol: Candidate, staff: Staff) -> bool:
    overhang = MAX_OVERHANG_SPACES * SPACE
    is_near = distance_to(staff, symbol.y) < MAX_REACH_SPACES * SPACE
    return is_near and staff.left - overhang < symbol.x < staff.right + overhang


def _ownership_cost(symbol: Candidate, staff: Staff, ledgers: Gray) -> float:
    spaces = distance_to(staff, symbol.y) / SPACE
    side = 1 if symbol.y > staff.middle else -1
    if "step" not in symbol.attributes:
        return spaces + WRONG_SIDE_SPACES * (USUAL_SIDE.get(symbol.kind, side) != side)
    same_side = sum(p for step, p in symbol.attributes["step"].items() if int(step) * side < 0)
    cost = 0.5 * spaces + 0.6 * cost_of(same_side)
    if symbol.kind in HEADS:
        needed = int(spaces + 0.3)
        cost += MISSING_LEDGER_COST * max(needed - len(ledger_lines(symbol, staff, ledgers)), 0)
    return cost


def ledger_lines(head: Candidate, staff: Staff, mask: Gray) -> list[float]:
    """The heights of the ledger lines that lead from a staff to a head, followed outwards."""
    outwards = 1 if head.y > staff.middle else -1
    lines = [staff.bottom if outwards > 0 else staff.top]
    nearest, furthest = (staff.space * share for share in LEDGER_SPACING_RANGE)
    half = round(0.7 * staff.space)
    columns = slice(max(round(head.x) - half, 0), round(head.x) + half)
    while (head.y - lines[-1]) * outwards > PAST_LEDGER_SPACES * staff.space:
        rows = round(lines[-1]) + outwards * np.arange(round(nearest) - 1, round(furthest) + 1)
        profile = mask[rows.clip(0, len(mask) - 1), columns].sum(axis=1)
        peak = profile.max()
        if peak < MIN_LEDGER_FILL * 255 * 2 * half:
            break
        crest = np.maximum(profile - peak / 2, 0)
        lines.append(float(rows @ crest / crest.sum()))
    return lines[1:]


def step_of(symbol: Candidate, staff: Staff, ledgers: Gray) -> tuple[int, float, int]:
    """A symbol's step, the chance that it is a neighbouring one, and the likelier of those."""
    measured = staff.step_at(symbol.y)
    beyond = max(-measured, measured - TOP_STEP, 0.0)
    ruled = beyond  # the steps out from the staff that its ledger lines account for
    if beyond > UNRULED_STEPS and symbol.kind in HEADS:
        outwards = 1 if measured > 0 else -1
        lines = ledger_lines(symbol, staff, ledgers)
        if lines:
            last = (TOP_STEP if outwards > 0 else 0) + outwards * 2 * len(lines)
            measured = last + 2 * (lines[-1] - symbol.y) / staff.space
        ruled = 2 * len(lines) + 1
    deviation = STEP_DEVIATION * (1 + min(beyond, 2) / 4)
    costs = {}
    for step in range(round(measured) - 1, round(measured) + 2):
        costs[step] = (step - measured) ** 2 / (2 * deviation**2)
        if symbol.kind in HEADS and max(-step, step - TOP_STEP) > max(ruled, 1):
            costs[step] += UNRULED_COST
        if "on_line" in symbol.attributes:
            costs[step] += cost_of(symbol.chance("on_line", "no" if step % 2 else "yes"))
        costs[step] += 0.3 * cost_of(symbol.chance("step", str(step - MIDDLE_STEP)))
    best, second, _ = sorted(costs, key=costs.__getitem__)
    return best, doubt_of(costs.values()), second


def has_ledger_lines(head: Candidate, staff: Staff, mask: Gray) -> bool:
    """Whether a head outside the staff has a ledger line through it or beside it."""
    if distance_to(staff, head.y) < UNRULED_SPACES * staff.space:
        return True
    centre = complex(head.x, head.y)
    inwards = -1j if head.y > staff.middle else 1j
    return bool(
        along(mask, centre, centre + inwards * staff.space, 0.8 * SPACE).max() > MIN_LEDGER_CHANCE
    )
