"""Find and open a PP-OCR recogniser: the one that RapidOCR ships, or one in a user's folder.

RapidOCR itself is never imported. That would take a second, and it can download models.
"""

import threading
from functools import lru_cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from converter.runtime.arrays import Floats32, Gray
from converter.runtime.networks import open_network
from converter.text.model import BLANK, Model
from exporters.errors import UsageError
from exporters.files import read_text

USUAL_HEIGHT = 48  # pixels, for a model that leaves its input's height open
STRIDE = 8  # pixels of the model's input to one step of its output
MIN_STEPS = 4
MAX_STEPS = 1024  # attention's cost grows with the square of this; it suits 300 letters
CURE = "Give --text-models a folder that holds one PP-OCR recogniser, such as en_rec.onnx."

_opening = threading.Lock()  # or two pages that are read at once would each load a copy


def open_ppocr(folder: Path | None = None) -> Model:
    with _opening:
        return _opened(folder)


def close_ppocr() -> None:
    """Frees 60 MB. Opening it again takes a tenth of a second."""
    _opened.cache_clear()


@lru_cache(maxsize=2)
def _opened(folder: Path | None) -> Model:
    path = _recogniser_in(folder or _shipped_folder())
    try:
        session = open_network(path)  # lines share the cores, so the sums never change order
        (_, _, height, _), (_, _, columns) = (
            side[0].shape for side in (session.get_inputs(), session.get_outputs())
        )
    except Exception as error:  # onnxruntime's own errors share no base class
        raise UsageError(f"{path} is not a text recogniser. {CURE}") from error
    listed = session.get_modelmeta().custom_metadata_map.get("character") or _listed_beside(path)
    characters = (BLANK, *listed.removesuffix("\n").split("\n"), " ")
    if isinstance(columns, int) and columns != len(characters):
        raise UsageError(f"{path} does not match its list of characters. {CURE}")
    height = height if isinstance(height, int) else USUAL_HEIGHT
    return Model(partial(_run, session, height), characters)


def _run(session: Any, height: int, crop: Gray) -> Floats32:
    rows, columns = crop.shape
    steps = min(max(round(columns * height / rows / STRIDE), MIN_STEPS), MAX_STEPS)
    line = Image.fromarray(crop).resize((steps * STRIDE, height), Image.Resampling.BILINEAR)
    pixels = (np.asarray(line, np.float32) / 127.5 - 1)[None, None].repeat(3, axis=1)
    (probabilities,) = session.run(None, {session.get_inputs()[0].name: pixels})[0]
    return np.asarray(probabilities, np.float32)


def _shipped_folder() -> Path:
    package = find_spec("rapidocr")
    if package is None or package.origin is None:
        raise UsageError("Reading text needs rapidocr. Install it with pip, or give --no-text.")
    return Path(package.origin).parent / "models"


def _recogniser_in(folder: Path) -> Path:
    """Its detector and its angle classifier often lie beside it, and are not used."""
    if not folder.is_dir():
        raise UsageError(f"{folder} is not a folder. {CURE}")
    models = sorted(folder.glob("*.onnx"))
    found = [path for path in models if "rec" in path.stem.lower()] or models
    if len(found) != 1:
        raise UsageError(f"{folder} holds {len(found) or 'no'} text recognisers. {CURE}")
    return found[0]


def _listed_beside(path: Path) -> str:
    """Models converted straight from Paddle keep their characters in a text file, one a line."""
    lists = sorted(path.parent.glob("*.txt"))
    if len(lists) != 1:
        raise UsageError(f"{path} lists no characters. Put its one dictionary .txt beside it.")
    return read_text(lists[0])
