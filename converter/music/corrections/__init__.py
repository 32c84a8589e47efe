"""Apply what a person says of a score: to its parts, to its systems' readings, or to the result."""

from converter.music.corrections.sorting import Corrections

__all__ = ["Corrections"]
