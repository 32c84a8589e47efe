"""Read crops that each hold one upright line."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from converter.runtime.arrays import Gray
from converter.runtime.parallel import in_spans
from converter.text.decoding import decode
from converter.text.model import Model, open_model
from converter.text.reading import Reading

STRIDE = 8  # pixels of the model's input to one step of its output
MIN_STEPS = 4
MAX_STEPS = 1024  # attention's cost grows with the square of this; it suits 300 letters


def read_lines(
    crops: Sequence[Gray],
    *,
    models: Path | None = None,
    alphabet: str | None = None,
    squeeze: float = 1.0,
) -> list[Reading]:
    """Read dark lettering on light paper, at any size, with capitals about 2/3 of a crop's height.

    `models` is a folder that holds another recogniser. With an `alphabet`, a letter outside it
    becomes the likeliest one inside, or U+FFFD, with low confidence. Time goes with width over
    height, so a `squeeze` below 1, which narrows each crop by that factor, saves some.
    """
    if not crops:
        return []
    model = open_model(models)
    return in_spans(lambda index, _: _read(crops[index], model, alphabet, squeeze), len(crops), 1)


def _read(crop: Gray, model: Model, alphabet: str | None, squeeze: float) -> Reading:
    if not crop.size:
        return Reading()
    rows, columns = crop.shape
    steps = min(max(round(columns * squeeze * model.height / rows / STRIDE), 1), MAX_STEPS)
    size = steps * STRIDE, model.height
    line = np.asarray(Image.fromarray(crop).resize(size, Image.Resampling.BILINEAR), np.float32)
    padding = max(0, MIN_STEPS - steps) * STRIDE
    line = np.pad(line, ((0, 0), (0, padding)), constant_values=line.max())
    probabilities = model.run(line / np.float32(127.5) - np.float32(1))
    step = columns / size[0] * line.shape[1] / len(probabilities)
    return decode(probabilities, model, alphabet, step)
