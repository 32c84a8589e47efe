"""Readings in a musician's words, for a person who has to choose among them."""

from exporters.model.score import Clef, Metre, Pitch, Value

LENGTHS = dict(
    zip((16, 8, 4, 2, 1, 0.5), ["long", "breve", "whole", "half", "quarter", "eighth"], strict=True)
)
LENGTHS |= {1 / 4: "16th", 1 / 8: "32nd", 1 / 16: "64th", 1 / 32: "128th"}
DOTS = ("", "dotted ", "double-dotted ", "triple-dotted ")
SIGNS = {-2: "♭♭", -1: "♭", 0: "", 1: "♯", 2: "♯♯"}
ACCIDENTALS = {
    None: "no accidental",
    -2: "double flat",
    -1: "flat",
    0: "natural",
    1: "sharp",
    2: "double sharp",
}
CLEFS = {
    ("G", 2): "treble",
    ("F", 4): "bass",
    ("C", 1): "soprano",
    ("C", 3): "alto",
    ("C", 4): "tenor",
    ("percussion", 2): "percussion",
    ("TAB", 5): "tablature",
}
OCTAVES = {-1: ", an octave lower", 0: "", 1: ", an octave higher"}


def length(value: Value, is_rest: bool) -> str:
    return f"{DOTS[value.dots]}{LENGTHS[float(value.base)]} {'rest' if is_rest else 'note'}"


def pitch(pitch: Pitch) -> str:
    return f"{pitch.step}{SIGNS[pitch.alter]}{pitch.octave}"


def clef(clef: Clef) -> str:
    name = CLEFS.get((clef.sign, clef.line))
    return (f"{name} clef" if name else f"{clef.sign} clef on line {clef.line}") + OCTAVES[
        clef.octave
    ]


def key(fifths: int) -> str:
    sign = "sharp" if fifths > 0 else "flat"
    return f"{abs(fifths)} {sign}{'s' * (abs(fifths) > 1)}" if fifths else "no sharps or flats"


def metre(metre: Metre) -> str:
    return f"{metre.symbol} time" if metre.symbol else f"{metre.beats}/{metre.unit}"
