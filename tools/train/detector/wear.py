"""What printing, age and scanning do to clean ink."""

from random import Random
from typing import Any

import cv2
import numpy as np

from converter.runtime.arrays import Floats32, Gray

_GRAIN_SIZE = 1024


class Wear:
    """Lengths are in pixels of the result."""

    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.noise = np.random.default_rng(seed)
        white = self.noise.standard_normal((_GRAIN_SIZE, _GRAIN_SIZE), np.float32)
        grains = [cv2.GaussianBlur(white, (0, 0), sigma) for sigma in (0.5, 0.9, 1.6, 3)]
        self._grains = [grain / grain.std() for grain in grains]
        self._verso: Any = None

    def scan(self, ink: Gray, fineness: int) -> Gray:
        """A grey scan, `fineness` times smaller, of ink cover that is 255 where inked."""
        random = self.random
        size = (ink.shape[1] // fineness, ink.shape[0] // fineness)
        cover = cv2.resize(ink, (2 * size[0], 2 * size[1]), interpolation=cv2.INTER_AREA)
        self._dirty(cover)
        printed = self._print(cover.astype(np.float32) / 255)
        if random.random() < 0.25:
            printed = self._scan_coarsely(printed)
        dark = cv2.resize(printed, size, interpolation=cv2.INTER_AREA)
        gray = self._photograph(dark)
        if random.random() < 0.12:
            quality = [cv2.IMWRITE_JPEG_QUALITY, random.randint(30, 80)]
            return np.asarray(cv2.imdecode(cv2.imencode(".jpg", gray, quality)[1], 0), np.uint8)
        return gray

    def _grain(self, shape: tuple[int, ...], coarseness: int) -> Any:
        grain = self._grains[coarseness]
        if max(shape) >= _GRAIN_SIZE:
            return np.pad(grain, [(0, side) for side in shape], "wrap")[: shape[0], : shape[1]]
        top, left = (self.random.randrange(_GRAIN_SIZE - side) for side in shape)
        return grain[top : top + shape[0], left : left + shape[1]]

    def _drift(self, shape: tuple[int, ...], cell: int) -> Any:
        knots = self.noise.standard_normal([side // cell + 2 for side in shape], np.float32)
        return cv2.resize(knots, shape[::-1], interpolation=cv2.INTER_LINEAR)

    def _dirty(self, cover: Any) -> None:
        """Specks, scratches and places where the ink did not take."""
        random = self.random
        rows, columns = cover.shape
        for shade, share in ((255, 0.3), (0, 0.25)):
            count = int(random.expovariate(1) * cover.size / 12_000) * (random.random() < share)
            for _ in range(count):
                x, y = random.randrange(columns), random.randrange(rows)
                length = 12 if random.random() < 0.1 else 1.2
                end = (x + round(random.gauss(0, length)), y + round(random.gauss(0, length)))
                cv2.line(cover, (x, y), end, shade, random.choice((1, 1, 2, 2, 3)))

    def _print(self, cover: Any) -> Any:
        """Ink spreads or starves unevenly, rounds its corners and takes the paper's grain."""
        random = self.random
        if random.random() < 0.2:
            return cover
        spread = random.uniform(0.5, 1.5)
        soft = cv2.GaussianBlur(cover, (0, 0), spread)
        level = min(0.56, max(0.2, random.gauss(0.39, 0.1))) - 0.16 * max(0, spread - 1)
        soft += random.uniform(0, 0.06) * self._drift(cover.shape, random.choice((24, 60, 150)))
        roughness = random.uniform(0, 0.1) * (2 if random.random() < 0.12 else 1)
        soft += roughness * self._grain(cover.shape, random.randrange(4)) * np.minimum(4 * soft, 1)
        hardness = random.choice((3, 6, 12, 12))
        return np.clip((soft - level) * hardness + min(0.5, hardness * level * 0.4), 0, 1)

    def _scan_coarsely(self, printed: Any) -> Any:
        """A scan of hardly more pixels than the result, or of fewer, perhaps thresholded."""
        factor = self.random.uniform(0.2 if self.random.random() < 0.3 else 0.33, 0.9)
        coarse = cv2.resize(printed, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA)
        if factor > 0.5 and self.random.random() < 0.6:
            coarse = (coarse > self.random.uniform(0.25, 0.5)).astype(np.float32)
        return cv2.resize(coarse, printed.shape[::-1], interpolation=cv2.INTER_LINEAR)

    def _photograph(self, dark: Any) -> Gray:
        random = self.random
        if random.random() < 0.5:
            dark = cv2.GaussianBlur(
                dark, (0, 0), random.uniform(0.3, 0.6 if random.random() < 0.7 else 1)
            )
        if random.random() < 0.2:
            dark = dark + random.uniform(0.3, 1) * (dark - cv2.GaussianBlur(dark, (0, 0), 1))
        verso, self._verso = self._verso, dark
        paper: Floats32 = np.ones_like(dark)
        if random.random() < 0.3:
            fading = random.uniform(0, 0.1) * self._drift(dark.shape, 40)
            dark = dark * (random.uniform(0.6, 1.05) + fading)
            paper *= random.uniform(0.85, 1.03)
            paper += random.uniform(0, 0.05) * self._drift(dark.shape, random.choice((15, 50)))
            paper += random.uniform(0, 0.03) * self._grain(dark.shape, random.randrange(2))
            if random.random() < 0.3:
                stains = self._drift(dark.shape, random.choice((5, 9, 16))) - random.uniform(1, 1.8)
                paper -= np.clip(0.5 * stains, 0, random.uniform(0.1, 0.45))
            if verso is not None and verso.shape == dark.shape and random.random() < 0.4:
                paper -= random.uniform(0.04, 0.22) * cv2.GaussianBlur(verso[:, ::-1], (0, 0), 1.1)
        return np.asarray(np.clip(255 * paper * (1 - dark), 0, 255), np.uint8)
