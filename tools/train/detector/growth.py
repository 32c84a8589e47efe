"""Go on from an exported detector whose vocabulary has since grown."""

from pathlib import Path

import onnx
import torch
from torch import Tensor

from converter.symbols.detector import VOCABULARY_KEY
from converter.symbols.vocabulary import Vocabulary
from tools.train.detector.network import GEOMETRY, Network
from tools.train.revive import revive


def go_on(network: Network, vocabulary: Vocabulary, model: Path, images: Tensor) -> None:
    """Every output that the model had keeps its weights, by name. New ones start afresh."""
    facts = {each.key: each.value for each in onnx.load(model).metadata_props}
    known = Vocabulary.from_json(facts[VOCABULARY_KEY])
    old = Network(known)
    revive(old, model, images.float())
    weights, fresh = old.state_dict(), network.state_dict()
    fresh["maps.weight"].zero_()
    for name in ("reading.weight", "reading.bias"):  # a new class starts as the mean of the old
        fresh[name].zero_()
        usual = weights[name][GEOMETRY : GEOMETRY + len(known.kinds)].mean(0)
        fresh[name][GEOMETRY : GEOMETRY + len(vocabulary.kinds)] = usual
    for layer, rows in (("maps", _maps), ("place", _places), ("reading", _readings)):
        before = {name: row for row, name in enumerate(rows(known))}
        kept = [(row, before[name]) for row, name in enumerate(rows(vocabulary)) if name in before]
        new_rows, old_rows = torch.tensor(kept).T
        for name in (name for name in fresh if name.startswith(f"{layer}.")):
            fresh[name][new_rows] = weights[name][old_rows]
            weights[name] = fresh[name]
    network.load_state_dict(weights)


def _maps(vocabulary: Vocabulary) -> list[object]:
    names = [*(("family", name) for name in vocabulary.families), *vocabulary.masks]
    return [(name, corner) for name in names for corner in range(4)]


def _places(vocabulary: Vocabulary) -> list[object]:
    return [(family, cell) for family in vocabulary.families for cell in range(64)]


def _readings(vocabulary: Vocabulary) -> list[object]:
    answers = [(name, v) for name, each in vocabulary.attributes.items() for v in each.values]
    return [*range(GEOMETRY), *vocabulary.kinds, None, *answers]
