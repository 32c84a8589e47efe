"""Targets for a batch of samples, and how far the network is from them."""

from collections import Counter
from dataclasses import dataclass

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from converter.symbols.vocabulary import Vocabulary
from tools.train.detector.network import (
    BOX_UNIT,
    STRIDE,
    WEAKEST_PEAK_LOGIT,
    Network,
    reading_sizes,
)
from tools.train.detector.samples import Label, Sample
from tools.train.precision import quickest_precision

UNKNOWN = -100
FALSE_PEAKS = 32  # the strongest in each batch teach the reader to say "nothing"
HEAT_WEIGHT = 2.0
MASK_WEIGHT = 20.0
GEOMETRY_WEIGHT = 0.5
ATTRIBUTE_WEIGHT = 1.0
CLASS_WEIGHT = 1.3
# Classes rarer than this share of the labels weigh more, up to a limit.
COMMON_SHARE, RARITY_POWER, HEAVIEST_LABEL = 0.04, 0.4, 3.0
_REACH = 5


@dataclass
class Batch:
    images: Tensor
    heat: Tensor  # the label's weight, 1 or more, at each anchor; falling from 1 around it
    masks: Tensor
    peaks: Tensor  # rows of (image, family, row, column)
    geometry: Tensor
    weights: Tensor
    answers: Tensor  # the class, then each attribute


class Objective:
    # These suit dense pages. A source with few symbols in a batch sets its own.
    mask_weight = MASK_WEIGHT
    false_peaks = FALSE_PEAKS
    usual_count = 100

    def __init__(self, vocabulary: Vocabulary, seed: int) -> None:
        self.vocabulary = vocabulary
        self.noise = np.random.default_rng(seed)
        self.seen: Counter[str] = Counter()
        self.sizes = reading_sizes(vocabulary)
        self.kinds = {kind: index for index, kind in enumerate(vocabulary.kinds)}
        families = enumerate(vocabulary.families.values())
        self.families = {kind: index for index, kinds in families for kind in kinds}

    def batch(self, samples: list[Sample]) -> Batch:
        rows, columns = (side // STRIDE for side in samples[0].image.shape)
        heat = np.zeros((len(samples), len(self.vocabulary.families), rows, columns), np.float32)
        masks = np.zeros((len(samples), len(self.vocabulary.masks), rows, columns), np.float32)
        peaks, geometry, weights, answers = [], [], [], []
        self.seen.update(label.kind for sample in samples for label in sample.labels)
        common = COMMON_SHARE * self.seen.total()
        for image, sample in enumerate(samples):
            for name, mask in sample.masks.items():
                small = cv2.resize(mask, (columns, rows), interpolation=cv2.INTER_AREA)
                masks[image, self.vocabulary.masks.index(name)] = np.minimum(small / 150, 1)
            for label in sample.labels:
                family = self.families[label.kind]
                x, y = (label.x + 0.5) / STRIDE - 0.5, (label.y + 0.5) / STRIDE - 0.5
                rarity = max(1, common / self.seen[label.kind])
                weight = min(HEAVIEST_LABEL, rarity**RARITY_POWER)
                _warm(heat[image, family], x, y, label, weight)
                # The peak that is found is not always the one that was meant.
                row, column = (round(v + self.noise.normal(0, 0.35)) for v in (y, x))
                if 0 <= row < rows and 0 <= column < columns:
                    left, top, right, bottom = label.box
                    edges = label.x - left, label.y - top, right - label.x, bottom - label.y
                    peaks.append((image, family, row, column))
                    geometry.append((x - column, y - row, *np.arcsinh(np.divide(edges, BOX_UNIT))))
                    weights.append(weight)
                    answers.append(self._answers(label))
        images = torch.from_numpy(np.stack([sample.image for sample in samples]))[:, None].float()
        return Batch(
            images.contiguous(memory_format=torch.channels_last),
            torch.from_numpy(heat),
            torch.from_numpy(masks),
            torch.tensor(peaks, dtype=torch.int64).reshape(-1, 4),
            torch.tensor(geometry, dtype=torch.float32).reshape(-1, self.sizes[0]),
            torch.tensor(weights, dtype=torch.float32),
            torch.tensor(answers, dtype=torch.int64).reshape(-1, len(self.sizes) - 1),
        )

    def _answers(self, label: Label) -> list[int]:
        return [self.kinds[label.kind]] + [
            attribute.values.index(value)
            if (value := label.attributes.get(name)) in attribute.values
            else UNKNOWN
            for name, attribute in self.vocabulary.attributes.items()
        ]

    def losses(self, network: Network, batch: Batch) -> tuple[Tensor, dict[str, float]]:
        """The loss to descend, and figures to log: parts of the loss, and error rates."""
        with quickest_precision():
            maps, features = network(batch.images)
        maps, features = maps.float(), [each.float() for each in features]
        heat, masks = maps.contiguous().split([network.families, batch.masks.shape[1]], 1)
        count = len(batch.peaks)
        scale = 1 / max(count, self.usual_count)
        false_peaks = _false_peaks(heat.detach(), batch.heat, self.false_peaks)
        readings = network.read(features, torch.cat((batch.peaks, false_peaks)))
        geometry, kinds, *attributes = readings.split(self.sizes, 1)
        nothing = torch.full((len(false_peaks),), len(self.kinds))
        true_kinds = torch.cat((batch.answers[:, 0], nothing))
        misread = functional.cross_entropy(kinds, true_kinds, reduction="none")
        misplaced = functional.smooth_l1_loss(
            geometry[:count], batch.geometry, reduction="none", beta=0.1
        )
        parts = {
            "heat": HEAT_WEIGHT * scale * _focal_loss(heat, batch.heat),
            "masks": self.mask_weight
            * functional.binary_cross_entropy_with_logits(masks, batch.masks),
            "geometry": GEOMETRY_WEIGHT * scale * (batch.weights @ misplaced).sum(),
            "class": CLASS_WEIGHT
            * scale
            * (batch.weights @ misread[:count] + misread[count:].sum()),
        }
        figures = {name: part.item() for name, part in parts.items()}
        loss = sum(parts.values())
        named = zip(("kind", *self.vocabulary.attributes), (kinds, *attributes), strict=True)
        for (name, logits), truth in zip(named, batch.answers.T, strict=True):
            known = truth != UNKNOWN
            if known.any():
                figures[f"{name}%"] = (
                    100 * (logits[:count].argmax(1) != truth)[known].float().mean().item()
                )
                if name != "kind":
                    wrongness = functional.cross_entropy(logits[:count], truth, reduction="sum")
                    loss = loss + ATTRIBUTE_WEIGHT * scale * wrongness
        return loss, figures


def _warm(heat: np.ndarray, x: float, y: float, label: Label, weight: float) -> None:
    row, column = round(y), round(x)
    left, top, right, bottom = label.box
    sigma = min(2.0, max(0.9, min(right - left, bottom - top) / (5 * STRIDE)))
    rows = np.arange(max(0, row - _REACH), min(heat.shape[0], row + _REACH + 1))
    columns = np.arange(max(0, column - _REACH), min(heat.shape[1], column + _REACH + 1))
    if len(rows) and len(columns):
        window = heat[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        distances = (rows[:, None] - y) ** 2 + (columns - x) ** 2
        np.maximum(window, 0.999 * np.exp(-distances / (2 * sigma**2)), out=window)
        if 0 <= row < heat.shape[0] and 0 <= column < heat.shape[1]:
            heat[row, column] = weight


def _focal_loss(logits: Tensor, target: Tensor) -> Tensor:
    """CornerNet's loss, over the few cells where it is not negligible."""
    matters = ((logits.detach() > -5) | (target >= 1)).flatten().nonzero()[:, 0]
    logits, target = logits.flatten()[matters], target.flatten()[matters]
    chance = logits.sigmoid()
    missed = (1 - chance) ** 2 * functional.softplus(-logits)
    invented = (1 - target) ** 4 * chance**2 * functional.softplus(logits)
    return torch.where(target >= 1, target * missed, invented).sum()


def _false_peaks(logits: Tensor, target: Tensor, most: int) -> Tensor:
    places = ((logits > WEAKEST_PEAK_LOGIT) & (target < 0.05)).nonzero()
    image, family, row, column = places[:, :, None].unbind(1)
    steps = torch.cartesian_prod(*[torch.arange(3)] * 2)
    around = functional.pad(logits, [1] * 4, value=-99)[
        image, family, row + steps[:, 0], column + steps[:, 1]
    ]
    places = places[around.argmax(1) == len(steps) // 2]
    strengths = logits[tuple(places.T)] + torch.rand(len(places))
    return places[strengths.topk(min(most, len(places))).indices]
