"""The README's picture of a drawing."""

from pathlib import Path

from PIL import Image

import converter
from exporters.svg import svg_bytes
from tools.synth.render import render_svg

PICTURE_WIDTH = 760
RENDER_DPI = 200


def scan_and_vectors(scan: Path) -> Image.Image:
    """A scan, and beside it the SVG that unscan makes of it."""
    before = Image.open(scan).convert("RGB")
    before.thumbnail((PICTURE_WIDTH, PICTURE_WIDTH), Image.Resampling.LANCZOS)
    after = render_svg(svg_bytes(converter.read_drawing(scan)).decode(), RENDER_DPI)
    picture = Image.new("RGB", (2 * before.width, before.height))
    picture.paste(before)
    picture.paste(after.resize(before.size, Image.Resampling.LANCZOS), (before.width, 0))
    return picture
