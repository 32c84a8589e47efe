"""Dynamics, lines, words and chord symbols, with what they mean for playback."""

import re

from exporters.model.jumps import jump_of
from exporters.model.score import Direction, Frame, Harmony
from exporters.musicxml.elements import NOTE_TYPES, Element, add

NAMED_DYNAMICS = re.compile(r"p{1,6}|f{1,6}|mp|mf|sf|sfp|sfpp|fp|rf|rfz|sfz|sffz|fz|pf|sfzp")
# The value of the `sound` attribute that carries out each kind of jump.
JUMPS = {"dacapo": "yes", "dalsegno": "segno", "tocoda": "coda", "fine": "yes"}
XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def add_direction(measure: Element, direction: Direction) -> None:
    element = add(measure, "direction", placement=direction.side)
    _add_sign(element, direction)
    add(element, "staff", direction.staff)
    if playback := _playback(direction):
        add(element, "sound", **playback)


def _add_sign(element: Element, direction: Direction) -> None:
    sign = add(element, "direction-type")
    starts = direction.edge == "start"
    match direction.kind:
        case "dynamics" if NAMED_DYNAMICS.fullmatch(direction.text):
            add(add(sign, "dynamics"), direction.text)
        case "dynamics":
            add(add(sign, "dynamics"), "other-dynamics", direction.text)
        case "crescendo" | "diminuendo":
            # Hairpins of different staves overlap in time, so each staff has its own number.
            add(sign, "wedge", type=direction.kind if starts else "stop", number=direction.staff)
        case "pedal":
            add(sign, "pedal", type=direction.edge, line="no", sign="yes")
        case "octave-shift":
            # The type says where the notes are printed: "down" for an 8va above them.
            shift = "down" if direction.amount > 0 else "up"
            size = 7 * abs(round(direction.amount)) + 1
            add(
                sign,
                "octave-shift",
                type=shift if starts else "stop",
                size=size,
                number=direction.staff,
            )
        case "segno" | "coda":
            add(sign, direction.kind)
        case "rehearsal":
            add(sign, "rehearsal", direction.text)
        case "tempo" if direction.beat:
            if direction.text:
                words = add(sign, "words", f"{direction.text} ", font_weight="bold")
                words.set(XML_SPACE, "preserve")  # or the note is set hard against the words
                sign = add(element, "direction-type")
            metronome = add(sign, "metronome")
            add(metronome, "beat-unit", NOTE_TYPES[direction.beat.base])
            for _ in range(direction.beat.dots):
                add(metronome, "beat-unit-dot")
            add(metronome, "per-minute", round(direction.amount / direction.beat.quarters))
        case "tempo":
            add(sign, "words", direction.text, font_weight="bold")
        case _:
            add(sign, "words", direction.text)


def _playback(direction: Direction) -> dict[str, str]:
    if direction.kind == "tempo" and direction.amount:
        return {"tempo": f"{direction.amount:g}"}
    if direction.kind in ("segno", "coda"):
        return {direction.kind: direction.kind}
    if direction.kind == "jump" and (jump := jump_of(direction.text)):
        return {jump: JUMPS[jump]}
    return {}


def add_harmony(measure: Element, harmony: Harmony) -> None:
    element = add(measure, "harmony")
    _add_step(element, "root", *harmony.root)
    if harmony.kind == "none":
        element[0][0].set("text", "")  # the schema asks for a root even so
    add(element, "kind", harmony.kind, text=harmony.text or None)
    if harmony.bass:
        _add_step(element, "bass", *harmony.bass)
    for degree in harmony.degrees:
        parent = add(element, "degree", print_object="no")  # the kind's text already shows it
        add(parent, "degree-value", degree.number)
        add(parent, "degree-alter", degree.alter)
        add(parent, "degree-type", degree.change)
    if harmony.frame:
        _add_frame(element, harmony.frame)


def _add_frame(harmony: Element, frame: Frame) -> None:
    element = add(harmony, "frame")
    add(element, "frame-strings", len(frame.frets))
    add(element, "frame-frets", frame.shown_frets)
    if frame.first_fret > 1:
        add(element, "first-fret", frame.first_fret)
    places: dict[tuple[int, int], str | None] = {
        (index, fret): None for index, fret in enumerate(frame.frets) if fret is not None
    }
    for barre in frame.barres:
        places |= {(barre.first, barre.fret): "start", (barre.last, barre.fret): "stop"}
    for (index, fret), edge in sorted(places.items()):
        note = add(element, "frame-note")
        add(note, "string", len(frame.frets) - index)
        add(note, "fret", fret)
        if edge:
            add(note, "barre", type=edge)


def _add_step(harmony: Element, role: str, step: str, alter: int) -> None:
    element = add(harmony, role)
    add(element, f"{role}-step", step)
    if alter:
        add(element, f"{role}-alter", alter)
