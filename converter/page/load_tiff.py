"""What Pillow does not tell of a TIFF: which frames are pages, and whether they are whole."""

import io
from contextlib import suppress
from itertools import count
from typing import Any

from numpy.typing import NDArray
from PIL import ExifTags, Image

from converter.page.load_limits import MAX_PAGES

Tag = ExifTags.Base

THUMBNAIL_OR_MASK = 0b101  # bits of NewSubfileType
MANY_FRAMES = 500  # Pillow's time to count frames grows with the square of their number


def page_frames(image: Image.Image) -> list[int]:
    """Thumbnails are no pages, but they count towards the limit."""
    frames = []
    for frame in count():
        if frame > MAX_PAGES or (frame == MANY_FRAMES and _frame_count(image) > MAX_PAGES):
            return list(range(MAX_PAGES + 1))
        try:
            image.seek(frame)
        except EOFError:
            break
        except (OSError, SyntaxError, TypeError, ValueError):
            frames.append(frame)  # a damaged page, which says so when it is asked for
            break
        if not image.getexif().get(Tag.NewSubfileType, 0) & THUMBNAIL_OR_MASK:
            frames.append(frame)
    return frames or [0]


def check_strips(image: Image.Image, tags: Any) -> None:
    """libtiff fills in what a short fax file lacks."""
    file = getattr(image, "fp", None)
    starts = tags.get(Tag.StripOffsets) or tags.get(Tag.TileOffsets, ())
    lengths = tags.get(Tag.StripByteCounts) or tags.get(Tag.TileByteCounts, ())
    if tags and not starts and Tag.JpegIFOffset not in tags:
        raise EOFError("it does not say where its pixels are")
    if file and starts and lengths:
        end = max(start + length for start, length in zip(starts, lengths, strict=False))
        if end > file.seek(0, io.SEEK_END):
            raise EOFError("the pixels run past the end of the file")


def read_old_tiles(image: Any) -> NDArray[Any]:
    """Before TIFF 6, tiles were listed as strips, which is how Pillow would read them."""
    import tifffile

    image.fp.seek(0)
    return tifffile.imread(image.fp, key=image.tell())


def _frame_count(image: Any) -> int:
    import tifffile

    image.fp.seek(0)
    with suppress(tifffile.TiffFileError), tifffile.TiffFile(image.fp) as file:
        return len(file.pages)
    return 0
