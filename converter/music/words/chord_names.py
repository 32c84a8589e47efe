"""The grammar of chord symbols: from "Bbm7b5/E", however it was misread, to a harmony."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from heapq import nlargest
from typing import NamedTuple

from converter.text import Letter
from exporters.model.score import Degree, Harmony

BEAM_WIDTH = 40
MIN_CHANCE = 0.002
LOOK_ALIKE_CHANCE = 0.3
ALTERATIONS = {"": 0, "b": -1, "-": -1, "#": 1, "+": 1}
SAME = str.maketrans({"♭": "b", "♯": "#", "Δ": "△", "∆": "△", "Ø": "ø", " ": None})
# What the recogniser makes of signs that it has seldom seen. "" means that it may be dirt.
LOOK_ALIKES = {
    **{letter.lower(): (letter,) for letter in "CF"},
    **dict.fromkeys("oO0", ("°", "ø")),
    **dict.fromkeys("Il1|", ("/",)),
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
    r"(?P<text>(?P<triad>m(?!a)|min?|-|dim|°|ø|aug|\+)?"
    r"(?P<major>\(?(?:[Mm]aj?|MAJ?|M|△))?(?P<top>6/?9|[25679]|11|13)?\)?"
    r"(?P<sus>sus[24]?)?(?P<more>(?:\(?(?:add|[b#+-])(?:[24569]|11|13)[,)]?)*))"
    r"(?:/(?P<bass>[A-H])(?P<bass_alter>[b#]?))?\)?"
)
DEGREE = re.compile(r"(add|[b#+-])(\d+)")
TRIADS = {
    "": "major",
    **dict.fromkeys(("m", "mi", "min", "-"), "minor"),
    **dict.fromkeys(("dim", "°"), "diminished"),
    **dict.fromkeys(("aug", "+"), "augmented"),
    "ø": "half-diminished",
}
EXTENSIONS = {"7": "seventh", "9": "ninth", "11": "11th", "13": "13th"}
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


def read_chord(letters: Sequence[Letter]) -> tuple[Harmony, float] | None:
    """The likeliest reading that is a chord symbol, and its chance."""
    return next(((each.harmony, each.chance) for each in chord_readings(tuple(letters))), None)


@lru_cache(maxsize=4096)
def chord_readings(letters: tuple[Letter, ...], solfege: bool = False) -> list[ChordReading]:
    """The different chord symbols that letters may spell, the likeliest first."""
    beam = [(1.0, "")]
    for letter in letters:
        options = list(_options(letter))
        beam = nlargest(BEAM_WIDTH, ((p * q, text + c) for p, text in beam for c, q in options))
    readings: dict[Harmony, ChordReading] = {}
    for chance, text in beam:
        name = _from_solfege(text) if solfege else _from_german(text)
        if chance >= MIN_CHANCE and name and (harmony := parse_chord(name)):
            readings.setdefault(harmony, ChordReading(harmony, chance, name))
    return list(readings.values())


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
    kind, implied = _kind(TRIADS[part["triad"]], part["major"], part["top"], part["sus"])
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
