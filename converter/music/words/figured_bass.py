"""Give each stack of figures its staff and its moment."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from statistics import fmean

import numpy as np

from converter.music.words.additions import Additions
from converter.music.words.beats import find_beats, shared_out
from converter.music.words.doubts import unclear_figures
from converter.music.words.model import SPACE, Stack
from converter.music.words.staves import PrintedStaff, neighbours
from exporters.model.score import FiguredBass, Score

SURE_CHANCE = 0.6
# Costs, in spaces, of a staff for a row of stacks.
MISALIGNED_COST = 3.0  # for each space from a stack to the nearest note
MAX_MISALIGNMENT_SPACES = 2.0
NOT_LOWEST_COST = 3.0
# And of a beat for a stack.
UNSTRUCK_COST = 0.6  # the bass does not move on it
WEAK_BEAT_COST = 0.3


def add_figures(score: Score, staves: Sequence[PrintedStaff], additions: Additions) -> None:
    for _, together in groupby(staves, lambda stave: id(stave.page)):
        own = list(together)
        rows: dict[tuple[PrintedStaff | None, ...], list[Stack]] = defaultdict(list)
        for stack in own[0].page.stacks:
            rows[neighbours(own, stack.box)].append(stack)
        by_stave: dict[PrintedStaff, list[Stack]] = defaultdict(list)
        for beside, stacks in rows.items():
            if costs := {stave: _misfit(stacks, stave) for stave in beside if stave}:
                by_stave[min(costs, key=costs.__getitem__)] += stacks
        for stave, stacks in by_stave.items():
            system = [other for other in own if other.system is stave.system]
            _add(score, stacks, stave, system, additions)


def _misfit(stacks: list[Stack], stave: PrintedStaff) -> float:
    """Figures stand under the bass, or over it."""
    staff, most = stave.staff, MAX_MISALIGNMENT_SPACES * SPACE
    gap = fmean(max(s.box.top - staff.bottom, staff.top - s.box.bottom) for s in stacks)
    shift = fmean(min([most, *(abs(spot.x - s.x) for spot in stave.spots)]) for s in stacks)
    is_lowest = staff is stave.system.staves[-1]
    return (gap + MISALIGNED_COST * shift) / SPACE + NOT_LOWEST_COST * (not is_lowest)


def _add(
    score: Score,
    stacks: list[Stack],
    stave: PrintedStaff,
    system: list[PrintedStaff],
    additions: Additions,
) -> None:
    beats = find_beats(score, stave, system)
    struck = {(spot.bar, spot.chord.onset) for spot in stave.spots}
    extras = [UNSTRUCK_COST * (b.moment not in struck) + WEAK_BEAT_COST * b.weakness for b in beats]
    distances = np.abs(np.subtract.outer([s.x for s in stacks], [beat.x for beat in beats]))
    moments = shared_out(distances / SPACE + extras, beats)
    for stack, (bar, onset) in zip(stacks, moments, strict=True):
        box, identifier = stave.on_scan(stack.box), stave.id_of("figures", stack.box)
        figures = FiguredBass(stack.figures, onset, stave.number, box, identifier)
        additions.figures[stave.part, bar].append(figures)
        if stack.chance < SURE_CHANCE:
            additions.doubts.append(unclear_figures(stave, bar, figures, stack.chance))
