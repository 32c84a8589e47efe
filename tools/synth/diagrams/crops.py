"""The detector's samples: crops of published figures, and diagrams grown on the spot."""

import math
from itertools import accumulate
from pathlib import Path
from random import Random

from converter.drawing.circuit.vocabulary import MODULE, VOCABULARY
from tools.synth.diagrams.figure import generated_figure, posed, random_pose, toned, warped
from tools.synth.diagrams.published import load_figures
from tools.train.detector.samples import Sample
from tools.train.detector.wear import Wear

SIDE = 128
GENERATED_SHARE = 0.4
TURNED_SHARE = 0.25  # most keep their top: which way up a transistor is drawn hints at its kind
SCALE_SPREAD = 0.14  # the standard deviation of the module's logarithm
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
        self._cases = [(each, label) for each in load_figures(folder) for label in each.labels]
        emphases = (EMPHASIS.get(label.kind, 0.7) for _, label in self._cases)
        self._weights = list(accumulate(emphases))

    def refresh(self) -> None:
        """The published figures never change."""

    def sample(self) -> Sample:
        random = self.random
        module = MODULE * math.exp(random.gauss(0, SCALE_SPREAD))
        if random.random() < GENERATED_SHARE:
            figure = generated_figure(SIDE, module, random, self.wear)
            return Sample(figure.gray, figure.labels, {"text": figure.text})
        ((figure, chosen),) = random.choices(self._cases, cum_weights=self._weights)
        pose = random_pose(module / figure.module, TURNED_SHARE, random)
        middle = complex(*(SIDE * random.uniform(0.15, 0.85) for _ in range(2)))
        pose = pose._replace(shift=middle - pose.step(complex(chosen.x, chosen.y)))
        labels = [posed(each.kind, each.box, each.attributes, pose) for each in figure.labels]
        labels = [each for each in labels if -8 < each.x < SIDE + 8 and -8 < each.y < SIDE + 8]
        image = toned(warped(figure.gray, pose, SIDE, 255), random)
        return Sample(image, labels, {"text": warped(figure.text, pose, SIDE, 0)})
