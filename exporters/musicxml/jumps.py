"""Spell out what a player takes as understood, since editors obey only the words that they know.

MuseScore stops at Fine only after "al Fine", and leaves for a coda only at the words "To Coda".
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from exporters.model.jumps import form_signs, jump_of
from exporters.model.score import Direction, Measure, Score

RETURNS = {"dacapo": "D.C.", "dalsegno": "D.S."}
USUAL_WORDS = re.compile(r"(?:\W|d\W*[cs]|dal?|capo|segno|al|to|coda|fine?)*", re.I)


def with_explicit_jumps(score: Score) -> Score:
    """Signs and jumps stand once, above the first part."""
    placed: dict[int, list[Direction]] = defaultdict(list)
    explicit: set[int] = set()
    for bars in score.movement_bars:
        signs = form_signs(score, bars)
        if signs.keys() & RETURNS.keys():
            explicit.update(bars)
            for index, direction in _spelled_out(score, signs):
                placed[index].append(direction)

    def rewritten(measure: Measure, part: int, index: int) -> Measure:
        if index not in explicit:
            return measure
        kept = filter(None, map(_besides_the_form, measure.directions))
        return replace(measure, directions=(*kept, *(placed[index] if part == 0 else ())))

    parts = (
        replace(part, measures=tuple(rewritten(m, number, i) for i, m in enumerate(part.measures)))
        for number, part in enumerate(score.parts)
    )
    return replace(score, parts=tuple(parts))


def _spelled_out(score: Score, signs: dict[str, list[int]]) -> Iterator[tuple[int, Direction]]:
    def ending(index: int, text: str) -> tuple[int, Direction]:
        return index, Direction("jump", score.bars[index].length, text=text)

    returns = {index: words for jump, words in RETURNS.items() for index in signs.get(jump, ())}
    exits = [index for index in signs.get("tocoda", ()) if 0 <= index <= max(returns)]
    codas = signs.get("coda", [])[-1:]
    if exits:
        codas = [max([*codas, max(returns) + 1])]
    goal = " al Coda" if exits else " al Fine" if "fine" in signs else ""
    yield from ((index, Direction("segno")) for index in signs.get("segno", ()))
    yield from ((index, Direction("coda")) for index in codas)
    yield from (ending(index, "To Coda") for index in exits)
    yield from (ending(index, "Fine") for index in signs.get("fine", ()))
    yield from (ending(index, words + goal) for index, words in returns.items())


def _besides_the_form(direction: Direction) -> Direction | None:
    """A jump that says more, as "Menuetto da capo" does, stays as plain words."""
    if direction.kind == "jump" and jump_of(direction.text):
        return None if USUAL_WORDS.fullmatch(direction.text) else replace(direction, kind="words")
    return None if direction.kind in ("segno", "coda") else direction
