"""Take some parts out of a score, or make several scores of it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal, get_args

from exporters.errors import UsageError
from exporters.model.excerpt import excerpt
from exporters.model.score import Measure, Movement, PartGroup, Score
from exporters.model.score_voices import with_a_part_for_each_voice

Split = Literal["parts", "voices", "pieces"]

FOR_ALL_PARTS = ("tempo", "jump", "segno", "coda", "rehearsal")  # directions printed only once


def pick_parts(score: Score, wanted: Iterable[str | int]) -> Score:
    """Parts by number, from 1, or by words of their names. A hymn's voices have names too."""
    wanted = [wanted] if isinstance(wanted, str) else list(wanted)
    numbers = [each for each in wanted if str(each).isdecimal()]
    for source in (score,) if numbers else (score, with_a_part_for_each_voice(score)):
        matches = [_matching(source, str(each)) for each in wanted]
        if matches and all(matches):
            return _only(source, sorted({index for own in matches for index in own}))
    listed = ", ".join(f"{n} {part.name}".strip() for n, part in enumerate(score.parts, start=1))
    unknown = next((each for each in wanted if not _matching(score, str(each))), "")
    raise UsageError(f"The score has no part {unknown!r}. Give some of these: {listed}.")


def split(score: Score, by: Split, *, backing: bool = False) -> dict[str, Score]:
    """A score for each part, voice or piece, under a name of its own.

    With `backing`, each part or voice keeps the others, which play quietly.
    """
    if by not in get_args(Split):
        raise UsageError(f"A score is split by parts, voices or pieces, not by {by!r}.")
    if by == "pieces":
        pieces = [_piece(score, bars) for bars in score.movement_bars]
        return dict(zip(_distinct([each.title for each in pieces], "piece"), pieces, strict=True))
    score = with_a_part_for_each_voice(score) if by == "voices" else score
    names = _distinct([part.name for part in score.parts], "part")
    return {
        name: _backed(score, index) if backing else _only(score, [index])
        for index, name in enumerate(names)
    }


def detached(score: Score) -> Score:
    """Once it is rearranged, a score is no longer what its page readings would give."""
    doubts = (
        replace(bar, details=tuple(replace(each, runners_up=()) for each in bar.details))
        for bar in score.doubts
    )
    return replace(score, doubts=tuple(doubts), corrections=(), readings=None)


def _matching(score: Score, wanted: str) -> list[int]:
    if wanted.isdecimal():
        return [int(wanted) - 1] if 1 <= int(wanted) <= len(score.parts) else []
    names = [" ".join(re.findall(r"\w+", part.name.casefold())) for part in score.parts]
    words = " ".join(re.findall(r"\w+", wanted.casefold()))
    whole = [index for index, name in enumerate(names) if f" {words} " in f" {name} "]
    begun = [index for index, name in enumerate(names) if f" {words}" in f" {name}"]
    return (whole or begun) if words else []


def _distinct(names: Sequence[str], unnamed: str) -> list[str]:
    names = [name or f"{unnamed} {number}" for number, name in enumerate(names, start=1)]
    counts = Counter(name.casefold() for name in names)
    return [
        name if counts[name.casefold()] == 1 else f"{name} ({number})"
        for number, name in enumerate(names, start=1)
    ]


def _piece(score: Score, bars: range) -> Score:
    title = next((m.title for m in score.movements if m.first_bar == bars.start), "")
    title = title or ("" if bars.start else score.title)
    return detached(replace(excerpt(score, bars), title=title, movements=(Movement(0),)))


def _backed(score: Score, index: int) -> Score:
    parts = (replace(part, is_backing=number != index) for number, part in enumerate(score.parts))
    return detached(replace(score, parts=tuple(parts)))


def _only(score: Score, kept: list[int]) -> Score:
    first, *others = (score.parts[index] for index in kept)
    measures = (_with_shared_signs(score, kept, bar) for bar in range(len(score.bars)))
    members = ([n for n, i in enumerate(kept) if g.first <= i <= g.last] for g in score.groups)
    doubts = []
    for bar in score.doubts:
        details = tuple(replace(d, part=kept.index(d.part)) for d in bar.details if d.part in kept)
        reasons = tuple(dict.fromkeys(each.reason for each in details)) or bar.reasons
        doubts += [replace(bar, reasons=reasons, details=details)] * bool(
            details or not bar.details
        )
    return detached(
        replace(
            score,
            parts=(replace(first, measures=tuple(measures)), *others),
            groups=tuple(
                PartGroup(own[0], own[-1], group.symbol)
                for group, own in zip(score.groups, members, strict=True)
                if len(own) > 1
            ),
            doubts=tuple(doubts),
        )
    )


def _with_shared_signs(score: Score, kept: list[int], bar: int) -> Measure:
    """The first kept part takes over the tempo and the jumps of those that are left out."""
    measure = score.parts[kept[0]].measures[bar]
    known = {
        (d.kind, d.text) for index in kept for d in score.parts[index].measures[bar].directions
    }
    shared = {
        (sign.kind, sign.text): replace(sign, staff=1, side="above")
        for part in reversed(score.parts)
        for sign in part.measures[bar].directions
        if sign.kind in FOR_ALL_PARTS and (sign.kind, sign.text) not in known
    }
    return replace(measure, directions=(*shared.values(), *measure.directions))
