"""The table of lines and arcs that the stages of fitting refine in turn."""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from converter.drawing.fitting.curves import Curve, along_of, fit_curve, offset_of, point_at
from converter.drawing.fitting.grid import Grid, make_grid
from converter.drawing.fitting.noise import Noise
from converter.drawing.fitting.splitting import split_trails
from converter.runtime.arrays import Floats32, Gray, Indices, Points
from converter.runtime.compiled import compiled, lean, lean_inner
from converter.runtime.parallel import in_spans
from converter.strokes.ridge import depth_at
from converter.strokes.trails import DOUBTFUL, Trails, usual_width

# A pair holds the value at a piece's start and at its finish. Lengths are in pixels.
PIECE = np.dtype(
    [
        ("anchor", np.complex128),
        ("heading", np.complex128),
        ("curvature", np.float64),  # 0 or positive
        ("span", np.float64, 2),  # distances along the curve
        ("ink", np.float64, 2),  # how far along the curve the ink runs on
        ("width", np.float64),
        ("error", np.float64),  # root mean square
        ("first", np.int64),  # its own stretch of samples
        ("stop", np.int64),
        ("next", np.int64),  # the next piece whose samples it has taken over, or -1
        ("pattern", np.int64),  # of dashes, or -1
        ("alive", np.bool_),
        ("closed", np.bool_),
    ],
    align=True,
)
PIECES_AT_A_TIME = 4000
SAME_WIDTH_PIXELS = 1.3  # a sample further from the usual width is left out of the mean
Pieces = Annotated[NDArray[np.void], PIECE]
Piece = Annotated[Any, PIECE]  # one record of the table


class Sketch(NamedTuple):
    """The samples of a page's centre lines, and the pieces that stand for them."""

    trails: Trails
    grid: Grid
    depth: Gray
    noise: Noise
    pieces: Pieces
    owners: Indices  # the piece of each sample


def make_sketch(trails: Trails, depth: Gray, noise: Noise) -> Sketch:
    bounds, arcs = split_trails(trails, noise)
    pieces = np.zeros(len(arcs), PIECE)
    pieces["first"], pieces["stop"], pieces["curvature"] = bounds[:-1], bounds[1:], arcs
    pieces["next"], pieces["pattern"], pieces["alive"] = -1, -1, True
    grid = make_grid(trails.points, depth.shape, max(8.0, 2.5 * noise.pen))
    owners = np.repeat(np.arange(len(arcs)), np.diff(bounds))
    in_spans(
        lambda first, stop: _fit_all(trails, pieces[first:stop]), len(pieces), PIECES_AT_A_TIME
    )
    return Sketch(trails, grid, depth, noise, pieces, owners)


def lengths_of(pieces: Pieces) -> NDArray[np.float64]:
    return np.asarray(pieces["span"][:, 1] - pieces["span"][:, 0])


def longest_first(pieces: Pieces) -> Indices:
    alive = np.flatnonzero(pieces["alive"])
    return alive[np.argsort(-lengths_of(pieces)[alive], kind="stable")]


@compiled
def curve_of(piece: Piece) -> Curve:
    return piece.anchor, piece.heading, piece.curvature


@compiled
def samples_of(pieces: Pieces, index: int) -> Indices:
    count, part = 0, index
    while part >= 0:
        count += pieces[part]["stop"] - pieces[part]["first"]
        part = pieces[part]["next"]
    samples = np.empty(count, np.int64)
    count, part = 0, index
    while part >= 0:
        for sample in range(pieces[part]["first"], pieces[part]["stop"]):
            samples[count] = sample
            count += 1
        part = pieces[part]["next"]
    return samples


@lean
def take_over(pieces: Pieces, owners: Indices, index: int, other: int) -> None:
    """Give one piece the samples of another, which ceases to exist."""
    part = last = other
    while part >= 0:
        owners[pieces[part]["first"] : pieces[part]["stop"]] = index
        last, part = part, pieces[part]["next"]
    pieces[last]["next"], pieces[index]["next"] = pieces[index]["next"], other
    pieces[other]["alive"] = False


@compiled
def robust_fit(points: Points, weights: Floats32, bent: bool) -> Curve:
    """Fit again with less weight on the samples that the first fit shows to be astray."""
    curve = fit_curve(points, weights, bent)
    trust = np.empty_like(weights)
    scale = total = 0.0
    for at in range(len(points)):
        trust[at] = abs(offset_of(curve, points[at]))
        scale += weights[at] * trust[at]
        total += weights[at]
    scale = 3 * scale / total + 0.1
    for at in range(len(points)):
        trust[at] = weights[at] / (1 + (trust[at] / scale) ** 4)
    return fit_curve(points, trust, bent)


@compiled
def set_curve(piece: Piece, curve: Curve, trails: Trails, samples: Indices) -> None:
    """Put a piece on a curve, and measure it against its samples."""
    piece.anchor, piece.heading, piece.curvature = curve
    widths = trails.widths[samples]
    piece.width = usual_width(widths)
    first, last, squares, total = math.inf, -math.inf, 0.0, 0.0
    width_sum, width_total = piece.width * DOUBTFUL, DOUBTFUL
    for sample in samples:
        weight, offset = trails.weights[sample], offset_of(curve, trails.points[sample])
        squares, total = squares + weight * offset**2, total + weight
        if abs(trails.widths[sample] - piece.width) < SAME_WIDTH_PIXELS:
            width_sum += weight * trails.widths[sample]
            width_total += weight
        if abs(offset) < piece.width / 2 + 1:
            along = along_of(curve, trails.points[sample])
            first, last = min(first, along), max(last, along)
    if first > last:
        first = last = 0.0
    piece.span[0], piece.span[1] = first, last
    piece.width, piece.error = width_sum / width_total, math.sqrt(squares / total)


@lean_inner
def ink_ahead(depth: Gray, curve: Curve, along: float, way: float, most: float) -> float:
    """How far the ink runs on under a curve, forwards (1) or backwards (-1), up to a limit."""
    run = 0.0
    while run < most and depth_at(depth, point_at(curve, along + way * (run + 0.5))):
        run += 0.5
    return run + 0.25


@compiled
def _fit_all(trails: Trails, pieces: Pieces) -> None:
    for piece in pieces:
        samples = np.arange(piece["first"], piece["stop"])
        bent = piece["curvature"] > 0
        curve = robust_fit(trails.points[samples], trails.weights[samples], bent)
        set_curve(piece, curve, trails, samples)
