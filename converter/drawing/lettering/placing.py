"""Bring lettering onto the sheet, and a sheet that was scanned sideways upright."""

from collections.abc import Sequence
from dataclasses import replace

from converter.drawing.placement import Placement
from exporters.model.drawing import Entity


def place_texts(texts: Sequence[Entity], placement: Placement) -> list[Entity]:
    """Each keeps the box of its own ink."""
    return [replace(placement.entity(text), box=text.box) for text in texts]


def fit_sheet(
    placement: Placement, shape: tuple[int, ...], quarters: int
) -> tuple[Placement, tuple[float, float]]:
    """The placement and the sheet's size, for a page that is turned about its centre."""
    height, width = (side * abs(placement.factor) for side in shape)
    if quarters % 2 == 0:
        return placement, (width, height)
    shift = complex(height - width, width - height) / 2
    return replace(placement, origin=placement.origin + shift), (height, width)
