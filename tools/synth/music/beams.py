"""Telling each beam its place in its stack, so that any spacing can be painted later."""

import numpy as np

from converter.music.vocabulary import STEM_END
from tools.synth.music.sheet import Item, Region, Stroke

PITCH_SPACES = 0.75  # from beam to beam, as sheets hold them
WIDEST_PITCH_SPACES = 1.2
OVERHANG_SPACES = 0.15


def rank_beams(items: list[Item]) -> None:
    """Also moves the ends of stems that stop at an inner beam, as French ones do, to the outer."""
    beams = [item for item in items if isinstance(item, Stroke) and item.role == "beam"]
    if not beams:
        return
    starts, ends = np.array([beam.points for beam in beams]).T
    slopes = (ends - starts).imag / np.maximum((ends - starts).real, 1e-3)
    for tip in items:
        if not (isinstance(tip, Region) and tip.name == STEM_END):
            continue
        if tip.attributes["joint"] in ("plain", "flag"):
            continue
        count, x = int(tip.attributes["beams"]), tip.at.real
        inward = 1 if tip.attributes["direction"] == "up" else -1
        heights = starts.imag + slopes * (x - starts.real)
        is_over = (starts.real - OVERHANG_SPACES < x) & (x < ends.real + OVERHANG_SPACES)
        distances = np.where(is_over, np.abs(heights - tip.at.imag), np.inf)
        stack = [
            n for n in np.argsort(distances)[:count] if distances[n] < WIDEST_PITCH_SPACES * count
        ]
        if not stack:
            continue
        outer, *inner = sorted(stack, key=lambda n: inward * heights[n])
        if inward * (tip.at.imag - heights[outer]) > 0.2:
            tip.at = complex(x, heights[outer] - 0.2 * inward)
            tip.corners = (tip.corners[0], tip.at + 0.06)
        for rank, n in enumerate(inner, 1):
            if not beams[n].rank and not beams[outer].rank:
                beams[n].rank = inward * rank
                pitch = PITCH_SPACES * beams[n].scale
                beams[n].points += 1j * (heights[outer] + beams[n].rank * pitch - heights[n])
