"""Files that version 1 wrote must be read for ever. Never remake those in v1/."""

import shutil
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exporters
from converter.batch.state import STATE_NAME, Journal
from converter.symbols.library import load_library
from exporters import InputError
from exporters.model.shapes import Circle
from exporters.musicxml import musicxml_bytes
from tests.support.strategies import damaged_text, seeded

V1 = Path(__file__).parent / "v1"


@pytest.mark.parametrize("name", ["drawing.json", "drawing.gks"])
def test_a_drawing(name):
    drawing = exporters.read(V1 / name)
    counts = {layer: len(entities) for layer, entities in drawing.layers.items()}
    assert counts == {"LINES": 11, "DASHED": 2, "FILLS": 1, "TEXT": 2}
    assert drawing.entities[3].shape == Circle((75, 35), 12)
    assert drawing.layers["TEXT"][0].shape.text == "Ø20 ±0.1"


@pytest.mark.parametrize("name", ["circuit.json", "circuit.gks"])
def test_a_circuit(name):
    symbols = exporters.read(V1 / name).circuit.symbols
    assert [(symbol.name, symbol.value) for symbol in symbols] == [
        ("R1", "4k7"),
        ("R2", '=1+1\n.control "<&>\x07 Ω'),
        ("#GND1", ""),
    ]


def test_a_score():
    (part,) = exporters.read(V1 / "score.json").parts
    notes = [note for measure in part.measures for chord in measure.chords for note in chord.notes]
    assert "".join(note.pitch.step for note in notes) == "CDEGF"


def test_a_score_with_an_impossible_accidental_is_refused(tmp_path):
    text = (V1 / "score.json").read_text("utf-8").replace('"accidental": 1', '"accidental": 3')
    (tmp_path / "score.json").write_text(text, "utf-8")
    with pytest.raises(InputError, match="an accidental in bar 2 is impossible"):
        exporters.read(tmp_path / "score.json")


def test_a_library_of_symbols():
    (example,) = load_library(V1 / "symbols.json").examples
    assert (example.name, example.resolution, tuple(example.box)) == (
        "valve",
        4,
        (0.5, 0.5, 7.5, 5.5),
    )
    assert example.cover[1].tolist() == [0, 255, 170, 85, 0, 85, 170, 255, 0]


def test_the_state_of_a_batch(tmp_path):
    shutil.copy(V1 / "batch.jsonl", tmp_path / STATE_NAME)
    record = Journal(tmp_path).records["plans/a.tif"]
    assert (record.status, record.outputs[0].name) == (0, "plans/a.dxf")


READERS = {
    "circuit.json": lambda path: exporters.write(exporters.read(path), path.with_suffix(".svg")),
    "circuit.gks": lambda path: exporters.write(exporters.read(path), path.with_suffix(".svg")),
    "score.json": lambda path: musicxml_bytes(exporters.read(path)),
    "symbols.json": load_library,
    "batch.jsonl": lambda path: Journal(path.replace(path.with_name(STATE_NAME)).parent),
}


@pytest.mark.parametrize("name", READERS)
@seeded(25)
@given(data=st.data())
def test_damage_is_read_or_refused_but_never_a_crash(name, tmp_path, data):
    (tmp_path / name).write_text(data.draw(damaged_text((V1 / name).read_text("utf-8"))), "utf-8")
    with suppress(InputError):
        READERS[name](tmp_path / name)
