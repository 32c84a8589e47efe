"""A bounded search for the rhythm of one bar, across all staves at once.

Events are taken from left to right. A partial reading holds the voices that are still sounding,
and each event either takes no time, continues a voice where that ends, or opens a new one. Only
the cheapest few partial readings survive each event, so the work is linear in the bar's events.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from math import inf
from operator import attrgetter
from typing import NamedTuple

from converter.music.grammar import costs
from converter.music.grammar.choices import TICKS, WHOLE, Choice, Length, Ratio
from converter.music.grammar.costs import Column, Strand

LOST_RESTS = (TICKS // 4, TICKS // 2, TICKS, 3 * TICKS // 2, 2 * TICKS, 3 * TICKS)
# Engravers misplace notes, so a voice that has fallen this far behind may still go on.
LAG, BEAMED_LAG = TICKS // 11, TICKS // 2


class Placed(NamedTuple):
    """An event with its place in time. `length` is None when it takes none."""

    choice: Choice
    onset: int = 0
    length: Length | None = None
    ratio: Ratio | None = None
    after: Choice | None = None  # the event before it in its voice
    ends_tuplet: bool = False

    @property
    def end(self) -> int:
        actual, normal = self.ratio or (1, 1)
        return self.onset + (self.length.ticks * normal // actual if self.length else 0)


class Backpointer(NamedTuple):
    placed: Placed
    earlier: "Backpointer | None"


class Hypothesis(NamedTuple):
    cost: float
    strands: tuple[Strand, ...]
    columns: tuple[Column, ...]  # in order of time
    back: Backpointer | None
    forecast: float = 0.0  # the share of `cost` that is only expected, see `Frame.pace`


class Rhythm(NamedTuple):
    placed: tuple[Placed, ...]
    length: int  # where the last voice ends, or the bar if that is later and meant
    cost: float
    margin: float  # by which the next different reading is dearer


class Frame(NamedTuple):
    """What is known of a bar from outside."""

    length: int | None  # of the metre, when that is known
    right: float  # the barline's place, in spaces
    short_cost: float = 0.0  # of the bar's being shorter than its metre
    # For each event, the onsets from which the rest of the bar would end on the barline. That a
    # reading does not add up shows only at the end; this forecast keeps those that will alive.
    pace: Mapping[Choice, Collection[int]] | None = None


class Effort(NamedTuple):
    width: int  # partial readings kept
    excess: float  # one that is this much dearer than the best is given up
    ceiling: float = inf  # and so is one that is dearer than this, unless none is left


class _Survivors:
    """The cheapest partial readings after one event. `limit` falls as cheaper ones arrive."""

    def __init__(self, effort: Effort) -> None:
        self.limit = effort.ceiling
        self._effort = effort
        self._best: dict[object, Hypothesis] = {}

    def offer(self, hypothesis: Hypothesis) -> None:
        key = (
            hypothesis.columns[-1].time if hypothesis.columns else -1,
            frozenset(hypothesis.strands),
        )
        rival = self._best.get(key)
        if rival is None or hypothesis.cost < rival.cost:
            self._best[key] = hypothesis
            self.limit = min(self.limit, hypothesis.cost + self._effort.excess)

    def ranked(self) -> list[Hypothesis]:
        width = self._effort.width
        ranked = sorted(self._best.values(), key=attrgetter("cost"))[:width]
        if len(ranked) == width:
            self.limit = min(self.limit, ranked[-1].cost)
        return [hypothesis for hypothesis in ranked if hypothesis.cost <= self.limit] or ranked[:1]


def search(choices: Sequence[Choice], frame: Frame, effort: Effort) -> Rhythm:
    hypotheses = [Hypothesis(0.0, (), (), None)]
    for choice in choices:
        survivors = _Survivors(effort)
        for rank, hypothesis in enumerate(hypotheses):
            if rank == 0 or hypothesis.cost - hypothesis.forecast <= survivors.limit:
                _extend(hypothesis, choice, frame, survivors, must=rank == 0)
            if rank % 4 == 3:
                survivors.ranked()
        hypotheses = survivors.ranked()
    endings = sorted((_finish(p, frame) for p in hypotheses), key=lambda ending: ending[0])
    cost, length, back = endings[0]
    placed = _unwind(back)
    rivals = (other for other, _, rival in endings[1:] if _times(_unwind(rival)) != _times(placed))
    return Rhythm(placed, length, cost, next(rivals, inf) - cost)


def _unwind(back: Backpointer | None) -> tuple[Placed, ...]:
    placed = []
    while back:
        placed.append(back.placed)
        back = back.earlier
    return tuple(reversed(placed))


def _times(placed: tuple[Placed, ...]) -> list[object]:
    return [(p.onset, p.length and p.length.ticks, p.ratio) for p in placed if p.choice.event.heads]


def _finish(hypothesis: Hypothesis, frame: Frame) -> tuple[float, int, Backpointer | None]:
    """Close the bar at its metre's length or, at a price, where its longest voice ends."""
    strands = hypothesis.strands
    reached = max((strand.end for strand in strands), default=0)
    full = max(frame.length or 0, reached)
    options = [(0.0, full)]
    if 0 < reached < full:
        options.append((frame.short_cost, reached))
    cost, length = min(
        (
            price
            + sum(costs.stopping(s, strands, s.end < end) for s in strands)
            + costs.spacing(hypothesis.columns, end, frame.right + costs.BARLINE_ROOM, 0.0),
            end,
        )
        for price, end in options
    )
    return hypothesis.cost - hypothesis.forecast + cost, length, hypothesis.back


def _extend(
    hypothesis: Hypothesis, choice: Choice, frame: Frame, into: _Survivors, must: bool
) -> None:
    """Offer every way on from a partial reading. If it `must` have one, the event is skipped."""
    spent, strands, columns, back, forecast = hypothesis
    if must or spent + choice.skip_cost <= into.limit:
        into.offer(
            Hypothesis(
                spent + choice.skip_cost,
                strands,
                columns,
                Backpointer(Placed(choice), back),
                forecast,
            )
        )
    if choice.event.follows is not None and not choice.is_whole_rest:
        for followed in _following(hypothesis, choice, frame):
            into.offer(followed)
        return
    for filled in _filling(hypothesis, choice, frame):
        into.offer(filled)
    if choice.is_whole_rest:
        for rested in _resting(hypothesis, choice, frame):
            into.offer(rested)
        return
    for onset, guess_cost in _onsets(hypothesis):
        cost = spent - forecast + guess_cost
        if cost > into.limit:
            return
        expected = forecast
        if frame.pace and choice in frame.pace:
            expected = 0.0 if onset in frame.pace[choice] else costs.OFF_PACE
        cost += expected
        cost += costs.alignment(columns, choice, onset)
        if cost > into.limit:
            continue
        sounding = []
        for strand in strands:
            if strand.end >= onset - (LAG if strand.beam is None else BEAMED_LAG):
                sounding.append(strand)
            else:
                cost += costs.stopping(strand, strands, True)
        if cost > into.limit:
            continue
        voice_cost, before = costs.cheapest_voice(sounding, choice, onset)
        cost += voice_cost
        if cost > into.limit:
            continue
        others = [strand for strand in sounding if strand is not before]
        after = before.last if before else None
        widened = costs.with_column(columns, choice, onset)
        for extra, length, ratio, strand in _lengths(choice, onset, before, into.limit - cost):
            total = cost + extra + costs.overrun(onset, strand.end, frame.length)
            if total <= into.limit:
                placed = Placed(choice, onset, length, ratio, after, strand.tuplet_since is None)
                into.offer(
                    Hypothesis(
                        total, (*others, strand), widened, Backpointer(placed, back), expected
                    )
                )


def _onsets(hypothesis: Hypothesis) -> Iterator[tuple[int, float]]:
    """Where a voice ends, or with a recent column, or after a rest that was not seen."""
    start = () if hypothesis.columns else (0,)
    ends = sorted({*start, *(strand.end for strand in hypothesis.strands)})
    known = dict.fromkeys((*ends, *(column.time for column in hypothesis.columns[-2:])), 0.0)
    yield from known.items()
    for rest in LOST_RESTS:
        if ends[0] + rest not in known:
            yield ends[0] + rest, costs.GUESSED_ONSET


def _filling(hypothesis: Hypothesis, choice: Choice, frame: Frame) -> Iterator[Hypothesis]:
    """A rest that fills the bar stands in its middle, and in old editions so does such a note."""
    if frame.length is None or choice.beam is not None:
        return
    for length in choice.lengths:
        if choice.may_fill and length.value == WHOLE:
            length, price = length._replace(ticks=frame.length), costs.bar_rest(frame.length)
        elif length.ticks == frame.length and hypothesis.columns:
            price = costs.CENTRED_NOTE
        else:
            continue
        strands = (*hypothesis.strands, Strand(frame.length, choice))
        back = Backpointer(Placed(choice, 0, length), hypothesis.back)
        yield hypothesis._replace(
            cost=hypothesis.cost + length.cost + price, strands=strands, back=back
        )


def _resting(hypothesis: Hypothesis, choice: Choice, frame: Frame) -> Iterator[Hypothesis]:
    """A whole rest that is only part of its bar follows on in its staff, wherever it stands."""
    own = (strand for strand in hypothesis.strands if strand.last.staff == choice.staff)
    before = min(own, key=attrgetter("end"), default=None)
    onset, after = (before.end, before.last) if before else (0, None)
    others = [strand for strand in hypothesis.strands if strand is not before]
    for length in choice.lengths:
        end = onset + length.ticks
        yield hypothesis._replace(
            cost=hypothesis.cost
            + length.cost
            + costs.PART_REST
            + costs.overrun(onset, end, frame.length),
            strands=(*others, Strand(end, choice)),
            back=Backpointer(Placed(choice, onset, length, None, after), hypothesis.back),
        )


def _following(hypothesis: Hypothesis, choice: Choice, frame: Frame) -> Iterator[Hypothesis]:
    """An event that a person added has no place to be judged by. It goes on where it was put."""
    own = (s for s in hypothesis.strands if s.last.part == choice.part and choice.event.follows)
    before = min(
        own,
        key=lambda s: (s.last.event.serial != choice.event.follows, s.last.staff != choice.staff),
        default=None,
    )
    onset, after = (before.end, before.last) if before else (0, None)
    others = [strand for strand in hypothesis.strands if strand is not before]
    for cost, length, ratio, strand in _lengths(choice, onset, before, inf):
        placed = Placed(choice, onset, length, ratio, after, strand.tuplet_since is None)
        yield hypothesis._replace(
            cost=hypothesis.cost + cost + costs.overrun(onset, strand.end, frame.length),
            strands=(*others, strand),
            columns=hypothesis.columns or costs.with_column((), choice, onset),
            back=Backpointer(placed, hypothesis.back),
        )


def _lengths(
    choice: Choice, onset: int, before: Strand | None, budget: float
) -> Iterator[tuple[float, Length, Ratio | None, Strand]]:
    """Each length of an event, plain and in each tuplet that it may start or has to continue."""
    beam = choice.beam if choice.beamed_after else None
    if before and not choice.event.heads:
        beam = before.beam  # a rest under a beam
    ratios = costs.tuplet_options(choice, onset, before)
    for length in choice.lengths:
        if length.cost > budget:
            return
        for ratio, price, since in ratios:
            cost = length.cost + price
            if cost > budget:
                continue
            if ratio and before and since < onset and not choice.event.tuplet:
                cost += costs.UNEVEN_TUPLET * (length.ticks != before.last.lengths[0].ticks)
            if ratio is None:
                cost += costs.OFF_GRID * (onset % length.grid != 0)
                yield cost, length, None, Strand(onset + length.ticks, choice, beam)
                continue
            end = onset + length.ticks * ratio[1] // ratio[0]
            if since < onset and _is_plain((end - since) // ratio[1]):
                cost += costs.OFF_GRID * (ratio[1] % 3 != 0 and since % (end - since) != 0)
                yield cost, length, ratio, Strand(end, choice, beam, ratio)
            else:
                yield cost, length, ratio, Strand(end, choice, beam, ratio, since)


def _is_plain(ticks: int) -> bool:
    """Whether a length is that of an undotted note."""
    count, left = divmod(ticks, TICKS // 64)
    return not left and count.bit_count() == 1
