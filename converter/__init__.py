"""The front half: pixels in, documents out."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from converter.read import read_drawing, read_pictures, read_score

__all__ = ["read_drawing", "read_pictures", "read_score"]


def __getattr__(name: str) -> object:
    """Import on first use, so that `unscan --help` does not wait for numpy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from converter import read

    return getattr(read, name)
