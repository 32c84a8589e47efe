"""How much of its paper's red, green and blue light an entity's ink takes away."""

import cmath
import math
from itertools import product

import numpy as np
import shapely
from PIL import Image
from scipy import ndimage

from converter.page.levels import dark_on_light
from converter.page.scan import Page
from converter.runtime.arrays import Floats, Gray, Mask, Points
from exporters.model.outline import flatten
from exporters.model.shapes import Dot, Fill, Shape, Text

CELL_MM = 0.5  # in which the ground is sampled
# A stroke lies on what is around it, which may be a wash. A fill lies on the paper.
STROKE_GROUND_CELLS, PAPER_SHARE_OF_PAGE = 7, 1 / 3
# A lens and JPEG move colour by about this many pixels, so a whole stroke's section is summed.
FRINGE_PIXELS = 3
MOST_FILL_SAMPLES = 400
TEXT_ROWS = (0.15, 0.5, 0.85)  # of its height


class Sampler:
    def __init__(self, page: Page, colour: Gray) -> None:
        self.negative = dark_on_light(page.gray) is not page.gray
        self._colour = 255 - colour if self.negative else colour
        self._zoom = np.divide(colour.shape[:2], page.gray.shape)
        self._cell = max(2, round(CELL_MM * page.pixels_per_mm * self._zoom[0]))
        cells = np.asarray(Image.fromarray(self._colour).reduce(self._cell))
        self._near = ndimage.grey_closing(cells, (STROKE_GROUND_CELLS, STROKE_GROUND_CELLS, 1))
        far = max(STROKE_GROUND_CELLS, round(PAPER_SHARE_OF_PAGE * max(cells.shape)))
        self._far = ndimage.grey_closing(cells, (far, far, 1))

    def absorption(self, points: Points, on_paper: Mask) -> Floats:
        """Around each point, from 0 to 1 in each channel."""
        rows, columns = (
            (at + 0.5) * zoom
            for at, zoom in zip((points.imag, points.real), self._zoom, strict=True)
        )
        last_row, last_column = np.subtract(self._colour.shape[:2], 1)
        rows, columns = rows.astype(int).clip(0, last_row), columns.astype(int).clip(0, last_column)
        cells = rows // self._cell, columns // self._cell
        ground = np.where(on_paper[:, None], self._far[cells], self._near[cells])
        reach = max(1, round(FRINGE_PIXELS * self._zoom[0]))
        seen = np.zeros((len(points), 3))
        for down, right in product(range(-reach, reach + 1), repeat=2):
            seen += self._colour[
                (rows + down).clip(0, last_row), (columns + right).clip(0, last_column)
            ]
        return np.asarray(1 - seen / (2 * reach + 1) ** 2 / np.maximum(ground, 1)).clip(0, 1)


def places_on(shape: Shape, step: float) -> Points:
    """Evenly along a stroke, over a fill, or in rows across a label."""
    match shape:
        case Dot(at):
            return np.array([complex(*at)])
        case Fill(outlines):
            return _inside([shapely.LinearRing(flatten(each, 0.3)) for each in outlines], step)
        case Text(_, at, height, width, angle):
            grid = (
                np.arange(step / 2, width + step, step) - 1j * height * np.array(TEXT_ROWS)[:, None]
            )
            return np.asarray(complex(*at) + grid.ravel() * cmath.rect(1, angle))
    corners = np.array(flatten(shape, 0.3)) @ [1, 1j]
    along = np.concatenate([[0], np.abs(np.diff(corners)).cumsum()])
    count = int(along[-1] / step) + 1
    return np.asarray(np.interp((np.arange(count) + 0.5) * along[-1] / count, along, corners))


def _inside(rings: list[shapely.LinearRing], step: float) -> Points:
    """A fill too thin for the grid is sampled at its corners."""
    left, top, right, bottom = shapely.total_bounds(rings)
    step = max(step, math.sqrt((right - left) * (bottom - top) / MOST_FILL_SAMPLES))
    xs, ys = np.meshgrid(
        np.arange(left + step / 2, right, step), np.arange(top + step / 2, bottom, step)
    )
    inside = (
        np.sum([shapely.contains_xy(shapely.Polygon(ring), xs, ys) for ring in rings], axis=0) % 2
        == 1
    )
    return np.asarray(
        (xs + 1j * ys)[inside] if inside.any() else shapely.get_coordinates(rings[0]) @ [1, 1j]
    )
