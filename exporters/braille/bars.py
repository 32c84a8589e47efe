"""One staff's share of a bar: its voices in accord, between its repeat signs and barlines."""

from collections.abc import Sequence
from fractions import Fraction

from exporters.braille import signs
from exporters.braille.voices import Cluster, Hand, voice_clusters
from exporters.model.score import VOICES_PER_STAFF, Bar, Chord, Direction, Measure, Value

BARLINES = {"light-light": "<K'", "light-heavy": "<K", "heavy-heavy": "<K", "dashed": " K"}
REPEAT_START, REPEAT_END = "<7", "<2"
SILENCE = Chord(Fraction(0), Value(Fraction(4)), fills_bar=True)


def bar_clusters(
    bar: Bar, measure: Measure, staff: int, directions: Sequence[Direction], hand: Hand
) -> list[Cluster]:
    first = (staff - 1) * VOICES_PER_STAFF + 1
    numbers = range(first, first + VOICES_PER_STAFF)
    voices = [own for n in numbers if (own := [c for c in measure.chords if c.voice == n])]
    opening = _opening(bar)
    clusters: list[Cluster] = []
    # Voices follow the way that chords are read: the right hand's downwards, the left's upwards.
    for rank, chords in enumerate((voices if hand.descending else voices[::-1]) or [[SILENCE]]):
        if rank or opening:
            hand.previous = None
        if rank:
            clusters[-1] = _followed(clusters[-1], signs.IN_ACCORD)
        clusters += voice_clusters(chords, () if rank else directions, bar.length, hand)
    closing = REPEAT_END if bar.repeat_end else BARLINES.get(bar.barline, "")
    if closing or len(voices) > 1:
        hand.previous = None
    clusters[-1] = _followed(clusters[-1], closing)
    clusters[0] = _preceded(clusters[0], opening)
    return clusters


def _preceded(cluster: Cluster, sign: str) -> Cluster:
    def joined(text: str) -> str:
        return sign + signs.separator(text) * ("#" in sign) + text

    return Cluster(joined(cluster.text.lstrip()), joined(cluster.opening.lstrip()), cluster.is_note)


def _opening(bar: Bar) -> str:
    numbers = bar.ending.numbers if bar.ending and bar.ending.starts else ()
    return REPEAT_START * bar.repeat_start + "".join(f"#{number}" for number in numbers)


def _followed(cluster: Cluster, sign: str) -> Cluster:
    return Cluster(cluster.text.rstrip() + sign, cluster.opening.rstrip() + sign, cluster.is_note)
