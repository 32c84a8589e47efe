"""The size that a drawing's own dimensions give it, and how to say so."""

from collections.abc import Callable

from converter.drawing.annotations.scale import SheetScale, measures_of, sheet_scale
from exporters.model.drawing import Drawing
from exporters.model.placement import rescaled

UNIT_NAMES = {"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches"}
SAME_SCALE_SHARE = 0.01


def at_true_size(drawing: Drawing, warn: Callable[[str], None]) -> Drawing | None:
    """None if its dimensions cannot tell. `warn` gets the rest of a sentence about the scan."""
    if found := sheet_scale(drawing):
        if found.stretch != 1:
            warn(f"is {stretch_of(found)}, and stays so. Convert its scan with --scale auto.")
        return rescaled(drawing, found.scale)
    if figures := sum(bool(measure.figures) for measure in measures_of(drawing)):
        cause = f"has too few dimensions that agree on one scale, of {figures} with a figure"
    else:
        cause = "has no dimensions to take a scale from"
    warn(f"{cause}, so it stays at {ratio(drawing.scale)}. Give --scale 1:N or --width.")
    return None


def what_dimensions_suggest(drawing: Drawing) -> str | None:
    if (found := sheet_scale(drawing)) is None:
        count = sum(bool(measure.figures) for measure in measures_of(drawing))
        return "Too few dimensions agree to suggest a scale." if count else None
    unit = f"{'in' if found.unit_is_stated else 'taken to be in'} {UNIT_NAMES[found.unit]}"
    agreeing = f"{found.agreeing} of {found.witnesses} dimensions, {unit},"
    if found.stretch != 1:
        agreeing += f" show a scan that is {stretch_of(found)}, and"
    if abs(found.scale / drawing.scale - 1) <= SAME_SCALE_SHARE:
        return f"{agreeing} agree with this scale."
    return f"{agreeing} suggest {ratio(found.scale)}. Give --scale auto to apply it."


def stretch_of(found: SheetScale) -> str:
    way = "tall" if found.stretch > 1 else "wide"
    return f"{max(found.stretch, 1 / found.stretch) - 1:.1%} too {way}"


def ratio(scale: float) -> str:
    return f"1:{scale:.5g}" if scale >= 1 else f"{1 / scale:.5g}:1"
