"""From a recogniser's probabilities at each step along a line to the letters that it sees."""

import math
from collections import defaultdict
from dataclasses import dataclass
from operator import mul

import numpy as np

from converter.runtime.arrays import Floats32, Gray
from converter.text.model import BLANK, Model

MIN_PROBABILITY = 0.002  # less is not worth keeping as a runner-up
MIN_PRESENCE = 0.01  # below this, nothing is written at a step
MIN_SHARED_CHANCE = 0.2  # two steps that share so much waver over one letter

Chances = dict[str, float]


@dataclass(frozen=True)
class Slot:
    """A place that may hold a letter. The chance that it holds none is that of BLANK."""

    x: float  # a column of the crop
    chances: Chances

    @property
    def best(self) -> str:
        return likeliest(self.chances)


def likeliest(chances: Chances) -> str:
    return max(chances, key=chances.__getitem__)


def find_slots(model: Model, crop: Gray) -> list[Slot]:
    return slots_in(model, crop, model.run(crop))


def slots_in(model: Model, crop: Gray, probabilities: Floats32) -> list[Slot]:
    """CTC's best path, and also the letters that it nearly has, as a second reader may see them."""
    steps: dict[int, Chances] = defaultdict(lambda: defaultdict(float))
    places = np.flatnonzero(probabilities > MIN_PROBABILITY)
    for place, probability in zip(
        places.tolist(), probabilities.take(places).tolist(), strict=True
    ):
        step, column = divmod(place, probabilities.shape[1])
        if column:
            steps[step][model.characters[column]] += probability
    presences = [*(1 - probabilities[:, 0]).tolist(), 0.0]
    runs: list[list[int]] = []
    for step, chances in steps.items():
        if presences[step] < MIN_PRESENCE:
            continue
        follows = bool(runs) and runs[-1][-1] == step - 1
        if follows and _goes_on(runs[-1], steps[step - 1], chances, presences):
            runs[-1].append(step)
        else:
            runs.append([step])
    pitch = crop.shape[1] / len(probabilities)
    return [_slot(run, steps, presences, pitch) for run in runs]


def _goes_on(run: list[int], before: Chances, now: Chances, presences: list[float]) -> bool:
    """A blank between two like peaks makes a double letter."""
    last = run[-1]
    has_dipped = presences[last] < 0.5 < min(max(presences[run[0] : last + 1]), presences[last + 1])
    shared = sum(min(chance, now.get(character, 0.0)) for character, chance in before.items())
    return (likeliest(before) == likeliest(now) or shared > MIN_SHARED_CHANCE) and not has_dipped


def _slot(run: list[int], steps: dict[int, Chances], presences: list[float], pitch: float) -> Slot:
    weights = [presences[step] for step in run]
    total, middle = sum(weights), sum(map(mul, run, weights)) / sum(weights)
    absence = math.prod(1 - weight for weight in weights)
    chances: Chances = defaultdict(float, {BLANK: absence})
    for step in run:
        for character, chance in steps[step].items():
            chances[character] += chance * (1 - absence) / total
    return Slot((middle + 0.5) * pitch, dict(chances))
