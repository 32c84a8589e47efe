"""Compare a score with a song's truth. Bars are paired as the score judge pairs them.

note, lyrics  as the score judge has them
sung          syllables with their spelling, punctuation, verse, hyphens and moment all right
chords        chord symbols with their root, kind, added degrees, bass and moment all right
heading       the title and the composer, letter for letter
"""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import exporters
from exporters.model.score import Measure, Score
from tools.measure.judge import music
from tools.measure.judge.tally import Tally

Facts = Callable[[Measure], Iterator[object]]


def compare(truth: Score, found: Score) -> dict[str, Tally]:
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "truth.musicxml"), Path(folder, "found.musicxml")
        exporters.write(truth, paths[0])
        exporters.write(found, paths[1])
        judged = music.compare(*paths)

        def tally(facts: Facts) -> Tally:
            pairs = music.align(_bars(truth, paths[0], facts), _bars(found, paths[1], facts))
            return sum((Tally.of(wanted.marks, got.marks) for wanted, got in pairs), Tally())

        return {
            "note": judged["note"],
            "lyrics": judged["lyrics"],
            "sung": tally(_syllables),
            "chords": tally(_chord_symbols),
            "heading": Tally.of(_heading(truth), _heading(found)),
        }


def _bars(score: Score, path: Path, facts: Facts) -> list[music.Bar]:
    """The judge's bars, with these facts in the place of their marks."""
    bars = music.read_bars(path)
    for index, bar in enumerate(bars):
        bar.marks = Counter(str(f) for part in score.parts for f in facts(part.measures[index]))
    return bars


def _syllables(measure: Measure) -> Iterator[object]:
    for chord in measure.chords:
        yield from ((chord.onset, each.verse, each.text, each.syllabic) for each in chord.lyrics)


def _chord_symbols(measure: Measure) -> Iterator[object]:
    return ((h.onset, h.root, h.kind, h.degrees, h.bass) for h in measure.harmonies)


def _heading(score: Score) -> Counter[str]:
    return Counter(filter(None, (score.title, score.composer)))
