"""Which way up a flat page is. Its staves look alike either way, but clefs stand at the left."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from converter.geometry.warp import Warp
from converter.music import thresholds
from converter.music.layout.contents import CLEF_REACH, contents_of
from converter.music.layout.flatten import flatten
from converter.music.layout.model import FlatPage
from converter.music.vocabulary import CLEFS, STAFF_SPACE
from converter.page.scan import Page
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Evidence

Detector = Callable[[Gray], Evidence]

MAX_STAVES_TRIED = 8
TILE = 12 * STAFF_SPACE
TILE_MARGIN = 2 * STAFF_SPACE
MAX_SPACE_OVER_BANJO = 0.78 * STAFF_SPACE
MIN_LEAD = 0.08  # most scans are the right way up


def find_pages(page: Page, detect: Detector) -> list[FlatPage]:
    """The flat pages of one scan, upright and in reading order."""
    pages = right_way_up(flatten(page), detect)
    if any(_has_banjo(each, detect) for each in pages):
        return right_way_up(flatten(page, has_banjo=True), detect)
    return pages


def right_way_up(pages: Sequence[FlatPage], detect: Detector) -> list[FlatPage]:
    """The pages of one scan, in reading order."""
    weight = clef_weight(pages, detect)
    if not pages or weight >= thresholds.UPRIGHT_CLEFS:
        return list(pages)
    turned = [_turned_over(page) for page in reversed(pages)]
    return turned if clef_weight(turned, detect) > weight + MIN_LEAD else list(pages)


def _has_banjo(page: FlatPage, detect: Detector) -> bool:
    """Whether five-string tablature was taken for the full size, and the staves for small ones."""
    fives = [staff for staff in page.staves if staff.lines == 5]
    if all(staff.space > MAX_SPACE_OVER_BANJO for staff in fives):
        return False
    widest = max(fives, key=lambda staff: staff.space)
    top = max(round(widest.middle) - TILE // 2, 0)
    evidence = detect(page.gray[top : top + TILE])
    return contents_of(replace(widest, top=widest.top - top), evidence).is_fretted


def clef_weight(pages: Sequence[FlatPage], detect: Detector) -> float:
    """The mean weight of a clef at the start of a staff, from a row of these starts alone."""
    starts = [(page, staff) for page in pages for staff in page.staves][:MAX_STAVES_TRIED]
    if not starts:
        return 0.0
    tiles = [
        _tile(page.gray, round(staff.left) - TILE_MARGIN, round(staff.middle) - TILE // 2)
        for page, staff in starts
    ]
    weights = np.zeros(len(tiles))
    for clef in detect(np.hstack(tiles)).of(*CLEFS):
        tile, x = divmod(int(clef.x), TILE)
        # A C clef or a drum's, or a final barline taken for one, is much the same upside down.
        weight = clef.weight * (0.5 if clef.kind in ("clef_c", "clef_percussion") else 1.0)
        if 0 <= tile < len(tiles) and 0 < x - TILE_MARGIN < CLEF_REACH:
            weights[tile] = max(weights[tile], weight)
    return float(weights.mean())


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
