"""The cheapest sequence of states, for facts that hold until a sign changes them.

Costs are an array of steps by states by two: a state's cost if it is kept, and if it is new.
States are indices.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

import numpy as np

from converter.music.memo import Memo
from converter.runtime.arrays import Floats

State = TypeVar("State")

KEPT, NEW = 0, 1
CLOSE_MARGIN = 1.5  # a reading that costs no more than this above the best is worth a look


class CloseCall(NamedTuple):
    step: int
    runner_up: int  # it would hold from that step until the path next changes
    margin: float


class Path(NamedTuple):
    states: list[int]
    cost: float
    close_calls: list[CloseCall]


def cheapest_path(costs: Floats, opening: int | None, memo: Memo) -> Path:
    """Viterbi's algorithm. At the first step, every state but `opening` is new."""
    return memo.under((costs.shape, costs.tobytes(), opening), lambda: _solved(costs, opening))


def _solved(costs: Floats, opening: int | None) -> Path:
    totals = [0.0 if state == opening else np.inf for state in range(costs.shape[1])]
    least, best = 0.0, 0
    sources = []
    for step in costs.tolist():
        source = []
        for state, (kept, new) in enumerate(step):
            is_kept = totals[state] + kept <= least + new
            totals[state] = totals[state] + kept if is_kept else least + new
            source.append(state if is_kept else best)
        sources.append(source)
        least = min(totals)
        best = totals.index(least)
    states: list[int] = []
    for source in reversed(sources):
        states.insert(0, best)
        best = source[best]
    return Path(states, least, list(_close_calls(costs, states, opening)))


def _close_calls(costs: Floats, states: list[int], opening: int | None) -> Iterator[CloseCall]:
    """For each run of one state, the cheapest other state for all of it or for its end."""
    start, before = 0, opening
    for state, run in groupby(states):
        stop = start + len(list(run))
        kept = costs[start:stop, :, KEPT]
        later = np.zeros_like(kept)
        later[:-1] = kept[:0:-1].cumsum(axis=0)[::-1]
        entering = costs[start:stop, :, NEW].copy()
        entering[1:, state] = kept[1:, state]
        if before is not None:
            entering[0, before] = kept[0, before]
        totals = entering + later
        if stop < len(states):
            following = costs[stop, states[stop]]
            totals[:, states[stop]] += following[KEPT] - following[NEW]
        margins = totals - totals[:, [state]]
        margins[:, state] = np.inf
        step, other = divmod(int(margins.argmin()), margins.shape[1])
        if margins[step, other] < CLOSE_MARGIN:
            yield CloseCall(start + step, other, float(margins[step, other]))
        start, before = stop, state


def overruled(
    path: Sequence[State], given: Mapping[int, State], runs: Sequence[object] | None = None
) -> list[tuple[State, bool]]:
    """Each state, and whether it is given. One holds until the path changes, or else `runs`."""
    runs = runs or path
    states, held = [], None
    for index, state in enumerate(path):
        if index in given:
            held = given[index]
        elif runs[index] != runs[index - 1]:
            held = None
        states.append((state, False) if held is None else (held, True))
    return states
