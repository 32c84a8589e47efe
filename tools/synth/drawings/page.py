"""One generated page, and the truth about its ink."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from converter.drawing.ink.layers import TextRow
from converter.runtime.arrays import Floats32, Mask
from tools.synth.drawings import mechanical, notes, plans, schematics
from tools.synth.drawings.canvas import Canvas, Layer, Pen
from tools.synth.drawings.chance import Chance
from tools.synth.drawings.drafter import Drafter
from tools.synth.drawings.labels import write_labels
from tools.synth.drawings.paths import path, stepped
from tools.synth.drawings.style import choose_style
from tools.synth.drawings.wear import BILEVEL, PROCESSES, Wear

Motif = Callable[[Drafter, float], None]

ANYWHERE = plans.repeated_fittings, mechanical.tight_chain, notes.overprinted
SIDE = 640
INKS = (Layer.LINE, Layer.LETTERING, Layer.ARROWHEAD, Layer.SOLID, Layer.RULING)
AREAS = (Layer.TINT, Layer.HATCHED, Layer.DASHED)
# Nobody could restore a stroke that has worn away further than this from any trace of it.
RESTORABLE_PIXELS = 5


@dataclass(frozen=True)
class LabelledPage:
    darkness: Floats32
    masks: dict[Layer, Mask]  # each kind of ink reaches a pixel onto the bare paper beside it
    centre_lines: Floats32
    rows: list[TextRow]


def generate_page(seed: int, side: int = SIDE) -> LabelledPage:
    chance, canvas = Chance(seed), Canvas(side)
    style = choose_style(chance)
    skew = chance.choice((0, chance.gauss(0, 0.01), chance.gauss(0, 0.02), chance.gauss(0, 0.03)))
    skew = chance.uniform(-0.8, 0.8) if chance.odds(0.06) else skew
    drafter = Drafter(
        canvas, chance, style, side * (0.5 + 0.5j), cmath.rect(style.text_pixels, skew)
    )
    _compose(drafter, side / style.text_pixels)
    (process,) = chance.choices(list(PROCESSES), list(PROCESSES.values()))
    if process not in BILEVEL and chance.odds(0.6 if style.wobble else 0.1):
        _rule(drafter)
    wear = Wear(chance, side, style.medium.width)
    copy = wear.copied(process, canvas.darkness(*INKS), canvas.darkness(Layer.TINT))
    near_ink = _grown(copy > 0.08, RESTORABLE_PIXELS)
    centre_lines = canvas.coverage(Layer.CENTRE_LINE) * near_ink
    darkness = wear.scanned(wear.soiled(copy, process))
    return LabelledPage(darkness, _masks(canvas, copy, near_ink), centre_lines, canvas.rows)


def _compose(d: Drafter, side: float) -> None:
    chance = d.chance
    motifs: Sequence[Motif] = chance.choice(
        (mechanical.MOTIFS, mechanical.MOTIFS, plans.MOTIFS, schematics.MOTIFS)
    )
    motifs = (*plans.MOTIFS, *motifs) if chance.odds(0.25) else motifs
    for _ in range(chance.choice((0, 0, 0, 0, 1))):
        area = stepped(chance, side * chance.uniform(0.2, 0.8), side * chance.uniform(0.15, 0.6))
        d.at(chance.point(side / 2), chance.choice((1, 1j, chance.heading()))).fill_somehow(area)
    for _ in range(chance.randint(0, 5)):
        way = chance.quarter() if chance.odds(0.75) else chance.heading()
        rule = chance.point(side / 2) + way * path(-side, side * chance.uniform(0, 1))
        gap = 1j * way * d.pen_width * chance.scale(1.6, 8)
        for n in range(chance.choice((1, 1, 1, 2, 3))):
            d.any_line(rule + n * gap)
    cells = max(2, min(round(side / chance.uniform(13, 22)), 6))
    pitch, fullness = side / cells, chance.uniform(0.7, 1.3)
    places = pitch * (np.arange(cells) - (cells - 1) / 2)
    for place in (places + 1j * places[:, None]).ravel().tolist():
        if chance.odds(fullness):
            motif = chance.choice(notes.MOTIFS if chance.odds(0.27) else motifs)
            motif = chance.choice(ANYWHERE) if chance.odds(0.14) else motif
            motif(d.at(place + chance.point(pitch / 8)), pitch * chance.uniform(0.35, 0.55))
        if chance.odds(0.12):
            outline = stepped(chance, pitch * chance.uniform(0.4, 1.5), pitch * chance.random())
            d.at(place, chance.choice((1, 1j, chance.heading()))).dashed(outline)
        if chance.odds(0.36):
            chance.choice((notes.loose_words, notes.reference_numerals))(d.at(place), pitch / 2)
    write_labels(d)


def _rule(d: Drafter) -> None:
    """Squared, lined or graph paper, perhaps photographed at a slant."""
    chance, side = d.chance, d.canvas.side
    pitch, turn = chance.scale(8, 95), cmath.rect(1, chance.gauss(0, 0.03))
    pen = Pen(chance.scale(0.8, 2.6), chance.uniform(0.14, 0.55) * d.style.thin.darkness)
    heavy, every = Pen(1.4 * pen.width, 1.25 * pen.darkness), chance.choice((5, 10, 1000, 1000))
    for way in (turn, 1j * turn)[: 1 + chance.odds(0.65)]:
        fan = 1 + chance.gauss(0, 0.02)
        for n, offset in enumerate(np.arange(-side, side, pitch)):
            rule = way * path(1j * offset - side, 1j * offset * fan + side) + d.origin
            d.canvas.stroke(Layer.RULING, [rule], pen if n % every else heavy)


def _masks(canvas: Canvas, copy: Floats32, near_ink: Mask) -> dict[Layer, Mask]:
    own = {layer: (canvas.coverage(layer) > 0.25) & near_ink for layer in INKS}
    drawn = np.any([own[layer] for layer in INKS if layer != Layer.RULING], axis=0)
    masks = {layer: mask | (_grown(mask, 1) > drawn) for layer, mask in own.items()}
    blotted = (copy > 0.5) > np.any(list(masks.values()), axis=0)
    masks = {layer: mask | (_grown(mask, 1) & blotted) for layer, mask in masks.items()}
    return masks | {layer: canvas.coverage(layer) > 0.5 for layer in AREAS}


def _grown(mask: Mask, reach: int) -> Mask:
    square = np.ones((2 * reach + 1,) * 2, np.uint8)
    return np.asarray(cv2.dilate(mask.view(np.uint8), square)).view(np.bool_)
