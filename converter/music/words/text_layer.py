"""A digital PDF knows its own words, so a row that they cover needs no recogniser."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import centre_of, grown, holds
from converter.geometry.warp import Warp
from converter.music.words.model import SPACE
from converter.music.words.rows import MIN_LETTER_SPACES, Row
from converter.music.words.strips import Strip
from converter.page.artwork import Artwork
from converter.text import Letter, Reading

# The signs of chord symbols, as music fonts that follow SMuFL encode them.
SIGNS = str.maketrans("\ue260\ued60\ue262\ued62\ue870\ue871\ue872\ue873\ue874", "♭♭♯♯°ø+△-")
REACH_SPACES = 0.5  # from a run's ink to the middle of a word in it


class LayerWord(NamedTuple):
    """On the flat page."""

    text: str
    left: float
    right: float
    middle: complex


def layer_words(artwork: Artwork | None, warp: Warp) -> list[LayerWord]:
    """From left to right, without the other glyphs of music fonts."""
    if not artwork or not artwork.words:
        return []
    points = np.array([(w.start, w.end, centre_of(w.box)) for w in artwork.words]) - artwork.origin
    words = (
        LayerWord(
            unicodedata.normalize("NFKC", word.text.translate(SIGNS)), start.real, end.real, at
        )
        for word, (start, end, at) in zip(artwork.words, warp.to_flat(points).tolist(), strict=True)
    )
    legible = (w for w in words if w.text and w.text.isprintable() and "\ufffd" not in w.text)
    return sorted((word for word in legible if word.left < word.right), key=lambda word: word.left)


def layer_reading(words: Sequence[LayerWord], row: Row, strip: Strip) -> Reading | None:
    """None unless they account for all the row's lettering."""
    held: dict[LayerWord, None] = {}
    for run in row.runs:
        own = [w for w in words if holds(grown(run.box, REACH_SPACES * SPACE), w.middle)]
        xs = (centre_of(g.box).real for g in run.glyphs if g.height > MIN_LETTER_SPACES * SPACE)
        if (own or run.is_word) and not all(any(w.left < x < w.right for w in own) for x in xs):
            return None  # the flat of a chord symbol, say, is in a font that names no characters
        held |= dict.fromkeys(own)
    letters: list[Letter] = []
    for word in held:
        edges = np.linspace(word.left, word.right, 2 * len(word.text) + 1)
        start, *columns = np.searchsorted(strip.xs, edges).tolist()
        letters += [Letter(" ", 1.0, start)] * bool(letters)
        letters += (Letter(each, 1.0, x) for each, x in zip(word.text, columns[::2], strict=True))
    return Reading(tuple(letters)) if letters else None
