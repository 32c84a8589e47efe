"""The cheapest sequence of states, for facts that hold until a sign changes them."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TypeVar

State = TypeVar("State", bound=Hashable)


def viterbi_path(
    states: Sequence[State],
    steps: Sequence[Callable[[State], tuple[float, float]]],
    opening: State | None = None,
) -> list[State]:
    """Viterbi's algorithm. Each step gives a state's cost if it is kept, and if it is new.

    At the first step, every state but `opening` is new.
    """
    totals = [0.0 if state == opening else float("inf") for state in states]
    least, best = 0.0, 0
    sources = []
    for step in steps:
        source = []
        for index, state in enumerate(states):
            kept, new = step(state)
            totals[index], came_from = min((totals[index] + kept, -1), (least + new, best))
            source.append(index if came_from < 0 else came_from)
        sources.append(source)
        least, best = min((total, index) for index, total in enumerate(totals))
    path = []
    for source in reversed(sources):
        path.append(states[best])
        best = source[best]
    return path[::-1]


def overruled(
    path: Sequence[State], given: Mapping[int, State], runs: Sequence[object] | None = None
) -> list[State]:
    """A state that a person gives holds until the path next changes, or else `runs` does."""
    runs = runs or path
    states, held = list(path), None
    for index in range(len(path)):
        if index in given:
            held = given[index]
        elif runs[index] != runs[index - 1]:
            held = None
        states[index] = path[index] if held is None else held
    return states
