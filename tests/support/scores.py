"""Engrave a few bars, read them from a faultless detector's evidence, and hear the result."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

from converter.music.book import Book
from converter.music.layout import FlatPage, Staff, Warp, find_systems
from converter.music.layout.staves import find_staves
from converter.music.notation import read_notation
from converter.music.vocabulary import STAFF_SPACE
from exporters.musicxml import musicxml_bytes
from tools.synth.music.perfect import perfect_pages


def kern(*staves, signs="*M4/4"):
    """Humdrum text from the lowest staff up. Tokens are parted by spaces, and a chord's by "+".

    `|` is a barline, and `.` lets a note go on while another staff moves.
    """
    columns = [
        ["**kern", *staff.split()[:1], *signs.split(), *staff.split()[1:], "==", "*-"]
        for staff in staves
    ]
    rows, bar = [], 1
    for row in zip(*columns, strict=True):
        bar += row[0].startswith("|")
        rows.append("\t".join(t.replace("|", f"={bar}", 1) if t[0] == "|" else t for t in row))
    return "\n".join(rows).replace("+", " ") + "\n"


@cache
def engraved(text, seed=0):
    """The layout and the evidence of each page."""
    pages = []
    for gray, evidence in perfect_pages(text, seed):
        staves = tuple(
            Staff(track.level - 2 * STAFF_SPACE, STAFF_SPACE, track.left, track.right)
            for track in find_staves(gray)
        )
        page = FlatPage(gray, staves, Warp.scaling(1), gray.shape[::-1])
        pages.append((find_systems(page, evidence), evidence))
    return pages


def read_piece(notations):
    book = Book()
    for notation in notations:
        book.add(notation, None)
    return book.read()


def read(*texts, fault=lambda candidates: candidates, seed=0):
    """One score from the pages of several texts. `fault` alters what the detector reports."""
    return read_piece(
        [
            read_notation(layout, replace(evidence, candidates=tuple(fault(evidence.candidates))))
            for text in texts
            for layout, evidence in engraved(text, seed)
        ]
    )


def heard(source):
    """The onset, name and length of every note, as music21 reads a score's file or a text."""
    from music21 import converter

    text = source if isinstance(source, str) else musicxml_bytes(source).decode()
    stream = converter.parseData(text, format="humdrum" if source is text else "musicxml")
    return sorted(
        (Fraction(note.offset), pitch.nameWithOctave, Fraction(note.quarterLength))
        for note in stream.flatten().notes
        for pitch in note.pitches
    )


def chords(score, part=0):
    return [chord for measure in score.parts[part].measures for chord in measure.chords]
