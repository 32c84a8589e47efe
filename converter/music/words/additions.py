"""What the words add to a score, and which tokens are spoken for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from converter.music.doubts import Found
from converter.music.memo import Memo
from converter.music.words.model import Diagram, TextLine, Token
from converter.music.words.staves import PrintedStaff
from exporters.model.score import Direction, FiguredBass, Harmony, Lyric, Measure, Score


@dataclass
class Additions:
    """Keys are the indices of a part and a bar, and for lyrics of a chord in that measure."""

    lyrics: dict[tuple[int, int, int], list[Lyric]] = field(
        default_factory=lambda: defaultdict(list)
    )
    harmonies: dict[tuple[int, int], list[Harmony]] = field(
        default_factory=lambda: defaultdict(list)
    )
    directions: dict[tuple[int, int], list[Direction]] = field(
        default_factory=lambda: defaultdict(list)
    )
    figures: dict[tuple[int, int], list[FiguredBass]] = field(
        default_factory=lambda: defaultdict(list)
    )
    placed_diagrams: set[Diagram] = field(default_factory=set)
    doubts: list[Found] = field(default_factory=list)
    taken: set[Token] = field(default_factory=set)

    def take(self, tokens: Iterable[Token]) -> None:
        self.taken.update(tokens)

    def open_lines(
        self, staves: Sequence[PrintedStaff]
    ) -> Iterator[tuple[list[PrintedStaff], TextLine]]:
        """What is left of each line, with the staves of its page."""
        for _, together in groupby(staves, lambda stave: id(stave.page)):
            own = list(together)
            for line in own[0].page.lines:
                if tokens := tuple(token for token in line.tokens if token not in self.taken):
                    yield own, replace(line, tokens=tokens)

    def applied_to(self, score: Score, memo: Memo) -> Score:
        changed = {key[:2] for key in self.lyrics} | {
            *self.harmonies,
            *self.directions,
            *self.figures,
        }
        parts = (
            replace(
                part,
                measures=tuple(
                    self._measure(measure, number, bar, memo)
                    if (number, bar) in changed
                    else measure
                    for bar, measure in enumerate(part.measures)
                ),
            )
            for number, part in enumerate(score.parts)
        )
        return replace(score, parts=tuple(parts))

    def _measure(self, measure: Measure, part: int, bar: int, memo: Memo) -> Measure:
        chords = (
            replace(chord, lyrics=tuple(sorted(lyrics, key=lambda lyric: lyric.verse)))
            if (lyrics := self.lyrics.get((part, bar, number)))
            else chord
            for number, chord in enumerate(measure.chords)
        )
        directions = *measure.directions, *self.directions.get((part, bar), ())
        harmonies = self.harmonies.get((part, bar), ())
        worded = replace(
            measure,
            chords=tuple(chords),
            directions=tuple(sorted(directions, key=lambda direction: direction.onset)),
            harmonies=tuple(sorted(harmonies, key=lambda harmony: harmony.onset)),
            figures=tuple(sorted(self.figures.get((part, bar), ()), key=lambda stack: stack.onset)),
        )
        signs = worded.directions, worded.harmonies, worded.figures
        return memo.kept((id(measure), *signs, *(chord.lyrics for chord in worded.chords)), worded)
