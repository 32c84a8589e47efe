"""What Pillow does not tell of a TIFF, and the kinds of TIFF that it cannot read."""

import io
from contextlib import suppress
from itertools import count
from typing import IO, Any

import numpy as np
from PIL import ExifTags, Image

from converter.page.load_gray import image_from_array
from converter.page.load_limits import MAX_PAGES, check_size

Tag = ExifTags.Base

THUMBNAIL_OR_MASK = 0b101  # bits of NewSubfileType
MANY_FRAMES = 500  # Pillow's time to count frames grows with the square of their number
PILLOW_REFUSALS = (OSError, SyntaxError, TypeError, ValueError)
MIN_IS_WHITE, MIN_IS_BLACK, RGB, PALETTE, CMYK = 0, 1, 2, 3, 5
IN_PLANES = 2
PREMULTIPLIED_ALPHA, PLAIN_ALPHA = 1, 2
PER_INCH = {2: 1.0, 3: 2.54}  # by ResolutionUnit


def page_frames(image: Image.Image | None, file: IO[bytes]) -> list[int]:
    """Thumbnails are no pages, but they count towards the limit. `image` is Pillow's, if any."""
    frames: list[int] = []
    for frame in count():
        if frame > MAX_PAGES or (frame == MANY_FRAMES and len(_subfile_types(file)) > MAX_PAGES):
            return list(range(MAX_PAGES + 1))
        try:
            if image is None:
                raise OSError
            image.seek(frame)
        except EOFError:
            break
        except PILLOW_REFUSALS:
            # If tifffile does not find it either, it is damaged, and says so when it is asked for.
            rest = enumerate(_subfile_types(file)[frame:] or [0], frame)
            frames += (each for each, kind in rest if not kind & THUMBNAIL_OR_MASK)
            break
        if not image.getexif().get(Tag.NewSubfileType, 0) & THUMBNAIL_OR_MASK:
            frames.append(frame)
    return frames or [0]


def check_strips(file: IO[bytes], tags: Any) -> None:
    """libtiff fills in what a short fax file lacks."""
    starts = tags.get(Tag.StripOffsets) or tags.get(Tag.TileOffsets, ())
    lengths = tags.get(Tag.StripByteCounts) or tags.get(Tag.TileByteCounts, ())
    if not starts and Tag.JpegIFOffset not in tags:
        raise EOFError("it does not say where its pixels are")
    if starts and lengths:
        end = max(start + length for start, length in zip(starts, lengths, strict=False))
        if end > file.seek(0, io.SEEK_END):
            raise EOFError("the pixels run past the end of the file")


def pillow_garbles(tags: Any) -> bool:
    """It takes tiles from before TIFF 6 for strips, and deep planes for 8-bit ones."""
    old_tiles = Tag.TileWidth in tags and Tag.TileOffsets not in tags
    in_planes = tags.get(Tag.PlanarConfiguration) == IN_PLANES and tags.get(Tag.Compression, 1) == 1
    return old_tiles or (in_planes and max(tags.get(Tag.BitsPerSample, (1,))) > 8)


def read_with_tifffile(file: IO[bytes], frame: int, name: str) -> Image.Image:
    """As an 8-bit image that states the frame's resolution and orientation."""
    import tifffile

    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        page: Any = tiff.pages[frame]
        check_size(name, page.imagewidth, page.imagelength)
        check_strips(
            file, {Tag.StripOffsets: page.dataoffsets, Tag.StripByteCounts: page.databytecounts}
        )
        samples = np.moveaxis(page.asarray(squeeze=False)[:, 0], 0, -1)
        image = _shown(samples.reshape(page.imagelength, page.imagewidth, -1), page)
        if page.resolutionunit in PER_INCH:
            image.info["dpi"] = tuple(n * PER_INCH[page.resolutionunit] for n in page.resolution)
        image.getexif()[Tag.Orientation] = int(page.tags.valueof(Tag.Orientation, 1))
    return image


def _shown(samples: Any, page: Any) -> Image.Image:
    kind = page.photometric
    if kind == PALETTE:
        return image_from_array(page.colormap.T[samples[..., 0]])
    if kind not in (MIN_IS_WHITE, MIN_IS_BLACK, RGB, CMYK):
        raise ValueError("its colour space is a rare one")
    inks = {RGB: 3, CMYK: 4}.get(kind, 1)
    if page.bitspersample < 8:
        samples = samples / (2**page.bitspersample - 1)
    levels = np.atleast_3d(np.asarray(image_from_array(samples[..., :inks])))
    if kind == CMYK:
        return Image.frombytes("CMYK", levels.shape[1::-1], levels.tobytes())
    if kind == MIN_IS_WHITE:
        levels = 255 - levels
    if page.extrasamples and page.extrasamples[0] in (PREMULTIPLIED_ALPHA, PLAIN_ALPHA):
        alpha = np.atleast_3d(np.asarray(image_from_array(samples[..., inks])))
        if page.extrasamples[0] == PREMULTIPLIED_ALPHA:
            return image_from_array(np.minimum(levels, alpha) + (255 - alpha))
        levels = np.dstack([levels, alpha])
    return image_from_array(levels)


def _subfile_types(file: IO[bytes]) -> list[int]:
    import tifffile

    file.seek(0)
    with suppress(Exception), tifffile.TiffFile(file) as tiff:
        if len(tiff.pages) > MAX_PAGES:
            return [0] * len(tiff.pages)
        return [int(page.aspage().subfiletype) for page in tiff.pages]
    return []
