"""The way between a flat page and the scan that it was made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from converter.geometry.boxes import Box
from converter.runtime.arrays import Floats32, Gray, Image32, Points
from converter.runtime.compiled import lean, lean_inner
from converter.runtime.parallel import in_spans
from exporters.model.drawing import Rect

Mesh = Annotated[Points, 2]

NEWTON_STEPS = 6  # a warp is close to linear
_RUN = 16  # samples along which a close-up takes the warp to be straight


@dataclass(frozen=True)
class Warp:
    """`mesh[i, j]` is where the flat page's point (j * pitch, i * pitch) lies in the scan."""

    mesh: Points
    pitch: float

    @classmethod
    def scaling(cls, scan_pixels_per_pixel: float) -> "Warp":
        return cls(np.array([[0, 1], [1j, 1 + 1j]]) * scan_pixels_per_pixel, 1.0)

    def coarser(self, factor: int) -> "Warp":
        """Nearly the same way, with fewer nodes."""
        down, across = (np.arange(0, side + factor - 1, factor) for side in self.mesh.shape)
        return Warp(self.to_scan((across + 1j * down[:, None]) * self.pitch), self.pitch * factor)

    def to_scan(self, points: Points) -> Points:
        """Bilinear within the mesh, and straight on beyond it."""
        across, down = points.real / self.pitch, points.imag / self.pitch
        column = np.clip(np.floor(across), 0, self.mesh.shape[1] - 2).astype(np.int64)
        row = np.clip(np.floor(down), 0, self.mesh.shape[0] - 2).astype(np.int64)
        across, down = across - column, down - row
        upper = self.mesh[row, column] * (1 - across) + self.mesh[row, column + 1] * across
        lower = self.mesh[row + 1, column] * (1 - across) + self.mesh[row + 1, column + 1] * across
        return np.asarray(upper * (1 - down) + lower * down, np.complex128)

    def to_flat(self, points: Points) -> Points:
        """The inverse of `to_scan`, by Newton's method from the middle of the page."""
        rows, columns = self.mesh.shape
        flat = np.full(points.shape, complex(columns - 1, rows - 1) * self.pitch / 2)
        for _ in range(NEWTON_STEPS):
            miss, (across, down) = points - self.to_scan(flat), self.slopes(flat)
            step = (miss.conj() * down).imag + 1j * (across.conj() * miss).imag
            flat += step / (across.conj() * down).imag
        return flat

    def slopes(self, flat: Points) -> tuple[Points, Points]:
        """The steps in the scan that one pixel across and one pixel down make."""
        here = self.to_scan(flat)
        return self.to_scan(flat + 1) - here, self.to_scan(flat + 1j) - here

    def boxes_to_scan(self, boxes: Sequence[Box]) -> list[Rect]:
        """The upright boxes of the scan that hold these. Many take hardly longer than one."""
        edges = np.array(boxes, np.float64).reshape(-1, 4)
        corners = self.to_scan(edges[:, [0, 2, 0, 2]] + 1j * edges[:, [1, 1, 3, 3]])
        xs, ys = np.rint([corners.real, corners.imag]).astype(int)
        rects = np.c_[xs.min(axis=1), ys.min(axis=1), np.ptp(xs, axis=1), np.ptp(ys, axis=1)]
        return [tuple(rect) for rect in rects.tolist()]

    def resample(self, gray: Gray, shape: tuple[int, int]) -> Gray:
        """The flat page, from a scan with about two pixels to each of its own. Outside is white."""
        gray, mesh = np.ascontiguousarray(gray), np.ascontiguousarray(self.mesh)
        flat = np.full(shape, 255, np.uint8)
        in_spans(lambda *rows: _resample(gray, mesh, float(self.pitch), flat, *rows), len(flat))
        return flat

    def close_up(self, gray: Gray, box: Box, zoom: float) -> Floats32:
        """A box of the flat page with `zoom` pixels to each of its own, in the scan's detail."""
        left, top, right, bottom = box
        ends = self.to_scan(complex(left, top) + np.array([0, 1]))
        fine = max(round(abs(ends[1] - ends[0]) / zoom), 1)
        rows, columns = round((bottom - top) * zoom), round((right - left) * zoom)
        ys = top + (np.arange(rows * fine) + 0.5) / (zoom * fine)
        xs = left + (np.arange(0, columns * fine + _RUN, _RUN) + 0.5) / (zoom * fine)
        seen = np.zeros((rows, columns), np.float32)
        _close_up(gray, self.to_scan(xs + 1j * ys[:, None]), fine, seen)
        return seen / np.float32(fine * fine)


@lean
def _close_up(gray: Gray, nodes: Mesh, fine: int, seen: Image32) -> None:
    """Each pixel gets the sum of `fine` by `fine` samples. Beyond the scan, its edge goes on."""
    for row in range(seen.shape[0] * fine):
        for column in range(seen.shape[1] * fine):
            start, stop = nodes[row, column // _RUN], nodes[row, column // _RUN + 1]
            point = start + (stop - start) * (column % _RUN / _RUN)
            x = min(max(point.real, 0.0), gray.shape[1] - 1.001)
            y = min(max(point.imag, 0.0), gray.shape[0] - 1.001)
            left, top = int(x), int(y)
            upper = gray[top, left] * (left + 1 - x) + gray[top, left + 1] * (x - left)
            lower = gray[top + 1, left] * (left + 1 - x) + gray[top + 1, left + 1] * (x - left)
            seen[row // fine, column // fine] += upper + (lower - upper) * (y - top)


@lean
def _resample(gray: Gray, mesh: Mesh, pitch: float, flat: Gray, top: int, bottom: int) -> None:
    for y in range(top, bottom):
        row = min(int(y / pitch), mesh.shape[0] - 2)
        down = y / pitch - row
        known, left, right = -1, 0j, 0j
        for x in range(flat.shape[1]):
            cell = min(int(x / pitch), mesh.shape[1] - 2)
            if cell != known:
                left = mesh[row, cell] + (mesh[row + 1, cell] - mesh[row, cell]) * down
                right = mesh[row, cell + 1] + (mesh[row + 1, cell + 1] - mesh[row, cell + 1]) * down
                known = cell
            point = left + (right - left) * (x / pitch - cell)
            if -0.5 <= point.real <= gray.shape[1] - 0.5 and -0.5 <= point.imag <= len(gray) - 0.5:
                flat[y, x] = _box_mean(gray, point.real, point.imag) + 0.5


@lean_inner
def _box_mean(gray: Gray, x: float, y: float) -> float:
    """The mean of a square two pixels wide."""
    row, column = int(y + 0.5), int(x + 0.5)
    left, right = max(column - 1, 0), min(column + 1, gray.shape[1] - 1)
    total = 0.0
    for shift, share in ((-1, 0.5 - y + row), (0, 1.0), (1, 0.5 + y - row)):
        line = min(max(row + shift, 0), len(gray) - 1)
        sides = gray[line, left] * (0.5 - x + column) + gray[line, right] * (0.5 + x - column)
        total += share * (sides + gray[line, min(column, right)])
    return total / 4
