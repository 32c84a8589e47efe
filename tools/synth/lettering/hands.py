"""Set a row in one face, with one writer's slant, spacing, pen and unsteadiness."""

import re
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from converter.runtime.arrays import Gray
from tools.synth.lettering.alphabet import FRACTIONS
from tools.synth.lettering.faces import FAMILIES, Face, Glyph, Points, open_face

SUBPIXEL_BITS = 3
SUPERSCRIPTS = {"²": "2", "³": "3", "⁵": "5"}
SLASHABLE = re.compile(r"[A-Z]+\d\w*$")  # in such a name, Ø is a zero
SPARE_FACES = ("freehand", "DejaVuSans.ttf")  # for signs that a face lacks
Placed = tuple[Glyph, Points]


@dataclass(frozen=True)
class Hand:
    """Lengths are in heights of a capital."""

    face: Face
    slant: float
    width: float
    gap: float
    space: float
    pitch: float  # of a typewriter, or 0
    pen: float
    unsteadiness: float
    has_small_capitals: bool
    point_level: float  # some write the decimal point above the line
    point_squeeze: float  # or tuck it under the figures beside it
    slashes_zero: bool


def choose_hand(random: Random, text: str) -> Hand:
    letters = {each for each in text if each.isalpha() and each not in "ØΩµ"}
    while True:
        (family,) = random.choices(list(FAMILIES), [share for share, _ in FAMILIES.values()])
        face = open_face(random.choice(FAMILIES[family][1].split()))
        if letters <= face.keys():
            break
    is_free = family == "freehand" or (family != "typed" and random.random() < 0.2)
    leans = random.random() < (0.08 if family in ("serif", "typed", "engraved") else 0.35)
    gap = random.choices((0.04, 0.11, 0.2, 0.45), (2, 5, 3, 0.5))[0] * random.uniform(0.6, 1.4)
    is_heavy = family in ("freehand", "stencil") and random.random() < 0.22
    width = random.lognormvariate(0.25 if is_heavy else 0.07, 0.21)
    gap *= 0.4 if is_heavy else 0.55 if family == "serif" else 1
    return Hand(
        face,
        slant=random.uniform(0.12, 0.48) if leans else random.gauss(0, 0.035),
        width=float(np.clip(width, 0.65, 1.9)),
        gap=gap,
        space=random.uniform(0.3, 0.75) + gap,
        pitch=1.12 * face["o" if "o" in face else "O"][0].width + gap if family == "typed" else 0,
        pen=random.uniform(0.17, 0.3) if is_heavy else random.triangular(0.04, 0.2, 0.09),
        unsteadiness=random.uniform(0.015, 0.075) if is_free else random.uniform(0, 0.012),
        has_small_capitals=is_free and text.isupper() and random.random() < 0.2,
        point_level=random.uniform(0.15, 0.45) if is_free and random.random() < 0.2 else 0,
        point_squeeze=random.uniform(0, gap + 0.1) if is_heavy or is_free else 0,
        slashes_zero=bool(SLASHABLE.match(text)) and random.random() < 0.12,
    )


def set_row(random: Random, text: str, hand: Hand) -> tuple[list[Placed], float]:
    """The row's glyphs in their places, and its length."""
    placed: list[Placed] = []
    x = 0.0
    for before, character in zip(f" {text}", text, strict=False):
        if character == " ":
            x += hand.pitch or hand.space * random.uniform(0.85, 1.2)
            continue
        if character in FRACTIONS:
            glyphs, width = _fraction(random, FRACTIONS[character], hand)
        else:
            size, level = 1.0, hand.point_level if character == "." else 0.0
            if character in SUPERSCRIPTS:
                character, size, level = SUPERSCRIPTS[character], 0.58, random.uniform(0.45, 0.65)
            elif character == "0" and hand.slashes_zero:
                character = "Ø"
            elif hand.has_small_capitals and before.isalpha():
                size = 0.78
            glyph, points = _letter(random, character, hand, size)
            glyphs, width = [(glyph, points + 1j * level)], glyph.width * size
        room = max(width + hand.gap + (0 if glyphs[0][0].is_outline else hand.pen), hand.pitch)
        if character == "." and not hand.pitch:
            room -= 1.6 * hand.point_squeeze
        placed += [(glyph, points + x + (room - width) / 2) for glyph, points in glyphs]
        x += room + random.gauss(0, 0.7 * hand.unsteadiness)
    return [
        (glyph, points + points.real * (hand.width - 1) + (points.imag - 0.5) * hand.slant)
        for glyph, points in placed
    ], x * hand.width


def _letter(random: Random, character: str, hand: Hand, size: float) -> Placed:
    faces = (hand.face, *map(open_face, SPARE_FACES))
    glyph = random.choice(next(face[character] for face in faces if character in face))
    return bent_glyph(random, glyph, hand.unsteadiness, size)


def bent_glyph(random: Random, glyph: Glyph, unsteadiness: float, size: float) -> Placed:
    if unsteadiness < 0.006:
        return glyph, glyph.points * size
    # A random quadratic map moves, turns, stretches and bends the letter as a whole.
    a, b, c, d, e, f = (
        complex(random.gauss(0, unsteadiness), random.gauss(0, unsteadiness)) for _ in range(6)
    )
    middle = glyph.width / 2 + 0.5j
    z = glyph.points - middle
    mirrored = z.conj()
    bent = z * (1 + b + 1.3 * d * z + 1.3 * e * mirrored) + mirrored * (c + 1.3 * f * mirrored)
    if not glyph.is_outline and len(glyph.strokes) <= 4:
        for stroke in glyph.strokes[1:]:  # strokes overshoot, or fail to meet
            bent[stroke] += complex(random.gauss(0, 0.5), random.gauss(0, 0.5)) * unsteadiness
    return glyph, (bent + middle + 0.6 * a) * size


def _fraction(random: Random, fraction: tuple[int, int], hand: Hand) -> tuple[list[Placed], float]:
    size, is_oblique = random.uniform(0.55, 0.85), random.random() < 0.4
    rows = []
    for number in fraction:
        row, x = [], 0.0
        for digit in str(number):
            glyph, points = _letter(random, digit, hand, size)
            row.append((glyph, points + x))
            x += glyph.width * size + 0.14
        rows.append((row, x - 0.14))
    (above, above_width), (below, below_width) = rows
    if is_oblique:
        width = above_width + below_width + 0.36
        starts = 0.4j, above_width + 0.36 + (0.55 - size) * 1j
        bar = np.array([-0.2 - 0.1j, 0.22 + 1.1j]) + above_width + 0.17
    else:
        width, clear = max(above_width, below_width) + 0.14, random.uniform(0.1, 0.18)
        starts = (
            (width - above_width) / 2 + (0.5 + clear) * 1j,
            (width - below_width) / 2 + (0.5 - clear - size) * 1j,
        )
        bar = np.array([0, width]) + 0.5j
    placed = [(glyph, points + starts[0]) for glyph, points in above]
    placed += [(glyph, points + starts[1]) for glyph, points in below]
    return [*placed, (Glyph(bar, (slice(0, 2),), width, False), bar)], width


def draw(canvas: Gray, placed: list[Placed], origin: complex, size: complex, pen: float) -> None:
    """Ink is white. `size` is a capital's height in pixels, turned as the row is."""
    strokes = []
    for glyph, points in placed:
        moved = (points.conj() * size + origin) * (1 << SUBPIXEL_BITS)
        corners = moved.view(np.float64).reshape(-1, 2).astype(np.int32)
        own = [corners[stroke] for stroke in glyph.strokes]
        if glyph.is_outline:
            cv2.fillPoly(canvas, own, 255, cv2.LINE_8, SUBPIXEL_BITS)
        else:
            strokes += own
    thickness = max(round(pen * abs(size)) - 1, 1)
    cv2.polylines(canvas, strokes, False, 255, thickness, cv2.LINE_8, SUBPIXEL_BITS)
