"""What a scan may hold, and which of its claims to believe."""

import math

from converter.page.scan import ASSUMED_DPI
from exporters.errors import InputError, UsageError

MAX_PIXELS = 1_000_000_000  # a page; A0 at 600 dpi has 558 million
MAX_SIDE = 500_000  # pixels; a 20 m roll at 600 dpi
MAX_PAGES = 10_000
MIN_DPI, MAX_DPI = 10.0, 20_000.0

# Software writes 1, 72 or 96 when it does not know, and no scanner is set that low.
MIN_BELIEVABLE_DPI = 99.0
MAX_BELIEVABLE_DPI = 9600.5  # PNG and TIFF store 9,600 as a little more


def check_size(name: str, width: float, height: float) -> None:
    if width < 1 or height < 1:
        raise InputError(f"{name} has no pixels. Scan it again.")
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise InputError(
            f"{name} is {width:,.0f} by {height:,.0f} pixels, over the limit of {MAX_PIXELS:,} "
            f"a page and {MAX_SIDE:,} a side. Scan it at a lower resolution, or in parts."
        )


def check_dpi(dpi: float | None) -> float | None:
    if dpi is not None and not MIN_DPI <= dpi <= MAX_DPI:
        raise UsageError(f"--dpi must lie between {MIN_DPI:g} and {MAX_DPI:g}, not {dpi:g}.")
    return dpi


def is_believable(dpi: float) -> bool:
    return MIN_BELIEVABLE_DPI <= dpi <= MAX_BELIEVABLE_DPI


def settle_dpi(stated: float | None, given: float | None) -> tuple[float, bool]:
    """The resolution to work with, and whether it is merely assumed."""
    if given is not None:
        return float(given), False
    if stated is None or not is_believable(stated):
        return ASSUMED_DPI, True
    # PNG counts whole pixels a metre, so that 300 dpi reads back as 299.9994.
    whole = float(round(stated))
    return (whole if math.isclose(stated, whole, abs_tol=0.02) else stated), False
