"""The habits of one drawing office."""

from dataclasses import dataclass, replace

from tools.synth.drawings.canvas import Pen
from tools.synth.drawings.chance import Chance
from tools.synth.drawings.hand import Hand, choose_hand


@dataclass(frozen=True)
class Style:
    """Lengths are in text heights unless they say otherwise."""

    text_pixels: float
    thin: Pen
    medium: Pen
    thick: Pen
    hands: tuple[Hand, Hand]
    text_darkness: float
    overprinting: float  # the share of rows that are written even where lines cross them
    wobble: float  # of a freehand line, in hundredths of the length of its waves
    leading: float
    lift: float  # from a line to the middle of the row that stands on it
    arrow: str
    arrow_length: float
    arrow_spread: float
    dot_pens: float
    terminator: str  # of a dimension line
    fill_weights: tuple[float, float, float, float]  # of none, hatch, solid and tint


def choose_style(chance: Chance) -> Style:
    """At the size to which the product scales a sheet, give or take a wrong guess at its pen."""
    freehand = chance.odds(0.14)
    pen = chance.scale(1.0, 2.8)
    text_pens = chance.scale(3.3, 15) if chance.odds(0.9) else chance.scale(13, 25)
    text_pixels = max(pen * text_pens, chance.uniform(4.8, 7))
    hands = [choose_hand(chance, freehand) for _ in range(2)]
    if chance.odds(0.3):  # a plotter letters with the pen that it draws with
        weight = min(pen * chance.uniform(0.5, 1.1) / text_pixels, 0.2)
        hands = [replace(hand, weight=weight) for hand in hands]
    return Style(
        text_pixels,
        thin=Pen(max(pen * chance.uniform(0.4, 1), 0.7), min(chance.uniform(0.4, 1.8), 1)),
        medium=Pen(pen, min(chance.uniform(0.75, 1.5), 1)),
        thick=Pen(pen * chance.scale(1, 2.8)),
        hands=(hands[0], hands[1]),
        text_darkness=min(chance.uniform(0.5, 1.8), 1),
        overprinting=chance.choice((0.3, 0.45, 0.45, 1)),
        wobble=chance.uniform(0.4, 1.8) if freehand else 0,
        leading=chance.scale(1.17, chance.choice((1.5, 2.1))),
        lift=chance.uniform(0.5, 1.1),
        arrow=chance.choice(("filled",) * 6 + ("barbed", "open", "open", "hollow")),
        arrow_length=max(chance.uniform(0.6, 1.5), 4 * pen / text_pixels),
        arrow_spread=chance.scale(0.12, 0.38),
        dot_pens=chance.uniform(2.3, 5),
        terminator=chance.choice(("arrow",) * 6 + ("tick", "tick", "dot", "ring")),
        fill_weights=(4, 3, chance.choice((0.2, 2)), chance.choice((0, 0, 9))),
    )
