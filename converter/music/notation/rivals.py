"""Symbols of different families that claim the same ink: the surer one weakens the other."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from converter.music.vocabulary import ACCIDENTALS, CLEFS, DOTS, HEADS, RESTS, TIME_SIGNS
from converter.symbols.evidence import Candidate

SIGNS = frozenset((*ACCIDENTALS, *CLEFS, *RESTS, *TIME_SIGNS))
BLOBS = frozenset((*HEADS, *DOTS))  # as the loops and knobs of those signs are
LEAST_WEIGHT = 0.15
SURE_WEIGHT = 0.8  # voices do crowd one another, so this much is left alone


def weigh_rivals(symbols: Sequence[Candidate]) -> list[Candidate]:
    blobs = sorted(
        (s for s in symbols if s.kind in BLOBS and s.weight > LEAST_WEIGHT), key=lambda s: s.x
    )
    xs = [blob.x for blob in blobs]
    rivals: dict[int, float] = {}
    for sign in symbols:
        if sign.kind not in SIGNS or sign.weight < LEAST_WEIGHT:
            continue
        box = sign.box
        for blob in blobs[bisect_left(xs, box.left) : bisect_left(xs, box.right)]:
            if box.top < blob.y < box.bottom and (blob.kind in HEADS or blob.weight < sign.weight):
                weaker, surer = sorted((sign, blob), key=lambda symbol: symbol.weight)
                if weaker.weight < SURE_WEIGHT:
                    rivals[id(weaker)] = max(rivals.get(id(weaker), 0.0), surer.weight)
    return [
        replace(symbol, weight=symbol.weight * (1 - 0.6 * rivals[id(symbol)]))
        if id(symbol) in rivals
        else symbol
        for symbol in symbols
    ]
