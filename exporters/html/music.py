"""What the score viewer is given: see viewers/music/data.js. Times are in quarter notes."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from exporters.html.data import Data
from exporters.html.engraving import HEADING_HEADROOM_SPACES, Engraver, engrave_heading, note_key
from exporters.html.signs import Signs, headings, printed_staves
from exporters.model.drums import DRUM_NAMES
from exporters.model.score import Chord, DoubtfulBar, Note, Part, Score, Value
from exporters.musicxml.elements import NOTE_TYPES
from exporters.pictures import ScorePictures, SystemPicture

DEFAULT_QUARTERS_A_MINUTE = 90
MAX_RUNNERS_UP = 2
OTHER_BARS = "The pictures of the scan are of other bars. Make them again with read_pictures."
ALTERATIONS = {-2: "♭♭", -1: "♭", 1: "♯", 2: "♯♯"}


def score_data(
    score: Score,
    pictures: ScorePictures | None,
    warnings: Sequence[str] = (),
    engraver: Engraver | None = None,
    bars: list[Data] | None = None,
) -> Data:
    """An editor keeps one `engraver` from each correction to the next, and the data of `bars`."""
    engraver, systems = engraver or Engraver(), score.systems if score.bars else []
    scans = pictures.systems if pictures else ()
    if [scan.bars for scan in scans] != systems:
        scans = ()
        warnings = [*warnings, *[OTHER_BARS] * bool(pictures)]
    engravings = engraver.engrave(score, scans) if systems else []
    scan_of = {bar: scan for scan in scans for bar in scan.bars}
    return {
        "title": score.title or (score.pages[0].name if score.pages else "Score"),
        "composer": score.composer,
        "warnings": list(dict.fromkeys([*warnings, *score.skipped])),
        "tempo": _first_tempo(score),
        "parts": [part.name or f"Part {number}" for number, part in enumerate(score.parts, 1)],
        "bars": bars or [bar_data(score, n, scan_of.get(n)) for n in range(len(score.bars))],
        "systems": [{"first": run.start, "stop": run.stop} for run in systems],
        "pictures": list(map(_picture, scans)),
        "engravings": [{"svg": each.svg, "aspect": each.aspect} for each in engravings],
        "fonts": engraver.fonts,
    }


def stand_data(score: Score) -> Data:
    kinds: dict[Signs, int] = {}
    bars = [
        {
            "staves": printed_staves(score, bar),
            "system": heading.system,
            "keyless": heading.keyless,
            "engraved": [each and kinds.setdefault(each, len(kinds)) for each in heading.engraved],
        }
        for bar, heading in enumerate(headings(score))
    ]
    signs = [engrave_heading(*each) for each in kinds]
    return {"headings": bars, "signs": signs, "signsHeadroom": HEADING_HEADROOM_SPACES}


def bar_data(score: Score, index: int, scan: SystemPicture | None) -> Data:
    bar = score.bars[index]
    doubts = [each for each in score.doubts if each.bar == index]
    return {
        "number": bar.number,
        "length": float(bar.length),
        "movement": sum(each.first_bar <= index for each in score.movements),
        "page": bar.page + 1,
        "multiRest": bar.multi_rest,
        "doubts": [words for each in doubts for words in _reasons(each)],
        "rings": [scan.boxes.get(d.box) for each in doubts for d in each.details if scan and d.box],
        "notes": list(_notes(score, index, scan)),
    }


def _reasons(doubtful: DoubtfulBar) -> Iterable[str]:
    """The likeliest error first, each with what else it may be."""
    said = []
    for doubt in sorted(doubtful.details, key=lambda doubt: -doubt.risk):
        others = " or ".join(each.label for each in doubt.runners_up[:MAX_RUNNERS_UP])
        choice = f" ({doubt.reading}, or perhaps {others})" if doubt.reading and others else ""
        said.append(doubt.reason + choice)
    return dict.fromkeys(said or doubtful.reasons)


def _picture(system: SystemPicture) -> Data:
    names = "image", "size", "space", "edges", "heading", "staves"
    return {name: getattr(system, name) for name in names} | {
        "clefsEnd": system.clefs_end or system.heading,
        "seams": system.seams or [[(0, row)] for row in system.cuts],
    }


def _notes(score: Score, bar: int, scan: SystemPicture | None) -> Iterator[Data]:
    for number, part in enumerate(score.parts):
        for index, chord in enumerate(part.measures[bar].chords):
            length = score.bars[bar].length if chord.fills_bar else _quarters(chord.value)
            notes: Sequence[Note | None] = chord.notes or [None]
            for rank, note in enumerate(notes):
                box = (note or chord).box
                yield {
                    "key": note_key(number, index, rank),
                    "part": number,
                    "onset": float(chord.onset),
                    "length": 0 if chord.grace else float(length),
                    "midi": note and note.pitch.midi + part.transposition[1],
                    "sound": _sound(chord, note, part),
                    "tied": bool(note and note.tie_stop),
                    "name": _name(chord, note),
                    "box": scan and box and scan.boxes.get(box),
                }


def _sound(chord: Chord, note: Note | None, part: Part) -> str:
    """A tablature under its part's staff only repeats that staff's notes."""
    if note is None or chord.is_cue or note.head == "slash":
        return "none"
    if part.staff_type(note.staff).tuning and not part.staff_type(1).tuning:
        return "none"
    return "tone" if note.drum is None else "beat"


@cache
def _quarters(value: Value) -> float:
    return float(value.quarters)


def _name(chord: Chord, note: Note | None) -> str:
    if note is None:
        return "Bar's rest" if chord.fills_bar else f"Rest, {value_name(chord.value)}"
    kind = " cue" if chord.is_cue else " grace note" if chord.grace else ""
    return f"{_sound_name(note)}, {value_name(chord.value)}{kind}"


def _sound_name(note: Note) -> str:
    if note.drum is not None:
        return DRUM_NAMES[note.drum]
    if note.head == "slash":
        return "Slash"
    pitch = f"{note.pitch.step}{ALTERATIONS.get(note.pitch.alter, '')}{note.pitch.octave}"
    return pitch if note.fret is None else f"{pitch} (string {note.string}, fret {note.fret})"


def value_name(value: Value) -> str:
    dots = {0: "", 1: "dotted ", 2: "double-dotted "}.get(value.dots, "triple-dotted ")
    tuplet = f" ({value.actual}:{value.normal})" if value.actual != value.normal else ""
    return f"{dots}{NOTE_TYPES[value.base]}{tuplet}"


def _first_tempo(score: Score) -> int:
    marks = (each for part in score.parts for m in part.measures[:2] for each in m.directions)
    tempos = (each.amount for each in marks if each.kind == "tempo" and each.amount)
    return round(next(tempos, DEFAULT_QUARTERS_A_MINUTE))
