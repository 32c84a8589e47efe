"""Swellings that no pen stroke explains: the dots and arrowheads that sit on lines."""

import cmath
import math

import numpy as np

from converter.arrays import Gray, Indices, Mask
from converter.compiled import compiled, lean
from converter.drawing.curves import along_of, offset_of
from converter.drawing.grid import MOST_NEIGHBOURS, find_near
from converter.drawing.pieces import Piece, Sketch, curve_of, samples_of
from converter.page.thickness import DEPTH_UNIT
from converter.strokes.ridge import depth_at

# A piece this many of its own widths long is a stroke, whatever else is there.
STROKE_WIDTHS = 3.5
# A swelling is a fill from this many times the width of its line.
SWELLING = 1.7
RIM_POINTS = 16
BARE_RIM_POINTS = 4
# A blob reaches this many radii from its widest discs, which takes in an arrowhead's corners.
BLOB_RADII = 2.0


@compiled
def paint_blobs(sketch: Sketch, filled: Mask) -> None:
    """Add the blobs to `filled`. The scraps of skeleton inside it are no longer alive after."""
    near, last = np.empty(MOST_NEIGHBOURS, np.int64), complex(math.inf)
    for sample in range(len(sketch.owners)):
        point, owner = sketch.trails.points[sample], sketch.pieces[sketch.owners[sample]]
        radius = depth_at(sketch.depth, point) - 0.5
        width = owner["width"] if _is_stroke(owner) else min(owner["width"], sketch.noise.pen)
        if 2 * radius >= max(SWELLING * width, width + 2.5) and abs(point - last) > radius / 2:
            width = _width_of_lines(sketch, point, radius, near)
            if width > 0:
                _paint_blob(sketch.depth, point, width, int(BLOB_RADII * radius) + 1, filled)
                last = point
    for index in range(len(sketch.pieces)):
        piece = sketch.pieces[index]
        if piece["alive"] and _is_buried(sketch, index, filled):
            piece["alive"] = False


@compiled
def _is_stroke(piece: Piece) -> bool:
    return bool(piece.alive and piece.span[1] - piece.span[0] > STROKE_WIDTHS * piece.width)


@lean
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
    if bare < BARE_RIM_POINTS or 2 * radius < 1.4 * widest:
        return 0.0
    return widest if widest > 0 else sketch.noise.pen


@compiled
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


@compiled
def _paint_blob(depth: Gray, seed: complex, width: float, reach: int, filled: Mask) -> None:
    """Paint the ink round a seed that is wider than its lines."""
    row, column = int(seed.imag + 0.5), int(seed.real + 0.5)
    least = min((width / 2 + 1.2) * DEPTH_UNIT, depth[row, column])
    radius = least / DEPTH_UNIT + 0.5
    seen = np.zeros((2 * reach + 1, 2 * reach + 1), np.bool_)
    core = [(row, column)]
    for y, x in core:
        # Deeper pixels lie within the discs of those on the core's rim.
        rim = (
            int(radius)
            if depth[y, x] < least + 4 or max(abs(y - row), abs(x - column)) == reach
            else 1
        )
        for v in range(max(y - rim, 0), min(y + rim + 1, depth.shape[0])):
            for u in range(max(x - rim, 0), min(x + rim + 1, depth.shape[1])):
                squared = (v - y) ** 2 + (u - x) ** 2
                filled[v, u] |= depth[v, u] > 0 and squared <= radius**2
                within = max(abs(v - row), abs(u - column)) <= reach
                if squared <= 2 and within and depth[v, u] >= least:
                    if not seen[v - row + reach, u - column + reach]:
                        core.append((v, u))
                    seen[v - row + reach, u - column + reach] = True


@compiled
def _is_buried(sketch: Sketch, index: int, filled: Mask) -> bool:
    samples, inside = samples_of(sketch.pieces, index), 0
    for sample in samples:
        point = sketch.trails.points[sample]
        row = min(max(int(point.imag + 0.5), 0), filled.shape[0] - 1)
        inside += filled[row, min(max(int(point.real + 0.5), 0), filled.shape[1] - 1)]
    return bool(inside and len(samples) - inside <= 0.6 * sketch.noise.pen + 1)
