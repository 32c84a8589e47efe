"""The parts' names, and what they and the keys say of how each part sounds."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from converter.geometry.boxes import centre_of
from converter.music.doubts import Found
from converter.music.layout.model import System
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
MAX_LEADING = 1.9  # capital heights from line to line of one name
MAX_MIDWAY_RATIO = 3.0  # of a name's distances to the two staves that share it
MAX_NAME_SPACES = 2.5  # the height of its capitals
MIN_CONCERT_SHARE = 2 / 3  # of the transposing parts, which have the others' key
UNTRANSPOSED = (0, 0)
# What an unnamed part is pitched in, by the fifths from its key up to the sounding one.
KEYED = {10: (-1, -2), 9: (-5, -9), 3: (-2, -3)}
UNCLEAR_TRANSPOSITION = "the instrument's transposition is unclear"


def staff_names(page: PageText, system: System) -> tuple[str, ...]:
    """What stands before each staff. A name between two staves is that of both."""
    blocks = _margin_blocks(page, system)
    return tuple(
        " ".join(_text(block) for block, staves in blocks if staff in staves)
        for staff in range(len(system.staves))
    )


def _margin_blocks(page: PageText, system: System) -> list[tuple[list[TextLine], list[int]]]:
    """The paragraphs before a system from left to right, each with the staves that it names."""
    staves, reach = [staff.widened(5) for staff in system.staves], REACH_SPACES * SPACE
    blocks: list[list[TextLine]] = []
    for line in page.lines:
        tokens = tuple(token for token in line.tokens if centre_of(token.box).real < system.left)
        name = replace(line, tokens=tokens)
        if tokens and staves[0].top - reach < centre_of(name.box).imag < staves[-1].bottom + reach:
            if blocks and _runs_on(blocks[-1][-1], name):
                blocks[-1].append(name)
            else:
                blocks.append([name])

    def named(block: list[TextLine]) -> list[int]:
        level = (block[0].box.top + block[-1].baseline) / 2
        gaps = [max(staff.top - level, level - staff.bottom) for staff in staves]
        nearest = sorted(range(len(staves)), key=gaps.__getitem__)
        is_between = min(gaps) > 0 and staves[0].top < level < staves[-1].bottom
        is_midway = is_between and gaps[nearest[1]] < MAX_MIDWAY_RATIO * min(gaps)
        return nearest[: 1 + is_midway]

    blocks.sort(key=lambda block: block[0].box.right)
    return [(block, named(block)) for block in blocks]


def _runs_on(upper: TextLine, lower: TextLine) -> bool:
    is_close = lower.baseline - upper.baseline < MAX_LEADING * max(upper.height, lower.height)
    return is_close and upper.box.left < lower.box.right and lower.box.left < upper.box.right


def _text(block: list[TextLine]) -> str:
    return " ".join(line.text for line in block if not line.text.isdecimal() or len(line.text) == 1)


def with_part_names(score: Score, staves: Sequence[PrintedStaff], additions: Additions) -> Score:
    names = _in_margins(staves, additions)
    if len(score.parts) == 1 and (name := _in_heading(score.parts[0], staves, additions)):
        names = names if find_instrument(names.get(0, "")) else {0: name}
    parts = (named_part(p, names[i]) if i in names else p for i, p in enumerate(score.parts))
    return _with_transpositions(replace(score, parts=tuple(parts)), additions)


def named_part(part: Part, name: str) -> Part:
    name = without_full_stop(name)
    program, transposition = find_instrument(name) or (None, UNTRANSPOSED)
    clefs = [change.clef for change in part.measures[0].clefs]
    has_octave_clef = any(clef.octave for clef in clefs)
    if any(clef.sign == "percussion" for clef in clefs):
        program, transposition = None, UNTRANSPOSED
    if part.staves > 1 or (has_octave_clef and transposition[1] % 12 == 0):
        transposition = UNTRANSPOSED  # a reduction of several parts, or the clef has done it
    return replace(part, name=name, program=program, transposition=transposition)


def _in_margins(staves: Sequence[PrintedStaff], additions: Additions) -> dict[int, str]:
    """Later systems repeat the names in short, so a part takes the first that it is given."""
    names: dict[int, str] = {}
    for _, together in groupby(staves, lambda stave: id(stave.system)):
        own = list(together)
        page, system = own[0].page, own[0].system
        parts = {system.staves.index(stave.staff): stave.part for stave in own}
        texts: dict[int, list[str]] = defaultdict(list)
        for block, named in _margin_blocks(page, system):
            if _is_title(block):
                continue
            additions.take(token for line in block for token in line.tokens)
            for part in {parts[staff] for staff in named if staff in parts}:
                texts[part] += [_text(block)] * (_is_name(block) or bool(texts[part]))
        names = {part: " ".join(own).strip() for part, own in texts.items() if own} | names
    return names


def _is_title(block: Sequence[TextLine]) -> bool:
    """Old editions indent the first system for a title in large type, such as "SONATA I"."""
    text = " ".join(line.text for line in block)
    return max(line.height for line in block) > MAX_NAME_SPACES * SPACE and not find_instrument(
        text
    )


def _is_name(block: list[TextLine]) -> bool:
    text = _text(block)
    is_sure = min(line.confidence for line in block) >= MIN_CONFIDENCE and len(plain(text)) >= 3
    return is_sure or find_instrument(text) is not None


def _in_heading(part: Part, staves: Sequence[PrintedStaff], additions: Additions) -> str:
    """A player's own part is named once, above its first line. Names lower down are cues."""
    first = staves[0]
    for line in (line for line in first.page.lines if line.baseline < first.staff.top):
        for phrase in phrases(line):
            is_spaced_out = 2 * len(phrase.tokens) > len(plain(phrase.text))
            name = plain(phrase.text).title() if is_spaced_out else phrase.text
            is_clear = phrase.baseline < first.staff.top - 3 * SPACE
            if (is_clear or phrase.box.left < first.staff.left + SPACE) and is_only_a_name(name):
                if _is_treble(part) and find_instrument(name) == (None, UNTRANSPOSED):
                    continue  # a tambourin is also a dance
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
        if part.staves > 1:
            continue
        if not instrument or instrument.lowest is None:
            by_key = KEYED.get(shifts.get(index, 0))
            if by_key and _is_treble(part) and not (instrument or is_concert):
                parts[index] = replace(part, transposition=by_key)
                additions.doubts.append(_doubt(score, index, by_key, [UNTRANSPOSED]))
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
        if part.transposition[1] % 12 == 0 and (known or part.staves > 1) and _has_key(part)
    )
    if not plain_keys and len(keys) > 2:
        plain_keys = Counter(key for key in keys if 2 * keys.count(key) > len(keys))
    if not plain_keys:
        return {}
    ((concert, _),) = plain_keys.most_common(1)
    return {
        index: (concert - key) % 12
        for index, (key, known) in enumerate(zip(keys, instruments, strict=True))
        if _has_key(score.parts[index]) and (key or known)
    }


def _is_treble(part: Part) -> bool:
    return any(change.clef.sign == "G" for change in part.measures[0].clefs)


def _has_key(part: Part) -> bool:
    known = instrument_named(part.name)
    is_pitched = any(change.clef.sign in "GFC" for change in part.measures[0].clefs)
    return is_pitched and not (known and known.is_keyless and not part.measures[0].key)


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
