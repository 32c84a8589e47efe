"""One voice of one bar, sign by sign, in the order that the code prescribes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exporters.braille import signs
from exporters.model.score import HAIRPINS, STEPS, Chord, Direction, Note, Pitch, Value

SHARPS = "FCGDAEB"
MAX_SHORT_SLUR = 4  # notes; a longer slur is written as a pair of brackets
SAME_SHAPE = 16  # a whole note and a 16th share their cells, and so on down
LARGER_VALUES, SMALLER_VALUES = "^<1", ",<1"
SHORT_WORDS = {"cresc": "cr.", "crescendo": "cr.", "decresc": "decr.", "decrescendo": "decr."}


@dataclass(frozen=True)
class Cluster:
    """A chord or a rest with all its signs. A line may break before any cluster."""

    text: str
    opening: str  # the same at the start of a line, where a note needs its octave mark
    is_note: bool = False


@dataclass
class Phrasing:
    """What slurs add before and after a chord, by the chord's identity."""

    before: dict[int, str] = field(default_factory=dict)
    after: dict[int, str] = field(default_factory=dict)
    closing: dict[int, str] = field(default_factory=dict)


@dataclass
class Hand:
    """What a staff's reader has in mind."""

    descending: bool  # chords are read down from their top note
    phrasing: Phrasing
    losses: list[str]
    key: int = 0
    previous: Pitch | None = None


def find_phrasing(chords: Sequence[Chord]) -> Phrasing:
    """`chords` are all of a part's, bar by bar."""
    phrasing = Phrasing()
    ends: dict[int, dict[str, int]] = {}
    for index, chord in enumerate(chords):
        for slur in sorted(chord.slurs, key=lambda slur: slur.edge == "start"):
            ends.setdefault(slur.number, {})[slur.edge] = index
            if len(ends[slur.number]) < 2:
                continue
            pair = ends.pop(slur.number)
            first, last = chords[pair["start"]], chords[pair["stop"]]
            between = chords[pair["start"] : pair["stop"]]
            under = [each for each in between if each.voice == first.voice and each.notes]
            if first.voice == last.voice and len(under) < MAX_SHORT_SLUR:
                phrasing.after.update(dict.fromkeys(map(id, under), "C"))
            else:
                phrasing.before[id(first)], phrasing.closing[id(last)] = ";B", "^2"
    return phrasing


def voice_clusters(
    chords: Sequence[Chord], directions: Sequence[Direction], length: Fraction, hand: Hand
) -> Iterator[Cluster]:
    waiting = sorted(directions, key=lambda direction: direction.onset)
    altered: dict[tuple[str, int], int] = {}
    last: Value | None = None
    for chord, is_added in _with_added_rests(chords, length):
        due = [direction for direction in waiting if direction.onset <= chord.onset]
        waiting = waiting[len(due) :]
        lead = signs.ADDED * is_added + _value_sign(last, chord) + _before(chord, hand)
        last = last if chord.grace else chord.value
        words, pedal = _words(due, hand), _pedal(due)
        if words:
            hand.previous = None
        plain, marked = (pedal + lead + body for body in _bodies(chord, altered, hand))
        yield Cluster(_joined(words, plain), _joined(words, marked), bool(chord.notes))
    if trailing := _pedal(waiting) + _words(waiting, hand):
        hand.previous = None
        yield Cluster(trailing, trailing)


def _joined(words: str, music: str) -> str:
    needs_separator = words and not words.endswith((signs.DOT, " "))
    return words + (signs.separator(music) if needs_separator else "") + music


def _with_added_rests(chords: Sequence[Chord], length: Fraction) -> Iterator[tuple[Chord, bool]]:
    """Braille has no columns, so each voice has to fill its bar."""
    now = Fraction(0)
    for chord in chords:
        yield from ((rest, True) for rest in _rests(now, chord.onset))
        yield chord, False
        now = chord.onset + (
            length if chord.fills_bar else 0 if chord.grace else chord.value.quarters
        )
    yield from ((rest, True) for rest in _rests(now, length))


def _rests(start: Fraction, stop: Fraction) -> Iterator[Chord]:
    base = Fraction(4)
    while base >= signs.SHORTEST:
        if start + base <= stop:
            yield Chord(start, Value(base))
            start += base
        else:
            base /= 2


def _value_sign(last: Value | None, chord: Chord) -> str:
    if last is None or chord.grace:
        return ""
    ratio = chord.value.base / last.base
    return (
        LARGER_VALUES if ratio == SAME_SHAPE else SMALLER_VALUES if 1 / ratio == SAME_SHAPE else ""
    )


def _words(directions: Sequence[Direction], hand: Hand) -> str:
    text = ""
    for direction in directions:
        if direction.kind in HAIRPINS:
            text += signs.WORD + signs.HAIRPIN_EDGES[direction.kind][direction.edge]
        elif direction.kind in ("segno", "coda"):
            text += " + " if direction.kind == "segno" else " +L "
        elif direction.kind in ("dynamics", "words", "jump", "tempo", "rehearsal"):
            printed = SHORT_WORDS.get(direction.text.rstrip("."), direction.text)
            spelled = signs.words(printed, hand.losses, in_music=True)
            if " " in spelled:  # a longer expression stands apart, between word signs
                text += f" {signs.WORD}{spelled}{signs.WORD} "
            elif spelled:
                text += signs.WORD + spelled
            text += f" {metronome_mark(direction)} " if direction.beat else ""
    return text.replace("  ", " ")


def metronome_mark(tempo: Direction) -> str:
    if not tempo.beat:
        return ""
    rate = round(tempo.amount / tempo.beat.quarters)
    return f"{signs.note_sign('C', tempo.beat)}7#{signs.number(abs(rate))}"


def _pedal(directions: Sequence[Direction]) -> str:
    return "".join("<C" if d.edge == "start" else "*C" for d in directions if d.kind == "pedal")


def _before(chord: Chord, hand: Hand) -> str:
    text = hand.phrasing.before.get(id(chord), "")
    if chord.tuplet and chord.tuplet.edge == "start":
        text += "2" if chord.value.actual == 3 else f"_{chord.value.actual}{signs.DOT}"
    if chord.grace:
        text += "5" if chord.grace == "slashed" else '"5'
    kinds = {mark.kind for mark in chord.marks}
    return text + "".join(sign for kind, sign in signs.BEFORE_NOTE.items() if kind in kinds)


def _bodies(chord: Chord, altered: dict[tuple[str, int], int], hand: Hand) -> tuple[str, str]:
    """With the octave mark that the note before calls for, and with one in any case."""
    if not chord.notes:
        value = Value(Fraction(4)) if chord.fills_bar else chord.value
        rest = signs.note_sign("", value) + _after(chord, hand)
        return rest, rest
    notes = sorted(chord.notes, key=lambda note: (note.pitch.octave, STEPS.index(note.pitch.step)))
    written, *others = reversed(notes) if hand.descending else notes
    accidental = _accidental(written, altered, hand.key)
    is_tied = all(note.tie_start for note in notes)
    text = signs.note_sign(written.pitch.step, chord.value) + _fingering(chord, hand)
    text += "@C" * (written.tie_start and not is_tied)
    intervals = signs.intervals(tuple(note.pitch for note in notes), hand.descending)
    for note, interval in zip(others, intervals, strict=True):
        text += (
            _accidental(note, altered, hand.key)
            + interval
            + "@C" * (note.tie_start and not is_tied)
        )
    text += _after(chord, hand) + (".C" if others else "@C") * is_tied
    text += hand.phrasing.closing.get(id(chord), "")
    octave = signs.octave_mark(written.pitch)
    is_marked = signs.needs_octave_mark(hand.previous, written.pitch)
    hand.previous = written.pitch
    return accidental + octave * is_marked + text, accidental + octave + text


def _accidental(note: Note, altered: dict[tuple[str, int], int], key: int) -> str:
    """In print an accidental holds for the whole staff; in braille only for its own voice."""
    step, alter = note.pitch.step, note.pitch.alter
    in_key = (step in SHARPS[: max(key, 0)]) - (step in SHARPS[::-1][: max(-key, 0)])
    place = step, note.pitch.octave
    if note.accidental is None and (note.tie_stop or altered.get(place, in_key) == alter):
        return ""
    altered[place] = alter
    return signs.ADDED * (note.accidental is None) + signs.ACCIDENTALS.get(alter, "")


def _fingering(chord: Chord, hand: Hand) -> str:
    digits = "".join(mark.text for mark in chord.marks if mark.kind == "fingering")
    if digits and (len(chord.notes) > 1 or not set(digits) <= signs.FINGERS.keys()):
        hand.losses.append("fingerings of chords and open strings")
        return ""
    return "C".join(signs.FINGERS[digit] for digit in digits)


def _after(chord: Chord, hand: Hand) -> str:
    text = "".join(signs.tremolo(m, chord.value) for m in chord.marks if m.kind == "tremolo")
    text += "".join(signs.AFTER_NOTE.get(mark.kind, "") for mark in chord.marks)
    return text + hand.phrasing.after.get(id(chord), "")
