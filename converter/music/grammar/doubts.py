"""Which bars a person should compare with the scan, and why."""

from collections.abc import Iterator

from converter.music.grammar.timeline import Timeline
from exporters.model.score import DoubtfulBar


def find_doubts(timeline: Timeline) -> Iterator[DoubtfulBar]:
    for index, bar in enumerate(timeline.bars):
        if bar.rhythm.cost > 6:
            yield DoubtfulBar(index, ("the rhythm does not add up as printed",))
