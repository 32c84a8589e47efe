"""Small engraved pages, shared by these tests."""

from functools import cache

import numpy as np

from converter.music.layout import find_systems, flatten
from converter.page.scan import Page
from tools.synth.staves.engraving import Engraving
from tools.synth.staves.music import ENSEMBLES, PIANO, made_up, written

SPACE = 14
TUNE = "c5:4 d5 e5 g5 | f5:2 d5 | [e5:8 d5 c5 b4] a4:4 g4 | c5:1"
TUNE_PITCHES = "C5 D5 E5 G5 F5 D5 E5 D5 C5 B4 A4 G4 C5"
BASS = "c3:2 e3 | d3:2 f3 | g3:2 b2 | c3:1"


@cache
def ensemble(name):
    """Two systems of up to three staves, or one of more."""
    sections = ENSEMBLES[name]
    staves = sum(len(section.clefs) for section in sections)
    mei = made_up(sections, 5 if staves < 4 else 2, seed=1)
    return Engraving(mei, (135, 300), adjustPageHeight=True, spacingLinear=0.18, spacingStaff=9)


@cache
def tune(sections=(PIANO,), staves=(TUNE, BASS), **options):
    mei = written(sections, [staff.split("|") for staff in staves], **options)
    return Engraving(mei, breaks="none", header="none", spacingLinear=0.2)


def scanned(ink, source="scan.png", number=1):
    return Page(
        np.ascontiguousarray(250 - 230 * ink).astype(np.uint8), source=source, number=number
    )


def layouts(page):
    """From the ink alone."""
    return [find_systems(flat) for flat in flatten(page)]


def pitches(score, part=0, staff=1):
    chords = [chord for measure in score.parts[part].measures for chord in measure.chords]
    notes = [note for chord in chords for note in chord.notes if note.staff == staff]
    return " ".join(f"{note.pitch.step}{note.pitch.octave}" for note in notes)
