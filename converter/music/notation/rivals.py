"""Symbols that claim the same ink: the surer one weakens the other."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace

from converter.music import thresholds
from converter.music.odds import share
from converter.music.vocabulary import (
    ACCIDENTALS,
    BARLINES,
    DOTS,
    FINGERINGS,
    HEADS,
    PLUCKS,
    STEM_END,
    TIME_SIGNS,
)
from converter.symbols.evidence import Candidate

LINES = frozenset((STEM_END, *BARLINES))  # these touch other symbols by right
RARE_SHARE = 0.6
LEAST_PLUCKS, THUMB_SHARE = 5, 0.1
LOST_SHARE = 0.6  # of its weight, to a rival of full weight


def weigh_rivals(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The symbols worth a look, from left to right, without stems and barlines."""
    symbols = [s for s in candidates if s.weight >= thresholds.LEAST_SYMBOL and s.kind not in LINES]
    symbols = sorted(_with_plucks_settled(symbols), key=lambda symbol: symbol.x)
    xs = [symbol.x for symbol in symbols]
    rivals = [0.0] * len(symbols)
    for own, outer in enumerate(symbols):
        box = outer.box
        for index in range(bisect_left(xs, box.left), bisect_left(xs, box.right)):
            inner = symbols[index]
            if index != own and box.top < inner.y < box.bottom and _exclude(outer, inner):
                weaker = index if _claim(inner, outer) < _claim(outer, inner) else own
                rivals[weaker] = max(rivals[weaker], inner.weight, outer.weight)
    # Voices do crowd one another, so a sure symbol is left alone.
    return [
        replace(symbol, weight=symbol.weight * (1 - LOST_SHARE * rival))
        if rival and symbol.weight < thresholds.SURE
        else symbol
        for symbol, rival in zip(symbols, rivals, strict=True)
    ]


def _with_plucks_settled(symbols: list[Candidate]) -> Iterator[Candidate]:
    """A p is a thumb only on a page that names the other fingers, and else a dynamic."""
    fingers = sum(s.kind in PLUCKS[1:] and s.weight > thresholds.LIKELY for s in symbols)
    for symbol in symbols:
        if fingers >= LEAST_PLUCKS:
            is_thumb = symbol.kind == "dynamic_p" and share(symbol, "pluck_p") > THUMB_SHARE
            yield replace(symbol, kind="pluck_p") if is_thumb else symbol
        elif symbol.kind == "pluck_p":
            yield replace(symbol, kind="dynamic_p", kinds={"dynamic_p": 1.0})
        elif symbol.kind not in PLUCKS:
            yield symbol


def _claim(symbol: Candidate, rival: Candidate) -> float:
    """A digit on a staff line is much like a double sharp, and far commoner."""
    is_rare = symbol.kind == "double_sharp" and rival.kind in FINGERINGS
    return symbol.weight * (RARE_SHARE if is_rare else 1.0)


def _exclude(outer: Candidate, inner: Candidate) -> bool:
    """Whether a symbol is unlikely to have another in its box."""
    if inner.kind in DOTS:  # a dot is part of many signs, and does not disprove them
        return inner.weight < outer.weight or outer.kind.startswith("staccat")
    alike = (HEADS, ACCIDENTALS, TIME_SIGNS)  # stand close together, with overlapping boxes
    return not any(outer.kind in family and inner.kind in family for family in alike)
