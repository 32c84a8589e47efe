"""Music braille as ASCII, ready for an embosser or a display.

music21 spells the notes, intervals, signatures and words. Bars and pages are put together here,
since its own layout drops repeats, grace notes and the ties of chords without a word.
"""

from exporters.braille.document import braille_bytes

__all__ = ["braille_bytes"]
