"""Refuse a correction that no score could hold."""

from collections.abc import Iterator

from converter.music import ids
from converter.music.grammar.choices import TICKS
from converter.music.grammar.metres import MAX_BAR_QUARTERS
from converter.music.parts import PartPlan
from exporters.errors import UsageError
from exporters.model import score_checks as limits
from exporters.model import score_corrections as say
from exporters.model.score import STEPS, VOICES_PER_STAFF, Pitch
from exporters.model.score_corrections import ScoreCorrection

OCTAVES = range(10)
TUPLET_COUNTS = range(1, 17)
UNITS = (1, 2, 4, 8, 16, 32, 64)
MAX_DOTS = 3
MAX_VERSES = 99


def check_correction(correction: ScoreCorrection, plan: PartPlan) -> None:
    if not isinstance(correction, ScoreCorrection):
        raise UsageError(f"{correction!r} is no correction of a score. Leave it out.")
    if rule := next((rule for holds, rule in _rules(correction, plan) if not holds), None):
        raise UsageError(f"That correction cannot apply: {rule}.")


def missing(subject: int) -> UsageError:
    if ids.is_derived(subject):
        return UsageError(
            f"The score has nothing with the id {subject} that can be corrected in this way. "
            "For what a repeat sign stands for, correct the bar that it repeats."
        )
    return UsageError(f"The score has no such note, rest or bar as {subject}. Give an id of its.")


def _rules(correction: ScoreCorrection, plan: PartPlan) -> Iterator[tuple[bool, str]]:
    def has(part: int, staff: int = 1) -> tuple[bool, str]:
        return (part, staff - 1) in plan.roster, f"there is no staff {staff} in part {part}"

    if isinstance(correction, say.SetLength | say.AddNote):
        yield correction.base in limits.BASES, "a length is a power of two, from 1/32 to 16"
        yield 0 <= correction.dots <= MAX_DOTS, f"a note has at most {MAX_DOTS} dots"
    match correction:
        case say.SetPitch(_, pitch) | say.AddToChord(_, pitch):
            yield _of_pitch(pitch)
        case say.AddNote(pitch=pitch, part=part, staff=staff):
            yield has(part, staff)
            yield from [_of_pitch(pitch)] if pitch else []
        case say.SetAccidental(_, accidental):
            yield abs(accidental or 0) <= limits.MAX_ALTER, "an accidental is at most double"
        case say.SetVoice(_, voice):
            yield 1 <= voice <= VOICES_PER_STAFF, f"a staff has voices 1 to {VOICES_PER_STAFF}"
        case say.SetTuplet(chords, actual, normal):
            yield len(set(map(ids.system_of, chords))) == 1, "a tuplet needs chords of one system"
            yield actual in TUPLET_COUNTS and normal in TUPLET_COUNTS, "a tuplet counts up to 16"
            yield TICKS % actual == 0, f"{actual} notes make no tuplet"
        case say.SetClef(_, clef, part, staff):
            yield has(part, staff)
            yield clef.sign in ("G", "F", "C"), "a clef is G, F or C"
            yield clef.line in limits.LINES, "a clef stands on line 1 to 5"
            yield abs(clef.octave) <= limits.MAX_SHIFT, "a clef moves by at most three octaves"
        case say.SetKey(_, fifths, part, staff):
            yield abs(fifths) <= limits.MAX_FIFTHS, "a key has at most seven sharps or flats"
            yield part is not None or staff is None, "a staff needs its part"
            yield has(part or 0, 1 if staff is None else staff)
        case say.SetMetre(_, metre):
            yield metre.unit in UNITS, "a metre's lower number is a power of two, up to 64"
            is_bar = 0 < metre.quarters <= MAX_BAR_QUARTERS and metre.beats <= limits.MAX_COUNT
            yield is_bar, f"a bar has at least one beat, and at most {MAX_BAR_QUARTERS} quarters"
        case say.SetStaffPart(_, part, to_part, staff, to_staff):
            yield from (has(part, staff), has(to_part, to_staff))
        case say.GroupStaves(staves):
            yield sum(staves) == len(plan.roster), f"the score has {len(plan.roster)} staves"
            most = limits.MAX_STAVES
            yield all(1 <= count <= most for count in staves), f"a part has 1 to {most} staves"
        case say.SetInstrument(part, _, program, transposition):
            yield has(part)
            yield program is None or program in limits.PROGRAMS, "a program runs from 1 to 128"
            widest = max(map(abs, transposition or (0,)))
            yield widest <= limits.MAX_TRANSPOSITION, "no instrument transposes so far"
        case say.AddWords(verse=verse):
            yield 1 <= verse <= MAX_VERSES, f"verses count from 1 to {MAX_VERSES}"


def _of_pitch(pitch: Pitch) -> tuple[bool, str]:
    holds = pitch.step in set(STEPS) and pitch.octave in OCTAVES
    return (
        holds and abs(pitch.alter) <= limits.MAX_ALTER,
        "a pitch lies from C0 to B9, with at most a double accidental",
    )
