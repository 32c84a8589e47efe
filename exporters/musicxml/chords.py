"""A chord or a rest as `note` elements, whose children the schema wants in a fixed order."""

from exporters.model.score import ORNAMENTS, Chord, Lyric, Mark, Note
from exporters.musicxml.elements import NOTE_TYPES, Element, add, yes_no

ACCIDENTALS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
MARK_FAMILIES = {
    "articulations": (
        "staccato",
        "staccatissimo",
        "accent",
        "strong-accent",
        "tenuto",
        "breath-mark",
    ),
    "ornaments": ORNAMENTS,
    "technical": ("fingering", "pluck", "up-bow", "down-bow"),
}


def drum_id(part_id: str, drum: int) -> str:
    return f"{part_id}-D{drum}"


def add_chord(
    measure: Element, chord: Chord, ticks: int, part_id: str, hidden: bool = False
) -> None:
    """What belongs to the whole chord (beams, slurs, marks, lyrics) goes on its first note."""
    notes: tuple[Note | None, ...] = chord.notes or (None,)
    for index, note in enumerate(notes):
        element = add(measure, "note", print_object="no" if hidden else None)
        if chord.grace:
            add(element, "grace", slash="yes" if chord.grace == "slashed" else None)
        if chord.is_cue:
            add(element, "cue")
        if index:
            add(element, "chord")
        _add_sound(element, chord, note, ticks)
        if note and note.drum:
            add(element, "instrument", id=drum_id(part_id, note.drum))
        add(element, "voice", chord.voice)
        _add_print(element, chord, note)
        if index == 0:
            for number, beam in enumerate(chord.beams, start=1):
                add(element, "beam", beam, number=number)
        _add_notations(element, chord, note, leads=index == 0)
        if index == 0:
            for lyric in chord.lyrics:
                _add_lyric(element, lyric)


def _tie_edges(note: Note | None) -> list[str]:
    return ["stop"] * note.tie_stop + ["start"] * note.tie_start if note else []


def _add_sound(element: Element, chord: Chord, note: Note | None, ticks: int) -> None:
    if note and note.drum:
        place = add(element, "unpitched")
        add(place, "display-step", note.pitch.step)
        add(place, "display-octave", note.pitch.octave)
    elif note:
        pitch = add(element, "pitch")
        add(pitch, "step", note.pitch.step)
        if note.pitch.alter:
            add(pitch, "alter", note.pitch.alter)
        add(pitch, "octave", note.pitch.octave)
    else:
        add(element, "rest", measure="yes" if chord.fills_bar else None)
    if not chord.grace:
        add(element, "duration", ticks)
    for edge in () if chord.is_cue else _tie_edges(note):
        add(element, "tie", type=edge)


def _add_print(element: Element, chord: Chord, note: Note | None) -> None:
    value = chord.value
    if not chord.fills_bar:
        add(element, "type", NOTE_TYPES[value.base], size="cue" if chord.is_cue else None)
        for _ in range(value.dots):
            add(element, "dot")
    if note and note.accidental is not None:
        add(element, "accidental", ACCIDENTALS[note.accidental])
    if value.actual != value.normal:
        modification = add(element, "time-modification")
        add(modification, "actual-notes", value.actual)
        add(modification, "normal-notes", value.normal)
    if note and (chord.stem or chord.is_stemless):
        add(element, "stem", chord.stem or "none")
    if note and note.head:
        add(element, "notehead", note.head)
    add(element, "staff", note.staff if note else chord.staff)


def _add_notations(element: Element, chord: Chord, note: Note | None, leads: bool) -> None:
    notations = add(element, "notations")
    for edge in _tie_edges(note):
        add(notations, "tied", type=edge)
    if leads:
        for slur in chord.slurs:
            add(notations, "slur", type=slur.edge, number=slur.number, placement=slur.side)
        _add_tuplet(notations, chord)
        _add_marks(notations, chord.marks)
    if note and any(mark.kind == "arpeggiate" for mark in chord.marks):
        add(notations, "arpeggiate")  # the one mark that every note of a chord carries
    if note and note.string is not None:
        technical = add(notations, "technical")
        add(technical, "string", note.string)
        add(technical, "fret", note.fret)
    if not len(notations):
        element.remove(notations)


def _add_tuplet(notations: Element, chord: Chord) -> None:
    if chord.tuplet is None:
        return
    element = add(notations, "tuplet", type=chord.tuplet.edge)
    if chord.tuplet.edge == "start":
        element.set("bracket", yes_no(chord.tuplet.bracket))
        element.set("show-number", "actual" if chord.tuplet.printed else "none")


def _add_marks(notations: Element, marks: tuple[Mark, ...]) -> None:
    for mark in marks:
        if mark.kind == "fermata":
            add(notations, "fermata", type="inverted" if mark.side == "below" else "upright")
    for family, kinds in MARK_FAMILIES.items():
        if members := [mark for mark in marks if mark.kind in kinds]:
            parent = add(notations, family)
            for mark in members:
                if mark.kind == "tremolo":
                    add(parent, "tremolo", mark.text or "1", type=mark.edge or "single")
                else:
                    add(parent, mark.kind, mark.text or None, placement=mark.side)


def _add_lyric(element: Element, lyric: Lyric) -> None:
    parent = add(element, "lyric", number=lyric.verse)
    add(parent, "syllabic", lyric.syllabic)
    add(parent, "text", lyric.text)
    if lyric.extended:
        add(parent, "extend")
