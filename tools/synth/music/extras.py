"""More signs and words for the blank parts of a crop, which cost as much to train on as notes."""

from itertools import pairwise
from random import Random

import cv2
import numpy as np

from converter.music.vocabulary import REPEAT_SIGNS, STAFF_SPACE
from tools.synth.music.chord_symbols import chord_diagram, chord_name
from tools.synth.music.compose import DYNAMICS, SYLLABLES, TEMPI, WORDS
from tools.synth.music.paint import FINE, Painter
from tools.synth.music.sheet import Glyph, Sheet, Text, line

MARKS_TRIED, STAFF_SIGNS_TRIED = 11, 7
CLEARANCE_SPACES = 0.3
# Dots and dashes are left out: only their place tells what they are.
_MARKS = [
    *(f"dynamic_{word}" for word in f"{DYNAMICS} p p p f f pp sf".split()),
    *(f"finger_{digit}" for digit in "0" + "12345" * 4),
    *(f"tuplet_{digit}" for digit in "333333336665524777991"),
    *["accent", "trill", "fermata", "pedal_down", "pedal_up", "inverted_mordent", "turn"] * 3,
    *["mordent", "marcato", "staccatissimo"] * 2,
    *["rest_quarter", "rest_quarter", "rest_8th"] * 3,
    *(f"pluck_{letter}" for letter in "pimaimaim"),
    *("segno", "coda", "up_bow", "down_bow"),
]
_CLEF_STEPS = [
    ("g", -2),
    ("f", 2),
    ("g", -2),
    ("f", 2),
    ("f", 2),
    ("c", 0),
    ("c", 2),
    ("c", -4),
    ("g_8vb", -2),
    ("g_8vb", -2),
    ("percussion", 0),
]
_ACCIDENTALS = "natural natural double_flat double_flat double_sharp"
_RESTS = "whole half quarter quarter quarter quarter 8th 8th 8th 8th 16th 16th 32nd"
_METRES = "2/4 2/4 3/4 3/4 3/4 4/4 6/8 6/8 3/8 9/8 2/2 3/2 6/4 5/4 7/8"


def fill_gaps(painter: Painter, sheet: Sheet) -> None:
    random, view = painter.random, painter.view
    gaps = _Gaps(painter)
    middles = sheet.middle_lines(view.centre - view.reach, view.centre + view.reach)
    for _ in range(STAFF_SIGNS_TRIED if middles else 0):
        ends = random.choice(middles).points
        x = view.centre.real + random.uniform(-1, 1) * view.reach.real
        if ends[0].real + 1 < x < ends[1].real - 1:
            gaps.place(_staff_signs(complex(x, ends[0].imag), random), may_cross_staves=True)
    for middle in middles:
        # Two bars are repeated by a sign on the barline between them.
        if abs(middle.points[1] - view.centre) < view.reach.real and random.random() < 0.1:
            gaps.straddle_barline(complex(middle.points[1]))
    for _ in range(MARKS_TRIED):
        x, y = random.uniform(-1, 1) * view.reach.real, random.uniform(-1, 1) * view.reach.imag
        at = view.centre + complex(x, y)
        if random.random() < 0.05:
            gaps.draw_diagram(at, random)
            continue
        if random.random() < 0.1:
            gaps.write(chord_name(at, random))
            continue
        if random.random() < 0.03:
            gaps.box_rehearsal_mark(at, random)
            continue
        if random.random() < 0.04:
            gaps.draw_glissando(at, random)
            continue
        if random.random() < 0.12:
            gaps.open_ending(at, random)
            continue
        if random.random() < 0.15:
            gaps.draw_hairpin(at, random)
            continue
        if random.random() < 0.25:
            gaps.write(_word(at, random), may_cross_staves=painter.style.handwritten)
            continue
        if random.random() < 0.03:
            digits = random.choice(("10", "11", "11", "12", "13", "14", "15"))
            gaps.place([Glyph(f"tuplet_{d}", at + 0.9 * n) for n, d in enumerate(digits)], False)
            continue
        name = random.choice(_MARKS)
        is_flipped = name in ("fermata", "marcato", "staccatissimo") and random.random() < 0.3
        gaps.place([Glyph(name, at, flipped=is_flipped)], random.random() < 0.15)


def _staff_signs(middle: complex, random: Random) -> list[Glyph]:
    choice = random.uniform(-0.25, 1)
    if choice < 0:
        name, step = random.choice(_ACCIDENTALS.split()), random.randint(-5, 5)
        attributes = {"step": str(step), "on_line": "no" if step % 2 else "yes"}
        return [Glyph(name, middle - 0.5j * step, attributes=attributes)]
    if choice < 0.35:
        name, step = random.choice(_CLEF_STEPS)
        scale = random.choice((1, 1, random.uniform(0.65, 0.85)))
        return [Glyph(f"clef_{name}", middle - 0.5j * step, scale, attributes={"step": str(step)})]
    if choice < 0.43:
        return [Glyph(random.choice(("time_common", "time_cut")), middle)]
    if choice < 0.52:
        return [Glyph(random.choice(("bar_repeat", *REPEAT_SIGNS)), middle)]
    if choice < 0.67:
        count, unit = random.choice(_METRES.split()).split("/")
        return [Glyph(f"time_{count}", middle - 1j), Glyph(f"time_{unit}", middle + 1j)]
    name = random.choice(_RESTS.split())
    drop = {"whole": -0.75, "half": -0.25, "16th": 0.4}.get(name, 0) + random.choice(
        (-1, 0, 0, 0, 1)
    )
    return [Glyph(f"rest_{name}", middle + 1j * drop, attributes={"dots": "0", "size": "full"})]


def _word(at: complex, random: Random) -> Text:
    words, role = random.choice(
        ((WORDS, "italic"), (WORDS, "italic"), (SYLLABLES, "plain"), (TEMPI, "bold"))
    )
    word = random.choice([word for word in words.split() if word[:2] not in ("ff", "p_", "f_")])
    return Text(word.replace("_", " "), at, random.uniform(1.9, 3), 0.5, role)


class _Gaps:
    """Paints things only where they touch nothing."""

    def __init__(self, painter: Painter) -> None:
        self.painter = painter
        lines = painter.masks.get("staff", np.zeros(painter.view.shape, np.uint8))
        self.is_off_lines = cv2.dilate(lines, np.ones((3, 1), np.uint8)) == 0

    def place(self, glyphs: list[Glyph], may_cross_staves: bool) -> None:
        shapes = [self.painter.style.shape(glyph.name, 0) for glyph in glyphs]
        if all(
            self._is_free(g.at + g.scale * s.low, g.at + g.scale * s.high, may_cross_staves)
            for g, s in zip(glyphs, shapes, strict=True)
        ):
            for glyph in glyphs:
                self.painter.add(glyph)

    def write(self, text: Text, may_cross_staves: bool = False) -> None:
        half = 0.26 * text.size * len(text.words)
        if self._is_free(
            text.at - half - 0.7j * text.size, text.at + half + 0.2j, may_cross_staves
        ):
            self.painter.add(text)

    def draw_hairpin(self, at: complex, random: Random) -> None:
        reach = complex(random.uniform(1.5, 7), random.uniform(0.3, 0.75))
        if self._is_free(at - reach, at + reach, False):
            along = random.choice((-1, 1)) * reach.real * complex(1, random.gauss(0, 0.03))
            mouth, point = at + along, at - along
            self.painter.add(
                line("hairpin", mouth - 1j * reach.imag, point, mouth + 1j * reach.imag)
            )

    def draw_glissando(self, at: complex, random: Random) -> None:
        """Or the line that leads a voice to another staff. Neither is a slur."""
        reach = complex(random.uniform(1, 4), random.uniform(0.6, 2.5))
        if self._is_free(at - reach, at + reach, True):
            reach = random.choice((reach, reach.conjugate()))
            self.painter.add(line("rule", at - reach, at + reach))

    def draw_diagram(self, at: complex, random: Random) -> None:
        items, reach = chord_diagram(at, random)
        if self._is_free(at - reach, at + reach, False):
            for item in items:
                self.painter.add(item)

    def box_rehearsal_mark(self, at: complex, random: Random) -> None:
        mark = random.choice((random.choice("ABCDEFGHP"), str(random.randint(1, 40))))
        reach = complex(0.55 + 0.7 * len(mark), 1.45) * random.uniform(0.95, 1.2)
        if self._is_free(at - reach, at + reach, False):
            corners = [at + corner for corner in (reach, reach.conjugate(), -reach)]
            corners += [at - reach.conjugate(), at + reach]
            for start, end in pairwise(corners):
                self.painter.add(line("rule", start, end, scale=1.4))
            self.painter.add(Text(mark, at + 0.9j, 2.7, 0.5, "bold"))

    def straddle_barline(self, at: complex) -> None:
        if all(self._is_free(at + x - 0.6 - 1j, at + x + 0.6 + 1j, True) for x in (-1.2, 1.2)):
            self.painter.add(Glyph("double_repeat", at))

    def open_ending(self, at: complex, random: Random) -> None:
        corner = at - complex(random.uniform(0.9, 1.8), random.uniform(1.1, 1.5))
        length, drop = random.uniform(5, 20), 1j * random.uniform(1.5, 2.8)
        if self._is_free(corner, corner + length + drop, False):
            self.painter.add(line("bracket", corner + drop, corner, corner + length))
            if random.random() < 0.5:
                self.painter.add(line("bracket", corner + length, corner + length + drop))
            self.painter.add(Glyph(f"ending_{random.choice('11112222234')}", at))
            self.painter.add(Text(random.choice("... "), at + 0.55 + 0.65j, 2.4, role="bold"))

    def _is_free(self, low: complex, high: complex, may_cross_staves: bool) -> bool:
        margin = CLEARANCE_SPACES * STAFF_SPACE * (1 + 1j)
        corners = self.painter.view(np.array((low, high))) + np.array((-margin, margin))
        left, top, right, bottom = np.maximum(corners.view(np.float64), 0).astype(int)
        box = np.s_[top:bottom, left:right]
        is_inked = self.painter.ink[FINE // 2 :: FINE, FINE // 2 :: FINE][box] > 0
        return not (is_inked & self.is_off_lines[box] if may_cross_staves else is_inked).any()
