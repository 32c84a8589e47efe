"""Which other bars must be laid out with some, for these to look as they do in the whole score."""

from collections.abc import Iterator

from exporters.model.score import HAIRPINS, Edge, Score

LINES = (*HAIRPINS, "pedal", "octave-shift")


def with_context(score: Score, bars: range, limits: range) -> range:
    """One bar more on each side, for ties and cautionary signs, and all of what spans those."""
    start, stop = bars.start - 1, bars.stop + 1
    reaching = [(a, b) for a, b in _spans(score, limits) if a < stop and b >= start]
    start = min([start, *(first for first, _ in reaching)])
    stop = max([stop, *(last + 1 for _, last in reaching)])
    return range(max(start, limits.start), min(stop, limits.stop))


def _spans(score: Score, limits: range) -> Iterator[tuple[int, int]]:
    """The first and last bar of each slur, line, ending and rest of several bars."""
    started: dict[object, int] = {}
    for bar in limits:
        yield bar, bar + max(score.bars[bar].multi_rest - 1, 0)
        for name, edge in _edges(score, bar):
            if edge == "start":
                started[name] = bar
            else:
                yield started.pop(name, bar), bar


def _edges(score: Score, bar: int) -> Iterator[tuple[object, Edge]]:
    if (ending := score.bars[bar].ending) and ending.starts:
        yield "ending", "start"
    if ending and ending.stops:
        yield "ending", "stop"
    for number, part in enumerate(score.parts):
        measure = part.measures[bar]
        for chord in sorted((c for c in measure.chords if c.slurs), key=lambda c: c.onset):
            for slur in sorted(chord.slurs, key=lambda slur: slur.edge == "start"):
                yield (number, slur.number), slur.edge
        for line in measure.directions:
            if line.kind in LINES:
                yield (number, line.kind, line.staff), line.edge
