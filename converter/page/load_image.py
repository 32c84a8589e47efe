"""Pages from raster files, through Pillow."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, Any

import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from converter.page.load_complaints import hearing_libtiff, pixels_were_guessed
from converter.page.load_damage import check_png, jpeg_is_damaged
from converter.page.load_gray import DEEP_MODES, colour_size, to_colour, to_gray
from converter.page.load_limits import check_size, is_believable, settle_dpi
from converter.page.load_tiff import (
    MIN_IS_WHITE,
    PILLOW_REFUSALS,
    check_strips,
    page_frames,
    pillow_garbles,
    read_with_tifffile,
)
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
FIRST_BYTES = 64
MAX_KEPT_PIXELS = 20_000_000  # for smaller pages, finding the place in a book again costs more
BAND_ROWS = 256

_pillow_settings = threading.RLock()


class ImagePages:
    """A Pillow image as one page. Phones add further frames, for depth maps and previews."""

    page_count = 1

    def __init__(self, opened: Callable[[], Image.Image], name: str) -> None:
        self.name, self._opened = name, opened

    def page(self, number: int, dpi: float | None = None) -> Page:
        name = self.name if self.page_count == 1 else f"{self.name} page {number}"
        with decoding(name):
            image, damaged = self._checked(number, name)
            resolution = _stated_resolution(image)
            gray, colour = _upright(image)
            del image  # a large sheet needs the room
            if resolution:
                gray = _with_square_pixels(gray, resolution, name)
            pixels, damaged = _as_array(gray), damaged or pixels_were_guessed()
        settled, assumed = settle_dpi(max(resolution) if resolution else None, dpi)
        return Page(pixels, settled, assumed, self.name, number, damaged, colour)

    def _checked(self, number: int, name: str) -> tuple[Image.Image, bool]:
        """The image, not yet decoded, and whether it is known to be damaged."""
        image = self._opened()
        check_size(name, *image.size)
        return image, False


class FilePages(ImagePages):
    def __init__(self, file: IO[bytes], plugin: str, name: str) -> None:
        super().__init__(partial(Image.open, file, formats=[plugin]), name)
        self._file, self._plugin = file, plugin

    def _checked(self, number: int, name: str) -> tuple[Image.Image, bool]:
        image, damaged = super()._checked(number, name)
        if self._plugin == "PNG":
            check_png(self._file)
        elif self._plugin == "JPEG":
            self._file.seek(0)
            damaged = jpeg_is_damaged(self._file.read(), image.width * image.height)
        return image, damaged


class TiffPages(ImagePages):
    """Pillow reads the frames that it can, and tifffile the rest."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        super().__init__(partial(Image.open, file, formats=["TIFF"]), name)
        self._file = file
        self._image: Image.Image | None = None
        with suppress(*PILLOW_REFUSALS):
            self._image = self._opened()
        self._frames = page_frames(self._image, file)
        self.page_count = len(self._frames)

    def _checked(self, number: int, name: str) -> tuple[Image.Image, bool]:
        frame, kept, self._image = self._frames[number - 1], self._image, None
        try:
            image: Any = kept or self._opened()
            image.seek(frame)
        except (EOFError, *PILLOW_REFUSALS):
            image = None
        if image is None or pillow_garbles(image.tag_v2):
            return read_with_tifffile(self._file, frame, name), False
        check_size(name, *image.size)
        check_strips(self._file, image.tag_v2)
        if image.width * image.height <= MAX_KEPT_PIXELS:
            self._image = image
        return image, False


def starts_as_image(head: bytes) -> bool:
    return head[4:8] == b"ftyp" or head.startswith(tuple(SIGNATURES))


def open_image(file: IO[bytes], name: str) -> ImagePages:
    plugin = _plugin_for(file.read(FIRST_BYTES), name)
    with decoding(name):
        return TiffPages(file, name) if plugin == "TIFF" else FilePages(file, plugin, name)


def _plugin_for(head: bytes, name: str) -> str:
    if head[4:8] == b"ftyp":
        brands = head[8 : int.from_bytes(head[:4])]
        if b"avif" in brands or b"avis" in brands:
            return "AVIF"
        from pi_heif import register_heif_opener

        register_heif_opener()
        return "HEIF"
    for signature, plugin in SIGNATURES.items():
        if head.startswith(signature):
            return plugin
    raise InputError(f"{name} is not an image or a PDF. Save the scan as PNG, TIFF, JPEG or PDF.")


@contextmanager
def decoding(name: str) -> Iterator[None]:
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
    """The page in grey or in black and white, and its small copy in colour."""
    image.load()
    is_gray = image.mode in ("1", "L") and not image.has_transparency_data
    gray = image if is_gray else to_gray(image)
    colour = to_colour(image, colour_size(*gray.size))
    meaning = getattr(image, "tag_v2", {}).get(Tag.PhotometricInterpretation)
    if image.mode in DEEP_MODES and meaning == MIN_IS_WHITE:  # Pillow inverts only up to 8 bits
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
        pixels[top:bottom] = np.asarray(gray.crop((0, top, gray.width, bottom)).convert("L"))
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
    return gray.convert("L").resize(size, Image.Resampling.BILINEAR)
