"""Whether a drawing was scanned finely enough for its pen."""

import math

from converter.page.planning import SCANNER_DPI
from exporters.model.drawing import Drawing
from exporters.units import MM_PER_INCH

# Blur widens a thinner stroke to about this, so the measure stops falling while strokes break up.
THIN_PIXELS = 1.7
AMPLE_PIXELS = 2.5


def thin_strokes_warning(drawing: Drawing) -> str | None:
    """The rest of a sentence that starts with the scan's name."""
    strokes = sorted(
        (entity.width, math.hypot(*entity.box[2:]))
        for entity in drawing.entities
        if entity.width and entity.box
    )
    if not strokes or drawing.source is None:
        return None
    half = sum(length for _, length in strokes) / 2
    usual = next(width for width, length in strokes if (half := half - length) <= 0)
    dpi = drawing.source.dpi
    pixels = usual * dpi / MM_PER_INCH
    if pixels >= THIN_PIXELS:
        return None
    wanted = dpi * AMPLE_PIXELS / max(pixels, 1)
    advised = next((each for each in SCANNER_DPI if each >= wanted), math.ceil(wanted))
    finer = (
        f"{wanted / dpi:.1f} times the resolution"
        if drawing.source.dpi_assumed
        else f"{advised} dpi"
    )
    return (
        f"has strokes only {pixels:.1f} pixels wide, so lines may break and small details be lost. "
        f"Scan it again at {finer}."
    )
