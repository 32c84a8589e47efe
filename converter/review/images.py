"""Arrays as small image files that every browser shows."""

import io
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from PIL import Image

from converter.page.levels import is_bilevel
from converter.runtime.arrays import Gray, Mask
from exporters.pictures import Tile

TILE = 1024
LEVEL_RATIO = 3  # between the steps of one tiling and the next
WIDEST_OVERVIEW = 2 * TILE
WEBP_QUALITY = 55
MASK_SHADES = 4


def gray_image(gray: Gray) -> bytes:
    return _encoded(Image.fromarray(gray), format="WEBP", quality=WEBP_QUALITY, method=1)


def scan_tiles(gray: Gray) -> tuple[Tile, ...]:
    """A black and white scan stays exact, which is also its smallest form."""
    exact = is_bilevel(gray)
    return tuple(
        Tile(
            box,
            step,
            _png(Image.fromarray(part > 127)) if exact and step == 1 else gray_image(part),
        )
        for box, step, part in _squares(gray)
        if part.min() < 255
    )


def mask_tiles(mask: Mask, colour: tuple[int, int, int]) -> tuple[Tile, ...]:
    """One colour on a clear ground. From afar a thin line is pale, but never gone."""
    opacities = bytes(255 * shade // (MASK_SHADES - 1) for shade in range(MASK_SHADES))
    tiles = []
    for box, step, cover in _squares(mask.view(np.uint8) * np.uint8(255)):
        if cover.any():
            shades = (cover.astype(np.uint16) * (MASK_SHADES - 1) + 240) // 255
            image = Image.fromarray(shades.astype(np.uint8))
            image.putpalette(colour * MASK_SHADES)
            tiles.append(Tile(box, step, _png(image, transparency=opacities)))
    return tuple(tiles)


def _squares(gray: Gray) -> Iterator[tuple[tuple[int, int, int, int], int, Gray]]:
    step = 1
    while True:
        for top, left in product(*(range(0, side, TILE) for side in gray.shape)):
            part = gray[top : top + TILE, left : left + TILE]
            yield (left * step, top * step, part.shape[1] * step, len(part) * step), step, part
        if max(gray.shape) <= WIDEST_OVERVIEW:
            return
        gray, step = np.asarray(Image.fromarray(gray).reduce(LEVEL_RATIO)), step * LEVEL_RATIO


def _png(image: Image.Image, **options: Any) -> bytes:
    return _encoded(image, format="PNG", compress_level=5, **options)


def _encoded(image: Image.Image, **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, **options)
    return file.getvalue()
