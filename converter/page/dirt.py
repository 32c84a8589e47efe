"""Take off the page what nobody drew: dust, pinholes and the scanner's black borders."""

import numpy as np

from converter.page.components import Components, find_components
from converter.page.thickness import depth_map, wide_parts
from converter.runtime.arrays import Gray, Mask
from converter.runtime.parallel import in_bands

# Areas are in squares of the pen's width.
DUST_AREA = 0.5
LONE_DUST_AREA = 1.6
PINHOLE_AREA = 0.22
# Full stops and the dots of chain lines have other ink within this many pen widths.
COMPANY_PENS = 4
# A mark with no plainly dark pixel is paper grain unless it is this many pen widths long.
FAINT_MARK_PENS = 5
BORDER_PENS = 4
# A border runs along the edge; a wall that the crop cuts only touches it.
BORDER_SHARE_OF_EDGE = 0.12
FADING_LEVELS = 64
MARGIN = 0.2  # of the page's side


def remove_specks(ink: Mask, plain: Mask, pen: float) -> None:
    """Erase dust in place. `plain` marks the pixels that are dark beyond doubt."""
    marks = find_components(ink)
    dust = marks.areas < max(DUST_AREA * pen**2, 2)
    dust |= (marks.overlaps(plain) == 0) & (marks.extents < FAINT_MARK_PENS * max(pen, 2))
    small = ~dust & (marks.areas < LONE_DUST_AREA * max(pen, 3) ** 2)
    marks.paint(ink, dust, False)
    marks.paint(ink, _alone(ink, marks, small, round(COMPANY_PENS * max(pen, 3))), False)


def count_pinholes(ink: Mask, pen: float) -> int:
    return int((find_components(ink, False).areas <= PINHOLE_AREA * pen**2).sum())


def fill_pinholes(ink: Mask, pen: float) -> None:
    holes = find_components(ink, False)
    holes.paint(ink, holes.areas <= PINHOLE_AREA * pen**2, True)


def find_borders(ink: Mask, gray: Gray, pen: float) -> Mask | None:
    """The solid black that runs along the page's edges, with its torn fringe."""
    ink = _ended_on_page(ink, gray)
    rim = max(2, round(pen))
    pad = round(BORDER_PENS * pen) + 2

    def wide_in(band: Mask) -> Mask:
        # Black beyond the page makes even a thin border wide.
        depth = depth_map(np.pad(band, pad, mode="edge"))
        return wide_parts(depth, BORDER_PENS * pen, spread=2)[pad:-pad, pad:-pad]

    strips = (side[: 5 * pad] for side in (ink, ink[::-1], ink.T, ink.T[::-1]))
    wides = (wide_in(np.ascontiguousarray(strip))[: 3 * pad] for strip in strips)
    if not any(_may_be_border(wide, rim, min(ink.shape)) for wide in wides):
        return None
    wide = in_bands(wide_in, ink, 2 * pad, np.bool_)
    solids, (rows, columns) = find_components(wide), ink.shape
    along_edge = solids.areas - solids.areas_within(rim, rim, rows - rim, columns - rim)
    border = along_edge >= BORDER_SHARE_OF_EDGE * rim * min(rows, columns)
    # Where the scan was padded with white, only the border's end reaches the edge.
    top, left = round(MARGIN * rows), round(MARGIN * columns)
    marginal = solids.areas_within(top, left, rows - top, columns - left) == 0
    border |= (along_edge > 0) & marginal & (solids.extents > (1 - MARGIN) * min(rows, columns))
    if not border.any():
        return None
    wide[:] = False
    solids.paint(wide, border, True, grown=rim)
    return wide


def _ended_on_page(ink: Mask, gray: Gray) -> Mask:
    """Without the outermost pixels that fade, as a line along a tight crop does and no border."""
    ended = ink
    for edge, inner in ((0, 1), (-1, -2)) if min(ink.shape) > 1 else ():
        for rim, within in ((np.s_[edge, :], np.s_[inner, :]), (np.s_[:, edge], np.s_[:, inner])):
            fades = ink[rim] & (gray[rim].astype(int) - gray[within] > FADING_LEVELS)
            if fades.any():
                ended = ink.copy() if ended is ink else ended
                ended[rim] &= ~fades
    return ended


def _may_be_border(strip: Mask, rim: int, side: int) -> bool:
    """Whether any wide ink on the edge of a strip is more than a blot."""
    solids = find_components(strip)
    large = (solids.boxes[:, 2] == len(strip)) | (solids.extents > BORDER_SHARE_OF_EDGE * side / 4)
    return bool((large & (solids.boxes[:, 0] < rim)).any())


def _alone(ink: Mask, marks: Components, asked: Mask, reach: int) -> Mask:
    alone = np.zeros_like(asked)
    for index in np.flatnonzero(asked):
        top, left, bottom, right = marks.boxes[index].tolist()
        around = ink[max(top - reach, 0) : bottom + reach, max(left - reach, 0) : right + reach]
        alone[index] = np.count_nonzero(around) <= marks.areas[index]
    return alone
