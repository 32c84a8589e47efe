"""The front half: pixels in, documents out."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

# onnxruntime keeps a device id and queues reports unless this is set before it is imported.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

__all__ = ["correct", "read_drawing", "read_pictures", "read_score", "read_underlay"]

if TYPE_CHECKING:
    from converter.conversion.correcting import correct
    from converter.read import read_drawing, read_pictures, read_score, read_underlay
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that `unscan --help` does not wait for numpy."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = "conversion.correcting" if name == "correct" else "read"
        return getattr(import_module(f"{__name__}.{home}"), name)

    def __dir__() -> list[str]:
        return __all__
