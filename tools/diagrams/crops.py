"""Training samples: crops of published figures, and diagrams grown on the spot."""

import cmath
import math
from collections import defaultdict
from pathlib import Path
from random import Random

import cv2
import numpy as np

from converter.arrays import Gray
from converter.drawing.circuit.vocabulary import MODULE, VOCABULARY
from converter.symbols.boxes import grown
from converter.symbols.evidence import Box
from tools.detector.samples import Label, Sample
from tools.detector.wear import Wear
from tools.diagrams.glyph import Pose
from tools.diagrams.paint import paint
from tools.diagrams.published import Figure, load_figures
from tools.diagrams.tangle import tangle

SIDE = 128
FINE = 4  # generated diagrams are painted this many times larger
GENERATED_SHARE = 0.4
SCALE_SPREAD = 0.16  # the standard deviation of the module's logarithm
BOX_MARGIN_MODULES = 0.08  # as the published boxes have
# How often a published symbol is the middle of a crop, for each time that it occurs.
EMPHASIS = {
    "terminal": 0.1,
    "ground": 0.3,
    "resistor": 0.4,
    "amplifier": 2.5,
    "npn": 1.1,
    "pnp": 2.0,
    "current_source": 1.0,
    "nmos": 1.5,
    "pmos": 1.8,
}


class DiagramCrops:
    """A source of samples for the trainer, from a folder of figures with its BOXES.tsv."""

    vocabulary = VOCABULARY

    def __init__(self, folder: Path, seed: int) -> None:
        self.random, self.wear = Random(seed), Wear(seed)
        cases: dict[str, list[tuple[Figure, Label]]] = defaultdict(list)
        for figure in load_figures(folder):
            for label in figure.labels:
                cases[label.kind].append((figure, label))
        self._pools = list(cases.values())
        self._weights = [len(pool) * EMPHASIS.get(kind, 0.7) for kind, pool in cases.items()]

    def refresh(self) -> None:
        """The published figures never change."""

    def sample(self) -> Sample:
        module = MODULE * math.exp(self.random.gauss(0, SCALE_SPREAD))
        if self.random.random() < GENERATED_SHARE:
            return self._generated(module)
        return self._published(module)

    def _generated(self, module: float) -> Sample:
        random = self.random
        diagram = tangle(SIDE / module * (1 + 1j), random)
        pose = Pose(module * self._skew())
        worn = random.random() < 0.4
        pen = module * random.uniform(0.035 if worn else 0.02, random.choice((0.04, 0.07)))
        fine = Pose(pose.factor * FINE, shift=(FINE - 1) / 2 * (1 + 1j))
        ink, text = paint(diagram, fine, SIDE * FINE, pen * FINE, random)
        image = self.wear.scan(ink, FINE) if worn else self._toned(255 - _shrunk(ink))
        labels = [
            _posed(glyph.kind, grown(glyph.box, BOX_MARGIN_MODULES), glyph.attributes, pose)
            for glyph in diagram.glyphs
        ]
        return Sample(image, labels, {"text": _shrunk(text)})

    def _published(self, module: float) -> Sample:
        random = self.random
        figure, chosen = random.choice(random.choices(self._pools, self._weights)[0])
        # Most keep their top: which way up a transistor is drawn hints at its kind.
        mirrored = random.random() < 0.5
        turn = random.choice((1, 1j, -1, -1j)) if random.random() < 0.25 else (-1) ** mirrored
        pose = Pose(module / figure.module * turn * self._skew(), mirrored)
        middle = complex(*(SIDE * random.uniform(0.15, 0.85) for _ in range(2)))
        pose = pose._replace(shift=middle - pose.step(complex(chosen.x, chosen.y)))
        labels = [
            _posed(each.kind, each.box, dict(each.attributes), pose) for each in figure.labels
        ]
        labels = [each for each in labels if -8 < each.x < SIDE + 8 and -8 < each.y < SIDE + 8]
        image = self._toned(_warped(figure.gray, pose, 255))
        return Sample(image, labels, {"text": _warped(figure.text, pose, 0)})

    def _skew(self) -> complex:
        return cmath.rect(1, self.random.gauss(0, 0.02) * (self.random.random() < 0.3))

    def _toned(self, gray: Gray) -> Gray:
        random = self.random
        dark = (255 - gray).astype(np.float32)
        if random.random() < 0.2:
            dark = np.asarray(cv2.GaussianBlur(dark, (0, 0), random.uniform(0.4, 0.8)), np.float32)
        dark *= random.uniform(0.8, 1.25) * min(2.5, 255 / max(float(dark.max()), 1))
        return np.asarray(255 - dark.clip(0, 255), np.uint8)


def _posed(kind: str, box: Box, attributes: dict[str, str], pose: Pose) -> Label:
    corners = pose.place(np.array([complex(box.left, box.top), complex(box.right, box.bottom)]))
    (left, right), (top, bottom) = sorted(corners.real.tolist()), sorted(corners.imag.tolist())
    x, y = (left + right) / 2, (top + bottom) / 2
    return Label(kind, x, y, Box(left, top, right, bottom), pose.attributes(attributes))


def _warped(image: Gray, pose: Pose, outside: int) -> Gray:
    """Sampled twice as finely as it is wanted, so that thin lines are not skipped."""
    across, down, shift = 2 * pose.step(1), 2 * pose.step(1j), 2 * pose.shift + 0.5 + 0.5j
    matrix = np.array([[across.real, down.real, shift.real], [across.imag, down.imag, shift.imag]])
    size = (2 * SIDE, 2 * SIDE)
    return _shrunk(np.asarray(cv2.warpAffine(image, matrix, size, borderValue=outside), np.uint8))


def _shrunk(image: Gray) -> Gray:
    return np.asarray(cv2.resize(image, (SIDE, SIDE), interpolation=cv2.INTER_AREA), np.uint8)
