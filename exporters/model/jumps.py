"""What the words of a jump tell a player to do."""

import re
from typing import Literal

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
