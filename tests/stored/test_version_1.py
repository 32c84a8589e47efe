"""Files that version 1 wrote must be read for ever. Never remake those in v1/.

The amplifier and the minuet there are our samples, as the first release converted them.
"""

import json
import shutil

import jsonschema
import pytest
from lxml import etree

import exporters
from converter.batch.recipe import Recipe
from converter.batch.state import STATE_NAME, Journal
from converter.conversion.request import Request
from converter.symbols.library import BACKGROUND, load_library
from exporters.formats import FORMATS, kind_of
from exporters.gks.reader import PRIMITIVES
from exporters.json import json_bytes
from exporters.model.placement import rescaled
from exporters.model.shapes import Circle
from exporters.musicxml import musicxml_bytes
from tests.support.convert import audited
from tests.support.drawings import EVERYTHING, drawn
from tests.support.readers import V1
from tests.support.stored import assert_only_grown, fields_left_out
from tools.measure.schema import musicxml_schema

RESULTS = ["drawing.json", "circuit.json", "score.json", "amplifier.json", "minuet.json"]


def parsed(name):
    return json.loads((V1 / name).read_text("utf-8"))


def without_id(fields):
    return {name: value for name, value in fields.items() if name != "id"}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_loses_nothing(name):
    again = json.loads(json_bytes(exporters.read(V1 / name)), object_hook=without_id)
    assert again["document"] == parsed(name)["document"]
    jsonschema.Draft202012Validator(parsed("schema.json")).validate(parsed(name))


def test_the_results_hold_every_field():
    assert fields_left_out(parsed("schema.json"), map(parsed, RESULTS)) == set()


def test_the_model_has_only_grown_since_version_1():
    assert_only_grown(parsed("schema.json"), exporters.json_schema())


def test_a_drawing_of_version_1_is_given_ids():
    drawing = exporters.read(V1 / "drawing.json")
    for items in drawing.entities, drawing.doubts:
        assert [item.id for item in items] == list(range(1, len(items) + 1))


def test_a_drawing():
    assert exporters.read(V1 / "drawing.json") == EVERYTHING


@pytest.mark.parametrize(("name", "scale"), [("drawing.gks", 1), ("relative.gks", 50)])
def test_primitives(name, scale):
    drawing = exporters.read(V1 / name)
    assert drawing.units == ("mm" if scale == 1 else "in")
    assert drawing.entities[3].shape == Circle((75 * scale, 35 * scale), 12 * scale)
    assert drawn(drawing) == pytest.approx(drawn(rescaled(EVERYTHING, scale)), abs=1e-3)
    keywords = {line.split("_")[0] for line in (V1 / name).read_text("ascii").splitlines()}
    assert keywords >= PRIMITIVES.keys()


@pytest.mark.parametrize("name", ["circuit.json", "circuit.gks"])
def test_a_circuit(name):
    circuit = exporters.read(V1 / name).circuit
    assert [(symbol.name, symbol.value) for symbol in circuit.symbols] == [
        ("R1", "4k7"),
        ("R2", '=1+1\n.control "<&>\x07 Ω'),
        ("#GND1", ""),
    ]
    assert {net.name: len(net.pins) for net in circuit.nets} == {"+5V": 1, "OUT": 2, "GND": 2}


def test_a_score():
    flute = exporters.read(V1 / "score.json").parts[0]
    notes = [note for chord in flute.measures[1].chords for note in chord.notes]
    assert [note.pitch.midi for note in notes] == [62, 64, 66, 72, 74, 76, 74, 72]


def test_a_score_with_every_sign_is_valid_musicxml():
    schema = musicxml_schema()
    schema.assertValid(etree.fromstring(musicxml_bytes(exporters.read(V1 / "score.json"))))


def test_libraries_of_symbols():
    drawing, music = (load_library(V1 / name) for name in ("symbols.json", "music-symbols.json"))
    (valve,) = drawing.examples
    assert (drawing.kind, valve.name, valve.resolution) == ("drawing", "valve", 4)
    assert tuple(valve.box) == (0.5, 0.5, 7.5, 5.5)
    assert valve.cover[1].tolist() == [0, 255, 170, 85, 0, 85, 170, 255, 0]
    assert music.kind == "music"
    assert [example.name for example in music.examples] == ["head_black", BACKGROUND]


def test_the_state_of_a_batch(tmp_path):
    shutil.copy(V1 / "batch.jsonl", tmp_path / STATE_NAME)
    failed, converted = Journal(tmp_path).records.values()
    assert (failed.name, failed.status, failed.results) == ("é.png", 3, [])
    assert (converted.name, converted.status, converted.results) == ("plans/a.tif", 0, ["a.gks"])
    last_lines = (V1 / "batch.jsonl").read_text("ascii").splitlines()[-2:]
    assert (tmp_path / STATE_NAME).read_text("ascii").splitlines()[1:] == last_lines


def test_options_keep_the_digest_by_which_a_batch_knows_them():
    request = Request(symbols=("electrical",), scale=50.0, r12=True)
    assert Recipe(request, (".dxf",), (), "0.1.0").digest() == "81e5645a7c859ddd"


@pytest.mark.parametrize("name", ["amplifier.json", "amplifier.gks", "minuet.json"])
@pytest.mark.filterwarnings("ignore::exporters.FormatWarning")
def test_a_released_result_converts_to_every_format(name, tmp_path):
    document = exporters.read(V1 / name)
    for suffix, each in FORMATS.items():
        if each.kind in (kind_of(document), None):
            exporters.write(document, tmp_path / f"result{suffix}")
    assert exporters.read(tmp_path / "result.json") == document
    if name != "minuet.json":
        assert len(document.circuit.parts) == 7
        assert len(audited(tmp_path / "result.dxf").query("INSERT")) == len(
            document.circuit.symbols
        )
