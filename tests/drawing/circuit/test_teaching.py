"""`unscan teach`, and the libraries that it writes."""

import gzip
import json
from random import Random

import numpy as np
import pytest

import converter
import exporters
from converter.geometry.boxes import around
from converter.music.taught import with_taught
from converter.symbols.evidence import Candidate, Evidence
from converter.symbols.library import load_library, save_library
from tests.support.command import unscan
from tests.support.readers import SAMPLES
from tools.synth.diagrams.diagram import Diagram
from tools.synth.diagrams.glyph import Glyph, polar
from tools.synth.diagrams.power import power_transformer

PIXELS = 6 * 200 / 25.4  # to a module


def valve():
    return Glyph("valve").polygon(-0.5 - 0.3j, 0.5 + 0.3j, 0.5 - 0.3j, -0.5 + 0.3j).ends(-0.5)


def pump():
    return Glyph("pump").circle(0, 0.5).line(-0.5j, 0.5, 0.5j).ends(-0.5)


def scanned(path, *placed, wear="clean"):
    diagram = Diagram(complex(3 * len(placed) + 1, 4))
    for index, (glyph, turn) in enumerate(placed):
        diagram.place(glyph, 2 + 3 * index + 2j, turn)
        for pin in diagram.glyphs[-1].pins:
            diagram.wire(pin.at, pin.at + 0.7 * pin.outward)
    return diagram.sheet().save(path, 200, wear)


def box(name, index):
    corner = (round(PIXELS * each) for each in (1.4 + 3 * index, 1.4, 1.2, 1.2))
    return f"--box={name}={','.join(map(str, corner))}"


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    return scanned(tmp_path_factory.mktemp("lesson") / "key.png", (valve(), 1), (pump(), 1))


@pytest.fixture(scope="module")
def library(lesson):
    path = lesson.with_name("plant.symbols")
    assert unscan("teach", path, lesson, box("valve", 0), "--as", "drawing").status == 0
    status, said = unscan("teach", path, lesson, box("Kühlpumpe", 1))
    assert status == 0 and "Kühlpumpe 1, valve 1" in said
    return path


def test_one_example_finds_copies_of_other_sizes_and_turns_and_no_stranger(library, tmp_path):
    placed = [(valve(), 1.4j), (pump(), -0.75), (power_transformer(Random(1)), 1)]
    placed += [(valve(), polar(0.8, 35)), (pump(), polar(1.3, 120))]
    scan = scanned(tmp_path / "plant.png", *placed, wear="aged")
    parts = converter.read_drawing(scan, symbols=library, text=False).circuit.parts
    assert [part.kind for part in parts] == ["valve", "Kühlpumpe"] * 2
    assert [part.at[0] for part in parts] == pytest.approx([12, 30, 66, 84], abs=0.6)
    assert [len(part.pins) for part in parts] == [2] * 4


def pin_directions(part):
    ways = {pin.name: complex(*pin.at) - complex(*part.at) for pin in part.pins}
    return {
        name: complex(round(way.real / abs(way)), round(-way.imag / abs(way)))
        for name, way in ways.items()
    }


@pytest.mark.parametrize("name", ["diode", "check valve"])
def test_pins_follow_the_turn_of_each_copy_whichever_example_it_matches(name, tmp_path):
    def diode():
        return Glyph("").polygon(-0.4 - 0.4j, 0.4, -0.4 + 0.4j).bar(0.4, 0.4j).ends(-0.4)

    library = tmp_path / "a.symbols"
    key = scanned(tmp_path / "key.png", (diode(), -1), (diode(), 1j))
    assert unscan("teach", library, key, box(name, 0), box(name, 1), "--as", "drawing").status == 0
    turns = [1, 1j, -1, -1j]
    scan = scanned(tmp_path / "sheet.png", *((diode(), turn) for turn in turns))
    parts = converter.read_drawing(scan, symbols=library, text=False).circuit.parts
    front = "K" if name == "diode" else "1"  # which is on the left in the first example
    assert [pin_directions(part)[front] for part in parts] == turns


def test_wire_that_runs_past_a_stroke_is_no_switch(tmp_path):
    def switch():
        return Glyph("switch").line(-0.35, 0.35 - 0.38j).line(0.3, 0.4).ends(-0.35, 0.4)

    library, key = tmp_path / "keys.symbols", scanned(tmp_path / "key.png", (switch(), 1))
    assert unscan("teach", library, key, box("switch", 0), "--as", "drawing").status == 0
    closed = switch().line(-0.35, 0.4)
    scan = scanned(tmp_path / "keys.png", (switch(), 1j), (closed, 1), (switch(), -1.2))
    parts = converter.read_drawing(scan, symbols=library, text=False).circuit.parts
    assert [part.at[0] for part in parts] == pytest.approx([12, 48], abs=1)


def test_library_is_plain_json_that_survives_saving_again(library, tmp_path):
    stored = json.loads(library.read_text("utf-8"))
    assert (stored["version"], stored["for"]) == (1, "drawing")
    save_library(load_library(library), tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == library.read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"version": 1', '"version": 2', "Upgrade unscan"),
        ("unscan symbols", "other", "not a library"),
        ("\n]}", "", "cut short"),
        ('  "....', '  "x...', "example 1: a picture is rows"),
        ('  "....', '  "...', "equally long"),
        ('"resolution": ', '"resolution": -', "impossible size"),
        ('"box": [', '"box": [NaN, ', "box is four"),
    ],
)
def test_damaged_library_is_named_with_its_fault(library, lesson, tmp_path, old, new, complaint):
    damaged = tmp_path / "damaged.symbols"
    damaged.write_text(library.read_text("utf-8").replace(old, new, 1), "utf-8")
    status, said = unscan("convert", lesson, "--symbols", damaged, "-o", tmp_path / "a.dxf")
    assert status == 3 and "damaged.symbols" in said and complaint in said


@pytest.mark.parametrize(
    ("argument", "status", "complaint"),
    [
        ("--box=valve=1,2,3", 2, "should be like"),
        ("--box=valve=300,100,90,90", 2, "not inside key.png"),
        ("--box=valve=2,2,30,30", 4, "holds no strokes"),
        ("--page=1", 2, "Give an example"),
    ],
)
def test_bad_lesson_writes_no_library(lesson, tmp_path, argument, status, complaint):
    ran = unscan("teach", tmp_path / "new", lesson, argument, "--as", "drawing")
    assert ran.status == status and complaint in ran.said and not (tmp_path / "new").exists()


def test_file_that_is_no_library_is_not_overwritten(lesson, tmp_path):
    (tmp_path / "notes").write_text("{}")
    assert unscan("teach", tmp_path / "notes", lesson, box("valve", 0)).status == 3
    assert (tmp_path / "notes").read_text() == "{}"


def test_library_for_drawings_is_refused_for_music(library, lesson, tmp_path):
    ran = unscan("convert", lesson, "--symbols", library, "-o", tmp_path / "a.musicxml")
    assert ran.status == 2 and "for drawings, not music" in ran.said


def test_music_is_taught_from_mung_and_from_boxes(tmp_path):
    scan, library = SAMPLES / "minuet.jpg", tmp_path / "hand.symbols"
    before = converter.read_score(scan, stages=True, text=False)
    heads = [
        each.box for each in before.candidates if each.name == "head_black" and each.weight > 0.5
    ]
    nodes = "".join(
        f"<Node><ClassName>noteheadFull</ClassName><Left>{left}</Left><Top>{top}</Top>"
        f"<Width>{width}</Width><Height>{height}</Height></Node>"
        for left, top, width, height in heads
    )
    (tmp_path / "page.xml.gz").write_bytes(gzip.compress(f"<Nodes>{nodes}</Nodes>".encode()))
    status, said = unscan("teach", library, scan, "--mung", tmp_path / "page.xml.gz")
    assert status == 0 and f"head_black {len(heads)}" in said
    clefs = [each.box for each in before.candidates if each.name == "clef_g" and each.weight > 0.5]
    assert unscan("teach", library, scan, f"--box=curl={','.join(map(str, clefs[0]))}").status == 0
    assert (
        unscan("convert", scan, "--symbols", library, "--no-text", "-o", tmp_path / "a.json").status
        == 0
    )
    after = exporters.read(tmp_path / "a.json")
    assert sum(each.name == "curl" for each in after.candidates) == len(clefs)
    assert [len(m.chords) for m in after.parts[0].measures] == [
        len(m.chords) for m in before.parts[0].measures
    ]


def test_taught_candidates_strengthen_correct_or_add_to_the_detectors():
    def candidate(kind, x, weight):
        return Candidate(kind, x, 50, around(x + 50j, 12 + 10j), weight, {kind: 1.0})

    class Fixed:
        def find(self, cover, resolution):
            return [candidate("head_black", x, 0.9) for x in (20, 60, 100)]

    seen = Evidence((candidate("head_black", 21, 0.3), candidate("head_half", 60, 0.4)), {})
    joined = with_taught(seen, np.full((9, 9), 255, np.uint8), [Fixed()]).candidates
    assert [(each.kind, each.x) for each in joined] == [("head_black", x) for x in (21, 60, 100)]
    assert joined[0].weight > 0.9 and joined[2].chance("stem", "up") == 0.25
