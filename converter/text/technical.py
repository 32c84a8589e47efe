"""Our own recogniser, which is trained on technical lettering. It is small and quick."""

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from converter.runtime.arrays import Floats32, Gray
from converter.runtime.networks import open_network
from converter.text.model import BLANK, Model

WEIGHTS = Path(__file__).with_name("technical.onnx")
HEIGHT = 32  # pixels of the network's input
STRIDE = 4  # pixels of its input to one step of its output
SQUEEZE = 0.8  # letters stay legible when narrowed, and time goes with width
MIN_STEPS = 2
MIN_CONTRAST_LEVELS = 24


def open_technical() -> Model:
    return open_own(WEIGHTS, SQUEEZE)


@cache
def open_own(weights: Path, squeeze: float) -> Model:
    session = _session(weights)
    listed = session.get_modelmeta().custom_metadata_map["character"].split("\n")
    return Model(partial(_run, session, squeeze), (BLANK, *listed, " "))


def darkness(line: Gray) -> Floats32:
    """The network's input: 0 for the lightest paper and 1 for the darkest ink."""
    paper, ink = np.float32(line.max()), np.float32(line.min())
    return (paper - line) / max(paper - ink, np.float32(MIN_CONTRAST_LEVELS))


def _run(session: Any, squeeze: float, crop: Gray) -> Floats32:
    (probabilities,) = session.run(None, {"darkness": _input_of(crop, squeeze)[None, None]})
    return np.asarray(probabilities, np.float32)


def run_technical(crops: Sequence[Gray]) -> list[Floats32]:
    """As the model's `run` on each. Those of one width go together, in a third of the time."""
    inputs = [_input_of(crop, SQUEEZE) for crop in crops]
    found: dict[int, Floats32] = {}
    for shape in {each.shape for each in inputs}:
        alike = [index for index, each in enumerate(inputs) if each.shape == shape]
        batch = np.array([inputs[index] for index in alike])[:, None]
        (steps,) = _session(WEIGHTS).run(None, {"darkness": batch})
        found.update(zip(alike, steps.reshape(len(alike), -1, steps.shape[1]), strict=True))
    return [found[index] for index in range(len(crops))]


def _input_of(crop: Gray, squeeze: float) -> Floats32:
    rows, columns = crop.shape
    steps = max(round(columns * squeeze * HEIGHT / rows / STRIDE), MIN_STEPS)
    line = Image.fromarray(crop).resize((steps * STRIDE, HEIGHT), Image.Resampling.BICUBIC)
    return darkness(np.asarray(line))


@cache
def _session(weights: Path) -> Any:
    return open_network(weights, pools_memory=False)
