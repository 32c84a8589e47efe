"""Single signs, in the ASCII that stands for braille cells."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from music21 import chord, key, meter, note, pitch
from music21.braille import basic, lookup

from exporters.model.score import STEPS, Mark, Metre, Pitch, Value

DOT = "'"  # dot 3
ADDED = '"'  # dot 5, before what the transcriber adds; at the end of a line, the music hyphen
WORD = ">"
IN_ACCORD = "<>"
UPPER_DIGITS = str.maketrans("1234567890", "ABCDEFGHIJ")
BEFORE_NOTE = {
    "up-bow": "<'",
    "down-bow": "<B",
    "arpeggiate": ">K",
    "staccato": "8",
    "staccatissimo": ",8",
    "accent": ".8",
    "tenuto": "_8",
    "strong-accent": ";8",
    "trill-mark": "6",
    "turn": ",4",
    "inverted-turn": ",4L",
    "inverted-mordent": '"6',
    "mordent": '"6L',
}
AFTER_NOTE = {"fermata": "<L", "breath-mark": ">1"}
HAIRPIN_EDGES = {
    "crescendo": {"start": "C", "stop": "3"},
    "diminuendo": {"start": "D", "stop": "4"},
}
REPEATED, ALTERNATING = "^", "."  # a tremolo on one chord, and one between two
TREMOLO_VALUES = "BL1K'"  # in eighths, and so on down to 128ths
UNMEASURED_STROKES = 3
FINGERS = {"1": "A", "2": "B", "3": "L", "4": "1", "5": "K"}
ACCIDENTALS = {-2: "<<", -1: "<", 0: "*", 1: "%", 2: "%%"}
PUNCTUATION = {"-": "-", ";": "2", "&": "@&", '"': ",7"}  # music21 lacks these, or errs
# Letters that are no base letter with a mark. Any accent stands for the accent sign.
RESPELLED = {"œ": "oe", "æ": "ae", "þ": "th", "ø": "ó", "ł": "ĺ", "đ": "ď", "ð": "ď", "ħ": "ĥ"}
CAPITAL_WORD = ",,"
SHORTEST = Fraction(1, 32)

_CELLS = {sign: cell for cell, sign in lookup.ascii_chars.items()}


def in_ascii(cells: str) -> str:
    return "".join(lookup.ascii_chars[cell] for cell in cells)


def separator(following: str) -> str:
    """A dot 3 parts a word or a number from a cell that has dots in its left column."""
    return DOT if following and ord(_CELLS[following[0]]) & 0b111 else ""


def number(value: int) -> str:
    return str(value).translate(UPPER_DIGITS)


def octave_mark(written: Pitch) -> str:
    return in_ascii(basic.pitchToOctave(written.octave))


def needs_octave_mark(previous: Pitch | None, written: Pitch) -> bool:
    """Never at a second or third, always from a sixth, and between if the octave changes."""
    if previous is None:
        return True
    steps = abs(_degree(written) - _degree(previous))
    return steps >= 5 or (steps >= 3 and written.octave != previous.octave)


@cache
def note_sign(step: str, value: Value) -> str:
    """The cell of a note, or with no step of a rest, and its dots."""
    length = max(value.base, SHORTEST)
    if step:
        cells = basic.noteToBraille(note.Note(step, quarterLength=length), showOctave=False)
    else:
        cells = basic.restToBraille(note.Rest(quarterLength=length))
    return in_ascii(cells) + DOT * value.dots


@cache
def intervals(pitches: tuple[Pitch, ...], descending: bool) -> Sequence[str]:
    """The sign of each note after the written one, with its octave mark where it needs one."""
    naturals = [pitch.Pitch(f"{each.step}{each.octave}") for each in pitches]
    cells = basic.chordToBraille(chord.Chord(naturals), descending=descending, showOctave=False)
    return re.findall(r".*?[/+#903-]", in_ascii(cells)[1:])


def tremolo(mark: Mark, value: Value) -> str:
    """It names the value that is played, so flags count as strokes. It follows a pair's first."""
    if mark.edge == "stop":
        return ""
    flags = max(0, value.base.denominator.bit_length() - 1)
    strokes = int(mark.text or 1) or UNMEASURED_STROKES
    played = TREMOLO_VALUES[: flags + strokes][-1]
    return (ALTERNATING if mark.edge else REPEATED) + played


def signatures(fifths: int | None, outgoing: int, metre: Metre | None) -> str:
    cells = ""
    if fifths is not None:
        cancelled = key.KeySignature(outgoing) if outgoing and not fifths else None
        cells += basic.keySigToBraille(key.KeySignature(fifths), cancelled)
    if metre:
        time = meter.TimeSignature(f"{metre.beats}/{metre.unit}")
        time.symbol = metre.symbol or ""
        cells += basic.timeSigToBraille(time)
    return in_ascii(cells)


def words(text: str, losses: list[str], in_music: bool = False) -> str:
    """Uncontracted. Among the notes, words have no capitals and their full stop is a dot 3."""
    spelled = []
    for piece in re.findall(r"[^\W_]+|.", " ".join(unicodedata.normalize("NFKC", text).split())):
        try:
            spelled.append(PUNCTUATION.get(piece) or _word(piece, in_music))
        except (basic.BrailleBasicException, KeyError, ValueError):
            losses += ["words outside the Latin alphabet"] * piece.isalnum()
    return " ".join("".join(spelled).split())


def _word(word: str, in_music: bool) -> str:
    if len(word) > 1 and word.isalpha() and word.isupper() and not in_music:
        return CAPITAL_WORD + _word(word.lower(), in_music)
    plain = "".join(map(_respelled, word))
    return in_ascii(basic.wordToBraille(plain, in_music and not word.isdigit()))


def _respelled(letter: str) -> str:
    plain = RESPELLED.get(letter.lower())
    return letter if plain is None else plain.capitalize() if letter.isupper() else plain


def _degree(written: Pitch) -> int:
    return 7 * written.octave + STEPS.index(written.step)
