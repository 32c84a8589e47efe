"""Each system of a score, cut from its flattened scan."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby, pairwise

import numpy as np
from PIL import Image

from converter.geometry.boxes import around
from converter.geometry.warp import Warp
from converter.music.candidates import find_symbols
from converter.music.layout import FlatPage, Staff, find_pages
from converter.music.layout.tones import with_white_paper
from converter.music.readings import VERSION, unpack
from converter.music.vocabulary import STAFF_SPACE
from converter.page.levels import dark_on_light
from converter.page.scan import Page
from converter.review.cutting import beside_barline, heading_ends, holds_signs
from converter.review.images import gray_image
from converter.review.placing import marked_boxes, placed_boxes, staff_boxes
from converter.review.seams import INK_LEVEL, MAX_MARGIN, Bank, find_seam
from converter.review.unwarp import flat_boxes
from converter.runtime.arrays import Floats, Gray, Indices, Points
from exporters.errors import UsageError
from exporters.html.signs import printed_staves, signs_in_force
from exporters.model.score import Score, ScorePage
from exporters.pictures import ScorePictures, Seam, SystemPicture

ZOOM = 1.8  # over the flat page: sharp on a tablet, at about 300 kB a page
LEFT_MARGIN, RIGHT_MARGIN = 3 * STAFF_SPACE, STAFF_SPACE // 2  # the left one holds the brace
OPENING_LINE = 2  # half of it lies before the staves
QUAD = 72  # pixels of a picture within which the page counts as flat
MESH_PITCH = 2 * QUAD
LEAST_MARGIN = 3 * STAFF_SPACE // 2  # above and below a system
MAX_MISS = 2 * STAFF_SPACE  # of a staff's box from its staff
LEAST_LINE_CONTRAST = 15  # levels of grey, between a staff's lines and its spaces
INK_PERCENTILE = 1
PAPER_LEVEL = 232  # lighter than this is grain, which would cost more bytes than the notes


def score_pictures(score: Score, pages: Iterable[Page]) -> ScorePictures:
    """`pages` are the scans that the score was read from, in order. Others are passed over."""
    by_page = groupby(score.systems, lambda bars: score.bars[bars.start].page)
    waiting = deque((index, list(systems)) for index, systems in by_page)
    keys = [[key for _, key in signs] for signs in signs_in_force(score)]
    pictures: list[SystemPicture] = []
    for page in pages:
        if not waiting or not _is_scan_of(page, score.pages[waiting[0][0]]):
            continue
        gray = dark_on_light(page.gray)
        flatten_again = cache(partial(_flattened, page))
        while waiting and _is_scan_of(page, score.pages[waiting[0][0]]):  # twice for a spread
            index, systems = waiting[0]
            for flat in _as_stored(score, index, gray) or flatten_again():
                staves = {bars: _staves_of(score, bars, flat) for bars in systems}
                if all(staves.values()):
                    pictures += _Cutter(score, keys, flat, gray).pictures(staves)
                    waiting.popleft()
                    break
            else:
                break
    if waiting:
        missing = score.pages[waiting[0][0]]
        raise UsageError(
            f"The score was read from {missing.name} page {missing.number}, which is not among "
            "these scans. Give the same scans in the same order."
        )
    return ScorePictures(tuple(pictures))


def _is_scan_of(page: Page, wanted: ScorePage) -> bool:
    return (page.number, page.gray.shape[::-1]) == (wanted.number, wanted.pixels)


def _flattened(page: Page) -> list[FlatPage]:
    return find_pages(page, find_symbols)


def _as_stored(score: Score, index: int, scan: Gray) -> list[FlatPage]:
    """The flat page that the score's readings describe, if it has them and this scan is theirs."""
    readings = score.readings
    if not readings or (readings.version, len(readings.pages)) != (VERSION, len(score.pages)):
        return []
    notation = unpack(readings.pages[index]).notation
    staves = tuple(staff for each in notation.systems for staff in each.system.staves)
    rows, columns = (range(int((n - 1) * notation.warp.pitch)) for n in notation.warp.mesh.shape)
    gray = _resampled(scan, notation.warp, rows, columns, zoom=1)
    is_theirs = all(_line_contrast(gray, staff) > LEAST_LINE_CONTRAST for staff in staves)
    return [FlatPage(gray, staves, notation.warp)] if is_theirs else []


def _line_contrast(gray: Gray, staff: Staff) -> float:
    rows = np.rint(np.linspace(staff.top, staff.bottom, 2 * staff.lines - 1)).astype(int)
    levels = gray[rows.clip(0, len(gray) - 1), max(round(staff.left), 0) : round(staff.right)]
    return float(levels[1::2].mean() - levels[::2].mean()) if staff.lines > 1 else np.inf


def _staves_of(score: Score, bars: range, flat: FlatPage) -> list[Staff]:
    """A system's staves, or none if it does not lie on this page."""
    centres, _, _ = flat_boxes(flat.warp, staff_boxes(score, bars.start))
    staves = []
    for centre in centres.tolist():
        beside = [staff for staff in flat.staves if staff.left < centre.real < staff.right]
        nearest = min(beside, key=lambda staff: abs(staff.middle - centre.imag), default=None)
        if nearest is None or abs(nearest.middle - centre.imag) > MAX_MISS:
            return []
        staves.append(nearest)
    return staves


@dataclass(frozen=True)
class _Cutter:
    """Cuts one page into its systems."""

    score: Score
    keys: Sequence[Sequence[int]]  # in force, by bar and staff
    flat: FlatPage
    scan: Gray

    def pictures(self, systems: Mapping[range, Sequence[Staff]]) -> Iterator[SystemPicture]:
        banks: dict[Staff | None, Bank] = {staff: Bank(staff, ()) for staff in self.flat.staves}
        for bars, staves in systems.items():
            banks |= {bank.staff: bank for bank in self._banks(bars, staves)}

        @cache
        def seam(above: Staff | None, below: Staff | None) -> tuple[int, Indices]:
            return find_seam(self.flat.gray, banks.get(above), banks.get(below))

        for bars, staves in systems.items():
            top, bottom = staves[0].top, staves[-1].bottom
            above = [each for each in self.flat.staves if 0 < top - each.bottom < 2 * MAX_MARGIN]
            below = [each for each in self.flat.staves if 0 < each.top - bottom < 2 * MAX_MARGIN]
            stack = [above[-1] if above else None, *staves, below[0] if below else None]
            yield self._picture(bars, staves, [seam(*pair) for pair in pairwise(stack)])

    def _banks(self, bars: range, staves: Sequence[Staff]) -> Iterator[Bank]:
        slots = [(part, staff + 1) for part in self.score.parts for staff in range(part.staves)]
        for slot, staff in zip(printed_staves(self.score, bars.start), staves, strict=True):
            part, number = slots[slot]
            chords = (chord for bar in bars for chord in part.measures[bar].chords)
            heads = (each for chord in chords for each in chord.notes or [chord])
            boxes = [head.box for head in heads if head.box and head.staff == number]
            centres, widths, heights = flat_boxes(self.flat.warp, boxes)
            yield Bank(staff, list(map(around, centres, widths + 1j * heights)))

    def _picture(
        self, bars: range, staves: Sequence[Staff], seams: Sequence[tuple[int, Indices]]
    ) -> SystemPicture:
        score, flat = self.score, self.flat
        start, *ends = _edges(score, bars, staves, flat)
        columns = range(start - LEFT_MARGIN, ends[-1] + RIGHT_MARGIN)
        within = np.clip(columns, 0, flat.gray.shape[1] - 1)
        rows = _inked_rows(flat.gray[:, within], seams[0][1][within], seams[-1][1][within], staves)
        gray = _resampled(self.scan, flat.warp, rows, columns, ZOOM)

        def xs(*places: float) -> tuple[int, ...]:
            return tuple(round((x - columns.start) * ZOOM) for x in places)

        def ys(*places: float) -> tuple[int, ...]:
            return tuple(round((y - rows.start) * ZOOM) for y in places)

        sampled = within[(np.arange(gray.shape[1]) / ZOOM).astype(int)]
        upper, *inner, lower = (np.rint((each[sampled] - rows.start) * ZOOM) for _, each in seams)
        down = np.arange(len(gray))[:, None]
        gray[(down < upper) | (down > lower)] = 255
        nodes = _grid(gray.shape[::-1], MESH_PITCH) / ZOOM + complex(columns.start, rows.start)
        warp = Warp(flat.warp.to_scan(nodes), MESH_PITCH)
        boxes = placed_boxes(warp, marked_boxes(score, bars))
        keys = [self.keys[bars.start][slot] for slot in printed_staves(score, bars.start)]
        chords = (c for part in score.parts for c in part.measures[bars.start].chords)
        lefts = [boxes[each.box][0] for c in chords for each in c.notes or [c] if each.box]
        latest = min(lefts, default=xs(ends[0] - STAFF_SPACE)[0]) - 3
        clefs_end, heading = (
            max(min(x, latest), *xs(start + STAFF_SPACE))
            for x in xs(*heading_ends(flat.gray, staves, keys))
        )
        return SystemPicture(
            image=gray_image(gray),
            size=(gray.shape[1], len(gray)),
            space=STAFF_SPACE * ZOOM,
            bars=bars,
            edges=xs(start, *ends),
            heading=heading,
            staves=tuple((ys(staff.top)[0], ys(staff.bottom)[0]) for staff in staves),
            cuts=ys(*(quietest for quietest, _ in seams[1:-1])),
            boxes=boxes,
            clefs_end=clefs_end,
            seams=tuple(map(_steps, inner)),
            mesh=tuple(map(tuple, warp.mesh.tolist())),
            mesh_pitch=MESH_PITCH,
        )


def _inked_rows(gray: Gray, upper: Indices, lower: Indices, staves: Sequence[Staff]) -> range:
    """The rows of a system with its words and signs, less blank paper."""
    rows = np.arange(upper.min(), lower.max() + 1)[:, None]
    ink = (gray[rows[:, 0]] < INK_LEVEL) & (upper <= rows) & (rows <= lower)
    inked = rows[ink.sum(axis=1) > 1]
    start = inked.min(initial=round(staves[0].top) - LEAST_MARGIN + STAFF_SPACE // 2)
    stop = inked.max(initial=round(staves[-1].bottom) + LEAST_MARGIN - STAFF_SPACE // 2)
    return range(int(start) - STAFF_SPACE // 2, int(stop) + STAFF_SPACE // 2 + 1)


def _steps(rows: Floats) -> Seam:
    changes = np.flatnonzero(np.diff(rows, prepend=np.nan))
    return tuple(zip(changes.tolist(), rows[changes].astype(int).tolist(), strict=True))


def _grid(size: Sequence[int], pitch: int) -> Points:
    xs, ys = (np.arange(0, side + pitch, pitch) for side in size)
    return np.asarray(xs + 1j * ys[:, None], np.complex128)


def _edges(score: Score, bars: range, staves: Sequence[Staff], flat: FlatPage) -> list[int]:
    """A bar keeps the strokes that close it, unless they only open a repeat.

    The last one also keeps any signs after its barline, which warn of a new key or metre.
    """
    boxes = [staff_boxes(score, bar)[0] for bar in bars]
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


def _resampled(scan: Gray, warp: Warp, rows: range, columns: range, zoom: float) -> Gray:
    """A part of the flat page, in black on white."""
    size = round(len(columns) * zoom), round(len(rows) * zoom)
    xs, ys = (np.arange(0, side + QUAD, QUAD) for side in size)
    nodes = warp.to_scan(complex(columns.start, rows.start) + _grid(size, QUAD) / zoom)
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
    gray = with_white_paper(gray, STAFF_SPACE * zoom)
    black = min(float(np.percentile(gray[::3, ::3], INK_PERCENTILE)), PAPER_LEVEL / 2)
    levels = np.interp(np.arange(256), [black, PAPER_LEVEL], [0, 255]).round().astype(np.uint8)
    return np.asarray(levels[gray], np.uint8)
