"""Swellings that no pen stroke explains: the dots and arrowheads that sit on lines."""

import cmath
import math

import numpy as np

from converter.drawing.fitting.curves import along_of, offset_of
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, find_near
from converter.drawing.fitting.sketch import Piece, Sketch, curve_of
from converter.page.components import Runs
from converter.page.thickness import DEPTH_UNIT
from converter.runtime.arrays import Flags, Gray, Indices
from converter.runtime.compiled import compiled, inner, lean_inner
from converter.strokes.ridge import depth_at

# A piece this many of its own widths long is a stroke, whatever else is there.
STROKE_WIDTHS = 3.5
# A swelling is a fill from this many times the width of its line.
SWELLING = 1.7
LEAST_SWELLING_PIXELS = 2.5  # over that width
LEAST_DISC_WIDTHS = 1.4  # across, in widths of the widest stroke through it
RIM_POINTS = 16
BARE_RIM_POINTS = 4
# A blob reaches this many radii from its widest discs, which takes in an arrowhead's corners.
BLOB_RADII = 2.0
LONGEST_SCRAP_PENS = 0.6  # plus a pixel, of a piece's skeleton outside the blob


def lift_blobs(sketch: Sketch) -> Runs:
    """The ink of the blobs. The scraps of skeleton inside them are no longer alive afterwards."""
    buried, count = np.zeros(len(sketch.owners), np.bool_), len(sketch.pieces)
    runs = _find_blobs(sketch, buried)
    inside = np.bincount(sketch.owners[buried], minlength=count)
    outside = np.bincount(sketch.owners, minlength=count) - inside
    sketch.pieces["alive"] &= (inside == 0) | (outside > LONGEST_SCRAP_PENS * sketch.noise.pen + 1)
    return runs.reshape(-1, 3).astype(np.int32)


@compiled
def _find_blobs(sketch: Sketch, buried: Flags) -> Indices:
    near, last = np.empty(MOST_NEIGHBOURS, np.int64), complex(math.inf)
    runs = [0]
    for sample in range(len(sketch.owners)):
        point, owner = sketch.trails.points[sample], sketch.pieces[sketch.owners[sample]]
        radius = depth_at(sketch.depth, point) - 0.5
        width = owner["width"] if _is_stroke(owner) else min(owner["width"], sketch.noise.pen)
        if (
            2 * radius < max(SWELLING * width, width + LEAST_SWELLING_PIXELS)
            or abs(point - last) <= radius / 2
        ):
            continue
        width = _width_of_lines(sketch, point, radius, near)
        if not width:
            continue
        patch, top, left = _grow_blob(sketch.depth, point, width, int(BLOB_RADII * radius) + 1)
        last = point
        for found in range(find_near(sketch.grid, point, len(patch) / 2, near)):
            place = sketch.trails.points[near[found]] - complex(left, top)
            buried[near[found]] |= depth_at(patch, place) > 0
        for row in range(len(patch)):
            for column in range(1, len(patch)):
                if patch[row, column] > patch[row, column - 1]:
                    runs.append(top + row)
                if patch[row, column] != patch[row, column - 1]:
                    runs.append(left + column)
    return np.array(runs)[1:]


@lean_inner
def _is_stroke(piece: Piece) -> bool:
    return bool(piece.alive and piece.span[1] - piece.span[0] > STROKE_WIDTHS * piece.width)


@lean_inner
def _width_of_lines(sketch: Sketch, centre: complex, radius: float, near: Indices) -> float:
    """The width of the strokes that cross a disc of ink, or 0 if they account for it."""
    covered, widest, asked = 0, 0.0, -1
    for found in range(find_near(sketch.grid, centre, 2 * radius + 2, near)):
        index = sketch.owners[near[found]]
        piece = sketch.pieces[index]
        if index != asked and _is_stroke(piece):
            asked, rim = index, _rim_covered(piece, centre, radius - 0.3)
            if rim:
                covered, widest = covered | rim, max(widest, piece["width"])
    bare = 0
    for at in range(RIM_POINTS):
        bare += 1 - (covered >> at & 1)
    if bare < BARE_RIM_POINTS or 2 * radius < LEAST_DISC_WIDTHS * widest:
        return 0.0
    return widest if widest > 0 else sketch.noise.pen


@lean_inner
def _rim_covered(piece: Piece, centre: complex, radius: float) -> int:
    """One bit for each point round a disc that a piece draws."""
    curve, covered = curve_of(piece), 0
    for at in range(RIM_POINTS):
        point = centre + cmath.rect(radius, at * math.tau / RIM_POINTS)
        if abs(offset_of(curve, point)) <= piece.width / 2 + 0.5 and (
            piece.ink[0] <= along_of(curve, point) <= piece.ink[1]
        ):
            covered |= 1 << at
    return covered


@inner
def _grow_blob(depth: Gray, seed: complex, width: float, reach: int) -> tuple[Gray, int, int]:
    """The ink round a seed that is wider than its lines, in a clear frame; its top and left."""
    row, column = int(seed.imag + 0.5), int(seed.real + 0.5)
    least = min((width / 2 + 1.2) * DEPTH_UNIT, depth[row, column])
    radius = least / DEPTH_UNIT + 0.5
    half = reach + int(radius) + 1
    top, left = row - half, column - half
    patch = np.zeros((2 * half + 1, 2 * half + 1), np.uint8)
    core, seen = [(row, column)], np.zeros_like(patch)
    for y, x in core:
        # Deeper pixels lie within the discs of those on the core's rim.
        on_rim = depth[y, x] < least + 4 or max(abs(y - row), abs(x - column)) == reach
        rim = max(int(radius), 1) if on_rim else 1
        for v in range(max(y - rim, 0), min(y + rim + 1, depth.shape[0])):
            for u in range(max(x - rim, 0), min(x + rim + 1, depth.shape[1])):
                squared = (v - y) ** 2 + (u - x) ** 2
                patch[v - top, u - left] |= depth[v, u] > 0 and squared <= radius**2
                within = max(abs(v - row), abs(u - column)) <= reach
                if squared <= 2 and within and depth[v, u] >= least and not seen[v - top, u - left]:
                    core.append((v, u))
                    seen[v - top, u - left] = 1
    return patch, top, left
