"""Finding music symbols with the detector that ships in the package."""

import threading
from functools import cache
from pathlib import Path

from converter.runtime.arrays import Gray
from converter.symbols.detector import Detector
from converter.symbols.evidence import Evidence

MODEL = Path(__file__).with_name("symbols.onnx")

_opening = threading.Lock()


def find_symbols(gray: Gray) -> Evidence:
    """Candidates and stroke masks for a flat page with `STAFF_SPACE` pixels to a staff space."""
    return open_detector().detect(gray)


def open_detector() -> Detector:
    with _opening:
        return _detector()


@cache
def _detector() -> Detector:
    return Detector(MODEL)
