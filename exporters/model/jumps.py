"""What the words and signs of a jump tell a player to do."""

import re
from typing import Literal

from exporters.model.score import Score

Jump = Literal["dacapo", "dalsegno", "tocoda", "fine"]  # as MusicXML's `sound` names them

# In this order, since "D.C. al Fine" is a da capo.
PATTERNS: dict[Jump, str] = {
    "dacapo": r"\bd\W*c(?:\b|al)|da\s*capo",
    "dalsegno": r"\bd\W*s(?:\b|al)|dal\s*segno",
    "tocoda": "coda",
    "fine": r"\bfine?\b",
}


def jump_of(text: str) -> Jump | None:
    return next((jump for jump, words in PATTERNS.items() if re.search(words, text, re.I)), None)


def form_signs(score: Score, bars: range) -> dict[str, list[int]]:
    """The bars that each sign starts (a segno, a coda) or ends (all others)."""
    signs: dict[str, set[int]] = {}
    for index in bars:
        for direction in (d for part in score.parts for d in part.measures[index].directions):
            if direction.kind in ("segno", "coda"):
                is_late = 2 * direction.onset > score.bars[index].length
                signs.setdefault(direction.kind, set()).add(index + is_late)
            elif direction.kind == "jump" and (jump := jump_of(direction.text)):
                signs.setdefault(jump, set()).add(index)
    codas = sorted(signs.get("coda", ()))
    if len(codas) > 1:  # the first of two signs is where one leaves
        signs.setdefault("tocoda", {codas[0] - 1})
    return {name: sorted(places) for name, places in signs.items()}
