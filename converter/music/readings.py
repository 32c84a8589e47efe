"""A page's reading as plain data, and back.

A record is the list of its fields, less those at its end that hold their defaults. So the classes
may grow at their ends, and any other change to them needs a new `VERSION`.
"""

import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass, replace
from fractions import Fraction
from functools import cache
from operator import call
from types import NoneType, UnionType
from typing import Any, NamedTuple, Union, get_args, get_origin, get_type_hints

import numpy as np

from converter.geometry.warp import Warp
from converter.music.notation.model import PageNotation, Reading
from converter.music.words.model import PageText
from exporters.errors import InputError
from exporters.model.score import Value
from exporters.model.score_readings import PackedPage

VERSION = 1
DECIMALS = 2
COARSER_MESH = 3  # moves no box by as much as a tenth of a staff space
MESH_STEPS_A_PIXEL = 32
NO_WARP = Warp.scaling(1)


class PageReading(NamedTuple):
    notation: PageNotation
    text: PageText | None


class _Form(NamedTuple):
    pack: Callable[[Any], Any]
    unpack: Callable[[Any], Any]


def pack(notation: PageNotation, text: PageText | None) -> PackedPage:
    notation = replace(notation, warp=notation.warp.coarser(COARSER_MESH))
    text = text and replace(text, systems=(), warp=NO_WARP)  # the notation has both
    data = _form_of(PageReading).pack(PageReading(notation, text))
    return PackedPage.of({"checksum": _checksum(data), "reading": data})


def unpack(page: PackedPage) -> PageReading:
    stored = page.data
    try:
        if stored["checksum"] != _checksum(stored["reading"]):
            raise ValueError("wrong checksum")
        notation, text = _form_of(PageReading).unpack(stored["reading"])
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(
            "The page readings of this score are damaged, so it cannot be corrected. "
            "Convert the scan again."
        ) from error
    for event in (event for system in notation.systems for event in system.events):
        for rank, head in enumerate(event.heads, start=1):
            head.serial = event.serial + rank
    systems = tuple(each.system for each in notation.systems)
    return PageReading(notation, text and replace(text, systems=systems, warp=notation.warp))


def _checksum(data: object) -> int:
    return zlib.crc32(json.dumps(data).encode())


def _rounded(number: float) -> float:
    """Whole numbers are written as such, as any other program that saves the file would."""
    rounded = round(float(number), DECIMALS)
    return int(rounded) if rounded.is_integer() else rounded


def _packed_warp(warp: Warp) -> list[Any]:
    """Along a row of the mesh the steps hardly change, so their changes are small numbers."""
    nodes = np.rint(np.vstack([warp.mesh.real, warp.mesh.imag]) * MESH_STEPS_A_PIXEL).astype(int)
    changes = np.diff(nodes, 2, prepend=np.zeros((len(nodes), 2), int))
    return [_rounded(warp.pitch), *(" ".join(map(str, row)) for row in changes.tolist())]


def _unpacked_warp(data: list[Any]) -> Warp:
    changes = np.array([row.split() for row in data[1:]], np.int64)
    xs, ys = np.split(changes.cumsum(axis=1).cumsum(axis=1) / MESH_STEPS_A_PIXEL, 2)
    return Warp(xs + 1j * ys, float(data[0]))


def _packed_reading(reading: Reading) -> list[Any]:
    return [_rounded(reading.cost), *_form_of(Value).pack(reading.value)]


def _unpacked_reading(data: list[Any]) -> Reading:
    return _reading_of(*data[1:])._replace(cost=float(data[0]))


@cache
def _reading_of(base: str, *others: int) -> Reading:
    value = Value(Fraction(base), *others)
    return Reading(value, 0.0, float(value.quarters))


_FORMS: dict[Any, _Form] = {
    bool: _Form(int, bool),
    int: _Form(int, int),
    float: _Form(_rounded, float),
    complex: _Form(lambda z: [_rounded(z.real), _rounded(z.imag)], lambda data: complex(*data)),
    Fraction: _Form(str, Fraction),
    Warp: _Form(_packed_warp, _unpacked_warp),
    Reading: _Form(_packed_reading, _unpacked_reading),
}


def _form_of(hint: Any) -> _Form:
    if hint not in _FORMS:
        _FORMS[hint] = _derived_form(hint)
    return _FORMS[hint]


def _derived_form(hint: Any) -> _Form:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        # Only what a person has said is one of several classes, and that is no part of a reading.
        present, *others = (each for each in arguments if each is not NoneType)
        return _Form(str, str) if others else _Form(*map(_unless_none, _form_of(present)))
    if origin is Mapping:
        pairs = _form_of(list[tuple[*arguments]])  # type: ignore[valid-type]
        return _Form(lambda own: pairs.pack(own.items()), lambda data: dict(pairs.unpack(data)))
    if origin is list or arguments[1:] == (...,):
        item = _form_of(arguments[0])
        return _Form(lambda own: [*map(item.pack, own)], lambda own: origin(map(item.unpack, own)))
    if origin is tuple:
        return _record(lambda *items: items, arguments, list)
    if is_dataclass(hint):
        return _record(hint, tuple(get_type_hints(hint).values()), _stated_fields(hint))
    if hasattr(hint, "_fields"):
        return _record(hint, tuple(get_type_hints(hint).values()), list)
    return _Form(str, str)


def _unless_none(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda value: None if value is None else convert(value)


def _record(make: Any, hints: tuple[Any, ...], items: Callable[[Any], list[Any]]) -> _Form:
    packers, unpackers = zip(*map(_form_of, hints), strict=True)
    return _Form(
        lambda record: [*map(call, packers, items(record))],
        lambda data: make(*map(call, unpackers, data)),
    )


def _stated_fields(kind: Any) -> Callable[[Any], list[Any]]:
    names = [each.name for each in fields(kind)]
    defaults = [
        each.default if each.default_factory is MISSING else each.default_factory()
        for each in fields(kind)
    ]

    def stated(record: Any) -> list[Any]:
        values = [getattr(record, name) for name in names]
        while values and (default := defaults[len(values) - 1]) is not MISSING:
            if values[-1] != default:
                break
            values.pop()
        return values

    return stated
