"""Chord symbols by what they sound, so that two spellings of one chord agree."""

from __future__ import annotations

import re

from lxml import etree

Chord = tuple[int, frozenset[int], int]  # root, semitones above it, bass

SEMITONES = dict(zip("CDEFGAB", (0, 2, 4, 5, 7, 9, 11), strict=True))
DEGREES = {1: 0, 2: 2, 3: 4, 4: 5, 5: 7, 6: 9, 7: 10, 9: 2, 11: 5, 13: 9}
KINDS = [  # MusicXML's name, the short one, and its semitones
    ("major", "", "4 7"), ("minor", "m", "3 7"), ("augmented", "aug", "4 8"),
    ("diminished", "dim", "3 6"), ("dominant", "7", "4 7 10"), ("major-seventh", "maj7", "4 7 11"),
    ("minor-seventh", "m7", "3 7 10"), ("diminished-seventh", "dim7", "3 6 9"),
    ("augmented-seventh", "aug7", "4 8 10"), ("half-diminished", "m7b5", "3 6 10"),
    ("major-minor", "mmaj7", "3 7 11"),
    ("major-sixth", "6", "4 7 9"), ("minor-sixth", "m6", "3 7 9"),
    ("dominant-ninth", "9", "2 4 7 10"), ("major-ninth", "maj9", "2 4 7 11"),
    ("minor-ninth", "m9", "2 3 7 10"), ("dominant-11th", "11", "2 4 5 7 10"),
    ("minor-11th", "m11", "2 3 5 7 10"), ("dominant-13th", "13", "2 4 5 7 9 10"),
    ("major-13th", "maj13", "2 4 5 7 9 11"), ("minor-13th", "m13", "2 3 5 7 9 10"),
    ("suspended-second", "sus2", "2 7"), ("suspended-fourth", "sus4", "5 7"), ("power", "5", "7"),
    ("", "7sus4", "5 7 10"), ("", "9sus4", "2 5 7 10"),
]  # fmt: skip
TONES = {name: set(map(int, tones.split())) for *names, tones in reversed(KINDS) for name in names}
TONES[""] = TONES["major"]


def changed(tones: set[int], degree: int, alter: int, adds: bool = True) -> set[int]:
    plain = DEGREES.get(degree, 0)
    return (tones - {plain} if alter or not adds else tones) | (
        {(plain + alter) % 12} if adds else set()
    )


def from_xml(harmony: etree._Element) -> Chord | None:
    def pitch(name: str) -> int:
        alter = round(float(harmony.findtext(f"{name}/{name}-alter") or 0))
        return (SEMITONES[harmony.findtext(f"{name}/{name}-step")] + alter) % 12

    if harmony.find("root") is None or harmony.findtext("kind") == "none":
        return None
    tones = TONES.get(harmony.findtext("kind"), set())
    for degree in harmony.iterfind("degree"):
        value, alter = (
            round(float(degree.findtext(f"degree-{name}"))) for name in ("value", "alter")
        )
        tones = changed(tones, value, alter, degree.findtext("degree-type") != "subtract")
    return (
        pitch("root"),
        frozenset(tones),
        pitch("root" if harmony.find("bass") is None else "bass"),
    )


def from_name(name: str) -> Chord:
    def pitch(note: str) -> int:
        return (SEMITONES[note[0]] + note.count("#") - note.count("b")) % 12

    parts = re.fullmatch(r"([A-G][b#]?)(.*?)((?:(?:[b#]|add)\d+)*)(?:/([A-G][b#]?))?", name)
    assert parts, name
    root, kind, degrees, bass = parts.groups()
    tones = TONES[kind]
    for sign, degree in re.findall(r"([b#]|add)(\d+)", degrees):
        tones = changed(tones, int(degree), {"b": -1, "#": 1, "add": 0}[sign])
    return pitch(root), frozenset(tones), pitch(bass or root)
