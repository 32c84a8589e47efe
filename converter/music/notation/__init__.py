"""The spelling level: candidates that fit together become chords, signatures and marks."""

from converter.music.notation.model import PageNotation
from converter.music.notation.page import read_notation

__all__ = ["PageNotation", "read_notation"]
