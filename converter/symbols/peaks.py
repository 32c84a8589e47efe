"""From the peaks that a detector's network reads to candidates."""

from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import Box
from converter.runtime.arrays import Floats, Floats32, Indices
from converter.symbols.evidence import Candidate
from converter.symbols.vocabulary import Vocabulary

LIGHTEST_WEIGHT = 0.1
UNLIKELIEST_RUNNER_UP = 0.005
# Two peaks of a family are one symbol if they are nearer than this share of its size, or pixels.
SAME_SYMBOL_SHARE = 0.45
SAME_SYMBOL_PIXELS = 3.0


class Peaks(NamedTuple):
    """One row for each peak."""

    families: Indices
    strengths: Floats32
    anchors: Floats32  # x, y
    boxes: Floats32  # left, top, right, bottom
    logits: Floats32  # of each class, of "nothing", then of each attribute's values

    @classmethod
    def joined(cls, parts: Sequence["Peaks"]) -> "Peaks":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def moved(self, x: int, y: int) -> "Peaks":
        shift = np.array((x, y, x, y), np.float32)
        return self._replace(anchors=self.anchors + shift[:2], boxes=self.boxes + shift)

    def within(self, rows: slice, columns: slice) -> "Peaks":
        pixels = self.anchors + 0.5
        inside = (pixels >= (columns.start, rows.start)) & (pixels < (columns.stop, rows.stop))
        kept = np.flatnonzero(inside.all(axis=1))
        return Peaks(
            self.families[kept],
            self.strengths[kept],
            self.anchors[kept],
            self.boxes[kept],
            self.logits[kept],
        )


def to_candidates(peaks: Peaks, vocabulary: Vocabulary) -> tuple[Candidate, ...]:
    """Candidates from left to right. A peak is read as any class of its own family."""
    sizes = [len(attribute.values) for attribute in vocabulary.attributes.values()]
    edges = np.cumsum([len(vocabulary.kinds) + 1, *sizes])[:-1]
    class_logits, *attribute_logits = np.split(peaks.logits, edges, axis=1)
    answers = dict(zip(vocabulary.attributes, map(_softmax, attribute_logits), strict=True))
    classes = _softmax(class_logits)
    candidates, first = [], 0
    for family, kinds in enumerate(vocabulary.families.values()):
        own = slice(first, first + len(kinds))
        first = own.stop
        # The heat map and the reader each judge whether anything is there.
        weights = np.sqrt(peaks.strengths * classes[:, own].sum(axis=1))
        chances = _softmax(class_logits[:, own])
        chosen = np.flatnonzero((peaks.families == family) & (weights >= LIGHTEST_WEIGHT))
        for peak in _distinct(peaks, chosen[np.argsort(-weights[chosen], kind="stable")]):
            readings = _ranked(kinds, chances[peak])
            attributes = {
                name: _ranked(attribute.values, answers[name][peak])
                for name, attribute in vocabulary.attributes.items()
                if not readings.keys().isdisjoint(attribute.kinds)
            }
            x, y = peaks.anchors[peak].tolist()
            box, weight = Box(*peaks.boxes[peak].tolist()), float(weights[peak])
            likeliest = next(iter(readings))
            candidates.append(Candidate(likeliest, x, y, box, weight, readings, attributes))
    return tuple(sorted(candidates, key=lambda candidate: (candidate.x, candidate.y)))


def _distinct(peaks: Peaks, best_first: Indices) -> list[int]:
    """Those that are not a second peak on a better one's symbol."""
    anchors, boxes = peaks.anchors[best_first], peaks.boxes[best_first]
    reaches = np.maximum(SAME_SYMBOL_SHARE * (boxes[:, 2:] - boxes[:, :2]), SAME_SYMBOL_PIXELS)
    is_kept = np.ones(len(best_first), bool)
    for rank in range(len(best_first)):
        if is_kept[rank]:
            later = slice(rank + 1, None)
            apart = np.abs(anchors[later] - anchors[rank])
            is_kept[later] &= (apart >= np.minimum(reaches[later], reaches[rank])).any(axis=1)
    return [int(peak) for peak in best_first[is_kept]]


def _softmax(logits: Floats32) -> Floats:
    powers = np.exp(logits - logits.max(axis=1, keepdims=True), dtype=np.float64)
    return np.asarray(powers / powers.sum(axis=1, keepdims=True))


def _ranked(names: Sequence[str], chances: Floats) -> dict[str, float]:
    """The best is always kept, for no vocabulary has 200 rivals."""
    listed = chances.tolist()
    if (best := max(listed)) > 1 - UNLIKELIEST_RUNNER_UP:
        return {names[listed.index(best)]: best}
    pairs = zip(names, listed, strict=True)
    likely = [pair for pair in pairs if pair[1] >= UNLIKELIEST_RUNNER_UP]
    return dict(sorted(likely, key=itemgetter(1), reverse=True))
