"""Tempo, expression, jumps and rehearsal marks: the words that belong to a moment."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from converter.geometry.boxes import centre_of
from converter.music.grammar.timeline import Moment
from converter.music.memo import Memo
from converter.music.words.additions import Additions
from converter.music.words.doubts import unclear_beat
from converter.music.words.metronome import NOTE_SIGNS
from converter.music.words.model import SPACE, TextLine, Token, phrases, spelled
from converter.music.words.staves import PrintedStaff, neighbours
from converter.music.words.terms import DYNAMIC, JUMP, TEMPI, mended, plain, term
from exporters.model.score import Direction, Score, Side, Value

MAX_DISTANCE_SPACES = 9.0
MIN_CONFIDENCE = 0.9  # of words that are not known terms
MIN_LETTERS = 3
MAX_UNKNOWN_WORDS = 4
NEAR_BARLINE_SPACES = 3.0
FOOT_SPACES = 4.0
REHEARSAL_LETTER = re.compile(r"[A-Z]")
HAND = re.compile(r"[lr]\. ?h\.?|m\. ?[dgs]\.?", re.I)
TEMPERING = re.compile(r"\b(?:nicht|non|not|pas|poco|etwas|ziemlich|moderato)\b", re.I)
BARE_RATE = re.compile(r"\D{0,3}([3-9]\d|[12]\d\d)\W*")
MAX_RATE_GAP_SPACES = 6.0
TYPED_TEMPO = re.compile(
    rf"(?P<words>.*?) *(?P<note>{'|'.join(map(re.escape, NOTE_SIGNS))})? *= *(?P<rate>[1-9]\d\d?)"
)
FIRST_TEMPO = re.compile(r"tempo ?(?:[I1l]\b|[I1l]\W?[o°m]|primo)", re.I)


def add_directions(
    score: Score, staves: Sequence[PrintedStaff], additions: Additions, memo: Memo
) -> None:
    found: list[tuple[int, int, Direction]] = []
    for own, line in additions.open_lines(staves):
        for phrase, stave, direction in memo.under((line.tokens, *own), partial(_read, line, own)):
            bar, onset = _moment(score, stave, phrase, direction)
            if direction.kind == "tempo" and not direction.beat and (rate := _rate(line, phrase)):
                beat, text = _felt_beat(score, bar), re.sub(r"\W*\d\d+\W*$", "", direction.text)
                direction = replace(
                    direction, text=text, amount=float(rate * beat.quarters), beat=beat
                )
                additions.doubts.append(unclear_beat(stave, bar, direction))
            found.append((bar, stave.part, replace(direction, onset=onset)))
            additions.take(phrase.tokens)
    found.sort(key=lambda each: (each[0], each[2].onset, each[1]))
    for bar, part, direction in _with_playback(score, _merged(found)):
        additions.directions[part, bar].append(direction)


def _read(
    line: TextLine, staves: Sequence[PrintedStaff]
) -> list[tuple[TextLine, PrintedStaff, Direction]]:
    found = []
    for phrase in phrases(_without_signs(line)):
        if (nearest := _nearest(staves, phrase)) and (direction := _meaning(phrase, *nearest)):
            stave, side = nearest
            box, identifier = stave.on_scan(phrase.box), stave.id_of("direction", phrase.box)
            direction = replace(direction, staff=stave.number, side=side, box=box, id=identifier)
            found.append((phrase, stave, direction))
    return found


def _rate(line: TextLine, tempo: TextLine) -> int | None:
    """The number of a metronome mark whose note was not found."""
    left, right = tempo.box.left, tempo.box.right + MAX_RATE_GAP_SPACES * SPACE
    after = (token.text for token in line.tokens if left < token.box.left < right)
    return next((int(rate[1]) for text in after if (rate := BARE_RATE.fullmatch(text))), None)


def typed_direction(text: str, place: Direction, score: Score, bar: int) -> Direction:
    """What a person's words mean, where `place` stands. "Allegro = 120" gives the speed too."""
    typed = replace(place, kind="words", edge="start", text=text, amount=0.0, beat=None)
    if JUMP.search(text):
        return replace(typed, kind="jump", onset=score.bars[bar].length)
    if place.kind == "rehearsal":
        return replace(typed, kind="rehearsal")
    if DYNAMIC.fullmatch(text) and text.islower():
        return replace(typed, kind="dynamics", side=place.side if place.box else "below")
    if mark := TYPED_TEMPO.fullmatch(text):
        beat = NOTE_SIGNS.get(mark["note"]) or place.beat or Value(Fraction(1))
        amount = float(int(mark["rate"]) * beat.quarters)
        return replace(typed, kind="tempo", text=mark["words"], amount=amount, beat=beat)
    if place.beat:
        return replace(place, text=text)
    if text[0].isupper() and (beats := _beats(text)):
        return replace(typed, kind="tempo", amount=beats * _beat_length(score, bar))
    return typed


def _without_signs(line: TextLine) -> TextLine:
    """Dynamics and fingerings are read as symbols, and bar numbers are counted."""

    def is_word(token: Token, before: Token | None) -> bool:
        follows_word = before is not None and token.box.left - before.box.right < line.height
        if token.framed or token.beat:
            return True
        if DYNAMIC.fullmatch(token.text):
            return False
        if token.is_sign:
            return bool(term(token.text)) or (token.text == "a" and len(line.tokens) > 1)
        return any(map(str.isalpha, token.text)) or (follows_word and token.text[0].isdigit())

    pairs = zip(line.tokens, (None, *line.tokens), strict=False)
    return replace(line, tokens=tuple(token for token, before in pairs if is_word(token, before)))


def _nearest(staves: Sequence[PrintedStaff], phrase: TextLine) -> tuple[PrintedStaff, Side] | None:
    above, below = neighbours(staves, phrase.box)
    if above and below and above.system is below.system and above.part == below.part:
        return above, "below"
    options: list[tuple[float, PrintedStaff, Side]] = []
    if below:  # words stand above their staff more often than below it
        options.append((0.7 * (below.staff.top - phrase.baseline), below, "above"))
    if above:
        options.append((phrase.box.top - above.staff.bottom, above, "below"))
    near = [option for option in options if option[0] < MAX_DISTANCE_SPACES * SPACE]
    return min(near, key=lambda option: option[0])[1:] if near else None


def _meaning(phrase: TextLine, stave: PrintedStaff, side: Side) -> Direction | None:
    words = [token for token in phrase.tokens if not token.beat]
    text = " ".join(map(mended, spelled(words).split())).rstrip(" (")
    heads_system = stave.is_top and side == "above"
    if mark := next((token for token in phrase.tokens if token.beat), None):
        assert mark.beat
        text = spelled([token for token in words if token.box.left < mark.box.left])
        text = re.sub(r"[\s(\[]*(?:M\. ?M\.?)?[\s(\[]*$", "", " ".join(map(mended, text.split())))
        amount = float(int(mark.text) * mark.beat.quarters)
        return Direction("tempo", text=text, amount=amount, beat=mark.beat)
    if phrase.tokens[0].framed:
        is_mark = heads_system and any(map(str.isalnum, text))
        return Direction("rehearsal", text=text) if is_mark else None
    if JUMP.search(text):
        return Direction("jump", text=text)
    is_sure = min(token.confidence for token in words) >= MIN_CONFIDENCE
    if heads_system and is_sure and REHEARSAL_LETTER.fullmatch(text):
        distance = min(abs(centre_of(phrase.box).real - left) for left, _ in stave.bars.values())
        return Direction("rehearsal", text=text) if distance < NEAR_BARLINE_SPACES * SPACE else None
    if drawn_out := any(token.dashes for token in words[:-1]) and term(text):
        return Direction("words", text=drawn_out)
    terms = [term(word) for word in text.split()]
    if (side == "above" and text[:1].isupper() and _beats(text)) or FIRST_TEMPO.search(text):
        return Direction("tempo", text=text)
    is_apart = len(terms) > MAX_UNKNOWN_WORDS or _is_at_foot(phrase, stave)
    if side == "below" and is_apart and not any(terms):
        return None  # a footnote, an imprint or a plate number
    if any(terms) or HAND.fullmatch(text) or (is_sure and len(plain(text)) >= MIN_LETTERS):
        return Direction("words", text=text)
    return None


def _is_at_foot(phrase: TextLine, stave: PrintedStaff) -> bool:
    is_last = stave.staff is stave.page.systems[-1].staves[-1]
    return is_last and phrase.box.top > stave.staff.bottom + FOOT_SPACES * SPACE


def _beats(text: str) -> int | None:
    beats = next((TEMPI[word] for word in map(term, text.split()) if word in TEMPI), None)
    return (beats + TEMPI["moderato"]) // 2 if beats and TEMPERING.search(text) else beats


def _moment(score: Score, stave: PrintedStaff, phrase: TextLine, direction: Direction) -> Moment:
    box = phrase.box
    if direction.kind == "jump":  # it ends at the barline where it is obeyed
        bar = min(stave.bars, key=lambda bar: abs(stave.bars[bar][1] - box.right + SPACE))
        return Moment(bar, score.bars[bar].length)
    if direction.kind == "rehearsal":
        bar = min(stave.bars, key=lambda bar: abs(stave.bars[bar][0] - centre_of(box).real))
        return Moment(bar, Fraction(0))
    lead = NEAR_BARLINE_SPACES / 2 if direction.kind == "tempo" else 0.5
    moment = stave.moment_at(box.left + lead * SPACE)
    is_early = direction.kind == "tempo" and moment.onset <= score.bars[moment.bar].length / 2
    return Moment(moment.bar, Fraction(0)) if is_early else moment


def _merged(found: list[tuple[int, int, Direction]]) -> list[tuple[int, int, Direction]]:
    """A tempo is often printed on two lines, or above several parts, and so is a jump."""
    kept: dict[object, tuple[int, int, Direction]] = {}
    for index, (bar, part, direction) in enumerate(found):
        is_shared = direction.kind in ("tempo", "jump")
        key = (bar, direction.kind, direction.kind == "jump" and plain(direction.text))
        _, part, first = kept.setdefault(key if is_shared else index, (bar, part, direction))
        if is_shared:
            best = direction if direction.beat and not first.beat else first
            kept[key] = bar, part, replace(best, text=first.text or direction.text)
    return list(kept.values())


def _with_playback(
    score: Score, found: list[tuple[int, int, Direction]]
) -> Iterator[tuple[int, int, Direction]]:
    """Give a speed to each tempo that has only words."""
    opening: dict[int, float] = {}
    for bar, part, direction in found:
        if direction.kind == "tempo":
            movement = sum(each.first_bar <= bar for each in score.movements)
            amount = direction.amount or (_beats(direction.text) or 0) * _beat_length(score, bar)
            amount = amount or opening.get(movement, 0.0)
            opening.setdefault(movement, amount)
            direction = replace(direction, amount=amount)
        yield bar, part, direction


def _beat_length(score: Score, bar: int) -> float:
    """In quarters. A half or a dotted quarter is felt slower than the same word's quarter."""
    metre = next((each.metre for each in score.bars[bar::-1] if each.metre), None)
    if metre is None:
        return 1.0
    if metre.unit >= 8:
        return 1.0 if metre.beats % 3 == 0 and metre.beats > 3 else 0.75
    return 1.5 if metre.unit <= 2 else 1.0


def _felt_beat(score: Score, bar: int) -> Value:
    metre = next((each.metre for each in score.bars[bar::-1] if each.metre), None)
    if metre and metre.unit == 8 and metre.beats % 3 == 0:
        return Value(Fraction(1), dots=1)
    return Value(Fraction(2 if metre and metre.unit == 2 else 1))
