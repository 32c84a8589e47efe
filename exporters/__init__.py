"""The back half: documents in, files out."""

from exporters.errors import (
    FormatWarning,
    InputError,
    NothingRecognisedError,
    UnscanError,
    UsageError,
)
from exporters.formats import read, write
from exporters.model.drawing import Drawing
from exporters.model.score import Score

__all__ = [
    "Drawing",
    "FormatWarning",
    "InputError",
    "NothingRecognisedError",
    "Score",
    "UnscanError",
    "UsageError",
    "read",
    "write",
]
