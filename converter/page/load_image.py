"""Pages from raster files, through Pillow."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, UnidentifiedImageError

from converter.page.load_complaints import hearing_libtiff, pixels_were_guessed
from converter.page.load_gray import DEEP_MODES, colour_size, to_colour, to_gray
from converter.page.load_limits import check_size, is_believable, settle_dpi
from converter.page.load_tiff import check_strips, page_frames, read_old_tiles
from converter.page.scan import Page
from converter.runtime.arrays import Gray
from exporters.errors import InputError, UnscanError

Tag = ExifTags.Base

# First bytes, and the Pillow plug-in that reads them. Others are refused: some run programs.
SIGNATURES = {
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"II*\0": "TIFF",
    b"MM\0*": "TIFF",
    b"II+\0": "TIFF",
    b"MM\0+": "TIFF",
    b"GIF8": "GIF",
    b"BM": "BMP",
    b"RIFF": "WEBP",
    b"\0\0\0\x0cjP": "JPEG2000",
    b"\xffO\xffQ": "JPEG2000",
} | {b"P%d" % kind: "PPM" for kind in range(1, 7)}

UPRIGHT = {  # by EXIF orientation
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
MAX_PIXEL_ASPECT = 4.5  # a fax's is 2
MIN_IS_WHITE = 0
MAX_KEPT_PIXELS = 20_000_000  # for smaller pages, finding the place in a book again costs more
BAND_ROWS = 256

_pillow_settings = threading.RLock()


class ImagePages:
    """The frames of a Pillow image, which `opened` gives each time that it is called."""

    def __init__(self, opened: Callable[[], Image.Image], name: str, *, every_frame: bool) -> None:
        self.name = name
        self._opened, self._image = opened, opened()
        self._frames = page_frames(self._image) if every_frame else [self._image.tell()]
        self.page_count = len(self._frames)

    def page(self, number: int, dpi: float | None = None) -> Page:
        name = self.name if self.page_count == 1 else f"{self.name} page {number}"
        with _decoding(name):
            self._image.seek(self._frames[number - 1])
            check_size(name, *self._image.size)
            resolution = _stated_resolution(self._image)
            gray, colour = _upright(self._image)
            if gray.width * gray.height > MAX_KEPT_PIXELS:
                self._image = self._opened()  # the only way to make Pillow drop what it decoded
            if resolution:
                gray = _with_square_pixels(gray, resolution, name)
            pixels, damaged = _as_array(gray), pixels_were_guessed()
        settled, assumed = settle_dpi(max(resolution) if resolution else None, dpi)
        return Page(pixels, settled, assumed, self.name, number, damaged, colour)


def starts_as_image(head: bytes) -> bool:
    return head[4:8] == b"ftyp" or head.startswith(tuple(SIGNATURES))


def open_image(file: IO[bytes], name: str) -> ImagePages:
    plugin = _plugin_for(file.read(16), name)
    with _decoding(name):
        # Only in a TIFF is a further frame a page: phones add depth maps and previews.
        opened = partial(Image.open, file, formats=[plugin])
        return ImagePages(opened, name, every_frame=plugin == "TIFF")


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


def _plugin_for(head: bytes, name: str) -> str:
    if head[4:8] == b"ftyp":
        if head[8:12] in (b"avif", b"avis"):
            return "AVIF"
        from pi_heif import register_heif_opener

        register_heif_opener()
        return "HEIF"
    for signature, plugin in SIGNATURES.items():
        if head.startswith(signature):
            return plugin
    raise InputError(f"{name} is not an image or a PDF. Save the scan as PNG, TIFF, JPEG or PDF.")


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    """Swap Pillow's pixel limit, which A0 exceeds, for ours, and its many errors for one."""
    with _pillow_settings, hearing_libtiff():
        limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            yield
        except (UnscanError, MemoryError):
            raise
        except Exception as error:
            cause = "" if isinstance(error, UnidentifiedImageError) else f" ({error})"
            raise InputError(
                f"{name} is damaged, cut short or oddly encoded{cause}. "
                "Copy it again, or save it anew from a viewer."
            ) from error
        finally:
            Image.MAX_IMAGE_PIXELS = limit


def _stated_resolution(image: Image.Image) -> tuple[float, float] | None:
    """Dots an inch across and down the upright page, if the file is to be believed."""
    exif = image.getexif()
    if "dpi" not in image.info or Tag.FocalLength in exif.get_ifd(ExifTags.IFD.Exif):
        return None  # a camera cannot know how large its subject is
    across, down = (float(value) for value in image.info["dpi"])
    fine, coarse = max(across, down), min(across, down)
    if not (is_believable(fine) and fine <= MAX_PIXEL_ASPECT * coarse):
        return None
    return (down, across) if exif.get(Tag.Orientation) in (5, 6, 7, 8) else (across, down)


def _upright(image: Image.Image) -> tuple[Image.Image, Gray | None]:
    """The page in grey, and its small copy in colour."""
    tags = getattr(image, "tag_v2", {})
    check_strips(image, tags)
    old_tiles = Tag.TileWidth in tags and Tag.TileOffsets not in tags
    decoded = image_from_array(read_old_tiles(image)) if old_tiles else image
    gray = to_gray(decoded)
    colour = to_colour(decoded, colour_size(*gray.size))
    as_stored = old_tiles or image.mode in DEEP_MODES  # Pillow inverts only up to 8 bits
    if as_stored and tags.get(Tag.PhotometricInterpretation) == MIN_IS_WHITE:
        gray = gray.point(range(255, -1, -1))
    # Read after decoding, because Pillow turns a TIFF itself and then drops the tag.
    if (turn := UPRIGHT.get(image.getexif().get(Tag.Orientation, 1))) is not None:
        gray, colour = gray.transpose(turn), colour and colour.transpose(turn)
    return gray, None if colour is None else np.asarray(colour)


def _as_array(gray: Image.Image) -> Gray:
    """In bands, since `np.array` would hold two more copies of the page for a moment."""
    pixels = np.empty((gray.height, gray.width), np.uint8)
    for top in range(0, gray.height, BAND_ROWS):
        bottom = min(top + BAND_ROWS, gray.height)
        pixels[top:bottom] = np.asarray(gray.crop((0, top, gray.width, bottom)))
    return pixels


def _with_square_pixels(
    gray: Image.Image, resolution: tuple[float, float], name: str
) -> Image.Image:
    across, down = resolution
    if math.isclose(across, down, rel_tol=1e-4):
        return gray
    fine = max(resolution)
    size = round(gray.width * fine / across), round(gray.height * fine / down)
    check_size(name, *size)
    return gray.resize(size, Image.Resampling.BILINEAR)
