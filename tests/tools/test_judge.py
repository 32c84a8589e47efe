"""The judge gives full marks to the truth, and takes off exactly what was spoilt."""

import ezdxf
import pytest

import exporters
from exporters.musicxml import musicxml_bytes
from tests.support.readers import V1
from tools.measure.judge import cases, drawing, music, netlist
from tools.measure.schema import musicxml_schema

SQUARE = [(10, 10), (50, 10), (50, 40), (10, 40)]


def dxf(path, sides=4, radius=8, word="BORE"):
    document = ezdxf.new(units=4)
    for note in "centre", "skew":
        document.header.custom_vars.append(note, "0")
    space = document.modelspace()
    for at in range(sides):
        space.add_line(SQUARE[at - 1], SQUARE[at])
    space.add_circle((30, 25), radius)
    space.add_text(word, height=3).set_placement((12, 44))
    document.saveas(path)
    return path


def test_a_drawing(tmp_path):
    truth = dxf(tmp_path / "truth.dxf")
    right, wrong = (
        drawing.compare(truth, found)
        for found in (truth, dxf(tmp_path / "wrong.dxf", sides=3, word="B0RE"))
    )
    assert {right[name].f1 for name in ("path", "entity", "round", "words")} == {1}
    assert wrong["entity"].f1 == pytest.approx(2 * 4 / (5 + 4))
    assert (wrong["round"].f1, wrong["words"].f1) == (1, 0)
    assert drawing.compare(truth, None)["entity"].f1 == 0


def test_an_exact_case(tmp_path):
    outline = [value for corner in [*SQUARE, SQUARE[0]] for value in corner]
    expected = {"paths": [outline], "circles": [[30, 25, 8]], "closed": True}
    assert cases.faults(expected, dxf(tmp_path / "a.dxf")) == []
    assert "2 ends are loose" in cases.faults(expected, dxf(tmp_path / "b.dxf", sides=3))
    assert "no circle R8 at (30+25j)" in cases.faults(expected, dxf(tmp_path / "c.dxf", radius=9))


def test_a_score(tmp_path):

    truth, wrong = tmp_path / "truth.musicxml", tmp_path / "wrong.musicxml"
    truth.write_bytes(musicxml_bytes(exporters.read(V1 / "score.json")))
    wrong.write_bytes(truth.read_bytes().replace(b"<octave>4<", b"<octave>1<", 1))
    right, spoilt = (music.compare(truth, found)["note"] for found in (truth, wrong))
    assert right.f1 == 1 and spoilt.f1 == pytest.approx(1 - 1 / right.wanted)
    wrong.write_bytes(truth.read_bytes().replace(b"<octave>4<", b"<octave>x<", 1))
    assert musicxml_schema().validate(music.parse(truth))
    assert not musicxml_schema().validate(music.parse(wrong))


def test_a_netlist_whatever_its_names(tmp_path):
    circuits = (
        "R1 a b 1\nC1 b c 1\nD1 c a d",
        "R7 x y 1\nC2 z y 1\nD5 z x d",
        "R1 a b 1\nC1 b c 1\nD1 a c d",
    )
    for number, parts in enumerate(circuits):
        (tmp_path / f"{number}.cir").write_text(f"* title\n{parts}\n.end\n")
    exact = [netlist.compare(tmp_path / "0.cir", tmp_path / f"{n}.cir")["exact"].f1 for n in (1, 2)]
    assert exact == [1, 0]
