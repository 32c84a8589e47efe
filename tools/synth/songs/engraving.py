"""Engrave a song with LilyPond in one of several house styles, and scan it."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from converter.page.load import load_page
from tools.synth.songs.book import Song
from tools.synth.songs.truth import truth
from tools.synth.staves.camera import Pose, photograph, to_photo_size
from tools.synth.wear import worn

DPI = 300
SKEW_DEGREES = 0.8


@dataclass(frozen=True)
class Style:
    size: int  # the staff's height in points
    lyric_font: str
    chord_font: str
    spelled_chords: bool  # "maj7" and "dim" on the line, instead of LilyPond's raised signs
    braced: bool  # a hymn's staves stand under a brace instead of a bracket


# Each is named for the wear that it gets. A comma keeps "Roman" from being taken for a slant.
STYLES = {
    "office": Style(20, "C059", "Nimbus Sans", spelled_chords=False, braced=False),
    "aged": Style(18, "Liberation Serif", "Nimbus Roman,", spelled_chords=True, braced=True),
    "photo": Style(19, "Liberation Sans", "P052 Bold", spelled_chords=True, braced=False),
}
SPELLINGS = {
    "c e g a": '"6"',
    "c ees g a": '"m6"',
    "c e g bes": '"7"',
    "c ees g bes": '"m7"',
    "c e g b": '"maj7"',
    "c e g bes d'": '"9"',
    "c ees g bes d'": '"m9"',
    "c f g": '"sus4"',
    "c e gis": '"aug"',
    "c ees ges": '"dim"',
    "c ees ges beses": '"dim7"',
    "c ees ges bes": r'\concat { "m7" \raise #0.4 \smaller \flat "5" }',
}


def scanned(song: Song, style: str, seed: int) -> Image.Image:
    page = engraved(lilypond_text(song, STYLES[style]))
    if style == "photo":
        return photograph(to_photo_size(np.asarray(page)), Pose.careless(seed), seed=seed)
    turned = page.rotate(SKEW_DEGREES * (-1) ** seed, Image.Resampling.BICUBIC, fillcolor=255)
    ink = 1 - np.asarray(turned, np.float32) / np.float32(255)
    return worn(ink, "office" if style == "office" else "aged", DPI / 25.4, seed)


def engraved(text: str) -> Image.Image:
    """The first page that LilyPond makes of a text."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "song.ly").write_text(text, encoding="utf-8")
        command = ["lilypond", "--loglevel=ERROR", "-dno-point-and-click", "song.ly"]
        subprocess.run(command, cwd=folder, check=True)
        return Image.fromarray(load_page(Path(folder, "song.pdf"), dpi=DPI).gray)


def lilypond_text(song: Song, style: Style) -> str:
    return rf"""\version "2.24.0"
        #(set-global-staff-size {style.size})
        \header {{ title = "{song.title}" composer = "{song.composer}" tagline = ##f }}
        \paper {{ indent = 0 top-margin = 15 left-margin = 18 right-margin = 18 }}
        \layout {{
            \context {{ \Lyrics \override LyricText.font-name = "{style.lyric_font}" }}
            \context {{ \ChordNames \override ChordName.font-name = "{style.chord_font}" }}
        }}
        {_lead_sheet(song, style) if len(song.voices) == 1 else _hymn(song, style)}
    """


def _opening(song: Song) -> str:
    first = truth(song).bars[0]
    is_pickup = first.metre and first.length < first.metre.quarters
    pickup = rf"\partial 8*{first.length * 2}" if is_pickup else ""
    tempo = rf"\tempo {song.tempo}" if song.tempo else ""
    return rf"\key {song.key} \major \time {song.metre} {pickup} {tempo}"


def _verses(song: Song) -> str:
    return "\n".join(
        r'\new Lyrics \lyricsto "tune" { '
        + rf'\set stanza = "{number}." ' * (len(song.verses) > 1)
        + f"{verse} }}"
        for number, verse in enumerate(song.verses, start=1)
    )


def _lead_sheet(song: Song, style: Style) -> str:
    spellings = " ".join(rf"<{notes}>1-\markup {name}" for notes, name in SPELLINGS.items())
    exceptions = (
        r"\set chordNameExceptions = "
        f"#(append (sequential-music-to-chord-exceptions #{{ {{ {spellings} }} #}} #t) "
        "ignatzekExceptions)"
    )
    return rf"""<<
        \new ChordNames {{ {exceptions * style.spelled_chords} \chordmode {{ {song.chords} }} }}
        \new Voice = "tune" {{ {_opening(song)} {song.voices[0]} \bar "|." }}
        {_verses(song)}
    >>"""


def _hymn(song: Song, style: Style) -> str:
    soprano, alto, tenor, bass = song.voices
    return rf"""\new ChoirStaff \with {{
        systemStartDelimiter = #'SystemStart{"Brace" if style.braced else "Bracket"}
    }} <<
        \new Staff <<
            \new Voice = "tune" {{ \voiceOne {_opening(song)} {soprano} \bar "|." }}
            \new Voice {{ \voiceTwo {alto} }}
        >>
        {_verses(song)}
        \new Staff <<
            \new Voice {{ \voiceOne \clef bass {_opening(song)} {tenor} }}
            \new Voice {{ \voiceTwo {bass} }}
        >>
    >>"""
