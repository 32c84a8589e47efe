"""A page's mask at one bit a pixel. A drawing has a dozen, and an A0 sheet 139 million pixels."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from converter.runtime.arrays import Gray, Mask
from converter.runtime.compiled import lean_inner
from converter.runtime.parallel import BAND_ROWS, in_spans


@dataclass(frozen=True, eq=False)
class Bitmap:
    """It is indexed as a `Mask` is, and `np.asarray` makes one of it."""

    bits: Gray  # as `np.packbits` gives them, with zeros after each row's end
    columns: int

    @classmethod
    def of(cls, mask: "Mask | Bitmap") -> "Bitmap":
        if isinstance(mask, Bitmap):
            return mask
        return cls(np.packbits(np.ascontiguousarray(mask), axis=1), mask.shape[1])

    @classmethod
    def blank(cls, shape: tuple[int, ...]) -> "Bitmap":
        return cls(np.zeros((shape[0], -(-shape[1] // 8)), np.uint8), shape[1])

    @classmethod
    def from_bands(
        cls, shape: tuple[int, ...], band: Callable[[slice], Mask | Gray], size: int = BAND_ROWS
    ) -> "Bitmap":
        """`band` gives some rows of the mask."""
        bitmap = cls.blank(shape)

        def pack(top: int, bottom: int) -> None:
            bitmap.bits[top:bottom] = np.packbits(band(slice(top, bottom)), axis=1)

        in_spans(pack, shape[0], size)
        return bitmap

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.bits), self.columns

    def __len__(self) -> int:
        return len(self.bits)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Mask:
        return np.asarray(self[:], dtype)

    def __getitem__(self, where: Any) -> Mask:
        rows, columns = where if isinstance(where, tuple) else (where, slice(None))
        if not isinstance(columns, slice):
            return np.asarray(self.bits[rows, columns >> 3] & (128 >> (columns & 7)) > 0)
        first, stop, step = columns.indices(self.columns)
        pixels = np.unpackbits(self.bits[rows, first >> 3 :], -1, max(stop - (first & ~7), 0))
        return pixels[..., first & 7 :: step].view(np.bool_)

    def __or__(self, other: "Mask | Bitmap") -> "Bitmap":
        other = Bitmap.of(other)
        return Bitmap(self.bits | other.bits, self.columns) if other.any() else self

    def __and__(self, other: "Mask | Bitmap") -> "Bitmap":
        return Bitmap(self.bits & Bitmap.of(other).bits, self.columns) if self.any() else self

    def __gt__(self, other: "Mask | Bitmap") -> "Bitmap":
        """What the other lacks."""
        other = Bitmap.of(other)
        return Bitmap(self.bits & ~other.bits, self.columns) if other.any() else self

    @contextmanager
    def opened(self, window: tuple[slice, slice]) -> Iterator[tuple[Mask, complex]]:
        """A window to write in, and its corner. Only for a bitmap that is not yet shared."""
        rows, columns = window
        first, stop, _ = columns.indices(self.columns)
        bits = self.bits[rows, first >> 3 : -(-stop // 8)]
        pixels = np.unpackbits(bits, axis=1).view(np.bool_)
        yield pixels[:, first & 7 :][:, : stop - first], complex(first, rows.start)
        bits[:] = np.packbits(pixels, axis=1)

    def any(self) -> bool:
        return bool(self.bits.max(initial=0))


@lean_inner
def bit_at(bits: Gray, row: int, column: int) -> int:
    """0 off the page."""
    if not (0 <= row < bits.shape[0] and 0 <= column < 8 * bits.shape[1]):
        return 0
    return int(bits[row, column >> 3] >> (7 - (column & 7)) & 1)
