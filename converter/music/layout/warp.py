"""The way from a flat page back to the scan that it was made from."""

from dataclasses import dataclass

import numpy as np

from converter.arrays import Points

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
