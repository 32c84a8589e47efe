"""Each system of a score, cut from its flattened scan."""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

import numpy as np
from PIL import Image

from converter.music.candidates import find_symbols
from converter.music.layout import FlatPage, Staff, flatten, right_way_up
from converter.music.layout.tones import with_white_paper
from converter.music.vocabulary import STAFF_SPACE
from converter.page.light import dark_on_light
from converter.page.scan import Page
from converter.review.cutting import (
    beside_barline,
    heading_end,
    holds_signs,
    quietest_row,
    system_rows,
)
from converter.review.images import gray_image
from converter.review.unwarp import flat_boxes
from converter.runtime.arrays import Gray
from exporters.errors import UsageError
from exporters.model.drawing import Rect
from exporters.model.score import Score, ScorePage
from exporters.pictures import ScorePictures, SystemPicture

ZOOM = 1.8  # over the flat page: sharp on a tablet, at about 300 kB a page
LEFT_MARGIN, RIGHT_MARGIN = 3 * STAFF_SPACE, STAFF_SPACE // 2  # the left one holds the brace
OPENING_LINE = 2  # half of it lies before the staves
QUAD = 36  # pixels of a picture within which the page counts as flat
MAX_MISS = 2 * STAFF_SPACE  # of a staff's box from its staff
INK_PERCENTILE = 1
PAPER_LEVEL = 232  # lighter than this is grain, which would cost more bytes than the notes


def score_pictures(score: Score, pages: Iterable[Page]) -> ScorePictures:
    """`pages` are the scans that the score was read from, in order. Others are passed over."""
    by_page = groupby(score.systems, lambda bars: score.bars[bars.start].page)
    waiting = deque((score.pages[index], list(systems)) for index, systems in by_page)
    pictures: list[SystemPicture] = []
    for page in pages:
        if not waiting or not _is_scan_of(page, waiting[0][0]):
            continue
        gray = dark_on_light(page.gray)
        for flat in right_way_up(flatten(page), find_symbols):
            if waiting and _is_scan_of(page, waiting[0][0]):
                systems = [(bars, _staves_of(score, bars, flat)) for bars in waiting[0][1]]
                if all(staves for _, staves in systems):
                    waiting.popleft()
                    pictures += (_picture(score, *system, flat, gray) for system in systems)
    if waiting:
        missing = waiting[0][0]
        raise UsageError(
            f"The score was read from {missing.name} page {missing.number}, which is not among "
            "these scans. Give the same scans in the same order."
        )
    return ScorePictures(tuple(pictures))


def _is_scan_of(page: Page, wanted: ScorePage) -> bool:
    return (page.number, page.gray.shape[::-1]) == (wanted.number, wanted.pixels)


def _staff_boxes(score: Score, bar: int) -> list[Rect]:
    return [box for part in score.parts for box in part.measures[bar].boxes if box]


def _staves_of(score: Score, bars: range, flat: FlatPage) -> list[Staff]:
    """A system's staves, or none if it does not lie on this page."""
    centres, _, _ = flat_boxes(flat.warp, _staff_boxes(score, bars.start))
    staves = []
    for centre in centres.tolist():
        beside = [staff for staff in flat.staves if staff.left < centre.real < staff.right]
        nearest = min(beside, key=lambda staff: abs(staff.middle - centre.imag), default=None)
        if nearest is None or abs(nearest.middle - centre.imag) > MAX_MISS:
            return []
        staves.append(nearest)
    return staves


def _picture(
    score: Score, bars: range, staves: Sequence[Staff], flat: FlatPage, scan: Gray
) -> SystemPicture:
    start, *ends = _edges(score, bars, staves, flat)
    rows = system_rows(flat, staves)
    columns = range(start - LEFT_MARGIN, ends[-1] + RIGHT_MARGIN)
    gray = _resampled(scan, flat, rows, columns)

    def xs(*places: float) -> tuple[int, ...]:
        return tuple(round((x - columns.start) * ZOOM) for x in places)

    def ys(*places: float) -> tuple[int, ...]:
        return tuple(round((y - rows.start) * ZOOM) for y in places)

    chords = [c for part in score.parts for bar in bars for c in part.measures[bar].chords]
    boxes = [each.box for chord in chords for each in chord.notes or [chord] if each.box]
    centres, widths, heights = flat_boxes(flat.warp, boxes)
    corners = (centres - complex(columns.start, rows.start) - (widths + 1j * heights) / 2) * ZOOM
    moved = np.c_[corners.real, corners.imag, widths * ZOOM, heights * ZOOM].round().astype(int)
    first_note = (centres.real - widths / 2).min(initial=ends[0] - STAFF_SPACE)
    heading = max(min(heading_end(flat.gray, staves), first_note - 2), start + STAFF_SPACE)
    return SystemPicture(
        image=gray_image(gray),
        size=(gray.shape[1], len(gray)),
        space=STAFF_SPACE * ZOOM,
        bars=bars,
        edges=xs(start, *ends),
        heading=xs(heading)[0],
        staves=tuple((ys(staff.top)[0], ys(staff.bottom)[0]) for staff in staves),
        cuts=ys(*(quietest_row(flat, *pair) for pair in pairwise(staves))),
        boxes=dict(zip(boxes, map(tuple, moved.tolist()), strict=True)),
    )


def _edges(score: Score, bars: range, staves: Sequence[Staff], flat: FlatPage) -> list[int]:
    """A bar keeps the strokes that close it, unless they only open a repeat.

    The last one also keeps any signs after its barline, which warn of a new key or metre.
    """
    boxes = [_staff_boxes(score, bar)[0] for bar in bars]
    centres, widths, _ = flat_boxes(flat.warp, boxes, staves[0].bottom - staves[0].top)
    edges = [round(min(staff.left for staff in staves)) - OPENING_LINE]
    for bar, x in zip(bars, centres.real + widths / 2, strict=True):
        opens = bar + 1 in bars and score.bars[bar + 1].repeat_start
        sense = -1 if opens and not score.bars[bar].repeat_end else 1
        edges.append(max(beside_barline(flat.gray, staves, x, sense), edges[-1] + 1))
    right = round(max(staff.right for staff in staves))
    if holds_signs(flat.gray, staves, edges[-1], right):
        edges[-1] = right
    return edges


def _resampled(scan: Gray, flat: FlatPage, rows: range, columns: range) -> Gray:
    """A part of the flat page, finer than the one that was read, in black on white."""
    size = round(len(columns) * ZOOM), round(len(rows) * ZOOM)
    xs, ys = (np.arange(0, side + QUAD, QUAD) for side in size)
    grid = np.asarray(xs + 1j * ys[:, None], np.complex128)
    nodes = flat.warp.to_scan(complex(columns.start, rows.start) + grid / ZOOM)
    left, top = (max(int(each.min()) - 2, 0) for each in (nodes.real, nodes.imag))
    part = scan[top : int(nodes.imag.max()) + 3, left : int(nodes.real.max()) + 3]
    shrink = max(round(abs(nodes[0, 1] - nodes[0, 0]) / QUAD), 1)
    nodes = (nodes - complex(left, top) + 0.5 + 0.5j) / shrink  # Pillow counts from a corner
    quads = np.dstack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]]).view(float)
    mesh = [
        ((x, y, x + QUAD, y + QUAD), quad)
        for y, row in zip(ys.tolist(), quads.tolist(), strict=False)
        for x, quad in zip(xs.tolist(), row, strict=False)
    ]
    image = Image.fromarray(part).reduce(shrink)
    gray = np.asarray(
        image.transform(size, Image.Transform.MESH, mesh, Image.Resampling.BILINEAR, fillcolor=255)
    )
    gray = with_white_paper(gray, STAFF_SPACE * ZOOM)
    black = min(float(np.percentile(gray[::3, ::3], INK_PERCENTILE)), PAPER_LEVEL / 2)
    levels = np.interp(np.arange(256), [black, PAPER_LEVEL], [0, 255]).round().astype(np.uint8)
    return np.asarray(levels[gray], np.uint8)
