"""Which drum each note of a percussion part strikes."""

import re
from collections.abc import Iterator
from dataclasses import replace

from converter.music.grammar.key_signs import degree_of
from converter.music.words.instruments import plain_name
from exporters.model.score import Clef, Measure, Note, Part, Score

BASS_DRUM, SIDE_STICK, SNARE, CLOSED_HI_HAT, HI_HAT_PEDAL, OPEN_HI_HAT = 36, 37, 38, 42, 44, 46
CRASH, RIDE, RIDE_BELL, COWBELL = 49, 51, 53, 56
KIT = r"drum(s|.?(set|kit))|^drum$|batteri[ae]|schlagzeug|percuss|perc\b"
# The General MIDI key for a part's name. The first that matches counts.
NAMED = {
    r"bass dr|gr(an|osse)?\.? ?(ca|tr)|bombo|b\. ?d|g\. ?c": BASS_DRUM,
    r"tambou?r(ine?|ello)|tamb\.|basque|pandere|schellentr": 54,
    r"snare|side dr|caisse|c\. ?cl|kl(eine|\.) ?tr|tambur|tambour|trommel|s\. ?d|caja": SNARE,
    r"triang|trgl|tri\.": 81,
    r"hi.?hat|charleston": CLOSED_HI_HAT,
    r"tam.?tam|gong": 52,
    r"[cz]ymb|cym\.|piatti|becken|platill": CRASH,
    r"cow ?bell|cencerro": COWBELL,
    r"wood ?bl|holzbl": 76,
    r"castan|castag|kastag": 85,
    r"claves": 75,
    r"maraca|shaker": 70,
    r"bongo": 60,
    r"conga": 63,
    r"tom\b|tom.?tom": 47,
    r"clap": 39,
}
# The usual key of a drum kit's staff, by steps above the bottom line.
SKINS = {-1: BASS_DRUM, 0: 35, 1: BASS_DRUM, 2: 41, 3: 43, 4: 45, 5: SNARE, 6: 47, 7: 48, 8: 50}
CYMBALS = {-1: HI_HAT_PEDAL, 5: SIDE_STICK, 7: OPEN_HI_HAT, 8: RIDE, 9: CLOSED_HI_HAT, 10: CRASH}
OTHERS = {"circle-x": OPEN_HI_HAT, "diamond": RIDE_BELL, "triangle": COWBELL}


def with_drums(score: Score) -> Score:
    """A part is percussion by its clef or, as on old band cards, by its name."""
    return replace(score, parts=tuple(map(_struck, score.parts)))


def _struck(part: Part) -> Part:
    name = plain_name(part.name)
    is_kit = bool(re.search(KIT, name)) and not re.search(
        r"(bass|snare|side|kettle|steel) ?d", name
    )
    named = next((key for names, key in NAMED.items() if re.search(rf"\b(?:{names})", name)), None)
    clefs = (change.clef for measure in part.measures[:1] for change in measure.clefs)
    is_named = part.program is None and part.staves == 1 and (is_kit or named is not None)
    if not (is_named or any(clef.sign == "percussion" for clef in clefs)):
        return part
    return replace(part, measures=tuple(_measures(part, None if is_kit else named, is_named)))


def _measures(part: Part, named: int | None, is_named: bool) -> Iterator[Measure]:
    clefs: dict[int, Clef] = {}

    def struck(note: Note) -> Note:
        clef = clefs[note.staff]
        if not (is_named or clef.sign == "percussion"):
            return note
        is_one_line = part.staff_type(note.staff).lines == 1
        step = note.pitch.degree - degree_of(0, clef)
        drum = named or (_on_one_line(note, step) if is_one_line else _in_kit(note, step))
        return replace(note, pitch=replace(note.pitch, alter=0), accidental=None, drum=drum)

    for measure in part.measures:
        clefs |= {change.staff: change.clef for change in measure.clefs}
        chords = (replace(c, notes=tuple(map(struck, c.notes))) for c in measure.chords)
        yield replace(measure, chords=tuple(chords))


def _on_one_line(note: Note, step: int) -> int:
    return CLOSED_HI_HAT if note.head == "x" else BASS_DRUM if step < 0 else SNARE


def _in_kit(note: Note, step: int) -> int:
    if note.head in OTHERS:
        return OTHERS[note.head]
    drums = CYMBALS if note.head == "x" else SKINS
    return drums[min(drums, key=lambda place: abs(place - step))]
