"""Tell letters from a drawing's own shapes, which the recogniser reads just as gladly."""

import re
import unicodedata

import numpy as np

from converter.drawing.lettering.glyphs import STOPS, UNREAD, Glyph, holes_in
from converter.drawing.lettering.marks import Marks
from converter.drawing.lettering.rows import Row

SURE_LETTER, SURE_ALONE = 0.5, 0.8  # confidences: in a word, and in a label of one or two
MIDDLE = 0.25  # of a letter's box, either way from its centre
MAX_TERMINAL = 0.72  # row heights
MAX_LETTER_WIDTH = 1.1  # of its height
MIN_ZERO_WIDTH = 0.45  # of its height
COIL_LOOPS = 5  # so many zeros and nothing else are a winding or a spring
MAX_ZERO_DIAGONAL = 1.65  # an ellipse has 1.41, and a box 2

# What lines, corners, holes and arrowheads are read as.
STROKES = "Il|/\\-_=—LTVvXx+Y<>()[]{}^~.,:;'\"`*°·"
ROUNDS = "Oo0CcDUunQ"
UNLOOPED = "12357CEFGHIJKLMNSTUVWXYZcfhklmnrstuvwxyz"
CORNERS = "7CFJLT"
TERMINALS = "0O9°\N{GREEK SMALL LETTER PHI}\N{GREEK CAPITAL LETTER PHI}"


def trimmed(glyphs: list[Glyph], row: Row, marks: Marks) -> list[Glyph]:
    """Without the ticks, dashes and scraps of line at either end."""

    is_latin = sum(_is_ideograph(glyph.character) for glyph in glyphs) == 1

    def is_stray(glyph: Glyph, outer: str) -> bool:
        members = row.members[list(glyph.members)]
        if glyph.character in outer or (is_latin and _is_ideograph(glyph.character)):
            return True
        if not len(members):
            return glyph.character in STROKES
        if glyph.character in TERMINALS and _is_terminal(glyph, row, marks):
            return True
        if glyph.character == UNREAD:
            return not (marks.shapely[members] & ~marks.touching[members]).any()
        is_doubtful = glyph.letter.confidence < SURE_LETTER or glyph.character in "|/\\-_+<>[]"
        return is_doubtful and bool(marks.touching[members].all())

    first, last = 0, len(glyphs)
    while first < last and is_stray(glyphs[first], " _·—,:;|"):
        first += 1
    while first < last and is_stray(glyphs[last - 1], " _·—|"):
        last -= 1
    text = "".join(glyph.character for glyph in glyphs[first:last])
    if dashes := re.fullmatch(r"(--+)?(.*?\d)(-*)", text):  # of a broken line through a number
        first, last = first + dashes.start(2), first + dashes.end(2)
    elif re.match(r"\.\D", text):  # dust
        first += 1
    return glyphs[first:last]


def _is_ideograph(character: str) -> bool:
    return any(unicodedata.east_asian_width(each) == "W" for each in character)


def _is_terminal(glyph: Glyph, row: Row, marks: Marks) -> bool:
    """A small ring that is not raised like a degree sign."""
    members = row.members[list(glyph.members)]
    is_ring = marks.rings[members] | marks.touching[members]
    is_small = marks.sizes[members] < MAX_TERMINAL * row.height
    is_low = row.framed(marks.centres[members]).imag > row.top + 0.4 * row.height
    return bool((is_ring & is_small & is_low).all())


def is_geometry(glyphs: list[Glyph], row: Row, marks: Marks) -> bool:
    """Whether a drawing's own shapes could have been read as this."""
    text = "".join(glyph.character for glyph in glyphs)
    members = row.members[[member for glyph in glyphs for member in glyph.members]]
    letters = [glyph for glyph in glyphs if glyph.character.isalnum()]
    if not letters or not marks.shapely[members].any() or _is_engraved(letters):
        return True
    if _is_column(letters):
        return True
    least = min(glyph.letter.confidence for glyph in letters)
    if any(map(_is_ideograph, text)):
        return len(set(text)) < 3 or least < SURE_ALONE  # boxes and crosses are all ideographs
    are_zeros = all(glyph.character == "0" for glyph in letters)
    if are_zeros and (len(text) == len(letters) >= COIL_LOOPS or not all(map(_is_oval, letters))):
        return True
    if len(letters) <= 2 and least < SURE_ALONE:
        return True
    if len(letters) == 1:
        return _is_lone_shape(letters[0], text, row, marks)
    is_plain = set(text) <= set(STROKES + ROUNDS + "1")
    is_pattern = len(set(text) - set(STOPS)) == 1 and "1" not in text and "0" not in text
    return is_plain and (is_pattern or bool(marks.touching[members].all()))


def _is_column(letters: list[Glyph]) -> bool:
    """Letters one above another make a row on their sides, which the recogniser still reads."""
    slim = [each.ink for each in letters if each.character not in "MWmw" and len(each.ink)]
    widths = [(np.ptp(ink.real) + 1) / (np.ptp(ink.imag) + 1) for ink in slim]
    return len(widths) > 1 and bool(np.quantile(widths, 0.25) > MAX_LETTER_WIDTH)


def _is_engraved(letters: list[Glyph]) -> bool:
    """Letters drawn in outline are cut into the part, and their shapes are to be kept."""
    unlooped = [each for each in letters if each.character in UNLOOPED and len(each.ink)]
    return len(unlooped) > 1 and all(holes_in(each.ink) for each in unlooped)


def _is_lone_shape(glyph: Glyph, text: str, row: Row, marks: Marks) -> bool:
    letter, own = glyph.character, row.members[list(glyph.members)]
    if letter in "IlOoXx" or not (letter.isascii() or letter in "Ø\N{GREEK CAPITAL LETTER OMEGA}"):
        return True
    if letter in "7FL" and _is_square_corner(glyph):
        return True
    others = np.setdiff1d(row.members, own)
    if letter in CORNERS and any(marks.bars[others] & (marks.sizes[others] > row.height / 2)):
        return True  # of a dashed outline
    is_plain = letter in STROKES + ROUNDS and letter != "0"
    return is_plain and (len(text) > 1 or any(marks.touching[own]))


def _is_square_corner(glyph: Glyph) -> bool:
    """A 7 or an F has ink in the middle of its box."""
    if not len(glyph.ink):
        return True
    x, y = (
        np.abs(v - (v.min() + v.max()) / 2) / (np.ptp(v) + 1)
        for v in (glyph.ink.real, glyph.ink.imag)
    )
    return not np.any(np.maximum(x, y) < MIDDLE)


def _is_oval(glyph: Glyph) -> bool:
    """A zero, unlike a slot or a box, is not slender and leaves two corners or more empty."""
    if not len(glyph.ink):
        return False
    x, y = glyph.ink.real, glyph.ink.imag
    width, height = np.ptp(x) + 1, np.ptp(y) + 1
    diagonal = min(np.ptp(x / width + y / height), np.ptp(x / width - y / height))
    return bool(width > MIN_ZERO_WIDTH * height and diagonal < MAX_ZERO_DIAGONAL)
