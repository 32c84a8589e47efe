"""Ink that no pen stroke explains: solid walls, and the dots and arrowheads that sit on lines."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from converter.arrays import Floats, Gray, Indices, Mask
from converter.compiled import compiled
from converter.drawing.curves import along_of, offset_of
from converter.drawing.grid import MOST_NEIGHBOURS, find_near
from converter.drawing.noise import Noise
from converter.drawing.outlines import outline_fill
from converter.drawing.pieces import Piece, Sketch, curve_of, samples_of
from converter.page.components import Runs, find_components
from converter.page.thickness import DEPTH_UNIT, wide_parts
from converter.strokes.ridge import depth_at
from exporters.model.shapes import Fill

# The widest pen in common use, and the bounds on it in widths of the sheet's usual pen.
WIDEST_PEN_MM = 1.3
WIDEST_PEN_PENS = (3.2, 7.0)
# A piece this many of its own widths long is a stroke, whatever else is there.
STROKE_WIDTHS = 3.5
# A swelling is a fill from this many times the width of its line.
SWELLING = 1.7
RIM_POINTS = 16
BARE_RIM_POINTS = 4
LARGEST_BLOB_PENS = 30


def separate_solids(depth: Gray, pen: float, pixels_per_mm: float) -> Mask | None:
    """The ink that is wider than any pen, if there is any."""
    width = float(np.clip(WIDEST_PEN_MM * pixels_per_mm / pen, *WIDEST_PEN_PENS)) * pen
    return wide_parts(depth, width) if depth.max() >= (width + 1) / 2 * DEPTH_UNIT else None


def outline_solids(solid: Mask, noise: Noise) -> Iterator[Fill]:
    patches = find_components(solid)
    order = np.argsort(patches.labels, kind="stable")
    groups = np.split(patches.runs[order], np.flatnonzero(np.diff(patches.labels[order])) + 1)
    for (top, left, bottom, right), runs in zip(patches.boxes.tolist(), groups, strict=False):
        patch = _paint_runs(runs, top, left, bottom - top, right - left)
        if fill := outline_fill(patch, complex(left, top), noise):
            yield fill


def find_blobs(sketch: Sketch) -> list[Fill]:
    """Small fills. The scraps of skeleton inside them are no longer alive afterwards."""
    seeds, widths = _swellings(sketch)
    points, reach = sketch.trails.points, round(LARGEST_BLOB_PENS * sketch.noise.pen)
    taken = np.zeros(len(points), bool)
    fills = []
    for seed, width in zip(seeds.tolist(), widths.tolist(), strict=True):
        if taken[seed]:
            continue
        patch, corner = _grow_blob(sketch.depth, points[seed], width, reach)
        _clear_blob(sketch, patch, corner, taken)
        if fill := outline_fill(patch, corner, sketch.noise):
            fills.append(fill)
    return fills


@compiled
def _paint_runs(runs: Runs, top: int, left: int, rows: int, columns: int) -> Mask:
    patch = np.zeros((rows, columns), np.bool_)
    for run in runs:
        patch[run[0] - top, run[1] - left : run[2] - left] = True
    return patch


@compiled
def _is_stroke(piece: Piece) -> bool:
    return bool(piece.alive and piece.span[1] - piece.span[0] > STROKE_WIDTHS * piece.width)


@compiled
def _swellings(sketch: Sketch) -> tuple[Indices, Floats]:
    """Samples where a disc fits that the strokes do not cover, and those strokes' width."""
    near, pen = np.empty(MOST_NEIGHBOURS, np.int64), sketch.noise.pen
    seeds, widths = [0], [0.0]
    for sample in range(len(sketch.owners)):
        point, owner = sketch.trails.points[sample], sketch.pieces[sketch.owners[sample]]
        radius = depth_at(sketch.depth, point) - 0.5
        width = owner["width"] if _is_stroke(owner) else min(owner["width"], pen)
        if 2 * radius < max(SWELLING * width, width + 2.5):
            continue
        covered, widest = 0, 0.0
        asked = -1
        for other in near[: find_near(sketch.grid, point, 2 * radius + 2, near)]:
            piece = sketch.pieces[sketch.owners[other]]
            if sketch.owners[other] != asked and _is_stroke(piece):
                asked = sketch.owners[other]
                rim = _rim_covered(piece, point, radius - 0.3)
                if rim:
                    covered, widest = covered | rim, max(widest, piece["width"])
        bare = 0
        for at in range(RIM_POINTS):
            bare += 1 - (covered >> at & 1)
        if bare >= BARE_RIM_POINTS and 2 * radius >= 1.4 * widest:
            seeds.append(sample)
            widths.append(widest if widest > 0 else pen)
    return np.array(seeds)[1:], np.array(widths)[1:]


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
def _grow_blob(depth: Gray, seed: complex, width: float, reach: int) -> tuple[Mask, complex]:
    """The ink round a seed that is wider than its lines, and the place of its first pixel."""
    row, column = round(seed.imag), round(seed.real)
    least = min((width / 2 + 1.2) * DEPTH_UNIT, depth[row, column])
    core, seen = [(row, column)], {(row, column)}
    top, left, bottom, right = row, column, row, column
    for y, x in core:
        top, left, bottom, right = min(top, y), min(left, x), max(bottom, y), max(right, x)
        for v in range(max(y - 1, row - reach, 0), min(y + 2, row + reach, depth.shape[0])):
            for u in range(max(x - 1, column - reach, 0), min(x + 2, column + reach, depth.shape[1])):
                if depth[v, u] >= least and (v, u) not in seen:
                    seen.add((v, u))
                    core.append((v, u))
    radius = least / DEPTH_UNIT + 0.5
    rim = int(radius)
    top, left = top - rim, left - rim
    patch = np.zeros((bottom + rim + 1 - top, right + rim + 1 - left), np.bool_)
    for y, x in core:
        for v in range(y - rim, y + rim + 1):
            for u in range(x - rim, x + rim + 1):
                if (v - y) ** 2 + (u - x) ** 2 <= radius**2:
                    patch[v - top, u - left] = depth_at(depth, complex(u, v)) > 0
    return patch, complex(left, top)


@compiled
def _clear_blob(sketch: Sketch, patch: Mask, corner: complex, taken: Mask) -> None:
    half = complex(patch.shape[1], patch.shape[0]) / 2
    near = np.empty(16 * MOST_NEIGHBOURS, np.int64)
    near = near[: find_near(sketch.grid, corner + half, abs(half) + 1, near)]
    inside = patch.view(np.uint8)
    for sample in near:
        taken[sample] |= depth_at(inside, sketch.trails.points[sample] - corner) > 0
    asked = -1
    for sample in near:
        index = sketch.owners[sample]
        piece = sketch.pieces[index]
        if index != asked and taken[sample] and piece["alive"] and not piece["closed"]:
            asked, samples = index, samples_of(sketch.pieces, index)
            piece["alive"] = len(samples) - taken[samples].sum() > 0.6 * sketch.noise.pen + 1
