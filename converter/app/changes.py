"""What differs between two views of a result, so that a correction costs only what it changed."""

from collections.abc import Mapping
from typing import Any

View = dict[str, Any]


def changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """For each key that differs, its new `value`, or the `steps` that build its list.

    A step is a span `[start, stop]` of the old list, or `{"item": ...}`.
    """
    found: dict[str, Any] = {}
    for key, value in new.items():
        before = old.get(key)
        if key in old and (value is before or value == before):
            continue
        are_lists = isinstance(value, list) and isinstance(before, list)
        found[key] = {"steps": _steps(old[key], value)} if are_lists else {"value": value}
    return found


def _steps(old: list[Any], new: list[Any]) -> list[Any]:
    places = {id(item): place for place, item in enumerate(old)}
    steps: list[Any] = []
    expected = 0
    for item in new:
        place = places.get(id(item))
        if place is None and expected < len(old) and item == old[expected]:
            place = expected
        if place is None:
            steps.append({"item": item})
        elif steps and isinstance(steps[-1], list) and steps[-1][1] == place:
            steps[-1][1] += 1
        else:
            steps.append([place, place + 1])
        expected = (expected if place is None else place) + 1
    return steps
