"""One worn row, cropped as `converter.music.words.strips` crops it."""

from dataclasses import replace
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from converter.music.words.reading import CHORD_STRETCH
from converter.music.words.strips import ABOVE, BELOW, MARGIN, WIDEST_GAP
from converter.runtime.arrays import Gray
from converter.text.technical import HEIGHT, STRIDE
from converter.text.twins import TO_LATIN
from tools.synth.lettering.faces import Face, Glyph
from tools.synth.lettering.hands import Placed, bent_glyph, draw
from tools.synth.lettering.rows import CANVAS_ROWS, Row
from tools.synth.lettering.wear import add_clutter, scanned
from tools.synth.score_words import wording
from tools.synth.score_words.alphabet import CHARACTERS
from tools.synth.score_words.chords import HouseStyle, Sort, figure
from tools.synth.score_words.faces import FAMILIES, LIGATURES, engraved_signs, open_face, strokes

# Each kind of row has its share, and the shares of the families in the order of FAMILIES.
KINDS = {
    "chords": (0.44, (11, 1, 9, 9, 35, 35)),
    "cyrillic": (0.21, (76, 5, 17, 0, 2, 0)),
    "latin": (0.22, (68, 7, 12, 3, 8, 2)),
    "remark": (0.07, (35, 30, 8, 9, 12, 6)),
    "figures": (0.06, (75, 10, 5, 0, 5, 5)),
}
WRITTEN = ("written", "freehand")
LEARNT_AS = str.maketrans("♭♯", "b#") | TO_LATIN
SMALLEST_CAPITAL_PIXELS = 9
CLUTTER_SHARE = 0.1
WEAR = 0.75  # raised figures are small, and would not outlive all that a drawing's capitals do
BOLD_FIGURES_SHARE = 0.6
LIGATURE_SHARE = 0.7
ALWAYS_DRAWN = "△°ø"  # few text fonts have these as a chord symbol has them


class Hand(NamedTuple):
    """Lengths are in heights of a capital."""

    face: Face
    slant: float
    width: float
    gap: float
    pen: float
    unsteadiness: float


def make_row(random: Random) -> Row:
    (kind,) = random.choices(list(KINDS), [share for share, _ in KINDS.values()])
    while True:
        (family,) = random.choices(list(FAMILIES), KINDS[kind][1])
        sorts = _sorts(random, kind, family in (*WRITTEN, "jazz"))
        hand = _hand(random, family, kind)
        text = "".join(sort.character for sort in sorts)
        is_known = set(text.translate(LEARNT_AS)) <= set(CHARACTERS)
        if is_known and set(text) - {" ", "\\"} <= hand.face.keys():
            if kind == "latin" and family not in WRITTEN and random.random() < LIGATURE_SHARE:
                sorts = list(map(Sort, _ligatured(text, hand.face)))
            return Row(_picture(random, _set(random, sorts, hand), hand), text.translate(LEARNT_AS))


def _sorts(random: Random, kind: str, is_written: bool) -> list[Sort]:
    if kind == "figures":
        return figure(random)
    if kind == "chords":
        style = HouseStyle(random, is_written)
        return [sort for _ in range(random.randint(1, 3)) for sort in (Sort(" "), *style.symbol())][
            1:
        ]
    words = {"cyrillic": wording.cyrillic_lyric, "latin": wording.latin_lyric}
    return list(map(Sort, words.get(kind, wording.remark)(random)))


def _ligatured(text: str, face: Face) -> str:
    for letters, ligature in LIGATURES.items():
        text = text.replace(letters, ligature) if ligature in face else text
    return text


def _enlarged(glyph: Glyph) -> Glyph:
    """To the height of a capital."""
    points = (glyph.points - 1j * glyph.points.imag.min()) / np.ptp(glyph.points.imag)
    return replace(glyph, points=points, width=float(points.real.max()))


def _hand(random: Random, family: str, kind: str) -> Hand:
    face, is_written = open_face(random.choice(FAMILIES[family].split())), family in WRITTEN
    if kind in ("chords", "figures"):
        drawn = ALWAYS_DRAWN + "♭♯♮-" * is_written
        digits = "0123456789" * (kind == "figures" and random.random() < BOLD_FIGURES_SHARE)
        typeset = [_enlarged(glyph) for glyph in face.get("ø", [])] * (not is_written)
        face = face | {sign: engraved_signs()[sign] for sign in "♭♯♮" + digits}
        face |= {sign: strokes()[sign] for sign in drawn}
        face["ø"] = face["ø"] + 3 * typeset
        if random.random() < 0.15:
            face |= {"♭": face["b"], "♯": face.get("#", face["♯"])}
    stretch = CHORD_STRETCH if kind == "chords" else 1.0
    if is_written:
        slant, width = random.gauss(0.08, 0.15), stretch * random.lognormvariate(-0.04, 0.22)
        pen, unsteadiness = random.triangular(0.04, 0.17, 0.07), random.uniform(0.02, 0.085)
        return Hand(face, slant, width, random.uniform(-0.03, 0.25), pen, unsteadiness)
    gap = (
        random.triangular(-0.01, 0.16, 0.05)
        + 0.05 * (family == "sans")
        - 0.08 * (family == "italic")
    )
    width, pen = stretch * random.lognormvariate(-0.02, 0.1), random.uniform(0.05, 0.12)
    return Hand(face, random.gauss(0, 0.015), width, gap, pen, random.uniform(0, 0.012))


def _set(random: Random, sorts: list[Sort], hand: Hand) -> list[Placed]:
    placed: list[Placed] = []
    x = 0.0
    for character, size, level in sorts:
        if character == " ":
            x += random.choice((WIDEST_GAP, WIDEST_GAP, random.uniform(0.27, WIDEST_GAP + 0.2)))
        elif character == "\\":
            stroke = x + np.array([-0.55 + random.uniform(0.5, 1.1) * 1j, 0.1 + 0.85j])
            placed.append((Glyph(stroke, (slice(0, 2),), 0, False), stroke))
        else:
            size *= random.lognormvariate(0, 1.5 * hand.unsteadiness)
            glyph = random.choice(hand.face[character])
            glyph, points = bent_glyph(random, glyph, hand.unsteadiness, size)
            x -= random.uniform(0, 0.12) * (level > 0.3)  # what is raised is tucked in
            placed.append((glyph, points + complex(x, level)))
            x += glyph.width * size + hand.gap + hand.pen * (not glyph.is_outline)
            x += random.gauss(0, hand.unsteadiness + 0.012)
    return [(g, p + p.real * (hand.width - 1) + p.imag * hand.slant) for g, p in placed]


def _picture(random: Random, placed: list[Placed], hand: Hand) -> Gray:
    points = np.concatenate([points for _, points in placed])
    highest, lowest = points.imag.max(), points.imag.min()
    # A row's height and baseline are only estimates, and a long row has taller letters elsewhere.
    height = max(random.choice((1, highest)), 0.6) * random.lognormvariate(0, 0.07)
    baseline = random.gauss(0, 0.03 + hand.unsteadiness)
    top = max(baseline + ABOVE * height, highest + MARGIN * height)
    bottom = min(baseline - BELOW * height, lowest - MARGIN * height)
    top += random.expovariate(4) * (random.random() < 0.25)
    bottom -= random.expovariate(5) * (random.random() < 0.2)
    capital = CANVAS_ROWS / (top - bottom)
    left, after = (capital * random.uniform(0.2, 0.4) for _ in "lr")
    right = left + np.ptp(points.real) * capital
    canvas = np.zeros((CANVAS_ROWS, round(right + after)), np.uint8)
    origin = complex(left - points.real.min() * capital, top * capital)
    draw(canvas, placed, origin, capital, hand.pen)
    if hand.unsteadiness > 0.02 and random.random() < 0.25:  # a broad nib
        nib = np.eye(random.randint(2, 4), dtype=np.uint8)[::-1]
        canvas = np.asarray(cv2.dilate(canvas, nib), np.uint8)
    if random.random() < CLUTTER_SHARE:
        box = round(left), round(origin.imag - capital), round(right), round(origin.imag)
        add_clutter(random, canvas, box, max(round(hand.pen * capital), 1))
    steps = max(round(canvas.shape[1] / 2 / STRIDE), 2)
    return scanned(
        random, canvas, WEAR * capital, (steps * STRIDE, HEIGHT), SMALLEST_CAPITAL_PIXELS
    )
