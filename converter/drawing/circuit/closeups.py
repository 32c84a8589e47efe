"""A second opinion on each part, from a small network that sees it alone and fills its view.

The detector finds parts well, but the arrows, hooks and bubbles that tell kin apart are a few
pixels to it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from scipy.special import softmax

from converter.drawing.circuit.vocabulary import ATTRIBUTES, PARTS, reflected
from converter.geometry.boxes import Box, around, centre_of, longer_side, size_of
from converter.runtime.arrays import Floats, Gray
from converter.runtime.networks import open_network
from converter.symbols.evidence import Candidate

MODEL = Path(__file__).with_name("closeups.onnx")

SIDE = 48  # pixels
MARGIN_MODULES = 0.25  # takes in the start of each lead
LEAST_FIELD_MODULES = 1.5  # and this the rays of an LED, whole
NOTHING = "nothing"
QUESTIONS = {"kind": (*PARTS, NOTHING)} | {name: each.values for name, each in ATTRIBUTES.items()}
DETECTOR_SAY = 0.5  # the power of the detector's chances, beside the close-up's
UNLISTED = 0.01  # the chance of an answer that the detector left out
LEAST_CHANCE = 0.01
CERTAIN, CERTAIN_GAIN = 0.97, 0.2  # where both name one kind
FAINTEST = 0.25  # a lighter candidate is not worth a look


def field_of(box: Box, module: float) -> Box:
    side = max(longer_side(box) + 2 * MARGIN_MODULES * module, LEAST_FIELD_MODULES * module)
    return around(centre_of(box), side * (1 + 1j))


def looked_closer(candidates: Sequence[Candidate], gray: Gray, module: float) -> list[Candidate]:
    """Heaviest first. Marks are left as they are."""
    page = Image.fromarray(255 - gray)  # so that what lies off the page is paper
    seen = [
        _reconsidered(each, _answers(_closeup(page, field_of(each.box, module))))
        if each.kind in PARTS and each.weight > FAINTEST
        else each
        for each in candidates
    ]
    return sorted(seen, key=lambda candidate: -candidate.weight)


def attributes_of(box: Box, gray: Gray) -> dict[str, dict[str, float]]:
    """The chances of each attribute's values, for a part on a page whose module is not known."""
    field = field_of(box, longer_side(box))
    corner = max(0, int(field.left)), max(0, int(field.top))
    patch = gray[corner[1] : int(field.bottom) + 2, corner[0] : int(field.right) + 2]
    field = around(centre_of(field) - complex(*corner), size_of(field))
    return _answers(_closeup(Image.fromarray(255 - patch), field))


@cache
def _session() -> Any:
    return open_network(MODEL)


def _closeup(page: Image.Image, field: Box) -> Gray:
    left, top, right, bottom = (round(edge + 0.5) for edge in field)
    cut = page.crop((left, top, right, bottom)).resize((SIDE, SIDE), Image.Resampling.BILINEAR)
    return np.asarray(255 - np.asarray(cut), np.uint8)


def _answers(closeup: Gray) -> dict[str, dict[str, float]]:
    """The chances of each answer to each question, as it is and in a mirror."""
    outputs = _session().run(list(QUESTIONS), {"gray": np.stack([closeup, closeup[:, ::-1]])})
    answers = {}
    for (name, values), (plain, mirrored) in zip(QUESTIONS.items(), outputs, strict=True):
        order = [values.index(reflected(value)) for value in values]
        chances: Floats = softmax((plain + mirrored[order]) / 2)
        answers[name] = dict(zip(values, chances.tolist(), strict=True))
    return answers


def _reconsidered(part: Candidate, answers: dict[str, dict[str, float]]) -> Candidate:
    is_part = 1 - answers["kind"].pop(NOTHING)
    kinds = _agreed(answers["kind"], part.kinds)
    kind = next(iter(kinds))
    attributes = {
        name: _agreed(answers[name], part.attributes.get(name, {}))
        for name, attribute in ATTRIBUTES.items()
        if kind in attribute.kinds
    }
    weight = part.weight * min(1.0, is_part + part.weight)
    if answers["kind"][part.kind] > CERTAIN:
        weight += CERTAIN_GAIN * (1 - weight)
    return replace(part, kind=kind, weight=weight, kinds=kinds, attributes=attributes)


def _agreed(closer: Mapping[str, float], first: Mapping[str, float]) -> dict[str, float]:
    """Likeliest first."""
    votes = {
        value: chance * max(first.get(value, 0), UNLISTED) ** DETECTOR_SAY
        for value, chance in closer.items()
    }
    total = sum(votes.values())
    ranked = sorted(votes.items(), key=lambda vote: -vote[1])
    return {value: vote / total for value, vote in ranked if vote > LEAST_CHANCE * total}
