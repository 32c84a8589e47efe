"""Tell lyrics from other words, number the verses, and join syllables into words."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Literal, NamedTuple

from converter.geometry.boxes import Box
from converter.music.memo import Memo
from converter.music.words.additions import Additions
from converter.music.words.doubts import unclear_syllable
from converter.music.words.model import SPACE, TextLine, Token
from converter.music.words.staves import PrintedStaff, neighbours
from converter.music.words.syllables import Language, language_of
from converter.music.words.terms import is_abbreviation, is_instruction
from converter.music.words.underlay import Syllable, Underlay, lay_under
from exporters.model.score import Lyric

MIN_CONFIDENCE = 0.45
MAX_MISFIT = 2.6
MAX_PROVING_MISFIT = 1.3  # a line this good and this long proves that its staff sings
MIN_PROVING_SYLLABLES = 5
MIN_PROVING_SHARE = 0.4  # of the notes between its first syllable and its last
MIN_SPARSE_SYLLABLES, MIN_SPARSE_SHARE = 3, 0.7  # prove as much, of all the notes on a staff
MIN_VERSE_SHARE = 0.4  # of the syllables of a staff's longest line; fewer may be a remark
MIN_SUNG_SHARE = 0.4  # of a part's staves, where no word has a hyphen
MIN_HYPHENS_ABOVE = 2  # in a line above its staff, where credits and remarks stand too
ABOVE_STAFF_MISFIT = 0.6  # lyrics stand below their notes unless there is no room
MAX_ABOVE_SPACES = 7.0
MAX_HYPHEN_SPACES = 2.5
VERSE_NUMBER = re.compile(r"\(?(?:[vV]\.?)?\d\d?[.):]+|\d\d?(?=[A-Z]|$)|[vV]\.$")
PUNCTUATION = ",.;:!?"
SYLLABIC: dict[tuple[bool, bool], Literal["single", "begin", "middle", "end"]] = {
    (False, False): "single",
    (False, True): "begin",
    (True, True): "middle",
    (True, False): "end",
}


class Verse(NamedTuple):
    """One line of one verse."""

    line: TextLine
    stave: PrintedStaff
    underlay: Underlay

    @property
    def slot(self) -> tuple[int, int]:
        return self.stave.part, self.stave.number


def add_lyrics(staves: Sequence[PrintedStaff], additions: Additions, memo: Memo) -> None:
    lines = list(additions.open_lines(staves))
    language = language_of(token.text for _, line in lines for token in line.tokens)
    fitted = [
        verse
        for own, line in lines
        if (
            verse := memo.under(
                (line.tokens, language, *own), partial(_fitted, line, own, language, memo)
            )
        )
    ]
    proofs = [verse for verse in fitted if _is_proof(verse)]
    singing = _singing(proofs, staves)
    verse_counts = _most_verses(proofs)
    by_stave: dict[PrintedStaff, list[Verse]] = defaultdict(list)
    for verse in fitted:
        if verse.slot in singing:
            by_stave[verse.stave].append(verse)
    sung: dict[tuple[int, int, int], list[tuple[PrintedStaff, Syllable]]] = defaultdict(list)
    for stave, verses in by_stave.items():
        for number, verse in _numbered(_without_remarks(verses, verse_counts[verses[0].slot])):
            additions.take(token for token in verse.line.tokens if not is_abbreviation(token.text))
            syllables = verse.underlay.syllables
            sung[stave.part, stave.number, number] += [(stave, each) for each in syllables]
    for (part, _, number), placed in sung.items():
        for (stave, syllable), lyric in zip(placed, _joined(placed, number), strict=True):
            letters = [x for p in syllable.pieces for x in p.token.letters[p.start : p.stop]]
            additions.doubts += unclear_syllable(stave, syllable.spot.bar, lyric, letters)
            additions.lyrics[part, syllable.spot.bar, syllable.spot.number].append(lyric)


def _fitted(
    line: TextLine, staves: Sequence[PrintedStaff], language: Language, memo: Memo
) -> Verse | None:
    above, below = neighbours(staves, line.box)
    tokens = [token for token in map(_sung_part, line.tokens) if token]
    if is_instruction(tokens):
        return None
    tokens = [token for token in tokens if not is_abbreviation(token.text)]
    if all(token.is_sign for token in tokens):
        return None
    options = []
    if above:
        underlay = lay_under(tokens, above, language, memo)
        options.append((underlay.misfit, Verse(line, above, underlay)))
    is_near = below and below.staff.top - line.baseline < MAX_ABOVE_SPACES * SPACE
    is_heading = not above and sum(bool(token.dashes) for token in tokens) < MIN_HYPHENS_ABOVE
    if below and is_near and not is_heading and len(tokens) >= MIN_PROVING_SYLLABLES:
        underlay = lay_under(tokens, below, language, memo)
        options.append((underlay.misfit + ABOVE_STAFF_MISFIT, Verse(line, below, underlay)))
    misfit, verse = min(options, key=lambda option: option[0], default=(MAX_MISFIT, None))
    return verse if misfit < MAX_MISFIT else None


def _sung_part(token: Token) -> Token | None:
    """Without a verse's number."""
    number = VERSE_NUMBER.match(token.text)
    start = number.end() if number else 0
    if token.confidence < MIN_CONFIDENCE or not any(map(str.isalpha, token.text[start:])):
        return None
    if not start:
        return token
    box = token.box._replace(left=token.letters[start].x - SPACE / 2)
    return replace(token, letters=token.letters[start:], gaps=token.gaps[start:], box=box)


def _singing(proofs: list[Verse], staves: Sequence[PrintedStaff]) -> set[tuple[int, int]]:
    """Words without a hyphen, under a few staves of a long part, are remarks that fit."""
    printed = Counter((stave.part, stave.number) for stave in staves)
    proven = Counter((stave.part, stave.number) for stave in {verse.stave for verse in proofs})
    hyphened = {verse.slot for verse in proofs if any(token.dashes for token in verse.line.tokens)}
    least = {
        slot: max(2, MIN_SUNG_SHARE * count) if count > 2 else 1 for slot, count in printed.items()
    }
    return hyphened | {slot for slot, count in proven.items() if count >= least[slot]}


def _is_proof(verse: Verse) -> bool:
    syllables = verse.underlay.syllables
    if len(syllables) < MIN_SPARSE_SYLLABLES or verse.underlay.misfit > MAX_PROVING_MISFIT:
        return False
    if len(syllables) < MIN_PROVING_SYLLABLES:
        struck = {(spot.bar, spot.chord.onset) for spot in verse.stave.spots if spot.chord.notes}
        return len(syllables) >= MIN_SPARSE_SHARE * len(struck)
    first, last = syllables[0].spot.x, syllables[-1].spot.x
    moments = {(s.bar, s.chord.onset) for s in verse.stave.spots if first <= s.x <= last}
    return len(syllables) >= MIN_PROVING_SHARE * len(moments)


def _most_verses(proofs: list[Verse]) -> dict[tuple[int, int], int]:
    """For each staff of each part, the most that one system proves."""
    counts = Counter((verse.slot, verse.stave) for verse in proofs)
    return {slot: count for (slot, _), count in reversed(counts.most_common())}


def _without_remarks(verses: list[Verse], proven: int) -> list[Verse]:
    """A short line under the others is a verse only if the part has that many verses elsewhere."""
    longest = max(len(verse.underlay.syllables) for verse in verses)
    return [
        verse
        for number, verse in _numbered(verses)
        if number <= proven or len(verse.underlay.syllables) >= MIN_VERSE_SHARE * longest
    ]


def _numbered(verses: list[Verse]) -> Iterator[tuple[int, Verse]]:
    """From the top. A line that stands beside the others, as a refrain does, is the first."""
    for index, verse in enumerate(verses):
        box = verse.line.box
        higher = (other.line.box for other in verses[:index])
        yield 1 + sum(other.left < box.right and box.left < other.right for other in higher), verse


def _joined(placed: list[tuple[PrintedStaff, Syllable]], verse: int) -> Iterator[Lyric]:
    syllables = [syllable for _, syllable in placed]
    dashes = [dash for each in syllables for dash in each.pieces[-1].token.dashes]
    hyphens_are_low = sum(dash.on_baseline for dash in dashes) > len(dashes) / 2
    continues = False
    for (stave, syllable), following in zip(placed, [*syllables[1:], None], strict=True):
        first, last = syllable.pieces[0], syllable.pieces[-1]
        goes_on = following is not None and _goes_on(syllable, following, hyphens_are_low)
        extended = not goes_on and syllable.is_held and bool(last.token.dashes)
        box = first.token.box
        box = Box(first.edge(first.start), box.top, last.edge(last.stop), box.bottom)
        yield (
            Lyric(
                _text(syllable),
                verse,
                SYLLABIC[continues, goes_on],
                extended,
                stave.on_scan(box),
                stave.id_of("lyric", box),
            )
        )
        continues = goes_on


def _text(syllable: Syllable) -> str:
    later = (
        " " * (not piece.start and not piece.touches(before)) + piece.text
        for before, piece in pairwise(syllable.pieces)
    )
    return syllable.pieces[0].text + "".join(later)


def _goes_on(syllable: Syllable, following: Syllable, hyphens_are_low: bool) -> bool:
    """Whether the word goes on in the next syllable."""
    last = syllable.pieces[-1]
    if last.text[-1] in PUNCTUATION or following.pieces[0].text.istitle():
        return False
    if not last.ends_token:
        return True
    dashes = last.token.dashes
    if not syllable.is_held or not all(dash.on_baseline for dash in dashes):
        return bool(dashes)
    lengths = [dash.right - dash.left for dash in dashes]
    return hyphens_are_low and 0 < max(lengths, default=0) < MAX_HYPHEN_SPACES * SPACE
