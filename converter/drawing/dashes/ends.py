"""Carry a dashed line on over the dashes that crossings and corners hid from its row."""

import math

import numpy as np

from converter.drawing.fitting.curves import along_of, offset_of, point_at
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, find_near
from converter.drawing.fitting.merging import unite
from converter.drawing.fitting.pruning import measure_ink
from converter.drawing.fitting.sketch import Piece, Sketch, curve_of
from converter.runtime.arrays import Gray, Indices, Table
from converter.runtime.bitmaps import bit_at
from converter.runtime.compiled import compiled, inner, lean_inner

# Paper shows for no more than this many gaps between two dashes of one line.
LONGEST_LEAP_GAPS = 1.8
# Other ink may hide this many dashes.
HIDDEN_DASHES = 7
# A whole dash has its length to this share, and ends within this many periods of the last.
WHOLE_DASH_ERROR_SHARE = 0.2
IN_STEP_PERIODS = 1.2
# A lone stroke is the next dash if it is under this many dashes and a gap long...
LONGEST_NEXT_DASHES = 1.7
# ...and is met within a dash and this many gaps.
FARTHEST_NEXT_GAPS = 2.5
MOST_WIDTH_RATIO = 1.7  # of a dash to its line, plus a pixel
DASH_ASIDE_SHARE = 0.02  # of its length, beyond the line's edge
LEAST_SHARE_ALONG = 0.9  # of a dash's chord


@compiled
def extend_dashed(sketch: Sketch, rhythms: Table, ink: Gray) -> None:
    """`rhythms` holds the longest dash and the gap of each pattern. `ink` is packed."""
    near = np.empty(MOST_NEIGHBOURS, np.int64)
    for index in range(len(sketch.pieces)):
        piece = sketch.pieces[index]
        if not piece["alive"] or piece["pattern"] < 0:
            continue
        dash, gap = rhythms[piece["pattern"], 0], rhythms[piece["pattern"], 1]
        for side in range(4):  # twice, because a refitted arc can change its direction
            while _take_next_dash(sketch, index, side & 1, dash, gap, ink, near):
                pass
        closed = piece["closed"]
        measure_ink(sketch, index)
        # The line may end anywhere in the gap beyond its last dash.
        piece["ink"][0] = min(piece["ink"][0], piece["span"][0] - gap)
        piece["ink"][1] = max(piece["ink"][1], piece["span"][1] + gap)
        inked = (piece["ink"][1] - piece["ink"][0]) * piece["curvature"]
        piece["closed"] = closed or inked >= math.tau


@inner
def _take_next_dash(
    sketch: Sketch, index: int, side: int, dash: float, gap: float, ink: Gray, near: Indices
) -> bool:
    piece = sketch.pieces[index]
    curve, way = curve_of(piece), 2 * side - 1
    start, asked = piece["span"][side], -1
    blank = inked = in_step = 0  # the lengths of the last gap and dash; how far the rhythm holds
    for walked in range(int(HIDDEN_DASHES * (dash + gap))):
        point = point_at(curve, start + way * walked)
        if (piece["span"][1] - piece["span"][0] + walked - in_step) * curve[2] > math.tau:
            piece["closed"] = True
            return False
        if bit_at(ink, math.floor(point.imag + 0.5), math.floor(point.real + 0.5)):
            blank, inked = 0, inked + 1
        else:
            whole = abs(inked - piece["width"] - dash) < WHOLE_DASH_ERROR_SHARE * dash
            if whole and walked - in_step < IN_STEP_PERIODS * (dash + gap) + piece["width"]:
                in_step = walked  # a dash that has no piece, because it touched a letter
                piece["span"][side] = start + way * (walked - piece["width"] / 2)
            blank, inked = blank + 1, 0
        if blank > LONGEST_LEAP_GAPS * gap:
            return False
        # Further on, a short stroke could be anything: only another row of dashes will do.
        longest = (
            LONGEST_NEXT_DASHES * dash + gap
            if walked - in_step < dash + FARTHEST_NEXT_GAPS * gap
            else 0.0
        )
        for found in range(find_near(sketch.grid, point, piece["width"] / 2 + 1, near)):
            other = sketch.owners[near[found]]
            if other not in (index, asked):
                asked = other
                if _is_dash_of(piece, sketch.pieces[other], longest) and unite(
                    sketch, index, other
                ):
                    return True
    return False


@lean_inner
def _is_dash_of(piece: Piece, other: Piece, longest: float) -> bool:
    length = other.span[1] - other.span[0]
    if not other.alive or other.closed or other.width > MOST_WIDTH_RATIO * piece.width + 1:
        return False
    if other.pattern < 0 and not other.width < length < longest:
        return False
    start, finish = (
        point_at(curve_of(other), other.span[0]),
        point_at(curve_of(other), other.span[1]),
    )
    slack = piece.width / 2 + DASH_ASIDE_SHARE * length
    if max(abs(offset_of(curve_of(piece), start)), abs(offset_of(curve_of(piece), finish))) > slack:
        return False
    covered = abs(along_of(curve_of(piece), finish) - along_of(curve_of(piece), start))
    return bool(covered > LEAST_SHARE_ALONG * abs(finish - start))
