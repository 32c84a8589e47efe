"""Connected components held as runs, which for a drawing is far smaller than a label image."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from converter.runtime.arrays import Gray, Indices, Mask
from converter.runtime.bitmaps import Bitmap, bit_at
from converter.runtime.compiled import compiled, lean, lean_inner

Runs = Annotated[NDArray[np.int32], 2]  # (n, 3): row, first column, column after the last
BITS_SET = np.array([byte.bit_count() for byte in range(256)])
LEADING_ZEROS = np.array([8 - byte.bit_length() for byte in range(256)])


@dataclass(frozen=True)
class Components:
    runs: Runs
    labels: Indices  # of each run
    areas: Indices
    boxes: Indices  # (n, 4): top, left, bottom, right; the last two exclusive

    @property
    def extents(self) -> Indices:
        """The longer side of each box."""
        sides: Indices = (self.boxes[:, 2:] - self.boxes[:, :2]).max(axis=1)
        return sides

    def paint(self, mask: Mask, chosen: Mask, value: bool, grown: int = 0) -> None:
        _paint(mask, self.runs[chosen[self.labels]], value, grown)

    def areas_within(self, top: int, left: int, bottom: int, right: int) -> Indices:
        rows, firsts, stops = self.runs.T
        lengths = (
            (stops.clip(left, right) - firsts.clip(left, right)) * (rows >= top) * (rows < bottom)
        )
        return np.bincount(self.labels, lengths, len(self.areas)).astype(np.int64)

    def patches(self) -> Iterator[tuple[Mask, int, int]]:
        """Each component alone in its box, with the box's top and left."""
        runs = self.runs[np.argsort(self.labels, kind="stable")]
        groups = np.split(runs, np.bincount(self.labels).cumsum()[:-1])
        for (top, left, bottom, right), own in zip(self.boxes.tolist(), groups, strict=False):
            patch = np.zeros((bottom - top, right - left), bool)
            _paint(patch, own - np.array([top, left, left], np.int32), True, 0)
            yield patch, top, left

    def bitmap(self, shape: tuple[int, ...], chosen: Mask, grown: int = 0) -> Bitmap:
        bitmap = Bitmap.blank(shape)
        _paint_bits(bitmap.bits, bitmap.columns, self.runs[chosen[self.labels]], grown)
        return bitmap

    def overlaps(self, mask: Mask | Bitmap) -> Indices:
        """How many pixels of each component lie in a mask."""
        counts = np.zeros_like(self.areas)
        _count_overlaps(Bitmap.of(mask).bits, self.runs, self.labels, counts)
        return counts

    def touches(self, mask: Mask | Bitmap) -> Mask:
        """Which components have a pixel of the mask beside one of their runs' ends."""
        rows, firsts, stops = self.runs.T
        last_row, last_column = mask.shape[0] - 1, mask.shape[1] - 1
        beside = mask[rows, np.maximum(firsts - 1, 0)] | mask[rows, np.minimum(stops, last_column)]
        beside |= (
            mask[np.maximum(rows - 1, 0), firsts] | mask[np.minimum(rows + 1, last_row), firsts]
        )
        touching: Mask = np.bincount(self.labels, beside, len(self.areas)) > 0
        return touching


def find_components(mask: Mask | Bitmap, value: bool = True) -> Components:
    """Ink (True) is 8-connected and paper (False) 4-connected, so neither crosses the other."""
    runs = find_runs(mask, value)
    labels, count = _label(runs, int(value))
    return Components(runs, labels, *_measure(runs, labels, count))


def find_runs(mask: Mask | Bitmap, value: bool = True) -> Runs:
    return _find_runs(Bitmap.of(mask).bits, mask.shape[1], value)


def unite_runs(runs: Runs) -> Components:
    """The components that runs of ink make together, in whatever order and however they overlap."""
    line = runs[:, 0].astype(np.int64) << 32
    order = np.argsort(line + runs[:, 1], kind="stable")
    runs, line = runs[order], line[order]
    reached = np.maximum.accumulate(line + runs[:, 2])
    apart = np.ones(len(runs), bool)
    apart[1:] = (line + runs[:, 1])[1:] > reached[:-1]
    runs[apart, 2] = (reached - line)[np.roll(apart, -1)]
    runs = runs[apart]
    labels, count = _label(runs, 1)
    return Components(runs, labels, *_measure(runs, labels, count))


@compiled
def _find_runs(bits: Gray, columns: int, value: bool) -> Runs:
    flip = 0 if value else 255
    count = 0
    for y in range(len(bits)):
        before = 0
        for at in range(bits.shape[1]):
            byte = bits[y, at] ^ flip
            count += BITS_SET[byte & ~(byte >> 1 | before << 7) & 255]
            before = byte & 1
    runs = np.empty((count, 3), np.int32)
    count = 0
    for y in range(len(bits)):
        inside = 0
        for at in range(bits.shape[1]):
            byte = bits[y, at] ^ flip
            changes = byte ^ (byte >> 1 | inside << 7)
            while changes:
                step = LEADING_ZEROS[changes]
                if 8 * at + step >= columns:
                    break
                changes ^= 128 >> step
                runs[count, 0], runs[count, 1 + inside] = y, 8 * at + step
                count, inside = count + inside, 1 - inside
        if inside:
            runs[count, 2] = columns
            count += 1
    return runs[:count]


@lean_inner
def root_of(parents: Indices, item: int) -> int:
    """The representative of an item's set in a union-find forest."""
    while parents[item] != item:
        parents[item] = parents[parents[item]]
        item = parents[item]
    return item


@compiled
def _label(runs: Runs, diagonal: int) -> tuple[Indices, int]:
    parents = np.arange(len(runs))
    first = 0
    for run in range(len(runs)):
        row, left, right = runs[run, 0], runs[run, 1], runs[run, 2]
        while runs[first, 0] < row - 1 or (
            runs[first, 0] == row - 1 and runs[first, 2] + diagonal <= left
        ):
            first += 1
        above = first
        while runs[above, 0] == row - 1 and runs[above, 1] < right + diagonal:
            one, other = root_of(parents, run), root_of(parents, above)
            parents[max(one, other)] = min(one, other)
            above += 1
    labels, count = np.empty_like(parents), 0
    for run in range(len(runs)):
        root = root_of(parents, run)
        labels[run] = count if root == run else labels[root]
        count += root == run
    return labels, count


@compiled
def _measure(runs: Runs, labels: Indices, count: int) -> tuple[Indices, Indices]:
    areas, boxes = np.zeros(count, np.int64), np.zeros((count, 4), np.int64)
    for run in range(len(runs)):
        label, row, left, right = labels[run], runs[run, 0], runs[run, 1], runs[run, 2]
        if not areas[label]:
            boxes[label, 0], boxes[label, 1] = row, left
        areas[label] += right - left
        boxes[label, 1] = min(boxes[label, 1], left)
        boxes[label, 2] = row + 1
        boxes[label, 3] = max(boxes[label, 3], right)
    return areas, boxes


@lean
def _paint(mask: Mask, runs: Runs, value: bool, grown: int) -> None:
    for run in range(len(runs)):
        row, left, right = runs[run, 0], runs[run, 1], runs[run, 2]
        mask[max(row - grown, 0) : row + grown + 1, max(left - grown, 0) : right + grown] = value


@lean
def _paint_bits(bits: Gray, columns: int, runs: Runs, grown: int) -> None:
    for run in range(len(runs)):
        row, left, right = runs[run, 0], runs[run, 1], runs[run, 2]
        for y in range(max(row - grown, 0), min(row + grown + 1, len(bits))):
            for x in range(max(left - grown, 0), min(right + grown, columns)):
                bits[y, x >> 3] |= 128 >> (x & 7)


@lean
def _count_overlaps(bits: Gray, runs: Runs, labels: Indices, counts: Indices) -> None:
    for run in range(len(runs)):
        for x in range(runs[run, 1], runs[run, 2]):
            counts[labels[run]] += bit_at(bits, runs[run, 0], x)
