"""A kernel's signature, read from its annotations."""

from collections.abc import Callable
from itertools import product
from numbers import Complex, Integral, Real
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

import numba
import numpy as np
from numba import types

Signature = tuple[types.Type, ...]

SCALARS = {bool: types.boolean, int: types.int64, float: types.float64, complex: types.complex128}
ACCEPTED: dict[types.Type, type | tuple[type, ...]] = {
    types.boolean: (bool, np.bool_),
    types.int64: Integral,
    types.float64: Real,
    types.complex128: Complex,
}
PIXELS = np.uint8, np.bool_


def signatures_of(function: Callable[..., Any]) -> list[Signature]:
    """One, unless an argument is a union."""
    choices = (get_args(hint) if get_origin(hint) is Union else [hint] for hint in _hints(function))
    return [tuple(map(_type_of, hints)) for hints in product(*choices)]


def _hints(function: Callable[..., Any]) -> list[Any]:
    hints = get_type_hints(function, include_extras=True)
    return [hint for name, hint in hints.items() if name != "return"]


def _type_of(hint: Any) -> types.Type:
    """Arrays of bytes and flags are images, and others have one axis, unless they are annotated.

    `Annotated` gives an array its number of axes, or a record or a table of them its dtype.
    """
    hint, note = get_args(hint) if get_origin(hint) is Annotated else (hint, None)
    if hint in SCALARS:
        return SCALARS[hint]
    if isinstance(note, np.dtype):
        record = numba.from_dtype(note)
        return record if hint is Any else types.Array(record, 1, "C")
    if get_origin(hint) is tuple:
        return types.Tuple(tuple(map(_type_of, get_args(hint))))
    if hasattr(hint, "_fields"):
        return types.BaseTuple.from_types(list(map(_type_of, _hints(hint))), hint)
    element = get_args(hint)[-1]
    (element,) = get_args(element) or (element,)  # numpy's versions nest it differently
    return types.Array(numba.from_dtype(element), note or (2 if element in PIXELS else 1), "C")


def fits(value: object, kind: types.Type) -> bool:
    """Whether compiled code can take a value as this type, as it can an int for a float."""
    if isinstance(kind, types.Array):
        return (
            isinstance(value, np.ndarray)
            and value.flags.c_contiguous
            and value.flags.aligned
            and (value.ndim, numba.from_dtype(value.dtype)) == (kind.ndim, kind.dtype)
        )
    if isinstance(kind, types.BaseTuple):
        return isinstance(value, tuple) and len(value) == len(kind) and all(map(fits, value, kind))
    if kind in ACCEPTED:
        return isinstance(value, ACCEPTED[kind])
    return bool(numba.typeof(value) == kind)
