"""The tuning and the capo that are printed with a tablature."""

import re
from collections.abc import Iterator, Sequence

from converter.music.tunings import GUITAR, Strings, Tuning, usual_tunings
from converter.music.words.chord_names import SOLFEGE
from converter.music.words.model import SPACE, PageText, Token
from exporters.model.score import SEMITONES, STEPS

OPEN_TUNINGS = {"G": "DGDGBD", "D": "DADF#AD", "E": "EBEG#BE", "A": "EAEAC#E", "C": "CGCGCE"}
ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
MAX_RAISE_SEMITONES = 4  # a string is slackened further than it is tightened

NOTE = re.compile(rf"({'|'.join(SOLFEGE)}|[A-H])([b#♭♯]?)", re.I)
LETTER = re.compile(r"[A-H][b#♭♯]?|[a-h][#♭♯]?")
LISTED = re.compile(
    rf"(?:(?i:tuning|tuned|stimmung|accord\w*|afinaci\w+)\b.*?|^)\b"
    rf"((?:(?:{LETTER.pattern})\d?[ ,-]*){{4,7}})(?![a-z])"
)
TUNING_WORD = re.compile(r"\b(?:tun(?:ing|ed?)|stimmung|accord|afinaci)", re.I)
DROP = re.compile(r"\bdrop(?:ped)?[ -]*([A-H][b#♭♯]?)(?![a-z])", re.I)
OPEN = re.compile(r"\b(?i:open)[ -]*([ACDEG])\b")
DOWN = re.compile(r"(?=.*\bdown\b).*?(half|1/2|½|semitone|whole|full|\b1\b|\bone\b(?! half))", re.I)
ONE_STRING = re.compile(
    rf"(?<!\d)([1-7])(?:st|nd|rd|th|a|ª|[èe]me|e)?\W{{0,2}}(?:string|cord[ae]|cuerda|saite)? ?"
    rf"(?:=|\b(?:to|in|en)\b) ?({NOTE.pattern})(?![a-z])",
    re.I,
)
CAPO = re.compile(
    r"(?<![Dd]a )\b(?i:[ck]apo(?:dast\w+|tasto)?|cejilla)"
    r"\W*(?i:on |at |the |fret )*(\d\d?|[IVXl]+\b)"
)


def printed_tuning(text: PageText, count: int) -> Tuning:
    """What a page says of a tablature with `count` strings."""
    lines = list(_lines(text))
    said = [_named(text.string_names[::-1], count), *(_in_words(line, count) for line in lines)]
    strings = next(filter(None, said), None)
    for number, name, *_ in (each for line in lines for each in ONE_STRING.findall(line)):
        if int(number) <= count and (usual := strings or _usual(count)):
            index = count - int(number)
            strings = (*usual[:index], _nearest(name, usual[index]), *usual[index + 1 :])
    frets = (fret_number(match[1]) for line in lines if (match := CAPO.search(line)))
    return Tuning(strings, next(filter(None, frets), 0))


def names_tuning(tokens: Sequence[Token]) -> bool:
    """Whether the letters among them are strings, and so no chord symbols."""
    text = " ".join(token.text for token in tokens)
    return any(each.search(text) for each in (TUNING_WORD, DROP, OPEN, ONE_STRING))


def fret_number(text: str) -> int | None:
    roman = text.replace("l", "I").upper()
    return int(text) if text.isdecimal() else ROMAN.index(roman) + 1 if roman in ROMAN else None


def _lines(text: PageText) -> Iterator[str]:
    """A string's number in its ring is a line of its own, which joins the one beside it."""
    for line in text.lines:
        beside = (other for other in text.lines if abs(other.baseline - line.baseline) < SPACE)
        tokens = sorted((t for other in beside for t in other.tokens), key=lambda t: t.box.left)
        yield " ".join(token.text + " =" * token.framed for token in tokens)


def _in_words(line: str, count: int) -> Strings | None:
    listed = LISTED.search(line)
    is_listed = listed and (TUNING_WORD.search(line) or listed[1] == line.upper().replace(" ", ""))
    if listed and is_listed:
        names = LETTER.findall(listed[1])
        orders = filter(None, (_fitted(names, count), _fitted(names[::-1], count)))
        if best := min(orders, key=lambda order: order[0], default=None):
            return best[1]
    if not (usual := _usual(count)):
        return None
    if drop := DROP.search(line):  # the lowest string is a fifth below the next
        lowest = _nearest(drop[1], usual[0] - 2)
        return lowest, *(string + lowest + 2 - usual[0] for string in usual[1:])
    if (chord := OPEN.search(line)) and count == len(GUITAR):
        return _named(LETTER.findall(OPEN_TUNINGS[chord[1]]), count)
    if re.search("step|tone", line, re.I) and (down := DOWN.match(line)):
        semitones = 1 if down[1].lower() in ("half", "1/2", "½", "semitone") else 2
        return tuple(string - semitones for string in usual)
    return None


def _usual(count: int) -> Strings | None:
    return next(iter(usual_tunings(count)), None)


def _named(names: Sequence[str], count: int) -> Strings | None:
    return fitted[1] if (fitted := _fitted(names, count)) else None


def _fitted(names: Sequence[str], count: int) -> tuple[int, Strings] | None:
    """Letters tell no octaves, so they tune the instrument whose strings need the least turning."""
    options = []
    for usual in usual_tunings(count) if count == len(names) else ():
        strings = tuple(map(_nearest, names, usual))
        options.append((sum(abs(a - b) for a, b in zip(strings, usual, strict=True)), strings))
    return min(options, default=None)


def _nearest(name: str, usual: int) -> int:
    match = NOTE.match(name)
    assert match
    step = SOLFEGE.get(match[1].lower(), match[1].upper().replace("H", "B"))
    alter = (match[2] in ("#", "♯")) - (match[2] in ("b", "♭"))
    highest = usual + MAX_RAISE_SEMITONES
    return highest - (highest - SEMITONES[STEPS.index(step)] - alter) % 12
