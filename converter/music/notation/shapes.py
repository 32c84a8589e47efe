"""Heads that are not ovals: crosses, slashes, and the shape notes of hymn books."""

from collections.abc import Mapping
from itertools import product

from converter.music import thresholds
from converter.music.layout.model import Staff
from converter.music.notation.model import Head
from converter.music.odds import cost_of, share
from converter.symbols.evidence import Candidate
from exporters.model.score import HeadShape

MARKED: dict[str, HeadShape] = {"cross": "x", "circled_cross": "circle-x", "slash": "slash"}
DRUM_SHAPES: dict[str, HeadShape] = {"diamond": "diamond", "triangle": "triangle"}
SYLLABLES: dict[str, HeadShape] = {"triangle": "do", "diamond": "mi", "square": "la"}
SYLLABLES |= {"re": "re", "fa": "fa", "ti": "ti"}
# The shape of each degree of the scale, in Aikin's books and in the Sacred Harp.
SEVEN_SHAPES = ("triangle", "re", "diamond", "fa", "round", "square", "ti")
FOUR_SHAPES = ("fa", "round", "square", "fa", "round", "square", "diamond")
SHAPE_NOTES_COST = 6.0  # of a staff's having them at all


def name_shapes(staff: Staff, heads: Mapping[Head, Candidate]) -> None:
    if staff.kind != "percussion" and (scale := _scale_of_shapes(heads)):
        for head in heads:
            head.shape = SYLLABLES.get(scale[head.step % 7])
        return
    known = MARKED | DRUM_SHAPES if staff.kind == "percussion" else MARKED
    for head, symbol in heads.items():
        head.shape = known.get(_shape_of(symbol))


def _scale_of_shapes(heads: Mapping[Head, Candidate]) -> tuple[str, ...] | None:
    """A blot may have any shape, so shape notes are believed only if they follow a scale."""
    sure = {head: symbol for head, symbol in heads.items() if head.weight > thresholds.LIKELY}

    def cost(scale: tuple[str, ...]) -> float:
        return sum(cost_of(each.chance("shape", scale[h.step % 7])) for h, each in sure.items())

    ovals = cost(("round",) * 7)
    if ovals < SHAPE_NOTES_COST:
        return None
    scales = product((SEVEN_SHAPES, FOUR_SHAPES), range(7))
    best = min((shapes[tonic:] + shapes[:tonic] for shapes, tonic in scales), key=cost)
    return best if cost(best) + SHAPE_NOTES_COST < ovals else None


def _shape_of(symbol: Candidate) -> str:
    shapes = symbol.attributes.get("shape") or {"round": 1.0}
    likeliest = max(shapes, key=shapes.__getitem__)
    if share(symbol, "head_cross") > thresholds.SURE_SHAPE:
        return likeliest if likeliest == "circled_cross" else "cross"
    return likeliest if shapes[likeliest] > thresholds.SURE_SHAPE else "round"
