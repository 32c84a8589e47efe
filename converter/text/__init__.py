"""Read upright lines of lettering. Finding them is the caller's job."""

from converter.text.reading import Letter, Reading, Word
from converter.text.recogniser import glance, read_lines

__all__ = ["Letter", "Reading", "Word", "glance", "read_lines"]
