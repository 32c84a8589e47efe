"""A song of the book as the score that a faultless reader would find."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from exporters.model.score import (
    Bar,
    Chord,
    Clef,
    ClefChange,
    Degree,
    Harmony,
    Lyric,
    Measure,
    Metre,
    Note,
    Part,
    Pitch,
    Score,
    Value,
)
from tools.synth.songs.book import Song

NAME = r"[a-g](?:is|es)?"
NOTE = re.compile(rf"(r|{NAME})([',]*)(\d*)(\.*)([()~]*)")
CHORD = re.compile(rf"(s|{NAME})(\d+)(\.*)(?::([^/ ]+))?(?:/({NAME}))?")
FIFTHS = ("aes", "ees", "bes", "f", "c", "g", "d", "a", "e")
KINDS = {
    None: "major",
    "m": "minor",
    "6": "major-sixth",
    "m6": "minor-sixth",
    "7": "dominant",
    "7.9-": "dominant",
    "m7": "minor-seventh",
    "maj7": "major-seventh",
    "9": "dominant-ninth",
    "m9": "minor-ninth",
    "sus4": "suspended-fourth",
    "aug": "augmented",
    "dim": "diminished",
    "dim7": "diminished-seventh",
    "m7.5-": "half-diminished",
}
DEGREES = {"7.9-": (Degree(9, -1),)}
VOICES = ((1, 1), (2, 1), (5, 2), (6, 2))  # each with its staff


def truth(song: Song) -> Score:
    voices = [_voice(text, *place) for text, place in zip(song.voices, VOICES, strict=False)]
    for verse, text in enumerate(song.verses, start=1):
        _underlay(voices[0], song.voices[0], _lyrics(text, verse))
    harmonies = [tuple(_harmonies(bar)) for bar in song.chords.split("|")] if song.chords else []
    measures = [
        Measure(
            tuple(chord for voice in bar for chord in voice),
            harmonies=harmonies[index] if harmonies else (),
        )
        for index, bar in enumerate(zip(*voices, strict=True))
    ]
    staves = (len(voices) + 1) // 2
    clefs = ClefChange(Clef("G", 2)), ClefChange(Clef("F", 4), staff=2)
    key = FIFTHS.index(song.key) - FIFTHS.index("c")
    measures[0] = replace(measures[0], clefs=clefs[:staves], key=key)
    bars = [Bar(number, length(bar)) for number, bar in enumerate(voices[0], start=1)]
    beats, unit = map(int, song.metre.split("/"))
    bars[0] = replace(bars[0], metre=Metre(beats, unit))
    return Score((Part(tuple(measures), staves),), tuple(bars), song.title, song.composer)


def length(bar: list[Chord]) -> Fraction:
    return sum((chord.value.quarters for chord in bar), Fraction(0))


def _spelled(name: str) -> tuple[str, int]:
    return name[0].upper(), {"": 0, "is": 1, "es": -1}[name[1:]]


def _voice(text: str, voice: int, staff: int) -> list[list[Chord]]:
    bars: list[list[Chord]] = []
    value = Value(Fraction(1))
    for bar in text.split("|"):
        bars.append([])
        for name, octaves, digits, dots, _ in NOTE.findall(bar):
            value = Value(Fraction(4, int(digits)), len(dots)) if digits else value
            step, alter = _spelled(name)
            pitch = Pitch(step, 3 + octaves.count("'") - octaves.count(","), alter)
            notes = () if name == "r" else (Note(pitch, staff),)
            bars[-1].append(Chord(length(bars[-1]), value, notes, voice, staff))
    return bars


def _lyrics(text: str, verse: int) -> list[Lyric]:
    lyrics, continues = [], False
    for syllable, line in re.findall(r"(\S+)(?: (--|__))?", text):
        goes_on = line == "--"
        lyric = Lyric(syllable, verse, "end" if continues else "single", extended=line == "__")
        lyrics.append(
            replace(lyric, syllabic="middle" if continues else "begin") if goes_on else lyric
        )
        continues = goes_on
    return lyrics


def _underlay(melody: list[list[Chord]], text: str, lyrics: list[Lyric]) -> None:
    places = [(bar, index) for bar in melody for index in range(len(bar))]
    sung, slurred, tied = [], False, False
    for place, (name, *_, signs) in zip(places, NOTE.findall(text), strict=True):
        sung += [place] * (name != "r" and not slurred and not tied)
        slurred, tied = "(" in signs or (slurred and ")" not in signs), "~" in signs
    for (bar, index), lyric in zip(sung, lyrics, strict=True):
        bar[index] = replace(bar[index], lyrics=(*bar[index].lyrics, lyric))


def _harmonies(bar: str) -> Iterator[Harmony]:
    onset = Fraction(0)
    for root, digits, dots, kind, bass in CHORD.findall(bar):
        if root != "s":
            yield Harmony(
                _spelled(root),
                KINDS[kind or None],
                bass=_spelled(bass) if bass else None,
                onset=onset,
                degrees=DEGREES.get(kind, ()),
            )
        onset += Value(Fraction(4, int(digits)), len(dots)).quarters
