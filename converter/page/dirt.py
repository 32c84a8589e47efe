"""Take off the page what nobody drew: dust, pinholes and the scanner's black borders."""

import numpy as np
from scipy import ndimage

from converter.arrays import Gray, Mask
from converter.page.components import Components, find_components
from converter.page.thickness import depth_map, wide_parts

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


def remove_specks(ink: Mask, plain: Mask, pen: float) -> None:
    """Erase dust in place. `plain` marks the pixels that are dark beyond doubt."""
    marks = find_components(ink)
    dust = marks.areas < max(DUST_AREA * pen**2, 2)
    dust |= (marks.overlaps(plain) == 0) & (marks.extents < FAINT_MARK_PENS * max(pen, 2))
    small = ~dust & (marks.areas < LONE_DUST_AREA * max(pen, 3) ** 2)
    marks.paint(ink, dust, False)
    marks.paint(ink, _alone(ink, marks, small, round(COMPANY_PENS * max(pen, 3))), False)


def fill_pinholes(ink: Mask, pen: float) -> None:
    holes = find_components(ink, False)
    holes.paint(ink, holes.areas <= PINHOLE_AREA * pen**2, True)


def remove_borders(ink: Mask, gray: Gray, pen: float) -> None:
    """Whiten, in place, the solid black that runs along the page's edges."""
    rim = max(2, round(pen))
    edges = (ink[:rim].any(0), ink[-rim:].any(0), ink[:, :rim].any(1), ink[:, -rim:].any(1))
    if max(edge.mean() for edge in edges) < BORDER_SHARE_OF_EDGE:
        return
    # Black beyond the page makes even a thin border wide.
    pad = round(BORDER_PENS * pen) + 2
    framed = np.pad(ink, pad, mode="edge")
    wide = np.ascontiguousarray(
        wide_parts(depth_map(framed), BORDER_PENS * pen, spread=2)[pad:-pad, pad:-pad]
    )
    solids = find_components(wide)
    frame = np.ones_like(ink)
    frame[rim:-rim, rim:-rim] = False
    along_edge = solids.overlaps(frame) >= BORDER_SHARE_OF_EDGE * rim * min(ink.shape)
    solids.paint(wide, ~along_edge, False)
    # The torn fringe of a border goes with it.
    fringe = ndimage.maximum_filter(wide, 2 * rim + 1)
    ink[fringe] = False
    gray[fringe] = 255


def _alone(ink: Mask, marks: Components, asked: Mask, reach: int) -> Mask:
    alone = np.zeros_like(asked)
    for index in np.flatnonzero(asked):
        top, left, bottom, right = marks.boxes[index].tolist()
        around = ink[max(top - reach, 0) : bottom + reach, max(left - reach, 0) : right + reach]
        alone[index] = np.count_nonzero(around) <= marks.areas[index]
    return alone
