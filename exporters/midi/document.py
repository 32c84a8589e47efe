"""A type 1 file: a conductor's track, and one for each part.

music21 encodes the events. Its own translation of scores is not used, since that sounds chord
symbols and fails on a repeat that never closes.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

from music21 import midi

from exporters.errors import warn_of_losses
from exporters.midi.order import playing_order
from exporters.midi.performance import perform
from exporters.model.drums import DRUM_CHANNEL
from exporters.model.score import HAIRPINS, ORNAMENTS, Bar, Part, Score
from exporters.model.score_transposing import moved_key

TICKS = 10080  # to a quarter, which every usual tuplet divides
USUAL_TEMPO = 120.0
SLOWEST_TEMPO = 4.0  # its microseconds just fit in three bytes
CHANNELS = [channel for channel in range(1, 17) if channel != DRUM_CHANNEL]
KEYS = range(128)
SUSTAIN = 64
UNPLAYED = {
    **dict.fromkeys((*ORNAMENTS, "arpeggiate"), "ornaments"),
    **dict.fromkeys(("staccato", "staccatissimo", "tenuto"), "articulations other than accents"),
    **dict.fromkeys(HAIRPINS, "hairpins"),
    "fermata": "fermatas",
    **dict.fromkeys(("fingering", "pluck"), "fingerings"),
    "words": "expression words",
}

Meta, Voice = midi.MetaEvents, midi.ChannelVoiceMessages
Timed = tuple[Fraction, midi.MidiEvent]
Played = Sequence[tuple[int, Fraction]]


def midi_bytes(score: Score) -> bytes:
    route = playing_order(score)
    times = list(accumulate((score.bars[bar].length for bar in route.bars), initial=Fraction(0)))
    played = list(zip(route.bars, times, strict=False))
    tracks = [_conductor(score, played)]
    tracks += [_player(*each, played) for each in zip(score.parts, _channels(score), strict=True)]
    file = midi.MidiFile()
    file.ticksPerQuarterNote = TICKS
    file.tracks = [_track(index, events, times[-1]) for index, events in enumerate(tracks)]
    warn_of_losses("MIDI", [*_losses(score), *route.faults])
    return bytes(file.writestr())


def _channels(score: Score) -> list[int]:
    """Where channels run short, parts that sound alike share one."""
    is_crowded = len(score.parts) > len(CHANNELS)
    keys = [part.program or 1 if is_crowded else index for index, part in enumerate(score.parts)]
    distinct = list(dict.fromkeys(keys))
    return [CHANNELS[distinct.index(key) % len(CHANNELS)] for key in keys]


def _conductor(score: Score, played: Played) -> Iterator[Timed]:
    if score.title:
        yield Fraction(0), _meta(Meta.SEQUENCE_TRACK_NAME, score.title)
    if score.composer:
        yield Fraction(0), _meta(Meta.TEXT_EVENT, score.composer)
    settings = list(_settings(score))
    in_force: dict[midi.MetaEvents, bytes] = {}
    for index, time in played:
        for onset, kind, data in settings[index]:
            if in_force.get(kind) != data:
                in_force[kind] = data
                yield time + onset, _meta(kind, data)
        for sign in (sign for part in score.parts for sign in part.measures[index].directions):
            if sign.kind == "rehearsal":
                yield time + sign.onset, _meta(Meta.MARKER, sign.text)


def _settings(score: Score) -> Iterator[list[tuple[Fraction, midi.MetaEvents, bytes]]]:
    """For each bar, all that is in force in it, since a jump may lead there from anywhere."""
    metre, key, tempo = (4, 4), 0, USUAL_TEMPO
    concert = min(score.parts, key=lambda part: part.transposition[1] % 12 != 0)
    for index, bar in enumerate(score.bars):
        metre = (bar.metre.beats, bar.metre.unit) if bar.metre else metre
        if (printed := concert.measures[index].key) is not None:
            key, _ = moved_key(printed, concert.transposition)
        signs = (sign for part in score.parts for sign in part.measures[index].directions)
        tempi = {Fraction(0): tempo}
        tempi |= {sign.onset: sign.amount for sign in signs if sign.kind == "tempo" and sign.amount}
        tempo = tempi[max(tempi)]
        yield [
            (Fraction(0), Meta.TIME_SIGNATURE, _time_signature(bar, *metre)),
            (Fraction(0), Meta.KEY_SIGNATURE, bytes([key % 256, 0])),
            *(
                (onset, Meta.SET_TEMPO, round(60e6 / max(speed, SLOWEST_TEMPO)).to_bytes(3))
                for onset, speed in sorted(tempi.items())
            ),
        ]


def _time_signature(bar: Bar, beats: int, unit: int) -> bytes:
    """A pickup gets a metre of its own length, or sequencers would misplace every barline."""
    for finer in (unit, 2 * unit, 4 * unit, 8 * unit):
        if (count := bar.length * finer / 4).denominator == 1 and count:
            beats, unit = int(count), finer
            break
    return bytes([min(beats, 255), unit.bit_length() - 1, 24, 8])


def _player(part: Part, channel: int, played: Played) -> Iterator[Timed]:
    def message(
        kind: midi.ChannelVoiceMessages, first: int, second: int | None, is_drum: bool = False
    ) -> midi.MidiEvent:
        event = midi.MidiEvent(type=kind, channel=DRUM_CHANNEL if is_drum else channel)
        event.parameter1, event.parameter2 = first, second
        return event

    performance = perform(part, played)
    tones = [tone for tone in performance.tones if tone.key in KEYS]
    if part.name:
        yield Fraction(0), _meta(Meta.SEQUENCE_TRACK_NAME, part.name)
    yield Fraction(0), message(Voice.PROGRAM_CHANGE, ((part.program or 1) - 1) % 128, None)
    # Events at one moment keep this order: a key is let go before it is struck again.
    yield from ((tone.stop, message(Voice.NOTE_OFF, tone.key, 0, tone.is_drum)) for tone in tones)
    for time, is_down in performance.pedal:
        yield time, message(Voice.CONTROLLER_CHANGE, SUSTAIN, 127 * is_down)
    yield from ((time, _meta(Meta.LYRIC, text)) for time, text in performance.syllables)
    yield from ((t.start, message(Voice.NOTE_ON, t.key, t.velocity, t.is_drum)) for t in tones)


def _meta(kind: midi.MetaEvents, data: bytes | str) -> midi.MidiEvent:
    event = midi.MidiEvent(type=kind)
    event.data = data.encode(errors="replace") if isinstance(data, str) else data
    return event


def _track(index: int, events: Iterable[Timed], end: Fraction) -> midi.MidiTrack:
    track, now = midi.MidiTrack(index), 0
    ordered = sorted(((round(time * TICKS), event) for time, event in events), key=lambda e: e[0])
    last = max(round(end * TICKS), ordered[-1][0] if ordered else 0)
    for tick, event in (*ordered, (last, _meta(Meta.END_OF_TRACK, b""))):
        track.events += [midi.DeltaTime(track, time=tick - now), event]
        now = tick
    return track


def _losses(score: Score) -> Iterator[str]:
    if len({part.program or 1 for part in score.parts}) > len(CHANNELS):
        yield f"more than {len(CHANNELS)} different instruments"
    for part in score.parts:
        for measure in part.measures:
            kinds: list[str] = [direction.kind for direction in measure.directions]
            pitched = (c for c in measure.chords if not any(note.drum for note in c.notes))
            kinds += [mark.kind for chord in pitched for mark in chord.marks]
            yield from (UNPLAYED[kind] for kind in kinds if kind in UNPLAYED)
            yield from ["chord symbols"] * bool(measure.harmonies)
            yield from ["figured bass"] * bool(measure.figures)
            for chord in measure.chords:
                yield from ["slurs"] * bool(chord.slurs)
                yield from ["rhythm slashes"] * any(note.head == "slash" for note in chord.notes)
                yield from ["verses beyond one for each repeat"] * (len(chord.lyrics) > 1)
                if any(note.pitch.midi + part.transposition[1] not in KEYS for note in chord.notes):
                    yield "notes beyond its 128 keys"
