"""Where the things of a score lie in the pictures of its systems, also after it is corrected."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from converter.geometry.warp import Warp
from converter.review.unwarp import flat_boxes
from exporters.model.drawing import Rect
from exporters.model.score import Score
from exporters.pictures import ScorePictures, SystemPicture

SAME_BARLINE_SPACES = 1.5  # a picture's edge lies just beside the barline's strokes


def staff_boxes(score: Score, bar: int) -> list[Rect]:
    return [box for part in score.parts for box in part.measures[bar].boxes if box]


def marked_boxes(score: Score, bars: range) -> list[Rect]:
    """Those of the heads, rests and doubts, and of each bar's top staff."""
    chords = (c for part in score.parts for bar in bars for c in part.measures[bar].chords)
    heads = [each.box for chord in chords for each in chord.notes or [chord] if each.box]
    doubts = [d.box for each in score.doubts if each.bar in bars for d in each.details if d.box]
    return heads + doubts + [staff_boxes(score, bar)[0] for bar in bars]


def placed_boxes(warp: Warp, boxes: Sequence[Rect]) -> dict[Rect, Rect]:
    """From the scan to the picture whose warp this is."""
    centres, widths, heights = flat_boxes(warp, boxes)
    placed = np.c_[centres.real - widths / 2, centres.imag - heights / 2, widths, heights]
    return dict(zip(boxes, map(tuple, placed.round().astype(int).tolist()), strict=True))


def warp_of(picture: SystemPicture) -> Warp:
    return Warp(np.array(picture.mesh), picture.mesh_pitch)


def refitted(pictures: ScorePictures, corrected: Score) -> ScorePictures:
    """The same images, with the bars and notes that the score has now."""
    pairs = zip(pictures.systems, corrected.systems, strict=True)
    return ScorePictures(tuple(_refitted(picture, corrected, bars) for picture, bars in pairs))


def _refitted(picture: SystemPicture, score: Score, bars: range) -> SystemPicture:
    unknown = [box for box in marked_boxes(score, bars) if box not in picture.boxes]
    if not unknown and len(bars) == len(picture.bars):
        return replace(picture, bars=bars)
    warp, (top, bottom) = warp_of(picture), picture.staves[0]
    centres, widths, _ = flat_boxes(
        warp, [staff_boxes(score, bar)[0] for bar in bars], bottom - top
    )
    edges = [picture.edges[0]]
    for x in (centres.real + widths / 2)[:-1].tolist():
        known = min(picture.edges, key=lambda edge: abs(edge - x))
        is_known = abs(known - x) < SAME_BARLINE_SPACES * picture.space
        edges.append(max(known if is_known else round(x), edges[-1] + 1))
    boxes = {**picture.boxes, **placed_boxes(warp, unknown)}
    return replace(picture, bars=bars, edges=(*edges, picture.edges[-1]), boxes=boxes)
