"""One part as a player's keys, pedal and sung syllables. Times are in quarters from the start."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from exporters.model.score import Chord, Measure, Note, Part

VELOCITIES = {"pppp": 16, "ppp": 24, "pp": 36, "p": 50, "mp": 64, "mf": 78}
VELOCITIES |= {"f": 92, "ff": 106, "fff": 118, "ffff": 126}
ACCENT = 16
BACKING_SHARE = 0.45  # of its velocities, for a part that only accompanies a rehearsal
GRACE_QUARTERS = FASTEST_ROLL_QUARTERS = Fraction(1, 8)


@dataclass(slots=True)
class Tone:
    start: Fraction
    stop: Fraction
    key: int
    velocity: int
    is_drum: bool = False


@dataclass
class Performance:
    tones: list[Tone] = field(default_factory=list)
    pedal: list[tuple[Fraction, bool]] = field(default_factory=list)
    syllables: list[tuple[Fraction, str]] = field(default_factory=list)


def perform(part: Part, played: Sequence[tuple[int, Fraction]]) -> Performance:
    """`played` holds each bar in playing order, with its time."""
    performance = Performance()
    tied: dict[int, Tone] = {}
    turns: Counter[int] = Counter()
    levels = list(_opening_levels(part))
    for index, time in played:
        measure = part.measures[index]
        turns[index] += 1
        for chord, lead in _with_leads(measure):
            start = max(time + chord.onset - lead, Fraction(0))
            stop = start + (GRACE_QUARTERS if chord.grace else chord.value.quarters)
            velocity = _velocity(measure, chord, levels[index])
            velocity = round(velocity * BACKING_SHARE) if part.is_backing else velocity
            for note in _sounding(chord):
                if note.drum:
                    strokes = _strokes(chord, start, stop, note.tie_stop)
                    performance.tones += (Tone(*s, note.drum, velocity, True) for s in strokes)
                    continue
                key = note.pitch.midi + part.transposition[1]
                tone = tied.pop(key, None) if note.tie_stop else None
                if tone is None or tone.stop < start:
                    performance.tones.append(tone := Tone(start, stop, key, velocity))
                tone.stop = max(tone.stop, stop)
                if note.tie_start:
                    tied[key] = tone
            performance.syllables += [(start, text) for text in _sung(chord, turns[index])]
        pedals = (direction for direction in measure.directions if direction.kind == "pedal")
        performance.pedal += [(time + pedal.onset, pedal.edge == "start") for pedal in pedals]
    performance.tones = _one_at_a_time(performance.tones)
    return performance


def _sounding(chord: Chord) -> Iterator[Note]:
    """Cues are another player's, and a slash names no pitch."""
    return (note for note in chord.notes if not chord.is_cue and note.head != "slash")


def _strokes(
    chord: Chord, start: Fraction, stop: Fraction, is_tied: bool
) -> list[tuple[Fraction, Fraction]]:
    """A tremolo on a drum is a roll."""
    slashes = next((int(m.text or 1) for m in chord.marks if m.kind == "tremolo"), 0)
    if not slashes:
        return [] if is_tied else [(start, stop)]
    pace = max(min(chord.value.base, Fraction(1)) / 2**slashes, FASTEST_ROLL_QUARTERS)
    count = max(int((stop - start) / pace), 1)
    return list(pairwise(start + n * (stop - start) / count for n in range(count + 1)))


def _with_leads(measure: Measure) -> list[tuple[Chord, Fraction]]:
    """Grace notes come just before their beat."""
    waiting: Counter[tuple[int, Fraction]] = Counter()
    leads = []
    for chord in reversed(measure.chords):
        waiting[chord.voice, chord.onset] += bool(chord.grace)
        leads.append((chord, GRACE_QUARTERS * waiting[chord.voice, chord.onset]))
    return sorted(leads, key=lambda each: each[0].onset - each[1])


def _level_after(measure: Measure, level: int, until: Fraction | None = None) -> int:
    for sign in sorted(measure.directions, key=lambda direction: direction.onset):
        if sign.kind == "dynamics" and (until is None or sign.onset <= until):
            level = VELOCITIES.get("p" if sign.text.endswith("fp") else sign.text, level)
    return level


def _opening_levels(part: Part) -> Iterator[int]:
    level = VELOCITIES["mf"]
    for measure in part.measures:
        yield level
        level = _level_after(measure, level)


def _velocity(measure: Measure, chord: Chord, opening: int) -> int:
    is_accented = any(mark.kind in ("accent", "strong-accent") for mark in chord.marks)
    is_forced = any(
        sign.kind == "dynamics" and sign.onset == chord.onset and sign.text not in VELOCITIES
        for sign in measure.directions
    )
    level = _level_after(measure, opening, chord.onset)
    return min(level + ACCENT * (is_accented + 2 * is_forced), 127)


def _sung(chord: Chord, turn: int) -> Iterator[str]:
    """The verse of this time through. Karaoke players take a space for the end of a word."""
    verses = {lyric.verse: lyric for lyric in chord.lyrics}
    if lyric := verses.get(turn) or verses.get(1):
        yield lyric.text + " " * (lyric.syllabic in ("single", "end"))


def _one_at_a_time(tones: list[Tone]) -> list[Tone]:
    """A channel has each key once: a unison is one tone, and a held key is struck again."""
    kept: list[Tone] = []
    for tone in sorted(tones, key=lambda tone: (tone.key, tone.start, -tone.stop)):
        if kept and kept[-1].key == tone.key and kept[-1].stop > tone.start:
            if kept[-1].start == tone.start:
                continue
            kept[-1].stop, tone.stop = tone.start, max(tone.stop, kept[-1].stop)
        kept.append(tone)
    return kept
