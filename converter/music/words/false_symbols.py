"""Take back the symbols that the detector saw in letters: a pedal mark in "G7", a trill in "C"."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from converter.geometry.boxes import Box
from converter.music import thresholds, vocabulary
from converter.music.words.model import PageText, TextLine, Token
from converter.music.words.stacks import as_other_digit
from converter.music.words.terms import DYNAMIC, KNOWN, plain, term
from converter.symbols.evidence import Candidate, Evidence

MIN_CONFIDENCE = 0.8
MIN_WORDS = 3  # in a row of lyrics
MIN_LONE_LETTERS = 4
SIGN_SPELLING = re.compile(r"(?:Ped|tr|8v?[ab]?|\d+)\.?|\W+")
VERSE_NUMBER = re.compile(r"\d\.")
DIGITS = frozenset(vocabulary.FINGERINGS + vocabulary.TUPLET_DIGITS + vocabulary.FIGURES)
# Stems and heads often touch lyrics, and are never to be lost to them.
NOTE_PARTS = frozenset((*vocabulary.HEADS, vocabulary.STEM_END, "dot"))


def without_false_symbols(evidence: Evidence, text: PageText) -> Evidence:
    candidates = evidence.candidates
    xs, ys = np.array([(candidate.x, candidate.y) for candidate in candidates]).reshape(-1, 2).T
    false: set[int] = set()

    def inside(box: Box) -> list[int]:
        is_inside = (box.left <= xs) & (xs <= box.right) & (box.top <= ys) & (ys <= box.bottom)
        return list(np.flatnonzero(is_inside))

    for token in (token for line in text.lines for token in _sure_words(line)):
        false.update(index for index in inside(token.box) if _is_part_of(candidates[index], token))
    for stack in text.stacks:
        false.update(inside(stack.box))
    for diagram in text.diagrams:
        false.update(inside(diagram.box))
        under = inside(diagram.with_fingers)
        false.update(index for index in under if candidates[index].kind in DIGITS)
    kept = (candidate for index, candidate in enumerate(candidates) if index not in false)
    return replace(evidence, candidates=tuple(map(as_other_digit, kept)))


def _sure_words(line: TextLine) -> Iterator[Token]:
    sure = [token for token in line.tokens if token.confidence >= MIN_CONFIDENCE]
    words = [token for token in sure if not SIGN_SPELLING.fullmatch(token.text)]
    yield from (token for token in line.tokens if token.is_chord)
    if sum(not token.is_sign for token in words) >= MIN_WORDS:
        yield from words
        yield from (token for token in line.tokens[:1] if VERSE_NUMBER.fullmatch(token.text))
    for token in sure:
        is_long = not token.is_sign and sum(map(str.isalpha, token.text)) >= MIN_LONE_LETTERS
        if token.beat or token.framed or is_long or (token in words and term(token.text)):
            yield token


def _is_part_of(candidate: Candidate, token: Token) -> bool:
    if token.is_chord:  # its ring or its 6 may pass for a head
        return candidate.kind not in NOTE_PARTS or candidate.weight < thresholds.SURE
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
