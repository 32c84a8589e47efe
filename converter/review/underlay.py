"""The cleaned scan, to lie behind a drawing's vectors."""

import io

import numpy as np
from PIL import Image

from converter.page.levels import dark_on_light, is_bilevel
from converter.page.light import even_light
from converter.page.region import as_read
from converter.page.scan import Page
from converter.page.threshold import measure_tones
from exporters.model.drawing import Drawing
from exporters.model.scan_frame import ScanFrame
from exporters.pictures import Underlay

SHADES = 16


def underlay_of(drawing: Drawing, scan: Page) -> Underlay:
    """Grey, not cut to black and white: it is there to show what recognition missed."""
    gray = dark_on_light(as_read(scan, drawing.source).gray)
    darkness = np.linspace(1, 0, 256)
    if not is_bilevel(gray):
        gray = even_light(gray)
        tones = measure_tones(gray)
        darkness = ((255 * darkness - tones.floor) / (tones.ink - tones.floor)).clip(0, 1)
    shades = np.rint(darkness * (SHADES - 1)) / (SHADES - 1)
    image = Image.fromarray(gray).point(np.rint(255 * (1 - shades)).tolist())
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=5)

    frame, (width, height) = ScanFrame.of(drawing), image.size
    corner, across, up = (
        (pixels / frame.factor).conjugate()
        for pixels in (complex(-0.5, height - 0.5) - frame.offset, width, -1j * height)
    )
    return Underlay(file.getvalue(), image.size, *((z.real, z.imag) for z in (corner, across, up)))
