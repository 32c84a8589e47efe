"""What the score editor shows: the viewer's data and more. See static/score/data.js."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

from converter.app.score_queue import queue_of
from converter.app.score_rests import with_bar_rests
from converter.music import labels
from converter.music.words.figure_names import spelled_figures
from converter.review.placing import refitted
from exporters.html.data import Data
from exporters.html.engraving import Engraver
from exporters.html.music import bar_data, score_data
from exporters.html.signs import Signs, printed_staves, signs_in_force
from exporters.model.drawing import Rect
from exporters.model.score import (
    VOICES_PER_STAFF,
    Chord,
    Clef,
    Harmony,
    Lyric,
    Measure,
    Metre,
    Note,
    Score,
)
from exporters.pictures import ScorePictures, SystemPicture

CLEFS = (
    *(Clef("G", 2), Clef("F", 4), Clef("C", 3), Clef("C", 4)),
    *(Clef("G", 2, -1), Clef("G", 2, 1), Clef("F", 4, -1), Clef("F", 4, 1)),
    *(Clef("C", 1), Clef("C", 2), Clef("C", 5), Clef("F", 3), Clef("G", 1)),
)
KEYS = range(-7, 8)
CHORD_SIGNS = {-2: "bb", -1: "b", 0: "", 1: "#", 2: "##"}


class ScoreView:
    """Call it with each new state of one score."""

    def __init__(self, pictures: ScorePictures | None) -> None:
        self._pictures, self._engraver = pictures, Engraver()
        self._bars: dict[int, tuple[object, Data]] = {}  # by id, with all that it was made from

    def __call__(self, score: Score) -> Data:
        score = with_bar_rests(score)
        fits = self._pictures and len(self._pictures.systems) == len(score.systems)
        pictures = refitted(self._pictures, score) if self._pictures and fits else None
        scans = {bar: scan for scan in (pictures.systems if pictures else ()) for bar in scan.bars}
        bars = list(self._bars_of(score, scans))
        return score_data(score, pictures, engraver=self._engraver, bars=bars) | {
            "queue": queue_of(score, scans),
            "heading": {"title": score.title, "composer": score.composer},
            "names": [part.name for part in score.parts],
            "staves": [
                (n, s + 1) for n, part in enumerate(score.parts) for s in range(part.staves)
            ],
            "clefs": [(labels.clef(clef), asdict(clef)) for clef in CLEFS],
            "keys": [(labels.key(fifths), fifths) for fifths in KEYS],
        }

    def _bars_of(self, score: Score, scans: Mapping[int, SystemPicture]) -> Iterator[Data]:
        doubts = {each.bar: each.details for each in score.doubts}
        metre = None
        for index, signs in enumerate(signs_in_force(score)):
            bar, measures = score.bars[index], [part.measures[index] for part in score.parts]
            metre = bar.metre or metre
            # Ids do not count when things are compared.
            ids = [(c.id, [note.id for note in c.notes]) for m in measures for c in m.chords]
            parts = [(part.staves, part.transposition) for part in score.parts]
            source = bar, measures, ids, parts, signs, metre, doubts.get(index), score.movements
            if self._bars.get(bar.id, [None])[0] != source:
                data = bar_data(score, index, scans.get(index))
                _add_details(data, score, index, signs, scans.get(index))
                self._bars[bar.id] = source, data | {"metre": _typed_metre(metre) if metre else ""}
            yield self._bars[bar.id][1]


def _add_details(
    data: Data, score: Score, bar: int, signs: Sequence[Signs], scan: SystemPicture | None
) -> None:
    notes, first_slot, printed = iter(data["notes"]), 0, printed_staves(score, bar)
    for part in score.parts:
        measure = part.measures[bar]
        for chord in measure.chords:
            words = list(_words_at(measure, chord))
            heads: Sequence[Note | None] = chord.notes or [None]
            for head in heads:
                note, staff = next(notes), (head or chord).staff
                changes = (c for c in measure.clefs if c.staff == staff and c.onset <= chord.onset)
                slot = first_slot + staff - 1
                clef, key = signs[slot]
                clef = [clef, *(change.clef for change in changes)][-1]
                note |= _note_details(chord, head)
                note |= {"slot": slot, "clef": labels.clef(clef), "fifths": key, "words": words}
                if scan and not note["box"] and slot in printed:
                    share = 0.5 if chord.fills_bar else note["onset"] / (data["length"] or 1)
                    note["box"] = _likely_box(scan, bar, printed.index(slot), share)
        first_slot += part.staves
    data |= {"id": score.bars[bar].id, "printed": printed}


def _note_details(chord: Chord, note: Note | None) -> Data:
    base = chord.value.base
    return {
        "id": (note or chord).id,
        "chord": chord.id,
        "voice": (chord.voice - 1) % VOICES_PER_STAFF + 1,
        "power": base.numerator.bit_length() - base.denominator.bit_length(),
        "dots": chord.value.dots,
        "tuplet": chord.value.actual,
        "grace": bool(chord.grace),
        "accidental": note and note.accidental,
        "marks": ["slur"] * bool(chord.slurs) + sorted({mark.kind for mark in chord.marks}),
        "fret": note and note.fret,
        "tie": bool(note and note.tie_start),
    }


def _likely_box(scan: SystemPicture, bar: int, staff: int, share: float) -> Rect:
    """For what was not seen but inferred, so that it can be selected on the scan too."""
    left, right = scan.edges[bar - scan.bars.start :][:2]
    left, side = max(left, scan.heading) + round(scan.space), round(scan.space)
    return (
        round(left + share * (right - left - side)),
        (sum(scan.staves[staff]) - side) // 2,
        side,
        side,
    )


def _words_at(measure: Measure, chord: Chord) -> Iterator[Data]:
    """Chord symbols, figures and directions go with the chord that sounds when they come."""
    for lyric in chord.lyrics:
        yield {"id": lyric.id, "kind": "lyric", "verse": lyric.verse, "text": _typed_lyric(lyric)}
    if not (measure.harmonies or measure.directions or measure.figures):
        return
    own = [float(each.onset) for each in measure.chords if each.voice == chord.voice]
    onset = float(chord.onset)
    start = onset if onset > min(own) else -1
    stop = min((each for each in own if each > onset), default=float("inf"))
    for harmony in measure.harmonies:
        if start <= float(harmony.onset) < stop:
            yield {"id": harmony.id, "kind": "harmony", "text": _typed_harmony(harmony)}
    for stack in measure.figures:
        if stack.staff == chord.staff and start <= float(stack.onset) < stop:
            yield {"id": stack.id, "kind": "figures", "text": spelled_figures(stack.figures)}
    for each in measure.directions:
        if (
            each.id
            and each.text
            and each.staff == chord.staff
            and start <= float(each.onset) < stop
        ):
            yield {"id": each.id, "kind": "direction", "text": each.text}


def _typed_lyric(lyric: Lyric) -> str:
    return lyric.text + "-" * (lyric.syllabic in ("begin", "middle"))


def _typed_harmony(harmony: Harmony) -> str:
    if harmony.kind == "none":
        return "N.C."
    root, *bass = (
        step + CHORD_SIGNS[alter] for step, alter in filter(None, (harmony.root, harmony.bass))
    )
    return "/".join([root + harmony.text, *bass])


def _typed_metre(metre: Metre) -> str:
    return {"common": "C", "cut": "C|", None: f"{metre.beats}/{metre.unit}"}[metre.symbol]
