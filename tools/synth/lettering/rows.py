"""One worn row, cropped as loosely as rows are found on a sheet."""

import cmath
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from converter.runtime.arrays import Gray
from converter.text.technical import HEIGHT, SQUEEZE, STRIDE
from converter.text.twins import TO_LATIN
from tools.synth.lettering.alphabet import FRACTIONS
from tools.synth.lettering.hands import choose_hand, draw, set_row
from tools.synth.lettering.leftovers import add_leftovers
from tools.synth.lettering.wear import add_clutter, add_shapes, scanned
from tools.synth.lettering.wording import Wording

CANVAS_ROWS = 2 * HEIGHT
CAPITAL_SHARES = (0.44, 0.76)  # of the crop's height
FRACTION_CAPITAL_SHARES = (0.36, 0.6)
SHAPES_SHARE = 0.025
UPSIDE_DOWN_SHARE = 0.025  # these say nothing, so that the right way up reads best
MIN_UPSIDE_DOWN_LETTERS = 3
NEIGHBOUR_SHARE = 0.15
TURNABLE = set("0123569 8HINOSXZlosxznudpbqMW.,-+=/()'Ø")


@dataclass(frozen=True)
class Row:
    gray: Gray
    text: str  # in the characters of `alphabet`


def make_row(random: Random) -> Row:
    text = Wording(random).row()
    hand = choose_hand(random, text)
    placed, length = set_row(random, text, hand)
    shares = CAPITAL_SHARES if FRACTIONS.keys().isdisjoint(text) else FRACTION_CAPITAL_SHARES
    capital = CANVAS_ROWS * random.uniform(*shares)
    left, after = (capital * random.uniform(0.05, 0.7) for _ in "lr")
    right = left + length * capital
    canvas = np.zeros((CANVAS_ROWS, round(right + after)), np.uint8)
    baseline = (CANVAS_ROWS + capital) / 2 + random.gauss(-0.02, 0.07) * capital
    rise = random.gauss(0, min(0.09, 0.04 * length)) * capital
    origin = complex(left, baseline - rise / 2)
    size = cmath.rect(capital, rise / (length * capital))
    pen = max(round(hand.pen * capital), 1)
    kind = random.random()
    if kind < SHAPES_SHARE:
        canvas, text = canvas[:, : 3 * CANVAS_ROWS].copy(), ""
        add_shapes(random, canvas, round(capital), pen)
    else:
        draw(canvas, placed, origin, size, hand.pen)
        if kind > 1 - UPSIDE_DOWN_SHARE and len(set(text) - TURNABLE) >= MIN_UPSIDE_DOWN_LETTERS:
            canvas, text = np.asarray(cv2.rotate(canvas, cv2.ROTATE_180), np.uint8), ""
        for side in -1, 1:
            if random.random() < NEIGHBOUR_SHARE:
                shift = complex(random.uniform(-2, 2), side * random.uniform(1.2, 1.6)) * capital
                draw(canvas, placed, origin + shift, size, hand.pen)
    box = round(left), round(baseline - capital), round(right), round(baseline)
    add_leftovers(random, canvas, box, pen)
    add_clutter(random, canvas, box, pen)
    steps = max(round(canvas.shape[1] / 2 * SQUEEZE / STRIDE), 2)
    return Row(scanned(random, canvas, capital, (steps * STRIDE, HEIGHT)), text.translate(TO_LATIN))
