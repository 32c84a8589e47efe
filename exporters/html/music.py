"""What the music page's scripts are given. Times are in quarter notes from the score's start."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from statistics import median
from typing import Any

from exporters.html.engraving import (
    HEADING_HEADROOM_SPACES,
    engrave_heading,
    engrave_systems,
    note_id,
)
from exporters.model.score import Chord, Clef, Note, Score, Value
from exporters.musicxml.elements import NOTE_TYPES
from exporters.pictures import ScorePictures, SystemPicture

Signs = tuple[Clef, int]  # a staff's clef and key

DEFAULT_WIDTH_SPACES = 105
DEFAULT_QUARTERS_A_MINUTE = 90
ALTERATIONS = {-2: "♭♭", -1: "♭", 1: "♯", 2: "♯♯"}


def score_data(score: Score, pictures: ScorePictures | None) -> dict[str, Any]:
    systems = pictures.systems if pictures else ()
    picture_of = {bar: system for system in systems for bar in system.bars}
    starts = [Fraction(0), *accumulate(bar.length for bar in score.bars)]
    widths = [system.size[0] / system.space for system in systems] or [DEFAULT_WIDTH_SPACES]
    engravings, fonts = engrave_systems(score, median(widths)) if score.bars else ([], "")
    restated = list(_restated_signs(score))
    kinds = list(dict.fromkeys(signs for bar in restated for signs in bar if signs))
    bars = [
        {"start": float(start), "headings": [signs and kinds.index(signs) for signs in own]} | bar
        for start, own, bar in zip(starts, restated, _bars(score), strict=False)
    ]
    return {
        "title": score.title or (score.pages[0].name if score.pages else "Score"),
        "composer": score.composer,
        "skipped": score.skipped,
        "tempo": _first_tempo(score),
        "parts": [part.name or f"Part {number}" for number, part in enumerate(score.parts, 1)],
        "bars": bars,
        "systems": [
            {"first": run.start, "stop": run.stop, "picture": _picture(picture_of.get(run.start))}
            for run in score.systems
        ],
        "engravings": engravings,
        "fonts": fonts,
        "headings": [engrave_heading(*signs) for signs in kinds],
        "headingHeadroom": HEADING_HEADROOM_SPACES,
        "notes": list(_notes(score, starts, picture_of)),
    }


def _bars(score: Score) -> Iterator[dict[str, Any]]:
    reasons = {doubt.bar: doubt.reasons for doubt in score.doubts}
    for index, bar in enumerate(score.bars):
        boxes = (box for part in score.parts for box in part.measures[index].boxes)
        yield {
            "number": bar.number,
            "length": float(bar.length),
            "movement": sum(each.first_bar <= index for each in score.movements),
            "page": bar.page + 1,
            "multiRest": bar.multi_rest,
            "staves": [slot for slot, box in enumerate(boxes) if box],
            "doubts": reasons.get(index, ()),
        }


def _picture(system: SystemPicture | None) -> dict[str, Any] | None:
    names = "image", "size", "space", "edges", "heading", "staves", "cuts"
    return {name: getattr(system, name) for name in names} if system else None


def _restated_signs(score: Score) -> Iterator[list[Signs | None]]:
    """For each bar and staff, the signs in force, where they are no longer the system's own."""
    slots = [(part, staff + 1) for part in score.parts for staff in range(part.staves)]
    clefs, keys = [Clef("G", 2)] * len(slots), [0] * len(slots)
    opening: list[Signs] = []
    for index, bar in enumerate(score.bars):
        in_force = []
        for slot, (part, staff) in enumerate(slots):
            measure = part.measures[index]
            keys[slot] = keys[slot] if measure.key is None else measure.key
            changes = [change for change in measure.clefs if change.staff == staff]
            clef = next((change.clef for change in changes if not change.onset), clefs[slot])
            clefs[slot] = changes[-1].clef if changes else clef
            in_force.append((clef, keys[slot]))
        opening = in_force if bar.starts or not index else opening
        yield [now if now != first else None for now, first in zip(in_force, opening, strict=True)]


def _notes(
    score: Score, starts: Sequence[Fraction], picture_of: dict[int, SystemPicture]
) -> Iterator[dict[str, Any]]:
    for number, part in enumerate(score.parts):
        for bar, measure in enumerate(part.measures):
            boxes = picture_of[bar].boxes if bar in picture_of else {}
            for index, chord in enumerate(measure.chords):
                length = score.bars[bar].length if chord.fills_bar else chord.value.quarters
                notes: Sequence[Note | None] = chord.notes or [None]
                for rank, note in enumerate(notes):
                    box = note.box if note else chord.box
                    yield {
                        "id": note_id(number, bar, index, rank),
                        "part": number,
                        "bar": bar,
                        "start": float(starts[bar] + chord.onset),
                        "length": 0 if chord.grace else float(length),
                        "midi": note and note.pitch.midi + part.transposition[1],
                        "tied": bool(note and note.tie_stop),
                        "name": _name(chord, note),
                        "box": box and boxes.get(box),
                    }


def _name(chord: Chord, note: Note | None) -> str:
    if note is None:
        return "Bar's rest" if chord.fills_bar else f"Rest, {_value_name(chord.value)}"
    pitch = f"{note.pitch.step}{ALTERATIONS.get(note.pitch.alter, '')}{note.pitch.octave}"
    return f"{pitch}, {_value_name(chord.value)}{' grace note' if chord.grace else ''}"


def _value_name(value: Value) -> str:
    dots = {0: "", 1: "dotted ", 2: "double-dotted "}.get(value.dots, "triple-dotted ")
    tuplet = f" ({value.actual}:{value.normal})" if value.actual != value.normal else ""
    return f"{dots}{NOTE_TYPES[value.base]}{tuplet}"


def _first_tempo(score: Score) -> int:
    marks = (each for part in score.parts for m in part.measures[:2] for each in m.directions)
    tempos = (each.amount for each in marks if each.kind == "tempo" and each.amount)
    return round(next(tempos, DEFAULT_QUARTERS_A_MINUTE))
