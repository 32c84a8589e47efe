"""Lettering that could not be read stays as strokes, on its own layer and with a doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.finds import Finds
from converter.drawing.ink.layers import TextRow
from converter.drawing.lettering.acceptance import may_be_shapes
from converter.drawing.lettering.crops import length_of
from converter.drawing.lettering.patches import Patch
from converter.drawing.lettering.words import Word
from converter.runtime.arrays import Points
from exporters.model.drawing import Doubt
from exporters.model.ids import with_ids
from exporters.model.outline import reach

UNREAD_LAYER = "LETTERING"
MIN_ROW_CONFIDENCE = 0.75  # below which the ink is as likely to be geometry, and is left as such
MIN_BLANK_ROW_HEIGHTS = 3.0  # the length of a row in which nothing at all was read
MIN_UNREAD_LETTERS = 2
ON_INK_PENS = 1.0  # how far a fitted stroke may stray from the letter that it follows
RISK = 0.55


@dataclass(frozen=True)
class Unread:
    ink: Points
    guesses: tuple[str, ...]


def find_unread(
    row: TextRow, patch: Patch, words: Sequence[Word], kept: Sequence[bool]
) -> Iterator[Unread]:
    if row.confidence < MIN_ROW_CONFIDENCE and not any(kept):
        return
    if not words and length_of(row) >= MIN_BLANK_ROW_HEIGHTS:
        yield Unread(patch.lettering, ())
    for is_kept, run in groupby(zip(words, kept, strict=True), lambda each: each[1]):
        stretch = [word for word, _ in run]
        text = " ".join(word.text for word in stretch)
        ink = np.concatenate([part for word in stretch for part in (word.ink, word.unexplained)])
        is_scrap = len(text) < MIN_UNREAD_LETTERS or may_be_shapes(stretch)
        if is_kept or not len(ink) or (is_scrap and not any(kept)):
            continue
        rivals = [each for each, _ in stretch[0].runners_up] if len(stretch) == 1 else []
        yield Unread(ink, (text, *rivals))


def set_apart(traced: Finds, unread: Sequence[Unread], pen: float) -> Finds:
    if not unread or not traced.strokes:
        return traced
    strokes = list(with_ids(traced.strokes))
    outlines = [reach(entity.shape, pen) for entity in strokes]
    ink = np.concatenate([each.ink for each in unread])
    tree = KDTree(np.column_stack([ink.real, ink.imag]), balanced_tree=False)
    distances, nearest = tree.query(
        np.concatenate(outlines), distance_upper_bound=ON_INK_PENS * pen + 1
    )
    starts = np.cumsum([0, *map(len, outlines[:-1])])
    owners = np.searchsorted(
        np.cumsum([len(each.ink) for each in unread]), nearest[starts], "right"
    )
    members: list[list[int]] = [[] for _ in unread]
    for index in np.flatnonzero(np.logical_and.reduceat(np.isfinite(distances), starts)):
        strokes[index] = replace(strokes[index], layer=UNREAD_LAYER)
        members[owners[index]].append(strokes[index].id)
    doubts = [_doubt(each, ids) for each, ids in zip(unread, members, strict=True) if ids]
    return replace(traced, strokes=strokes, doubts=[*traced.doubts, *doubts])


def _doubt(unread: Unread, ids: list[int]) -> Doubt:
    at = complex(unread.ink.mean())
    reason = "this lettering could not be read, and stays as strokes"
    return Doubt(
        reason, (at.real, at.imag), entities=tuple(ids), runners_up=unread.guesses, risk=RISK
    )
