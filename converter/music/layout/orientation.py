"""Which way up a flat page is. Its staves look alike either way, but clefs stand at the left."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from converter.geometry.warp import Warp
from converter.music import thresholds
from converter.music.layout.flatten import flatten
from converter.music.layout.kinds import CLEF_REACH
from converter.music.layout.model import FlatPage, Staff
from converter.music.layout.staves import MIN_TABLATURE_SPACE
from converter.music.vocabulary import CLEFS, STAFF_SPACE
from converter.page.scan import Page
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Candidate, Evidence

Detector = Callable[[Gray], Evidence]

MAX_STAVES_TRIED = 8
TILE = 12 * STAFF_SPACE
TILE_MARGIN = 2 * STAFF_SPACE
MIN_LEAD = 0.08  # most scans are the right way up


def find_pages(page: Page, detect: Detector) -> list[FlatPage]:
    """The flat pages of one scan, upright and in reading order."""
    pages = right_way_up(flatten(page), detect)
    if _has_banjo(pages, detect):
        return right_way_up(flatten(page, has_banjo=True), detect)
    return pages


def right_way_up(pages: Sequence[FlatPage], detect: Detector) -> list[FlatPage]:
    """The pages of one scan, in reading order."""
    weight = clef_weight(pages, detect)
    if not pages or weight >= thresholds.UPRIGHT_CLEFS:
        return list(pages)
    turned = [_turned_over(page) for page in reversed(pages)]
    return turned if clef_weight(turned, detect) > weight + MIN_LEAD else list(pages)


def clef_weight(pages: Sequence[FlatPage], detect: Detector) -> float:
    """The mean weight of a clef at the start of a staff."""
    weights = [_telling(clef) if clef else 0.0 for _, clef in _opening_clefs(pages, detect)]
    return fmean(weights or [0.0])


def _has_banjo(pages: Sequence[FlatPage], detect: Detector) -> bool:
    """Whether five-line tablature was taken for the full size, and the staves for small ones."""
    fives = [staff for page in pages for staff in page.staves if staff.lines == 5]
    if all(staff.space * MIN_TABLATURE_SPACE > STAFF_SPACE for staff in fives):
        return False
    kinds = [
        clef.kind
        for staff, clef in _opening_clefs(pages, detect)
        if clef and staff.lines == 5 and staff.space == STAFF_SPACE
    ]
    return 2 * kinds.count("clef_tab") > len(kinds)


def _telling(clef: Candidate) -> float:
    """A C clef or a drum's, or a final barline taken for one, is much the same upside down."""
    return clef.weight * (0.5 if clef.kind in ("clef_c", "clef_percussion") else 1.0)


def _opening_clefs(
    pages: Sequence[FlatPage], detect: Detector
) -> list[tuple[Staff, Candidate | None]]:
    """Of the first staves, from a row of their starts alone."""
    starts = [(page, staff) for page in pages for staff in page.staves][:MAX_STAVES_TRIED]
    if not starts:
        return []
    tiles = [
        _tile(page.gray, round(staff.left) - TILE_MARGIN, round(staff.middle) - TILE // 2)
        for page, staff in starts
    ]
    clefs: dict[int, Candidate] = {}
    for clef in sorted(detect(np.hstack(tiles)).of(*CLEFS), key=_telling):
        tile, x = divmod(int(clef.x), TILE)
        if 0 < x - TILE_MARGIN < CLEF_REACH:
            clefs[tile] = clef
    return [(staff, clefs.get(tile)) for tile, (_, staff) in enumerate(starts)]


def _tile(gray: Gray, left: int, top: int) -> Gray:
    tile = np.full((TILE, TILE), 255, np.uint8)
    seen = gray[max(top, 0) : top + TILE, max(left, 0) : left + TILE]
    tile[max(-top, 0) :, max(-left, 0) :][: seen.shape[0], : seen.shape[1]] = seen
    return tile


def _turned_over(page: FlatPage) -> FlatPage:
    bottom, right = (side - 1 for side in page.gray.shape)
    rows, columns = np.indices(page.warp.mesh.shape) * page.warp.pitch
    warp = Warp(page.warp.to_scan(right - columns + 1j * (bottom - rows)), page.warp.pitch)
    staves = tuple(
        replace(
            staff, top=bottom - staff.bottom, left=right - staff.right, right=right - staff.left
        )
        for staff in reversed(page.staves)
    )
    return replace(page, gray=page.gray[::-1, ::-1].copy(), staves=staves, warp=warp)
