"""Turn any kind of pixel into 8-bit grey on white paper."""

import numpy as np
from PIL import Image, ImageChops

DEEP_MODES = ("I", "F", "I;16", "I;16L", "I;16B", "I;16N")
WHITE_LEVELS = (1, 255, 1023, 4095, 16383, 65535)


def to_gray(image: Image.Image) -> Image.Image:
    if image.mode in DEEP_MODES:
        return _from_deep(image)
    if image.has_transparency_data:
        return _on_paper(image.convert("RGBA"))
    if image.mode in ("1", "L"):
        return image.convert("L")
    if image.mode == "LAB":
        return image.getchannel("L")
    return _from_colour(image if image.mode == "RGB" else image.convert("RGB"))


def _from_colour(image: Image.Image) -> Image.Image:
    """Half luminance, half the darkest channel.

    Luminance alone loses yellow and pale blue ink and dulls a blueprint. The darkest channel
    alone deepens every stain, and is blurred where JPEG keeps colour at half resolution.
    """
    red, green, blue = image.split()
    darkest = ImageChops.darker(ImageChops.darker(red, green), blue)
    return ImageChops.add(image.convert("L"), darkest, scale=2)


def _on_paper(image: Image.Image) -> Image.Image:
    """Transparency is paper: white, unless all that is drawn on it is white as well."""
    alpha, gray = image.getchannel("A"), _from_colour(image.convert("RGB"))
    page = Image.composite(gray, Image.new("L", image.size, 255), alpha)
    nothing_shows = not any(page.histogram()[:240])
    return ImageChops.invert(alpha) if nothing_shows and alpha.histogram()[0] else page


def _from_deep(image: Image.Image) -> Image.Image:
    """Scale by the depth in use: scanners put 10, 12 or 14 bits into 16 without shifting them."""
    levels = np.nan_to_num(np.array(image, np.float32), copy=False, posinf=0, neginf=0)
    brightest = float(levels.max())
    white = next((level for level in WHITE_LEVELS if brightest <= level), brightest)
    if white == 255 and brightest < 2:  # floats that overshoot 1 a little, as filters leave them
        white = 1
    clear = levels == image.info["transparency"] if "transparency" in image.info else False
    np.copyto(levels, white, where=clear)
    levels *= 255 / white
    gray = levels.round(out=levels).clip(0, 255, out=levels).astype(np.uint8)
    return Image.fromarray(gray)
