"""Turn any kind of pixel into 8-bit grey on white paper, and keep a small copy in colour."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops

from converter.page.load_limits import check_size
from exporters.errors import InputError

DEEP_MODES = ("I", "F", "I;16", "I;16L", "I;16B", "I;16N")
WHITE_LEVELS = (1, 255, 1023, 4095, 16383, 65535)
COLOUR_MODES = ("RGB", "RGBA", "RGBX", "P", "PA", "CMYK", "YCbCr")
# An ink's hue needs no sharpness, so a large page keeps its colours at a fraction of its size.
FULL_COLOUR_PIXELS, MAX_COLOUR_PIXELS = 3_000_000, 16_000_000
GREY_LEVELS = 8  # channels that differ by less are grey
BAND_ROWS = 128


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


def image_from_array(array: NDArray[Any]) -> Image.Image:
    """Grey, grey and alpha, RGB or RGBA. Floats run from 0 to 1, and True is white."""
    array = np.asarray(array)
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    has_channels = array.ndim == 3 and 2 <= array.shape[2] <= 4
    if array.dtype.kind not in "buif" or not (array.ndim == 2 or has_channels):
        raise InputError(
            f"An array of {array.dtype} with shape {array.shape} is not an image. "
            "Give numbers as (rows, columns) or (rows, columns, 3 or 4)."
        )
    check_size("The array", array.shape[1], array.shape[0])
    if array.dtype != np.uint8:
        side_by_side = Image.fromarray(array.reshape(len(array), -1).astype(np.float32))
        array = np.asarray(to_gray(side_by_side)).reshape(array.shape)
    return Image.fromarray(array)


def colour_size(width: int, height: int) -> tuple[int, int]:
    """Of the copy in colour."""
    pixels = width * height
    step = max(math.ceil(math.sqrt(pixels / MAX_COLOUR_PIXELS)), 1 + (pixels > FULL_COLOUR_PIXELS))
    return math.ceil(width / step), math.ceil(height / step)


def to_colour(image: Image.Image, size: tuple[int, int]) -> Image.Image | None:
    """RGB on white paper, or None for a grey picture. In bands, to need no second whole copy."""
    if image.mode not in COLOUR_MODES:
        return None
    small, step = Image.new("RGB", size), image.height / size[1]
    for row in range(0, size[1], BAND_ROWS):
        rows = min(BAND_ROWS, size[1] - row)
        top, bottom = row * step, min((row + rows) * step, image.height)
        band = image.crop((0, int(top), image.width, math.ceil(bottom)))
        if band.has_transparency_data:
            paper = Image.new("RGBA", band.size, "white")
            band = Image.alpha_composite(paper, band.convert("RGBA"))
        box = (0, top % 1, image.width, bottom - int(top))
        small.paste(
            band.convert("RGB").resize((size[0], rows), Image.Resampling.BOX, box), (0, row)
        )
    red, green, blue = small.split()
    spread = ImageChops.lighter(
        ImageChops.difference(red, green), ImageChops.difference(blue, green)
    )
    return small if any(spread.histogram()[GREY_LEVELS:]) else None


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
