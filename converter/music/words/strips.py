"""Cut a row from the scan itself, which is finer than the flat page, and make it ready to read.

Reading costs time by the column, so dashes and wide gaps are taken out first.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from converter.geometry.boxes import Box, grown
from converter.geometry.warp import Warp
from converter.music.words.glyphs import TOUCHING
from converter.music.words.model import SPACE, Dash
from converter.music.words.rows import Row
from converter.runtime.arrays import Floats, Gray, Mask

ROWS = 48
# All in heights of a capital.
ABOVE, BELOW, MARGIN = 1.2, 0.38, 0.08
PUNCTUATION_REACH = 0.7
WIDEST_GAP = 0.55
MAX_DASH_THICKNESS, MIN_DASH_LENGTH = 0.26, 0.2
MAX_BAR_LENGTH = 1.3  # of "=" or of a letter
DASH_LEVELS = (-0.25, 0.65)  # above the baseline
MAX_LOW_DASH_LEVEL = 0.17
MAX_SPECK_SIZE = 0.07  # the side of a square of the same area
MIN_DASH_ASPECT = 1.55  # length over its own height
EXTENDER_REACH_SPACES = 8  # beyond the last syllable
INK_LEVEL, FAINT_LEVEL = 150, 195
PAPER_PERCENTILE, INK_PERCENTILE = 80, 3


@dataclass(frozen=True)
class Strip:
    gray: Gray
    xs: Floats  # where each column was on the flat page
    dashes: tuple[Dash, ...]
    top: float
    zoom: float

    @property
    def ink(self) -> Mask:
        return self.gray < INK_LEVEL


def sample(scan: Gray, warp: Warp, box: Box, zoom: float) -> Gray:
    """A box of the flat page, with white paper and black ink."""
    seen = warp.close_up(scan, box, zoom)
    rows = len(seen)
    paper = np.sort(seen, axis=0)[round(PAPER_PERCENTILE / 100 * (rows - 1))]
    paper = ndimage.uniform_filter1d(ndimage.grey_closing(paper, rows), rows // 4 + 1)
    lit = np.minimum(seen / np.maximum(paper, 1), 1)
    black = min(float(np.percentile(lit.min(axis=0), INK_PERCENTILE)), 0.7)
    return np.asarray(((lit - black) / (1 - black)).clip(0) * 255, np.uint8)


def cut_strip(scan: Gray, warp: Warp, row: Row) -> Strip:
    whole = _cut(scan, warp, row.box, row.baseline, row.height, EXTENDER_REACH_SPACES * SPACE)
    baseline, height = (row.baseline - whole.top) * whole.zoom, row.height * whole.zoom
    dashes, erased = _dashes(whole.gray, whole.xs, baseline, height)
    lettering = _lettering(whole.ink & ~erased, whole.xs, row, whole.top, whole.zoom)
    return replace(_closed_up(whole, lettering, row.height), dashes=dashes)


def cut_symbol(scan: Gray, warp: Warp, row: Row) -> Strip:
    """Only the row's own glyphs. A dash in a chord symbol means minor, and stays."""
    whole = _cut(scan, warp, row.box, row.baseline, row.height, row.height)
    own = np.logical_or.reduce([_inside(whole, grown(glyph.box, 1)) for glyph in row.glyphs])
    return _closed_up(whole, own & (whole.gray < FAINT_LEVEL), row.height)


def cut_box(scan: Gray, warp: Warp, box: Box) -> Gray:
    """What is in the box, with blank paper round it."""
    whole = _cut(scan, warp, box, box.bottom, box.bottom - box.top, box.bottom - box.top)
    own = _inside(whole, grown(box, 0.5))
    return _closed_up(
        replace(whole, gray=np.where(own, whole.gray, np.uint8(255))), own, box.bottom - box.top
    ).gray


def _inside(strip: Strip, box: Box) -> Mask:
    ys = strip.top + (np.arange(len(strip.gray)) + 0.5) / strip.zoom
    return np.outer(
        (box.top < ys) & (ys < box.bottom), (box.left < strip.xs) & (strip.xs < box.right)
    )


def _cut(scan: Gray, warp: Warp, box: Box, baseline: float, height: float, reach: float) -> Strip:
    top = min(baseline - ABOVE * height, box.top - MARGIN * height)
    bottom = max(baseline + BELOW * height, box.bottom + MARGIN * height)
    left, zoom = box.left - height, ROWS / (bottom - top)
    gray = sample(scan, warp, Box(left, top, box.right + reach, bottom), zoom)
    return Strip(gray, left + (np.arange(gray.shape[1]) + 0.5) / zoom, (), top, zoom)


def _closed_up(whole: Strip, lettering: Mask, height: float) -> Strip:
    gray = np.where(ndimage.maximum_filter(lettering, 5), whole.gray, np.uint8(255))
    reach = int(WIDEST_GAP * height * whole.zoom) + 1
    kept = ndimage.maximum_filter1d(lettering.any(axis=0), reach)
    return replace(whole, gray=gray[:, kept], xs=whole.xs[kept])


def _dashes(
    gray: Gray, xs: Floats, baseline: float, height: float
) -> tuple[tuple[Dash, ...], Mask]:
    """Flat strokes with nothing above or below them: not the bars of "=" or of a broken letter."""
    labels, _ = ndimage.label(gray < FAINT_LEVEL, TOUCHING)
    body = labels[max(round(baseline - height), 0) : round(baseline) + 1]
    dashes, erased = [], np.zeros(gray.shape, np.bool_)
    for label, (rows, columns) in enumerate(ndimage.find_objects(labels), start=1):
        own = labels[rows, columns] == label
        length, thickness = own.shape[1], own.sum(axis=0).max()
        level = (baseline - (rows.start + rows.stop) / 2) / height
        is_flat = length >= max(MIN_DASH_LENGTH * height, MIN_DASH_ASPECT * len(own))
        if not is_flat or thickness > MAX_DASH_THICKNESS * height:
            continue
        beside = body[:, columns]
        is_alone = ((beside != 0) & (beside != label)).any(axis=0).mean() < 0.5
        is_extender = length > MAX_BAR_LENGTH * height  # and may lie under a slur
        if (is_alone or is_extender) and DASH_LEVELS[0] < level < DASH_LEVELS[1]:
            left, right = xs[[columns.start, columns.stop - 1]].tolist()
            dashes.append(Dash(left, right, level < MAX_LOW_DASH_LEVEL))
            erased[rows, columns] |= own
    return tuple(sorted(dashes)), erased


def _lettering(ink: Mask, xs: Floats, row: Row, top: float, zoom: float) -> Mask:
    """The row's own ink with its punctuation, less what hangs in from the rows around it."""
    height, baseline = row.height, row.baseline
    near, inside = np.zeros_like(ink), np.zeros_like(ink)
    ys = top + (np.arange(len(ink)) + 0.5) / zoom
    for run in row.runs:
        left, upper, right, lower = run.box
        reach = 0 if run.glyphs[0].framed else PUNCTUATION_REACH * height
        rows = (ys > min(upper, baseline - 2 * reach) - 1) & (ys < max(lower, baseline + reach) + 1)
        near |= np.outer(rows, (xs > left - reach / 2 - 1) & (xs < right + reach + 1))
    for glyph in row.glyphs:
        centre, half = (glyph.box.top + glyph.box.bottom) / 2, glyph.height / 4
        first, last = np.searchsorted(xs, [glyph.box.left, glyph.box.right])
        inside[np.abs(ys - centre) < half, first:last] = True
    labels, count = ndimage.label(ink, TOUCHING)
    stray = np.zeros(count + 1, np.bool_)
    stray[labels[[0, -1]]] = stray[labels[~near]] = True
    stray[np.bincount(labels.ravel()) < (MAX_SPECK_SIZE * height * zoom) ** 2] = True
    stray[labels[inside]] = False
    return np.asarray(ink & near & ~stray[labels])
