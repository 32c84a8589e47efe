"""The grammar of chord symbols: from "Bbm7b5/E", however it was misread, to a harmony."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from heapq import nlargest
from itertools import pairwise
from typing import NamedTuple

from converter.text import Letter
from exporters.model.score import Degree, Harmony

BEAM_WIDTH = 80
MIN_CHANCE = 0.0005
LOOK_ALIKE_CHANCE = 0.1
SPACE_SLIP = 0.1  # the chance of a space inside a symbol, or of none between two
MAX_LETTERS = 24
ROOTS = frozenset("ABCDEFG")
# Spellings that exist, but are more often misreadings.
RARE, RARE_CHANCE = re.compile(r"[CF]b|[BE]#|[A-H][b#]?[245]$|[b#+-][246]|[-+]\d\d?$"), 0.2
ALTERATIONS = {"": 0, "b": -1, "-": -1, "#": 1, "+": 1}
SAME = str.maketrans({"♭": "b", "♯": "#", "Δ": "△", "∆": "△", "Ø": "ø", " ": None})
# What the recogniser makes of signs that it has seldom seen. "" means that it may be dirt.
LOOK_ALIKES = {
    **{letter.lower(): (letter,) for letter in "CF"},
    **dict.fromkeys("O0", ("°", "ø")),
    "o": ("ø",),
    **dict.fromkeys("Il|", ("/",)),
    "1": ("/", "7"),
    "3": ("13",),
    "6": ("G", "b"),
    "(": ("C", "G"),
    ")": ("7",),
    "t": ("+", "4"),
    **dict.fromkeys("h↓♮Ььþ", ("b",)),
    **dict.fromkeys("井#♯‡$", ("#",)),
    **dict.fromkeys("^A▲4", ("△",)),
    **dict.fromkeys("φΦ∅", ("ø",)),
    **dict.fromkeys(".,'\"`:·", ("",)),
    "?": ("7",),
    "8": ("B",),
    "S": ("s", "5"),
    "U": ("u",),
    "i": ("j",),
}
SYMBOL = re.compile(
    r"\(?(?P<root>[A-H])(?P<alter>[b#]?)"
    r"(?P<text>\(?(?P<triad>m(?!a)|[Mm]in?|MIN?|-|dim|[°o]|ø|aug|\+)?"
    r"(?P<major>\(?(?:[Mm]aj?|MAJ?|M|△|j))?(?P<top>6/?9|[245679]|11|13)?\)?"
    r"(?P<raised>(?:\+|aug)(?!\d))?(?P<sus>\(?sus[24]?\)?)?(?P<altered>\(?alt\.?\)?)?(?P<more>(?:\(?(?:add|[b#+-])(?:[24569]|11|13)[,)]?)*))"
    r"(?:/(?P<bass>[A-H])(?P<bass_alter>[b#]?))?\)?"
)
DEGREE = re.compile(r"(add|[b#+-])(\d+)")
TRIADS = {
    "": "major",
    **dict.fromkeys(("m", "mi", "min", "-"), "minor"),
    **dict.fromkeys(("dim", "°", "o"), "diminished"),
    **dict.fromkeys(("aug", "+"), "augmented"),
    "ø": "half-diminished",
}
EXTENSIONS = {"7": "seventh", "9": "ninth", "11": "11th", "13": "13th"}
ALTERED = [Degree(5, 1, "alter"), Degree(9, 1)]  # "alt" leaves the player the choice
NO_CHORD = re.compile(r"\(?N[./]? ?C\.?\)?")
SOLFEGE = {
    "do": "C",
    "ut": "C",
    "re": "D",
    "ré": "D",
    "mi": "E",
    "fa": "F",
    "sol": "G",
    "la": "A",
    "si": "B",
}
SOLFEGE_ROOT = re.compile(rf"(?:^|(?<=/))((?i:{'|'.join(SOLFEGE)}))")
GERMAN_ROOT = re.compile(r"(?:^|(?<=/))(?:[ACDFG]is|[CDG]es|[AE]s(?!u))")


class ChordReading(NamedTuple):
    harmony: Harmony
    chance: float
    name: str  # with letters for its root and bass

    @property
    def usualness(self) -> float:
        return RARE_CHANCE ** len(RARE.findall(self.name))


def chord_chance(letters: Sequence[Letter], solfege: bool = False) -> float:
    """That of the likeliest reading which is a chord symbol."""
    return next((each.chance for each in chord_readings(tuple(letters), solfege)), 0.0)


def split_symbols(letters: Sequence[Letter]) -> list[tuple[Letter, ...]]:
    """Cut a reading into the likeliest chord symbols. Its spaces are only hints, and go."""
    printed = tuple(letter for letter in letters if letter.character != " ")
    spaced = {after for before, after in pairwise(letters) if before.character == " "}
    starts = [n for n, a in enumerate(printed) if not n or a in spaced or a.character in ROOTS]
    best: dict[int, tuple[float, list[tuple[Letter, ...]]]] = {0: (1.0, [])}
    for stop in (*starts[1:], len(printed)) if printed else ():
        options = []
        for start in (start for start in starts if 0 < stop - start <= MAX_LETTERS):
            own, (chance, earlier) = printed[start:stop], best[start]
            chance *= max(chord_chance(own), chord_chance(own, solfege=True), MIN_CHANCE)
            chance *= SPACE_SLIP ** (len(spaced & set(own[1:])) + (start and own[0] not in spaced))
            options.append((chance, [*earlier, own]))
        best[stop] = max(options, key=lambda option: option[0], default=(MIN_CHANCE, []))
    return best[len(printed)][1]


@lru_cache(maxsize=4096)
def chord_readings(letters: tuple[Letter, ...], solfege: bool = False) -> list[ChordReading]:
    """The different chord symbols that letters may spell, the likeliest first."""
    initials = ("", *("DRMFSLUN" if solfege else "ABCDEFGHN("))
    beam = [(1.0, "")]
    for letter in letters:
        options = list(_options(letter))
        longer = (
            (p * q, text + c) for p, text in beam for c, q in options if text or c[:1] in initials
        )
        beam = nlargest(BEAM_WIDTH, (each for each in longer if each[0] >= MIN_CHANCE))
    readings: dict[Harmony, ChordReading] = {}
    for chance, text in beam:
        name = _from_solfege(text) if solfege else _from_german(text)
        if name and (harmony := parse_chord(name)):
            sound = replace(harmony, text="")
            first = readings.get(sound, ChordReading(harmony, 0.0, name))
            readings[sound] = first._replace(chance=min(first.chance + chance, 1.0))
    return sorted(readings.values(), key=lambda reading: -reading.chance)


def _from_solfege(text: str) -> str | None:
    if NO_CHORD.fullmatch(text):
        return text
    is_named = SOLFEGE_ROOT.match(text)
    return SOLFEGE_ROOT.sub(lambda root: SOLFEGE[root[1].lower()], text) if is_named else None


def _from_german(text: str) -> str:
    """Fis is F sharp, and Es is E flat. Whether B is B flat only the whole piece can tell."""
    return GERMAN_ROOT.sub(lambda root: root[0][0] + ("#" if "is" in root[0] else "b"), text)


def _options(letter: Letter) -> Iterator[tuple[str, float]]:
    for character, chance in ((letter.character, letter.confidence), *letter.runners_up):
        character = unicodedata.normalize("NFKC", character).translate(SAME)
        yield character, chance
        yield from ((other, chance * LOOK_ALIKE_CHANCE) for other in LOOK_ALIKES.get(character, ()))


def parse_chord(text: str) -> Harmony | None:
    if NO_CHORD.fullmatch(text):
        return Harmony(("C", 0), "none", "N.C.")
    if not (match := SYMBOL.fullmatch(text.translate(SAME))):
        return None
    part = match.groupdict("")
    degrees = [
        Degree(int(number), ALTERATIONS.get(sign, 0), "alter" if number == "5" else "add")
        for sign, number in DEGREE.findall(part["more"])
    ]
    triad = "augmented" if part["raised"] else TRIADS[part["triad"].lower()]
    top = part["top"] or "7" * bool(part["altered"])
    kind, implied = _kind(
        triad, part["major"], top, part["sus"].strip("()") or "sus" * (top == "4")
    )
    implied += ALTERED * bool(part["altered"])
    if kind == "minor-seventh" and Degree(5, -1, "alter") in degrees:
        kind = "half-diminished"
        degrees.remove(Degree(5, -1, "alter"))
    shown = part["text"].removesuffix(")") if "(" not in part["text"] else part["text"]
    return Harmony(
        (part["root"].replace("H", "B"), ALTERATIONS[part["alter"]]),
        kind,
        shown,
        (part["bass"].replace("H", "B"), ALTERATIONS[part["bass_alter"]]) if part["bass"] else None,
        degrees=(*implied, *degrees),
    )


def _kind(triad: str, major: str, top: str, sus: str) -> tuple[str, list[Degree]]:
    """MusicXML's kind, and the degrees that it leaves unsaid. An added 7 is a minor seventh."""
    top = top or ("7" if major == "△" else "")
    upper = [Degree(int(top))] if top in EXTENSIONS and top != "7" else []
    if sus:
        seventh = [Degree(7, int(bool(major)))] if top in EXTENSIONS else []
        return "suspended-second" if sus == "sus2" else "suspended-fourth", seventh + upper
    if top in EXTENSIONS:
        if triad == "major" and not major:
            return "dominant" if top == "7" else f"dominant-{EXTENSIONS[top]}", []
        if triad == "major" or (triad == "minor" and not major):
            return f"{triad}-{EXTENSIONS[top]}", []
        sevenths = {"minor": "major-minor", "half-diminished": triad}
        return sevenths.get(triad, f"{triad}-seventh"), upper
    if top.startswith("6") and triad in ("major", "minor"):
        return f"{triad}-sixth", [Degree(9)] if top.endswith("9") else []
    return ("power", []) if top == "5" else (triad, [Degree(2)] if top == "2" else [])
