"""Halve the memory of a long score, by keeping one copy of each value that recurs."""

from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

Value = TypeVar("Value")


def shared(value: Value) -> Value:
    """An equal value. Its records are changed in place, but only to hold what they held."""
    copies: dict[object, Any] = {}

    def one_copy(item: Any) -> Any:
        if type(item) is tuple:
            item = tuple(parts := list(map(one_copy, item)))
        elif names := _field_names(item.__class__):
            parts = [one_copy(getattr(item, name)) for name in names]
            for name, part in zip(names, parts, strict=True):
                object.__setattr__(item, name, part)
        else:
            return copies.setdefault((type(item), item), item)
        return copies.setdefault((type(item), *map(id, parts)), item)  # equality overlooks ids

    result: Value = one_copy(value)
    copies.clear()  # a recursive function is a cycle, and would hold them until a collection
    return result


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind)) if is_dataclass(kind) else ()
