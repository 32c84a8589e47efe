"""Pitches, lengths, clefs and metres: what both a score and a correction of it speak of."""

STEPS = "CDEFGAB"
SEMITONES = (0, 2, 4, 5, 7, 9, 11)
