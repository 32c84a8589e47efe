"""Ids, by which doubts and corrections name what they are about."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import TypeVar

from exporters.model.drawing import Doubt, Drawing, Entity

Item = TypeVar("Item", Entity, Doubt)


def numbered(drawing: Drawing) -> Drawing:
    return replace(drawing, entities=with_ids(drawing.entities), doubts=with_ids(drawing.doubts))


def with_ids(items: Sequence[Item]) -> tuple[Item, ...]:
    """Ids that are there stay. An item with none, or a copy of an earlier one, gets a new id."""
    fresh = count(max((item.id for item in items), default=0) + 1)
    taken, given = {0}, []
    for item in items:
        given.append(replace(item, id=next(fresh)) if item.id in taken else item)
        taken.add(item.id)
    return tuple(given)
