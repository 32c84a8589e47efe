"""One way of lettering, and a row of text set in it."""

import cmath
from dataclasses import dataclass

import numpy as np

from converter.runtime.arrays import Points
from tools.synth.drawings import faces
from tools.synth.drawings.chance import Chance
from tools.synth.drawings.paths import path
from tools.synth.drawings.wording import STACK

FALLBACK_FACE = "unicode.lff"
# Each mark is some paths, and whether they are strokes rather than the outline of a shape.
Mark = tuple[list[Points], bool]


@dataclass(frozen=True)
class Hand:
    """Lengths are in heights of a capital."""

    face: faces.Face
    weight: float  # of a stroke
    emboldening: float  # of an outline
    stretch: float
    slant: float
    tracking: float
    space: float
    tremor: float
    capitals: bool
    is_cyrillic: bool


def choose_hand(chance: Chance, freehand: bool) -> Hand:
    families = (
        faces.STROKED,
        faces.DRAFTED,
        faces.PRINTED,
        faces.TYPED,
        faces.WRITTEN,
        faces.ORNATE,
    )
    (family,) = chance.choices(families, (5, 0.5, 0, 0, 5, 1) if freehand else (7, 4, 4, 1.6, 1, 1))
    face = faces.load_face(chance.choice(family))
    is_drawn = family in (faces.STROKED, faces.WRITTEN)
    shaky = freehand or (is_drawn and chance.odds(0.45))
    return Hand(
        face,
        weight=chance.scale(0.05, 0.12 if family is faces.ORNATE else 0.23),
        emboldening=chance.uniform(0.02, 0.09) * chance.odds(0.3),
        stretch=chance.scale(0.7, 1.55) if is_drawn else chance.scale(0.85, 1.15),
        slant=chance.uniform(-0.08, 0.42) * chance.odds(0.4 if is_drawn else 0.08),
        tracking=chance.uniform(0.2, 0.7) if chance.odds(0.07) else chance.uniform(-0.08, 0.12),
        space=chance.uniform(0.35, 0.85),
        tremor=chance.uniform(0.02, 0.085 if freehand else 0.055) * shaky,
        capitals=chance.odds(0.25 if family in (faces.TYPED, faces.ORNATE) or freehand else 0.6),
        is_cyrillic=face.glyph("ж") is not None and chance.odds(0.25),
    )


def set_row(chance: Chance, hand: Hand, text: str) -> tuple[list[Mark], float]:
    """The marks of a row whose middle is at 0, and its length."""
    marks: list[Mark] = []
    x = 0.0
    for word in (text.upper() if hand.capitals else text).split():
        if STACK in word:
            x = _set_fraction(chance, hand, word, x, marks)
        else:
            x = _set_word(chance, hand, word, x + 0.5j, 1, marks)
        x += hand.space + hand.tracking
    if not marks:
        return [], 0
    across = np.concatenate([each for paths, _ in marks for each in paths]).real
    middle = (across.min() + across.max()) / 2
    return [([p - middle for p in paths], stroked) for paths, stroked in marks], float(
        np.ptp(across)
    )


def _set_word(
    chance: Chance, hand: Hand, word: str, start: complex, size: float, marks: list[Mark]
) -> float:
    """Add the marks of a word, and say where it ends."""
    for character in word:
        face = hand.face if hand.face.glyph(character) else faces.load_face(FALLBACK_FACE)
        if glyph := face.glyph(character):
            paths = _shaken(chance, glyph.paths, hand.tremor) if hand.tremor else glyph.paths
            shaped = [p.real * hand.stretch + p.imag * (1j - hand.slant) for p in paths]
            marks.append(([np.asarray(start + size * each) for each in shaped], face.is_stroked))
            start += size * (glyph.advance * hand.stretch + hand.tracking)
            start += chance.gauss(0, hand.tremor)
    return start.real


def _set_fraction(chance: Chance, hand: Hand, word: str, x: float, marks: list[Mark]) -> float:
    above, below = word.split(STACK, 1)
    figures = below.rstrip("\"'.,:)-= ")
    size = chance.uniform(0.6, 0.95)
    if chance.odds(0.5):
        ends = [
            _set_word(chance, hand, part, complex(x, y), size, marks)
            for part, y in ((above, -0.18), (figures, size + 0.18))
        ]
        end = max(ends)
        marks.append(([path(x - 0.1, end)], True))
    else:
        middle = _set_word(chance, hand, above, x + 0.05j, size, marks)
        marks.append(([path(middle - 0.4 + 0.65j, middle + 0.4 - 0.65j)], True))
        end = _set_word(chance, hand, figures, middle + 0.2 + 0.75j, size, marks)
    return _set_word(chance, hand, below[len(figures) :], end + 0.5j, 1, marks)


def _shaken(chance: Chance, paths: list[Points], tremor: float) -> list[Points]:
    """No hand makes a letter twice alike."""
    turn = cmath.rect(1 + chance.gauss(0, 1.3 * tremor), chance.gauss(0, 1.3 * tremor))
    shift, sway = chance.point(1.2 * tremor), chance.point(1.5 * tremor)
    wave, phase = chance.heading() * chance.uniform(3, 7), chance.uniform(0, 7)
    return [turn * p + shift + sway * np.sin((p * wave).real + phase) for p in paths]
