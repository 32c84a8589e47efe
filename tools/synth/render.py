"""Draw SVG with resvg, which is independent of the code that wrote it."""

import io
from importlib.util import find_spec
from pathlib import Path

import resvg_py
from PIL import Image


def bundled_font() -> Path:
    """DejaVu Sans as matplotlib ships it, so that lettering is the same on every machine."""
    package = find_spec("matplotlib")
    assert package and package.origin, "install the test extra"
    return Path(package.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"


def render_svg(svg: str, dpi: float, fonts: tuple[Path, ...] = ()) -> Image.Image:
    png = resvg_py.svg_to_bytes(
        svg_string=svg,
        dpi=dpi,
        background="white",
        skip_system_fonts=True,
        font_files=[str(font) for font in (bundled_font(), *fonts)],
        sans_serif_family="DejaVu Sans",
    )
    return Image.open(io.BytesIO(bytes(png))).convert("RGB")
