"""Gather the signs of a figured bass into figures, and the figures into stacks.

One by one its digits look like fingerings and tuplets' numbers. What tells a figured bass is the
company that they keep: sixes, sevens and accidentals, beside the same staff of each system.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from converter.geometry.boxes import Box, centre_of, covered, grown, union
from converter.music import thresholds, vocabulary
from converter.music.layout.model import Staff
from converter.music.odds import share
from converter.music.words.figure_names import parse_figure
from converter.music.words.model import SPACE, PageText, Places, Stack, Token
from converter.music.words.reading import RowReader
from converter.symbols.evidence import Candidate, Evidence

CHARACTERS = {"sharp": "#", "flat": "b", "natural": "n", "plus": "+", "slashed_6": "6\\"}
LOOK_ALIKES = (*vocabulary.FINGERINGS, *vocabulary.TUPLET_DIGITS, "sharp", "flat", "natural")
MAX_DISTANCE_SPACES = 9.0  # from a staff
CLEF_SPACES = 3.0  # bar numbers stand above the clef
MIN_TELLING, MIN_TELLING_SHARE = 2, 0.3  # signs that no fingering has
MAX_THUMB_SHARE = 0.12
BEFORE_HEAD_SPACES = 3  # a look-alike this near is the note's own
MAX_COVERED_SHARE = 0.7  # of a sign's box; more, and it is one seen twice
MAX_LEVEL_SPACES = 0.6  # between the middles of signs on one level
MAX_SIGN_GAP_SPACES = 0.5  # from an accidental to its digit
PREFIX_LEAD_SPACES = 0.1  # between two digits, it is more often the second one's
MAX_STACK_SHIFT_SPACES, MAX_STACK_GAP_SPACES = 0.75, 2.2
SURE_WORD, LIKELY_READING = 0.8, 0.6


class Sign(NamedTuple):
    text: str
    box: Box
    chance: float
    x: float  # the middle of its digits

    @property
    def y(self) -> float:
        return centre_of(self.box).imag


class Seen(NamedTuple):
    candidate: Candidate
    place: int  # of the nearest staff in its system, from the lowest
    level: float  # in spaces below that staff


def find_stacks(text: PageText, evidence: Evidence, reader: RowReader) -> tuple[Stack, ...]:
    words = [token.box for line in text.lines for token in line.tokens if _is_word(token)]
    taken = Places([*words, *(diagram.with_fingers for diagram in text.diagrams)])
    read = Places(token.box for line in text.lines for token in line.tokens if _is_digit(token))
    by_place: dict[int, list[Seen]] = defaultdict(list)
    for candidate in evidence.of(*vocabulary.FIGURES, *LOOK_ALIKES):
        least = thresholds.LEAST_SYMBOL if candidate.box in read else thresholds.LEAST_MARK
        if candidate.weight < least or not (seen := _seen(candidate, text)):
            continue
        if candidate.box not in taken:
            by_place[seen.place].append(seen)
    heads = [head for head in evidence.of(*vocabulary.HEADS) if head.weight > thresholds.LIKELY]
    signs = [sign for own in by_place.values() if _is_proof(own) for sign in _signs(own, heads)]
    return tuple(_stacked([_checked(figure, reader) for figure in _figures(signs)]))


def as_other_digit(candidate: Candidate) -> Candidate:
    """A figure that is in no stack is a fingering, or the number of a tuplet."""
    digit = candidate.kind.removeprefix("figure_")
    kinds = [kind for kind in (f"finger_{digit}", f"tuplet_{digit}") if kind in LOOK_ALIKES]
    if candidate.kind not in vocabulary.FIGURES or not kinds:
        return candidate
    kind = max(kinds, key=lambda each: share(candidate, each))
    others = {k: chance for k, chance in candidate.kinds.items() if k not in (kind, candidate.kind)}
    return replace(
        candidate, kind=kind, kinds={kind: share(candidate, kind, candidate.kind)} | others
    )


def _is_word(token: Token) -> bool:
    letters = sum(each.isalpha() and each != "b" for each in token.text)
    return token.is_chord or bool(token.beat) or (letters > 1 and token.confidence > SURE_WORD)


def _is_digit(token: Token) -> bool:
    return len(token.text) == 1 and token.text.isdecimal() and token.confidence > SURE_WORD


def _seen(candidate: Candidate, text: PageText) -> Seen | None:
    def distance(staff: Staff) -> float:
        return max(candidate.y - staff.bottom, staff.top - candidate.y) / SPACE

    places = ((staff, n) for s in text.systems for n, staff in enumerate(reversed(s.staves)))
    staff, place = min(places, key=lambda each: distance(each[0]))
    is_inside = staff.left + CLEF_SPACES * SPACE < candidate.x < staff.right
    seen = Seen(candidate, place, (centre_of(candidate.box).imag - staff.bottom) / SPACE)
    return seen if is_inside and 1 < distance(staff) < MAX_DISTANCE_SPACES else None


def _text(candidate: Candidate) -> str:
    name = candidate.kind.partition("_")[2] or candidate.kind
    return CHARACTERS.get(name, name)


def _is_proof(seen: list[Seen]) -> bool:
    candidates = [each.candidate for each in seen]
    digits = Counter(_text(each) for each in candidates if each.kind not in vocabulary.ACCIDENTALS)
    figures = Counter(_text(each) for each in candidates if each.kind in vocabulary.FIGURES)
    telling = sum(count for text, count in figures.items() if text not in "012345")
    return (
        telling >= max(MIN_TELLING, MIN_TELLING_SHARE * digits.total())
        and len(figures) > 1
        and digits["1"] <= MAX_THUMB_SHARE * digits.total()
    )


def _signs(seen: list[Seen], heads: Sequence[Candidate]) -> Iterator[Sign]:
    """With the look-alikes that stand level with a figure, and before no note."""
    levels = [level for each, _, level in seen if each.kind in vocabulary.FIGURES]
    kept: list[Box] = []
    for each, _, level in sorted(seen, key=lambda s: -s.candidate.weight):
        if each.kind not in vocabulary.FIGURES:
            is_level = any(abs(level - other) < MAX_LEVEL_SPACES / 2 for other in levels)
            before = (
                h
                for h in heads
                if 0 < h.x - each.x < BEFORE_HEAD_SPACES * SPACE and abs(h.y - each.y) < SPACE
            )
            if not is_level or any(before) or share(each, "tuplet_3") > thresholds.SURE:
                continue
        if not any(covered(each.box, box) > MAX_COVERED_SHARE for box in kept):
            kept.append(each.box)
            alike = (k for k in each.kinds if _text(replace(each, kind=k)) == _text(each))
            yield Sign(_text(each), each.box, each.weight * share(each, *alike), each.x)


def _figures(signs: list[Sign]) -> list[Sign]:
    """Join neighbours on one level, the closest first, as long as they spell a figure."""
    while joins := [
        (gap - PREFIX_LEAD_SPACES * (not left.text[0].isdigit()), left, right)
        for left in signs
        for right in signs
        if left.x < right.x
        and abs(left.y - right.y) < MAX_LEVEL_SPACES * SPACE
        and (gap := (right.box.left - left.box.right) / SPACE) < MAX_SIGN_GAP_SPACES
        and _spell_one(left.text, right.text)
    ]:
        taken: set[Sign] = set()
        for _, left, right in sorted(joins):
            if taken.isdisjoint((left, right)):
                taken |= {left, right}
                x = left.x if left.text[-1].isdigit() else right.x
                box, chance = union((left.box, right.box)), min(left.chance, right.chance)
                signs = [*signs, Sign(left.text + right.text, box, chance, x)]
        signs = [sign for sign in signs if sign not in taken]
    return signs


def _spell_one(left: str, right: str) -> bool:
    figure = parse_figure(left + right)
    return figure is not None and not (figure.prefix and figure.suffix)


def _checked(figure: Sign, reader: RowReader) -> Sign:
    """The recogniser sees the scan's own pixels, and so the fine stroke through a digit."""
    reading = reader.glance_at(grown(figure.box, 0.5))
    read = reading.text.replace("♮", "n").replace(" ", "")
    if reading.confidence < LIKELY_READING or not parse_figure(read):
        return figure
    if figure.text in (read, read.rstrip("\\+")):
        return figure._replace(text=read, chance=max(figure.chance, reading.confidence))
    if reading.confidence > figure.chance and len(read) >= len(figure.text):
        return figure._replace(text=read, chance=reading.confidence * (1 - figure.chance))
    return figure._replace(chance=figure.chance * (1 - reading.confidence / 2))


def _stacked(figures: list[Sign]) -> Iterator[Stack]:
    stacks: list[list[Sign]] = []
    for figure in sorted(figures, key=lambda each: each.y):
        near = (own for own in stacks if _is_under(figure, own[-1]))
        if stack := min(near, key=lambda own: abs(own[-1].x - figure.x), default=None):
            stack.append(figure)
        else:
            stacks.append([figure])
    for own in sorted(stacks, key=lambda own: own[0].x):
        parsed = tuple(filter(None, (parse_figure(each.text) for each in own)))
        yield Stack(parsed, union(f.box for f in own), own[0].x, min(f.chance for f in own))


def _is_under(lower: Sign, upper: Sign) -> bool:
    """A lone accidental may stand under its digit, or under that digit's accidental."""
    shift = min(abs(lower.x - upper.x), abs(lower.box.left - upper.box.left)) / SPACE
    is_near = lower.box.top - upper.box.bottom < MAX_STACK_GAP_SPACES * SPACE
    return (
        is_near and shift < MAX_STACK_SHIFT_SPACES and lower.y - upper.y > MAX_LEVEL_SPACES * SPACE
    )
