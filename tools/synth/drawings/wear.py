"""What copying, age and scanning do to a page. Images hold darkness: paper is 0 and ink 1."""

import cv2
import numpy as np
from numpy.typing import ArrayLike

from converter.runtime.arrays import Floats32
from tools.synth.drawings.chance import Chance

PROCESSES = {"plot": 2.2, "photocopy": 3, "microfilm": 2, "dyeline": 2, "pencil": 1.2}
BILEVEL = ("photocopy", "microfilm")


class Wear:
    def __init__(self, chance: Chance, side: int, pen: float) -> None:
        self._chance, self._side, self._pen = chance, side, pen
        self._noise = np.random.default_rng(chance.getrandbits(32))

    def copied(self, process: str, ink: Floats32, tint: Floats32) -> Floats32:
        """The ink and the tints as they come out, without dirt."""
        chance, pen = self._chance, self._pen
        tint = self._screened(tint, process in BILEVEL)
        if process in BILEVEL:
            is_film = process == "microfilm"
            spread = chance.uniform(0.45, 0.6 + 0.3 * pen) if is_film else chance.uniform(0.3, 0.7)
            level = chance.uniform(0.2, 0.45) if is_film else chance.uniform(0.3, 0.58)
            return self._thresholded(np.maximum(_blurred(ink, spread), tint), level)
        if process == "pencil":
            tooth = self.field(chance.uniform(1, 2.2)) * chance.uniform(0.1, 0.4)
            ink = ink * np.clip(0.8 + tooth + 0.15 * self.field(chance.scale(15, 90)), 0.05, 1.1)
        elif process == "dyeline":
            fading = chance.uniform(0.03, 0.22) * self.field(chance.scale(8, 120))
            ink = ink * np.clip(0.9 + fading, 0.25, 1.1)
        blur = chance.uniform(0.2, 0.6 if process == "plot" else 0.95)
        return _bounded(_blurred(ink + tint * (1 - ink), blur) * chance.uniform(1, 1.3))

    def soiled(self, page: Floats32, process: str) -> Floats32:
        chance = self._chance
        if chance.odds(0.25 if process == "plot" else 0.7):
            dirt = self._dust()
            if process in BILEVEL and chance.odds(0.3):
                dirt = np.maximum(dirt, self._toner())
            page = np.maximum(page, dirt * (1 if process in BILEVEL else chance.uniform(0.3, 1)))
        if process not in BILEVEL and chance.odds(0.35 if process == "plot" else 0.9):
            ground = self._ground(page)
            page = page + ground * (1 - page)
        return page

    def scanned(self, page: Floats32) -> Floats32:
        chance = self._chance
        if chance.odds(0.2):
            small = round(self._side / chance.uniform(1.1, 1.6))
            page = self._enlarged(cv2.resize(page, (small, small), interpolation=cv2.INTER_AREA))
        if chance.odds(0.2):
            page = page + chance.uniform(0.3, 1.2) * (page - _blurred(page, 1.2))
        page = _bounded(page * chance.uniform(0.55 if chance.odds(0.2) else 0.85, 1.2))
        if chance.odds(0.35):
            quality = [cv2.IMWRITE_JPEG_QUALITY, chance.randint(25, 85)]
            file = cv2.imencode(".jpg", (255 * page).astype(np.uint8), quality)[1]
            page = np.asarray(cv2.imdecode(file, cv2.IMREAD_GRAYSCALE), np.float32)
            page /= 255
        return page

    def field(self, grain: float) -> Floats32:
        """Noise of about unit spread, with features this many pixels across."""
        cells = int(self._side / grain) + 2
        return self._enlarged(self._noise.standard_normal((cells, cells), np.float32))

    def _enlarged(self, image: ArrayLike) -> Floats32:
        size = (self._side, self._side)
        return np.asarray(cv2.resize(np.asarray(image), size, interpolation=cv2.INTER_CUBIC))

    def _thresholded(self, page: Floats32, level: float) -> Floats32:
        """Most bilevel scans are reduced before the network sees them, which softens the edges."""
        chance = self._chance
        rough = chance.uniform(0.02, 0.14) * self.field(chance.uniform(1, 2.5))
        drift = chance.uniform(0, 0.12) * self.field(chance.scale(12, 200))
        excess = page * (1 + 1.6 * (rough + drift)) - level
        if chance.odds(0.25):
            return (excess > 0).astype(np.float32)
        fine = cv2.resize(excess, None, fx=2, fy=2, interpolation=cv2.INTER_LINEAR)
        black = (fine > 0).astype(np.float32)
        return np.asarray(cv2.resize(black, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))

    def _screened(self, tint: Floats32, is_bilevel: bool) -> Floats32:
        chance = self._chance
        if not tint.any():
            return tint
        if chance.odds(0.5 if is_bilevel else 0.2):
            wave = np.float32(2 * np.pi / chance.uniform(3, 6.5))
            y, x = wave * np.indices(tint.shape, np.float32)
            return _bounded(6 * (tint - 0.5 - (np.cos(x) * np.cos(y)) / 2) * (tint > 0.05))
        grain = chance.uniform(0.9, 1.5) if is_bilevel else chance.scale(0.04, 0.6)
        return np.clip(tint * (1 + grain * self.field(chance.uniform(1, 2))), 0, 1)

    def _dust(self) -> Floats32:
        chance, dust = self._chance, np.zeros((self._side, self._side), np.uint8)
        for _ in range(int(chance.scale(4, 300))):
            at = self._noise.uniform(0, self._side, 2)
            size = chance.scale(0.2, 0.9) if chance.odds(0.93) else chance.scale(0.8, 2.5)
            fibre = at + self._noise.normal(0, size, (chance.randint(2, 4), 2)).cumsum(axis=0)
            points = [(8 * fibre).astype(np.int32)]
            cv2.polylines(dust, points, False, (255,), 1 + chance.odds(0.08), cv2.LINE_AA, 3)
        return _bounded(dust * np.float32(chance.uniform(0.8, 1.5) / 255))

    def _toner(self) -> Floats32:
        """Clouds of specks where the copier took grey paper or a crease for ink."""
        chance = self._chance
        cloud = (
            self._crease() * 2.2 if chance.odds(0.5) else 0.6 * self.field(chance.scale(40, 200))
        )
        specks = self.field(chance.uniform(1.2, 2.5)) + cloud - chance.uniform(2.7, 3.6)
        return np.clip(3 * specks, 0, 1)

    def _crease(self) -> Floats32:
        chance = self._chance
        y, x = np.indices((self._side, self._side), np.float32)
        across = chance.choice((x, y)) - chance.uniform(0, self._side) + 1.5 * self.field(90)
        widths = np.float32(chance.scale(1.5, 6)), np.float32(chance.scale(4, 40))
        return np.asarray(np.exp(-np.abs(across) / np.where(across < 0, *widths)))

    def _ground(self, page: Floats32) -> Floats32:
        """Shadows, stains, grain, and the other side showing through."""
        chance = self._chance
        ground = chance.scale(0.01, 0.14) * (1 + self.field(chance.scale(80, 500)))
        ground += chance.scale(0.005, 0.05) * self.field(chance.uniform(1, 3))
        ground += chance.scale(0.003, 0.03) * self.field(chance.scale(4, 25))
        if chance.odds(0.25):
            stains = np.clip(self.field(70) + 0.2 * self.field(9) - 1, 0, 0.6)
            ground += chance.uniform(0.1, 0.4) * stains
        if chance.odds(0.3):
            ground += chance.uniform(0.08, 0.35) * self._crease()
        if chance.odds(0.12):
            ground += chance.uniform(0.05, 0.16) * _blurred(page[:, ::-1], chance.uniform(1.2, 2.5))
        return ground


def _bounded(darkness: ArrayLike) -> Floats32:
    return np.asarray(darkness, np.float32).clip(0, 1)


def _blurred(image: Floats32, sigma: float) -> Floats32:
    return np.asarray(cv2.GaussianBlur(image, (0, 0), sigma))
