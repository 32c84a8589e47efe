"""Floors on generated pages of each kind, so that a fall in accuracy shows without a corpus."""

from collections import Counter

import ezdxf
import pytest

import converter
import exporters
from exporters.model.shapes import Text
from tests.support.readers import program
from tools.measure import song_figures
from tools.measure.judge import drawing, netlist
from tools.measure.judge.tally import Tally
from tools.synth.samples.drawings import amplifier, bearing_plate
from tools.synth.songs.book import SONGS
from tools.synth.songs.engraving import STYLES, scanned
from tools.synth.songs.truth import truth

PLATE_WORDS = "Corners R10 4 holes Ø8 Ø28 H7 10 64 Ø42 70 ±0.1 90 SECTION BEARING PLATE 1:1"
AMPLIFIER = """* as tools.synth.samples draws it
R1 top base 47k
R2 base 0 10k
R3 top collector 4.7k
R4 emitter 0 1k
C1 in base 10u
C2 collector out 22u
Q1 collector base emitter transistor
.model transistor NPN
.end
"""


def short_of(figures, **floors):
    return {name: figures[name].f1 for name, floor in floors.items() if figures[name].f1 < floor}


@pytest.mark.parametrize("wear", ["office", "aged", "blueprint"])
def test_a_machine_drawing(wear, tmp_path):
    sheet, true, found = bearing_plate(), tmp_path / "true.dxf", tmp_path / "found.dxf"
    exporters.write(sheet.drawing, true, polylines=False)
    document = ezdxf.readfile(true)
    for note in "centre", "skew":
        document.header.custom_vars.append(note, "0")
    document.save()
    read = converter.read_drawing(sheet.scanned(250, wear, seed=3), dpi=250)
    exporters.write(read, found)
    figures = drawing.compare(true, found)
    # Many of this sheet's lines are drawn end to end, which no reader could part.
    assert short_of(figures, path=0.99, entity=0.68, round=0.9) == {}
    words = Counter(
        w for e in read.entities if isinstance(e.shape, Text) for w in e.shape.text.split()
    )
    assert Tally.of(Counter(PLATE_WORDS.split()), words).f1 >= 0.85


@pytest.mark.parametrize(("song", "style"), list(zip(list(SONGS)[::2], STYLES, strict=True)))
def test_a_song(song, style):
    program("lilypond")
    score = converter.read_score(scanned(SONGS[song], style, 7))
    figures = song_figures.compare(truth(SONGS[song]), score)
    assert short_of(figures, note=0.98, lyrics=0.93) == {}


@pytest.mark.parametrize("wear", ["clean", "aged"])
def test_a_circuit(wear, tmp_path):
    true, found = tmp_path / "true.cir", tmp_path / "found.cir"
    true.write_text(AMPLIFIER)
    scan = amplifier().scanned(200, wear, seed=3)
    exporters.write(converter.read_drawing(scan, dpi=200, symbols="electrical"), found)
    figures = netlist.compare(true, found)
    assert short_of(figures, parts=1, pins=0.95) == {}
