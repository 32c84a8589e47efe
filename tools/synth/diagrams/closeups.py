"""Samples for the close-up network: one part each, or something that is none."""

import math
from collections import Counter, deque
from itertools import accumulate
from pathlib import Path
from random import Random

from converter.drawing.circuit.closeups import NOTHING, SIDE, field_of
from converter.drawing.circuit.vocabulary import PARTS
from converter.geometry.boxes import around, centre_of, covered, longer_side
from converter.runtime.arrays import Gray
from tools.synth.diagrams.figure import Figure, generated_figure, random_pose, toned, warped
from tools.synth.diagrams.published import load_figures
from tools.train.detector.samples import Label
from tools.train.detector.wear import Wear

GENERATED_SHARE = 0.5
NOTHING_SHARE = 0.12
TURNED_SHARE = 0.35
LETTERED = ("gate", "generator", "motor")  # their letters are never on their sides
GENERATED_SIDE, GENERATED_MODULE = 256, 42  # pixels
KEPT_FIGURES = 1500  # generated ones, which cost far more than a sample does
SAMPLES_A_FIGURE = 50
SIZE_SPREAD, PLACE_SPREAD = 0.08, 0.035  # how far the detector's boxes are out, in their sizes
RARITY_POWER = 0.4
EMPHASIS = {"diode": 4, "gate": 3, "valve": 2}  # published figures do not name their varieties


class Closeups:
    def __init__(self, folder: Path, seed: int) -> None:
        self.random, self.wear = Random(seed), Wear(seed)
        self._published = [(each, part) for each in load_figures(folder) for part in _parts(each)]
        counts = Counter(part.kind for _, part in self._published)
        self._weights = list(
            accumulate(counts[part.kind] ** -RARITY_POWER for _, part in self._published)
        )
        self._generated = deque((self._grow() for _ in range(KEPT_FIGURES // 5)), KEPT_FIGURES)

    def sample(self) -> tuple[Gray, dict[str, str]]:
        """A close-up, and the answers that are known."""
        random = self.random
        figure, label = self._choose()
        field = field_of(label.box, figure.module)
        side = longer_side(field) * math.exp(random.gauss(0, SIZE_SPREAD))
        slip = complex(random.gauss(0, PLACE_SPREAD), random.gauss(0, PLACE_SPREAD))
        pose = random_pose(SIDE / side, TURNED_SHARE * (label.kind not in LETTERED), random)
        middle = (SIDE - 1) / 2 * (1 + 1j) + SIDE * slip
        pose = pose._replace(shift=middle - pose.step(centre_of(field)))
        image = toned(warped(figure.gray, pose, SIDE, 255), random)
        return image, {"kind": label.kind} | pose.attributes(dict(label.attributes))

    def _choose(self) -> tuple[Figure, Label]:
        random = self.random
        if not random.randrange(SAMPLES_A_FIGURE):
            self._generated.append(self._grow())
        if random.random() < GENERATED_SHARE:
            figures = random.choices(self._generated, k=3)
            cases = [(each, part) for each in figures for part in _parts(each)]
            weights = [EMPHASIS.get(part.kind, 1) for _, part in cases]
            ((figure, label),) = random.choices(cases, weights)
        else:
            ((figure, label),) = random.choices(self._published, cum_weights=self._weights)
        return figure, (random.random() < NOTHING_SHARE and self._nothing(figure)) or label

    def _grow(self) -> Figure:
        while True:
            figure = generated_figure(GENERATED_SIDE, GENERATED_MODULE, self.random, self.wear)
            if _parts(figure):
                return figure

    def _nothing(self, figure: Figure) -> Label | None:
        """Lettering, wire or a mark, in a box that a part might have."""
        random, (rows, columns) = self.random, figure.gray.shape
        for _ in range(60):
            x, y = random.randrange(columns), random.randrange(rows)
            if figure.gray[y, x] < 128:
                size = complex(random.uniform(0.4, 1.2), random.uniform(0.4, 1.2)) * figure.module
                box = around(complex(x, y), size)
                parts = (each for each in figure.labels if each.kind in PARTS)
                if all(covered(box, part.box) < 0.3 for part in parts):
                    return Label(NOTHING, x, y, box, {})
        return None


def _parts(figure: Figure) -> list[Label]:
    """Those that the figure's edge does not cut."""
    rows, columns = figure.gray.shape
    return [
        each
        for each in figure.labels
        if each.kind in PARTS
        and min(*each.box[:2], columns - each.box.right, rows - each.box.bottom) > -4
    ]
