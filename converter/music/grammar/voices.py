"""Turn a bar's rhythm into numbered voices, none of which is longer than the bar."""

from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from statistics import fmean

from converter.music.grammar.choices import TICKS, WHOLE, bar_rests
from converter.music.grammar.groupings import with_beams, with_tremolos, with_tuplets
from converter.music.grammar.search import Placed
from converter.music.grammar.timing import TimedBar
from converter.music.notation.model import Event
from converter.music.notation.scene import SPACE
from converter.music.odds import chance_of, doubt_of
from exporters.model.score import VOICES_PER_STAFF, Chord, Value

MAX_GRACE_BASE = Fraction(1)


@dataclass(frozen=True, eq=False)
class Voiced:
    """An event in its part and voice. Its chord has no notes yet, for pitches come later."""

    event: Event
    part: int
    chord: Chord
    end: Fraction


def voice_bar(bar: TimedBar) -> tuple[Voiced, ...]:
    """The bar's chords, in order within each voice."""
    strands = [part for strand in _strands(bar) for part in _fitted(strand, bar.length)]
    strands += [
        [_voiced(bar, rest, Fraction(0), WHOLE, fills=True)] for rest in bar_rests(bar.printed)
    ]
    voiced = _numbered([run for strand in strands for run in _by_given_voice(strand)])
    graces = [p.choice.event for p in bar.rhythm.placed if not p.length and p.choice.skips_as_grace]
    leading = [found for grace in graces if (found := _grace(bar, grace, voiced))]
    ordered = sorted([*leading, *voiced], key=lambda v: (v.part, v.chord.voice, v.chord.onset))
    beams = [
        (v.part, v.chord.voice, v.event.beam) if v.event.beam is not None else None for v in ordered
    ]
    chords = with_beams([v.chord for v in ordered], beams)
    return tuple(replace(each, chord=chord) for each, chord in zip(ordered, chords, strict=True))


def _voiced(
    bar: TimedBar, event: Event, onset: Fraction, value: Value, fills: bool = False
) -> Voiced:
    line = bar.printed.line
    part, staff = line.slots[event.staff]
    costs = {reading.value.base: reading.cost for reading in reversed(event.readings)}
    agreed = costs.get(value.base) == 0 or fills
    doubt = doubt_of(reading.cost for reading in event.readings)
    chord = Chord(
        onset,
        value,
        staff=staff + 1,
        fills_bar=fills,
        stem=event.stem,
        marks=tuple(event.marks),
        confidence=round(chance_of(event.absent_cost) * (1 - doubt if agreed else 0.5), 3),
        box=line.to_scan(event.box),
        id=line.id_of(event.serial),
        is_stemless=event.is_stemless,
        is_cue=event.is_cue,
    )
    return Voiced(event, part, chord, onset + (bar.length if fills else value.quarters))


def _strands(bar: TimedBar) -> list[list[Voiced]]:
    """Runs of events of which each begins where the one before it ends."""
    runs: dict[object, list[Placed]] = {}
    for placed in bar.rhythm.placed:
        if placed.length:
            runs[placed.choice] = [*runs.pop(placed.after, []), placed]
    strands = []
    for run in runs.values():
        if len(run) > 1 and _fills_metre(run[0]):
            del run[0]  # more follows, so the bar is longer than the metre that this rest filled
        strand = [_timed(bar, placed) for placed in run]
        chords = with_tuplets(with_tremolos([each.chord for each in strand]), run)
        strands.append([replace(v, chord=chord) for v, chord in zip(strand, chords, strict=True)])
    return strands


def _timed(bar: TimedBar, placed: Placed) -> Voiced:
    assert placed.length
    value = placed.length.value
    if placed.ratio:
        actual, normal = placed.ratio
        value = replace(value, actual=value.actual * actual, normal=value.normal * normal)
    return _voiced(
        bar, placed.choice.event, Fraction(placed.onset, TICKS), value, _fills_metre(placed)
    )


def _fills_metre(placed: Placed) -> bool:
    return placed.length is not None and placed.length.ticks != placed.length.value.quarters * TICKS


def _fitted(strand: list[Voiced], length: Fraction) -> list[list[Voiced]]:
    """What runs over the barline is pulled back into a voice of its own, so no note is lost."""
    while strand and strand[-1].end > length and not strand[-1].event.heads:
        strand = strand[:-1]
    cut = next((i for i, each in enumerate(strand) if each.end > length), len(strand))
    while 0 < cut < len(strand) and _within_tuplet(strand[cut].chord):
        cut -= 1
    kept, tail = strand[:cut], strand[cut:]
    if tail and tail[-1].end - tail[0].chord.onset > length:
        tail = _shortened(tail, length)
    excess = max(tail[-1].end - length, Fraction(0)) if tail else Fraction(0)
    tail = [
        replace(v, chord=replace(v.chord, onset=v.chord.onset - excess), end=v.end - excess)
        for v in tail
    ]
    return [part for part in (kept, tail) if part]


def _within_tuplet(chord: Chord) -> bool:
    return chord.value.actual > 1 and not (chord.tuplet and chord.tuplet.edge == "start")


def _shortened(strand: list[Voiced], length: Fraction) -> list[Voiced]:
    """The same notes from the start of the bar, in equal values that fit it."""
    base = Fraction(8)
    while base * len(strand) > length:
        base /= 2
    return [
        replace(
            each,
            chord=replace(each.chord, onset=index * base, value=Value(base), tuplet=None),
            end=(index + 1) * base,
        )
        for index, each in enumerate(strand)
    ]


def _by_given_voice(strand: list[Voiced]) -> list[tuple[int, list[Voiced]]]:
    """A strand, cut where a person has moved chords to a voice. That of the others is 0."""
    units: list[list[Voiced]] = []
    for each in strand:
        units += [] if units and _within_tuplet(each.chord) else [[]]
        units[-1].append(each)
    runs = groupby(units, lambda unit: max(each.event.voice or 0 for each in unit))
    return [(voice, [each for unit in run for each in unit]) for voice, run in runs]


def _numbered(strands: list[tuple[int, list[Voiced]]]) -> list[Voiced]:
    """Each strand takes the first free voice of its staff, those with stems up before others."""
    taken: dict[tuple[int, int], list[Voiced]] = {}
    for given, strand in sorted(strands, key=lambda pair: (not pair[0], _rank(pair[1]))):
        staff = Counter(each.chord.staff for each in strand).most_common(1)[0][0]
        first = (staff - 1) * VOICES_PER_STAFF + 1
        start, end = strand[0].chord.onset, strand[-1].end
        for voice in (first + max(given - 1, 0), *range(first, first + VOICES_PER_STAFF)):
            own = taken.setdefault((strand[0].part, voice), [])
            if all(other.end <= start or other.chord.onset >= end for other in own):
                own += [replace(each, chord=replace(each.chord, voice=voice)) for each in strand]
                break
    return [each for own in taken.values() for each in own]


def _rank(strand: list[Voiced]) -> tuple[float, float]:
    stems = [1.0 if each.event.stem == "down" else -1.0 for each in strand if each.event.stem]
    return round(fmean(stems or [0.0])), fmean(each.event.y for each in strand)


def _grace(bar: TimedBar, event: Event, voiced: list[Voiced]) -> Voiced | None:
    """A grace note joins the voice of the next chord beside it, or else ends that of the last."""
    part = bar.printed.line.slots[event.staff][0]
    own = [each for each in voiced if each.part == part and not each.chord.fills_bar]
    later = [each for each in own if each.event.x > event.x and each.event.heads]

    def distance(host: Voiced) -> float:
        elsewhere = 10 * SPACE * (host.event.staff != event.staff)
        return abs(host.event.x - event.x) + 0.3 * abs(host.event.y - event.y) + elsewhere

    beside = [each for each in later if each.event.staff == event.staff]
    host = min(beside or own, key=distance, default=None)
    if host is None:
        return None
    onset = host.chord.onset if host in later else host.end
    value = event.readings[0].value
    grace = _voiced(bar, event, onset, Value(min(value.base, MAX_GRACE_BASE), value.dots))
    chord = replace(
        grace.chord, voice=host.chord.voice, grace="slashed" if event.slashed else "plain"
    )
    return replace(grace, chord=chord, end=onset)
