"""The way from a flat page back to the scan that it was made from."""

from dataclasses import dataclass

import numpy as np

from converter.arrays import Gray, Points
from converter.compiled import compiled

Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Warp:
    """`mesh[i, j]` is where the flat page's point (j * pitch, i * pitch) lies in the scan."""

    mesh: Points
    pitch: float

    @classmethod
    def scaling(cls, scan_pixels_per_pixel: float) -> "Warp":
        return cls(np.array([[0, 1], [1j, 1 + 1j]]) * scan_pixels_per_pixel, 1.0)

    def to_scan(self, points: Points) -> Points:
        """Bilinear within the mesh, and straight on beyond it."""
        across, down = points.real / self.pitch, points.imag / self.pitch
        column = np.clip(np.floor(across), 0, self.mesh.shape[1] - 2).astype(np.int64)
        row = np.clip(np.floor(down), 0, self.mesh.shape[0] - 2).astype(np.int64)
        across, down = across - column, down - row
        upper = self.mesh[row, column] * (1 - across) + self.mesh[row, column + 1] * across
        lower = self.mesh[row + 1, column] * (1 - across) + self.mesh[row + 1, column + 1] * across
        return np.asarray(upper * (1 - down) + lower * down, np.complex128)

    def box_to_scan(self, left: float, top: float, right: float, bottom: float) -> Box:
        """The upright box of the scan that holds a box of the flat page."""
        corners = self.to_scan(np.array([left, right] * 2) + 1j * np.repeat([top, bottom], 2))
        xs, ys = corners.real, corners.imag
        return float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max())

    def resample(self, gray: Gray, shape: tuple[int, int]) -> Gray:
        """The flat page, from a scan with about two pixels to each of its own. Outside is white."""
        return _resample(gray, np.ascontiguousarray(self.mesh), float(self.pitch), *shape)


@compiled
def _resample(gray: Gray, mesh: Points, pitch: float, rows: int, columns: int) -> Gray:
    flat = np.full((rows, columns), 255, np.uint8)
    for y in range(rows):
        row = min(int(y / pitch), mesh.shape[0] - 2)
        nodes = mesh[row] + (mesh[row + 1] - mesh[row]) * (y / pitch - row)
        for x in range(columns):
            column = min(int(x / pitch), len(nodes) - 2)
            point = nodes[column] + (nodes[column + 1] - nodes[column]) * (x / pitch - column)
            if -0.5 <= point.real <= gray.shape[1] - 0.5 and -0.5 <= point.imag <= len(gray) - 0.5:
                flat[y, x] = _box_mean(gray, point.real, point.imag) + 0.5
    return flat


@compiled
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
