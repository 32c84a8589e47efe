"""The parts' names, and what they and the keys say of how each part sounds."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from converter.geometry.boxes import centre_of
from converter.music.doubts import Found
from converter.music.layout.model import Staff, System
from converter.music.words.additions import Additions
from converter.music.words.instruments import (
    KEY_NAMES,
    Interval,
    find_instrument,
    instrument_named,
    is_only_a_name,
    named_key,
)
from converter.music.words.model import SPACE, PageText, TextLine, phrases, without_full_stop
from converter.music.words.staves import PrintedStaff
from converter.music.words.terms import plain
from exporters.model.score import Part, RunnerUp, Score, ScoreDoubt
from exporters.model.score_corrections import SetInstrument
from exporters.model.score_transposing import fifths_in

MIN_CONFIDENCE = 0.85  # of a name that is no known instrument's
REACH_SPACES = 2.0  # above and below a part's staves
MIN_CONCERT_SHARE = 2 / 3  # of the transposing parts, which have the others' key
UNTRANSPOSED = (0, 0)
UNCLEAR_TRANSPOSITION = "the instrument's transposition is unclear"


def staff_names(page: PageText, system: System) -> tuple[str, ...]:
    """What stands before each staff, level with it."""

    def beside(staff: Staff) -> Iterator[str]:
        for line in page.lines:
            tokens = tuple(token for token in line.tokens if token.box.right < staff.left)
            name = replace(line, tokens=tokens)
            if tokens and staff.top - SPACE < centre_of(name.box).imag < staff.bottom + SPACE:
                yield name.text

    return tuple(" ".join(beside(staff)) for staff in system.staves)


def with_part_names(score: Score, staves: Sequence[PrintedStaff], additions: Additions) -> Score:
    names = _in_margins(staves, additions)
    if len(score.parts) == 1 and (name := _in_heading(staves, additions)):
        names = names if find_instrument(names.get(0, "")) else {0: name}
    parts = (named_part(p, names[i]) if i in names else p for i, p in enumerate(score.parts))
    return _with_transpositions(replace(score, parts=tuple(parts)), additions)


def named_part(part: Part, name: str) -> Part:
    name = without_full_stop(name)
    program, transposition = find_instrument(name) or (None, UNTRANSPOSED)
    has_octave_clef = any(change.clef.octave for change in part.measures[0].clefs)
    if part.staves > 1 or (has_octave_clef and transposition[1] % 12 == 0):
        transposition = UNTRANSPOSED  # a reduction of several parts, or the clef has done it
    return replace(part, name=name, program=program, transposition=transposition)


def _in_margins(staves: Sequence[PrintedStaff], additions: Additions) -> dict[int, str]:
    """Later systems repeat the names in short, so a part takes the first that it is given."""
    names: dict[int, dict[int, list[str]]] = {}
    for own, line in list(additions.open_lines(staves)):
        if line.tokens[0].box.right >= max(stave.staff.left for stave in own):
            continue
        level = centre_of(line.box).imag
        stave = min(own, key=lambda stave: abs(stave.staff.middle - level))
        whole = [s.staff for s in own if s.system is stave.system and s.part == stave.part]
        reach = REACH_SPACES * SPACE
        tokens = tuple(token for token in line.tokens if token.box.right < stave.staff.left)
        if not tokens or not whole[0].top - reach < level < whole[-1].bottom + reach:
            continue
        additions.take(tokens)
        name = replace(line, tokens=tokens)
        if _is_name(name):
            names.setdefault(stave.part, {}).setdefault(min(stave.bars), []).append(name.text)
    return {part: " ".join(own[min(own)]) for part, own in names.items()}


def _is_name(line: TextLine) -> bool:
    is_sure = line.confidence >= MIN_CONFIDENCE and len(plain(line.text)) >= 3
    return is_sure or find_instrument(line.text) is not None or line.text.startswith("in ")


def _in_heading(staves: Sequence[PrintedStaff], additions: Additions) -> str:
    """A player's own part is named once, above its first line. Names lower down are cues."""
    first = staves[0]
    for line in (line for line in first.page.lines if line.baseline < first.staff.top):
        for phrase in phrases(line):
            is_spaced_out = 2 * len(phrase.tokens) > len(plain(phrase.text))
            name = plain(phrase.text).title() if is_spaced_out else phrase.text
            is_clear = phrase.baseline < first.staff.top - 3 * SPACE
            if (is_clear or phrase.box.left < first.staff.left + SPACE) and is_only_a_name(name):
                additions.take(phrase.tokens)
                return name
    return ""


def _with_transpositions(score: Score, additions: Additions) -> Score:
    """A part's key, against that of the parts that do not transpose, tells its transposition."""
    shifts = _key_shifts(score)
    shown = [shift == 0 for i, shift in shifts.items() if score.parts[i].transposition[1] % 12]
    is_concert = bool(shown) and sum(shown) >= MIN_CONCERT_SHARE * len(shown)
    parts = list(score.parts)
    for index, part in enumerate(score.parts):
        instrument = instrument_named(part.name)
        if not instrument or instrument.lowest is None or part.staves > 1:
            continue
        fitting = (key for key in KEY_NAMES if fifths_in(key) % 12 == shifts.get(index))
        by_key = next(map(instrument.pitched_in, fitting), None)
        is_named = named_key(part.name) is not None
        if is_concert:
            usual = instrument.transposition
            read = usual if usual[1] % 12 == 0 else UNTRANSPOSED
            others = [part.transposition] * (len(shown) == 1 and read != part.transposition)
        elif by_key and is_named:
            read, others = (
                part.transposition,
                [by_key] * bool((by_key[1] - part.transposition[1]) % 12),
            )
        elif by_key:
            read, others = by_key, []
        else:
            read = part.transposition
            others = [] if is_named else list(map(instrument.pitched_in, instrument.other_keys))
        parts[index] = replace(part, transposition=read)
        if others:
            additions.doubts.append(_doubt(score, index, read, others))
    if is_concert:
        parts = [
            replace(p, transposition=UNTRANSPOSED) if p.transposition[1] % 12 else p for p in parts
        ]
    return replace(score, parts=tuple(parts))


def _key_shifts(score: Score) -> dict[int, int]:
    """By how many fifths, round the circle, the sounding key lies above each part's own."""
    keys = [part.measures[0].key or 0 for part in score.parts]
    instruments = [instrument_named(part.name) for part in score.parts]
    plain_keys = Counter(
        key
        for key, part, known in zip(keys, score.parts, instruments, strict=True)
        if part.transposition[1] % 12 == 0 and (known or part.staves > 1)
    )
    if not plain_keys:
        return {}
    ((concert, _),) = plain_keys.most_common(1)
    return {
        index: (concert - key) % 12
        for index, (key, known) in enumerate(zip(keys, instruments, strict=True))
        if key or not (known and known.is_keyless)
    }


def _doubt(score: Score, index: int, read: Interval, others: list[Interval]) -> Found:
    def label(interval: Interval) -> str:
        name = next(name for key, name in KEY_NAMES.items() if (key[1] - interval[1]) % 12 == 0)
        return f"in {name}" if interval[1] % 12 else "sounds as written"

    part = score.parts[index]
    bar = next((bar for bar, measure in enumerate(part.measures) if any(measure.boxes)), 0)
    runners_up = tuple(
        RunnerUp(label(other), SetInstrument(index, part.name, transposition=other))
        for other in others
    )
    subject, box = score.bars[bar].id, part.measures[bar].boxes[0]
    doubt = ScoreDoubt(
        UNCLEAR_TRANSPOSITION, "instrument", index, 1, subject, box, label(read), runners_up
    )
    return Found(bar, 0.3, doubt)
