"""What paper, age and a scanner do to a perfect drawing."""

import io
from collections.abc import Callable
from typing import Literal

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.runtime.arrays import Floats32

Wear = Literal["clean", "office", "aged", "blueprint"]
Colour = tuple[int, int, int]


def worn(ink: Floats32, wear: Wear, pixels_per_mm: float, seed: int) -> Image.Image:
    """Scan a sheet whose ink coverage runs from 0 to 1."""
    return _KINDS[wear](ink, _Grain(ink.shape, pixels_per_mm, seed))


class _Grain:
    """Seeded noise of any coarseness, in millimetres."""

    def __init__(self, shape: tuple[int, ...], pixels_per_mm: float, seed: int) -> None:
        self._shape = shape
        self._per_mm = pixels_per_mm
        self._random = np.random.default_rng(seed)

    def fine(self) -> Floats32:
        return self._random.standard_normal(self._shape, np.float32)

    def coarse(self, size: float) -> Floats32:
        cells = [int(side / (size * self._per_mm)) + 2 for side in self._shape]
        noise = Image.fromarray(self._random.standard_normal(cells, np.float32))
        return np.asarray(noise.resize((self._shape[1], self._shape[0]), Image.Resampling.BICUBIC))

    def blurred(self, ink: Floats32, size: float) -> Floats32:
        return np.asarray(ndimage.gaussian_filter(ink, size * self._per_mm))

    def dust(self, per_square_mm: float) -> Floats32:
        specks = self._random.random(self._shape, np.float32) < per_square_mm / self._per_mm**2
        return np.asarray(2.2 * ndimage.gaussian_filter(specks.astype(np.float32), 0.7))

    def fold(self) -> Floats32:
        """The shadow of a crease down the sheet."""
        columns = np.arange(self._shape[1], dtype=np.float32)
        offset = (columns - self._random.uniform(0.4, 0.6) * len(columns)) / self._per_mm
        return np.asarray(np.exp(-np.abs(offset) / np.where(offset < 0, 0.5, 4)), np.float32)


def _clean(ink: Floats32, grain: _Grain) -> Image.Image:
    return Image.fromarray((250 - 235 * grain.blurred(ink, 0.04)).round().astype(np.uint8))


def _office(ink: Floats32, grain: _Grain) -> Image.Image:
    """A copier's bilevel scan: ragged edges and dust."""
    level = grain.blurred(ink, 0.07) + 0.05 * grain.fine() + 0.025 * grain.coarse(3)
    return Image.fromarray(level + grain.dust(0.004) < 0.45)


def _aged(ink: Floats32, grain: _Grain) -> Image.Image:
    strength = 0.82 + 0.07 * grain.coarse(12) + 0.05 * grain.coarse(0.4)
    stains = np.clip(grain.coarse(22) + 0.2 * grain.coarse(3) - 1, 0, 0.7)
    light = 0.96 + 0.03 * grain.coarse(70) - 0.16 * stains - 0.1 * grain.fold()
    cover = grain.blurred(ink, 0.07) * strength + 0.4 * grain.dust(0.003)
    return _photographed(cover, light + 0.015 * grain.fine(), (238, 224, 190), (40, 32, 30))


def _blueprint(ink: Floats32, grain: _Grain) -> Image.Image:
    cover = grain.blurred(ink, 0.09) * (0.85 + 0.07 * grain.coarse(15)) + 0.06 * grain.fold()
    light = 1 + 0.07 * grain.coarse(50) + 0.025 * grain.fine()
    return _photographed(cover, light, (28, 66, 132), (226, 234, 240))


def _photographed(cover: Floats32, light: Floats32, paper: Colour, ink: Colour) -> Image.Image:
    channels = [(a + (b - a) * cover.clip(0, 1)) * light for a, b in zip(paper, ink, strict=True)]
    file = io.BytesIO()
    Image.fromarray(np.dstack(channels).clip(0, 255).astype(np.uint8)).save(
        file, "JPEG", quality=85
    )
    return Image.open(file).convert("RGB")


_KINDS: dict[Wear, Callable[[Floats32, _Grain], Image.Image]] = {
    "clean": _clean,
    "office": _office,
    "aged": _aged,
    "blueprint": _blueprint,
}
