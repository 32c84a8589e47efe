"""Find and open a PP-OCR recogniser: the one that RapidOCR ships, or one in a user's folder.

RapidOCR itself is never imported. That would take a second, and it can download models.
"""

import threading
from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from converter.runtime.arrays import Floats32
from converter.runtime.networks import open_network
from exporters.errors import UsageError
from exporters.files import read_text

USUAL_HEIGHT = 48  # pixels, for a model that leaves its input's height open
BLANK = ""  # CTC's "nothing new here"
CURE = "Give --text-models a folder that holds one PP-OCR recogniser, such as en_rec.onnx."

_opening = threading.Lock()  # or two pages that are read at once would each load a copy


@dataclass(frozen=True, eq=False)
class Model:
    session: Any
    height: int
    characters: tuple[str, ...]  # one for each column of the output

    def run(self, line: Floats32) -> Floats32:
        """From (height, width), -1 black to 1 white, to probabilities as (steps, characters)."""
        pixels = line[None, None].repeat(3, axis=1)
        (scores,) = self.session.run(None, {self.session.get_inputs()[0].name: pixels})[0]
        probabilities: Floats32 = scores
        return probabilities


def open_model(folder: Path | None = None) -> Model:
    with _opening:
        return _opened(folder)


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
    return Model(session, height if isinstance(height, int) else USUAL_HEIGHT, characters)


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
