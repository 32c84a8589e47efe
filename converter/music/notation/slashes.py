"""A bare slash, which the detector half takes for a repeat sign that has lost its dots."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from converter.geometry.boxes import holds
from converter.music import thresholds
from converter.music.vocabulary import HEADS, REPEAT_SIGNS
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Candidate

PAPER = 150
THICKER_THAN_A_LINE = np.ones((3, 2), bool)
SLASH = {"shape": {"slash": 1.0}, "size": {"full": 1.0}, "stem": {"none": 1.0}, "dots": {"0": 1.0}}
SLASH |= {"on_line": {"yes": 1.0}, "accidental": {"none": 1.0}, "tremolo": {"0": 1.0}}


def with_bare_slashes(candidates: Sequence[Candidate], gray: Gray) -> list[Candidate]:
    """An unsure repeat sign that is one piece of ink gives its weight to a slash."""
    settled = {id(each): each for each in candidates}
    signs = (each for each in candidates if each.kind in ("bar_repeat", *REPEAT_SIGNS))
    for sign in (each for each in signs if each.weight < thresholds.SURE):
        at = complex(sign.x, sign.y)
        heads = (each for each in candidates if each.kind in HEADS and holds(each.box, at))
        head = max(heads, key=lambda each: each.weight, default=None)
        if (head and head.chance("shape", "slash") < thresholds.LIKELY) or _pieces(sign, gray) != 1:
            continue
        del settled[id(sign)]
        if head:
            weight = min(max(head.weight + sign.weight, thresholds.SURE), 1.0)
            settled[id(head)] = replace(head, weight=weight)
        else:
            settled[id(sign)] = replace(sign, kind="head_black", kinds={}, attributes=SLASH)
    return list(settled.values())


def _pieces(sign: Candidate, gray: Gray) -> int:
    left, top, right, bottom = (max(round(edge), 0) for edge in sign.box)
    ink = gray[top : bottom + 1, left : right + 1] < PAPER
    return int(ndimage.label(ndimage.binary_opening(ink, THICKER_THAN_A_LINE))[1])
