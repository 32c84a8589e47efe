"""Which part of a scan is read, and whether it was seen square on."""

import math
from collections.abc import Callable

import numpy as np

from converter.page.load_limits import check_size
from converter.page.paper import aspects, convergence, find_sheet
from converter.page.region import cropped, rectified
from converter.page.scan import Page
from converter.runtime.arrays import Points
from exporters.errors import NothingRecognisedError
from exporters.model.drawing import Drawing, Rect
from exporters.model.shapes import Line, Polyline
from exporters.units import MM_PER_INCH

ASPECT_SLACK = 0.07  # between the sheet that was named and the one that is seen
FLATBED_ASPECT_SLACK = 0.015  # and a picture that shows nothing but the sheet
EVIDENT_CONVERGENCE = math.radians(2)
# Lines show a perspective when enough long ones fan out in step with their places.
LONG_LINE_SHARE, LEAST_FAN_LINES, LEAST_FAN_FIT = 0.1, 4, 0.95
MOST_LEAN = math.radians(20)


def framed(
    page: Page, crop: Rect | None, paper: tuple[float, float] | None, warn: Callable[[str], None]
) -> Page:
    """The page as --crop and --paper leave it. `warn` gets what follows the scan's name."""
    region = cropped(page, crop) if crop else page
    if not paper:
        return region
    (rows, columns), (short, long) = region.gray.shape, sorted(paper)
    corners = find_sheet(region.gray)
    if corners is None:
        aspect = max(rows, columns) / min(rows, columns)
        if not math.isclose(aspect, long / short, rel_tol=FLATBED_ASPECT_SLACK):
            raise NothingRecognisedError(
                f"{page.source} does not show the four edges of a sheet. "
                "Photograph the whole sheet on a darker surface, or leave out --paper."
            )
        warn("shows no edges of a sheet, so the whole picture is taken for it. Check the size.")
        corners = np.array([0, columns, columns + 1j * rows, 1j * rows])
    if crop:
        corners += complex(*region.corners[0])
    possible = aspects(corners, page.gray.shape)
    usual = possible[0]
    width, height = (long, short) if usual > 1 else (short, long)
    if np.abs(np.log(possible * height / width)).min() > ASPECT_SLACK:
        warn(
            f"shows a sheet whose sides are as {max(usual, 1 / usual):.2f} to 1, not as "
            f"{long:g} to {short:g} mm, so shapes may be stretched. Check --paper."
        )
    return _flat_sheet(page, corners, width, height)


def in_perspective(page: Page, drawing: Drawing) -> bool:
    """Whether a photograph plainly needs --paper. A scanner states its resolution."""
    if not page.dpi_assumed:
        return False
    corners = find_sheet(page.gray)
    if corners is not None:
        return convergence(corners) > EVIDENT_CONVERGENCE
    shapes = (entity.shape for entity in drawing.entities)
    pieces = (p for s in shapes for p in (s.pieces if isinstance(s, Polyline) else [s]))
    lines = [(complex(*p.start), complex(*p.end)) for p in pieces if isinstance(p, Line)]
    ends = np.array(lines, complex).reshape(-1, 2)
    ends = ends[np.abs(ends[:, 1] - ends[:, 0]) > LONG_LINE_SHARE * max(drawing.size)]
    return _fan_out(ends) or _fan_out(1j * ends)


def _flat_sheet(page: Page, corners: Points, width: float, height: float) -> Page:
    """With as many pixels as the photograph has for the sheet's nearest edge."""
    per_mm = (np.abs(np.roll(corners, -1) - corners) / ([width, height] * 2)).max()
    pixels = round(width * per_mm), round(height * per_mm)
    check_size(page.source, *pixels)
    dpi = MM_PER_INCH * sum(pixels) / (width + height)
    places = tuple((round(z.real, 2), round(z.imag, 2)) for z in corners.tolist())
    return rectified(page, places, pixels, dpi)


def _fan_out(ends: Points) -> bool:
    """Whether the lines that are about level run towards one vanishing point."""
    leans = np.angle((ends[:, 1] - ends[:, 0]) ** 2) / 2
    level = np.abs(leans) < MOST_LEAN
    leans, heights = leans[level], ends[level].mean(axis=1).imag
    if len(leans) < LEAST_FAN_LINES or np.ptp(leans) < EVIDENT_CONVERGENCE or not np.ptp(heights):
        return False
    return bool(abs(np.corrcoef(heights, leans)[0, 1]) > LEAST_FAN_FIT)
