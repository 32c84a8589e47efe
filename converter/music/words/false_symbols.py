"""Take back the symbols that the detector saw in letters: a pedal mark in "G7", a trill in "C"."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from converter.music import thresholds, vocabulary
from converter.music.words.chord_names import read_chord
from converter.music.words.chord_rows import chord_tokens
from converter.music.words.model import PageText, TextLine, Token
from converter.music.words.terms import DYNAMIC, KNOWN, plain, term
from converter.symbols.evidence import Candidate, Evidence

MIN_CONFIDENCE = 0.8
MIN_WORDS = 3  # in a row of lyrics
MIN_CHORDS = 2
MIN_LONE_LETTERS = 4
SIGN_SPELLING = re.compile(r"(?:Ped|tr|8v?[ab]?|\d+)\.?|\W+")
VERSE_NUMBER = re.compile(r"\d\.")
# Stems and heads often touch lyrics, and are never to be lost to them.
NOTE_PARTS = frozenset((*vocabulary.HEADS, vocabulary.STEM_END, "dot"))


def without_false_symbols(evidence: Evidence, text: PageText) -> Evidence:
    candidates = evidence.candidates
    xs, ys = np.array([(candidate.x, candidate.y) for candidate in candidates]).reshape(-1, 2).T
    false: set[int] = set()
    words = [token for line in text.lines for token in _sure_words(line)]
    for token in (*words, *chord_tokens(text.lines, text.systems)):
        left, top, right, bottom = token.box
        inside = np.flatnonzero((left <= xs) & (xs <= right) & (top <= ys) & (ys <= bottom))
        false.update(index for index in inside.tolist() if _is_part_of(candidates[index], token))
    kept = (candidate for index, candidate in enumerate(candidates) if index not in false)
    return replace(evidence, candidates=tuple(kept))


def _sure_words(line: TextLine) -> Iterator[Token]:
    sure = [token for token in line.tokens if token.confidence >= MIN_CONFIDENCE]
    words = [token for token in sure if not SIGN_SPELLING.fullmatch(token.text)]
    chords = [token for token in words if token.text[0].isupper() and read_chord(token.letters)]
    if sum(not token.is_sign for token in words) >= MIN_WORDS:
        yield from words
        yield from (token for token in line.tokens[:1] if VERSE_NUMBER.fullmatch(token.text))
    elif len(chords) >= MIN_CHORDS:
        yield from chords
    for token in sure:
        is_long = not token.is_sign and sum(map(str.isalpha, token.text)) >= MIN_LONE_LETTERS
        if token.beat or token.framed or is_long or (token in words and term(token.text)):
            yield token


def _is_part_of(candidate: Candidate, token: Token) -> bool:
    if candidate.kind in NOTE_PARTS:
        return token.beat is not None
    if candidate.kind in vocabulary.DYNAMICS:
        # A real one stands alone, or hard against a term: "pdolce", "cresc.f".
        sign, text = candidate.kind.removeprefix("dynamic_"), plain(token.text)
        rests = {text.removeprefix(sign), text.removesuffix(sign)} - {text}
        is_glued = text not in KNOWN and any(map(term, rests))
        is_unread = candidate.weight > thresholds.SURE and term(text)
        return not (DYNAMIC.fullmatch(token.text) or is_glued or is_unread)
    return True
