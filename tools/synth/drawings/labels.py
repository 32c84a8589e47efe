"""Write the waiting rows where there is room, and now and then where there is none."""

import cv2
import numpy as np

from converter.drawing.ink.layers import TextRow
from tools.synth.drawings.canvas import Canvas, Layer, Pen
from tools.synth.drawings.drafter import Drafter, Label
from tools.synth.drawings.paths import box

# Shares of a row's box that lie on other ink.
TOUCHING, CROSSED = 0.03, 0.32
LEAST_STROKE_PIXELS = 0.7


def write_labels(drafter: Drafter) -> None:
    canvas, chance = drafter.canvas, drafter.chance
    for label in sorted(drafter.labels, key=lambda label: not label.is_fixed):
        across = np.linspace(-0.5, 0.5, int(8 * label.length) + 5) * (label.length + 0.3)
        probes = label.middle + label.up_scale * (across + 1j * np.linspace(-0.5, 0.5, 8)[:, None])
        x, y = probes.real.astype(int), probes.imag.astype(int)
        on_page = (np.minimum(x, y) >= 0) & (np.maximum(x, y) < canvas.side)
        if not on_page.any() or canvas.written[y[on_page], x[on_page]].any():
            continue
        if canvas.share_inked(probes[on_page], Layer.SOLID, Layer.ARROWHEAD) > TOUCHING:
            continue
        inked = canvas.share_inked(probes[on_page], Layer.LINE)
        is_bearable = inked < CROSSED and (
            label.is_fixed or chance.odds(drafter.style.overprinting)
        )
        if inked > TOUCHING and not is_bearable:
            if chance.odds(0.5):
                continue
            margin = chance.uniform(0.2, 0.9)
            canvas.erase(
                [label.middle + label.up_scale * box(0, label.length + margin, 1 + margin)]
            )
        _write(canvas, label, drafter.style.text_darkness)


def _write(canvas: Canvas, label: Label, darkness: float) -> None:
    height, hand = abs(label.up_scale), label.hand
    for paths, is_stroked in label.marks:
        placed = [label.middle + label.up_scale * each for each in paths]
        if is_stroked:
            pen = Pen(max(hand.weight * height, LEAST_STROKE_PIXELS), darkness)
            canvas.stroke(Layer.LETTERING, placed, pen)
        else:
            canvas.fill(Layer.LETTERING, placed, darkness)
            if hand.emboldening:
                canvas.stroke(Layer.LETTERING, placed, Pen(hand.emboldening * height, darkness))
    half = label.up_scale * max(label.length, 0.3) / 2
    canvas.rows.append(TextRow(label.middle - half, label.middle + half, height, 1.0))
    taken = label.middle + label.up_scale * box(0, label.length + 1.2, 1 - 2 / height)
    corners = np.column_stack([taken.real, taken.imag]).round().astype(np.int32)
    cv2.fillPoly(canvas.written, [corners], (1,))
