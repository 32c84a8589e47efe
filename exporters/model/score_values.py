"""Pitches, lengths, clefs and metres: what both a score and a correction of it speak of."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

STEPS = "CDEFGAB"
SEMITONES = (0, 2, 4, 5, 7, 9, 11)


@dataclass(frozen=True, slots=True)
class Pitch:
    """As MusicXML has it: octave clefs and lines are applied, a part's transposition is not."""

    step: str  # one of STEPS
    octave: int  # middle C starts octave 4
    alter: int = 0  # semitones

    @classmethod
    def on(cls, degree: int, alter: int = 0) -> "Pitch":
        return cls(STEPS[degree % 7], degree // 7, alter)

    @classmethod
    def of_key(cls, key: int) -> "Pitch":
        """From a MIDI key. A black one is spelt as a sharp."""
        alter = int(key % 12 not in SEMITONES)
        return cls(STEPS[SEMITONES.index((key - alter) % 12)], key // 12 - 1, alter)

    @property
    def degree(self) -> int:
        """Its white key, counted from C0."""
        return 7 * self.octave + STEPS.index(self.step)

    @property
    def midi(self) -> int:
        return 12 * (self.octave + 1) + SEMITONES[STEPS.index(self.step)] + self.alter


@dataclass(frozen=True, slots=True)
class Value:
    """A written length. `actual` such notes take the time of `normal`: 3 and 2 in a triplet."""

    base: Fraction  # in quarters, a power of two: 8 for a breve, 1/16 for a 64th
    dots: int = 0
    actual: int = 1
    normal: int = 1

    @property
    def quarters(self) -> Fraction:
        if not self.dots and self.actual == self.normal:
            return self.base
        dotted = self.base * (2 - Fraction(1, 2**self.dots))
        return dotted * self.normal / self.actual


@dataclass(frozen=True, slots=True)
class Clef:
    sign: Literal["G", "F", "C", "percussion", "TAB"]
    line: int  # from the bottom line, which is 1
    octave: int = 0  # -1 for an 8 below


@dataclass(frozen=True, slots=True)
class Metre:
    beats: int
    unit: int
    symbol: Literal["common", "cut"] | None = None
    printed: bool = True

    @property
    def quarters(self) -> Fraction:
        return Fraction(4 * self.beats, self.unit)
