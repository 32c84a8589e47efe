"""Drop the scraps that thinning leaves in corners and junctions, and find where the ink ends."""

import math

import numpy as np

from converter.drawing.fitting.curves import along_of, offset_of, point_at
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, find_near
from converter.drawing.fitting.sketch import Sketch, curve_of, ink_ahead, longest_first, samples_of
from converter.runtime.arrays import Indices, SmallIndices
from converter.runtime.compiled import compiled, lean, lean_inner

LONGEST_RUN_ON_WIDTHS = 25
# A piece shorter than this many widths has no direction of its own to speak of.
SCRAP_WIDTHS = 2.2
# Others draw all of a scrap but this share, and all but this many pens plus a pixel.
MOST_BARE_SHARE = 0.3
MOST_BARE_PENS = 0.5
LEAST_BARE_WEIGHT = 0.4  # of a sample, however doubtful
# An arc closes if its ink comes this near to meeting, and it spans this share of the circle.
CLOSING_GAP_PIXELS = 1.5
LEAST_CLOSING_SHARE = 0.6


def prune_pieces(sketch: Sketch) -> None:
    """A piece goes if longer ones, run on along their ink, already draw it."""
    _prune(sketch, longest_first(sketch.pieces))


@compiled
def _prune(sketch: Sketch, order: Indices) -> None:
    drawn_by = np.full(len(sketch.owners), -1, np.int32)
    near = np.empty(MOST_NEIGHBOURS, np.int64)
    for index in order:
        piece, samples = sketch.pieces[index], samples_of(sketch.pieces, index)
        bare = 0.0
        for sample in samples:
            if drawn_by[sample] < 0:
                bare += max(sketch.trails.weights[sample], LEAST_BARE_WEIGHT)
        if bare < len(samples) and bare <= min(
            MOST_BARE_SHARE * len(samples), MOST_BARE_PENS * sketch.noise.pen + 1
        ):
            piece["alive"] = False
            _hand_over(sketch, samples, drawn_by)
        else:
            measure_ink(sketch, index)
            _claim(sketch, index, drawn_by, near)


@lean
def measure_ink(sketch: Sketch, index: int) -> None:
    """Find how far the ink runs on beyond each end, and whether that closes a circle."""
    piece = sketch.pieces[index]
    curve, length = curve_of(piece), piece["span"][1] - piece["span"][0]
    most = min(LONGEST_RUN_ON_WIDTHS * piece["width"], length + piece["width"])
    for side in range(2):
        way = 2.0 * side - 1
        run = ink_ahead(sketch.depth, curve, piece["span"][side], way, most)
        piece["ink"][side] = piece["span"][side] + way * run
    if piece["curvature"]:
        round_trip = math.tau / piece["curvature"]
        inked = piece["ink"][1] - piece["ink"][0]
        piece["closed"] = (
            inked > round_trip - CLOSING_GAP_PIXELS and length > LEAST_CLOSING_SHARE * round_trip
        )


@lean_inner
def _claim(sketch: Sketch, index: int, drawn_by: SmallIndices, near: Indices) -> None:
    piece, trails = sketch.pieces[index], sketch.trails
    curve, width = curve_of(piece), min(piece["width"], 2.5 * sketch.noise.pen)
    close, loose = max(2.5 * sketch.noise.jitter, 0.25 * width), 0.5 * width + 0.7
    first, last = piece["ink"][0], piece["ink"][1]
    steps = int((last - first) / (2 * loose)) + 1
    for step in range(steps):
        along = first + (step + 0.5) * (last - first) / steps
        for found in range(find_near(sketch.grid, point_at(curve, along), 1.42 * loose, near)):
            sample = near[found]
            if sketch.owners[sample] == index or drawn_by[sample] >= 0:
                continue
            owner = sketch.pieces[sketch.owners[sample]]
            scrap = owner["span"][1] - owner["span"][0] < SCRAP_WIDTHS * width
            slack = loose if scrap or trails.weights[sample] < 1 else close
            if abs(offset_of(curve, trails.points[sample])) <= slack and (
                first <= along_of(curve, trails.points[sample], along) <= last
            ):
                drawn_by[sample] = index


@lean_inner
def _hand_over(sketch: Sketch, samples: Indices, drawn_by: SmallIndices) -> None:
    """Stretch the pieces that draw these samples so that they do reach them."""
    for sample in samples:
        if drawn_by[sample] >= 0:
            heir = sketch.pieces[drawn_by[sample]]
            along = along_of(curve_of(heir), sketch.trails.points[sample])
            along = min(max(along, heir["ink"][0]), heir["ink"][1])
            heir["span"][0] = min(heir["span"][0], along)
            heir["span"][1] = max(heir["span"][1], along)
            sketch.owners[sample] = drawn_by[sample]
