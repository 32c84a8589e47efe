"""The scan behind the drawing. DXF holds no pixels, only the name of a file beside it."""

from ezdxf.document import Drawing as Document

from exporters.pictures import Underlay
from exporters.spelling import one_line

FADE_PERCENT = 60


def add_underlay(
    document: Document, underlay: Underlay, file_name: str, layer: str, per_mm: float
) -> None:
    (columns, rows), (x, y) = underlay.pixels, underlay.corner
    definition = document.add_image_def(one_line(file_name), underlay.pixels, name="UNDERLAY")
    look = {"layer": layer, "fade": FADE_PERCENT}
    image = document.modelspace().add_image(definition, (x * per_mm, y * per_mm), (1, 1), 0, look)
    image.dxf.u_pixel = [length * per_mm / columns for length in underlay.across]
    image.dxf.v_pixel = [length * per_mm / rows for length in underlay.up]
    document.layers.get(layer).lock()
