"""The back half: documents in, files out."""

from importlib import import_module
from typing import TYPE_CHECKING

from exporters.errors import (
    FormatWarning,
    InputError,
    InputWarning,
    NothingRecognisedError,
    UnscanError,
    UsageError,
)

__all__ = [
    "Drawing",
    "FormatWarning",
    "InputError",
    "InputWarning",
    "NothingRecognisedError",
    "Score",
    "UnscanError",
    "UsageError",
    "json_schema",
    "pick_parts",
    "read",
    "split",
    "transpose",
    "write",
]

if TYPE_CHECKING:
    from exporters.formats import read, write
    from exporters.json import json_schema
    from exporters.model.drawing import Drawing
    from exporters.model.score import Score
    from exporters.model.score_parts import pick_parts, split
    from exporters.model.score_transposing import transpose
else:
    _HOMES = {
        "Drawing": "model.drawing",
        "Score": "model.score",
        "json_schema": "json",
        "pick_parts": "model.score_parts",
        "read": "formats",
        "split": "model.score_parts",
        "transpose": "model.score_transposing",
        "write": "formats",
    }

    def __getattr__(name: str) -> object:
        """Import on first use: building the model's classes would double `unscan --help`."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
