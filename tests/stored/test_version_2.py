"""Files that version 2 wrote must be read for ever. Never remake those in v2/.

The minuet, the guitar and the kit were read from pictures of our own, and hold their page readings.
The app's own files, in job/, are at their version 1.
"""

import json
import shutil

import jsonschema
import pytest
from lxml import etree

import converter
import exporters
from converter.app import stored
from converter.app.editing import History, OpenResult
from converter.app.jobs import Job
from exporters.formats import FORMATS, kind_of
from exporters.json import json_bytes
from exporters.musicxml import musicxml_bytes
from tests.support.convert import audited
from tests.support.readers import V1, V2
from tests.support.scores import heard
from tests.support.stored import assert_only_grown, fields_left_out
from tools.measure.schema import musicxml_schema

SOLVABLE = ["minuet.json", "guitar.json", "kit.json"]
RESULTS = ["drawing.json", "score.json", *SOLVABLE]
OLDER_RESULTS = ["drawing.json", "circuit.json", "score.json", "amplifier.json", "minuet.json"]


def parsed(path):
    return json.loads(path.read_text("utf-8"))


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_loses_nothing(name):
    again = json.loads(json_bytes(exporters.read(V2 / name)))
    assert again["document"] == parsed(V2 / name)["document"]
    jsonschema.Draft202012Validator(parsed(V2 / "schema.json")).validate(parsed(V2 / name))


def test_the_results_of_both_versions_hold_every_field():
    paths = [*(V2 / name for name in RESULTS), *(V1 / name for name in OLDER_RESULTS)]
    assert fields_left_out(parsed(V2 / "schema.json"), map(parsed, paths)) == set()


def test_the_model_has_only_grown_since_version_2():
    assert_only_grown(parsed(V2 / "schema.json"), exporters.json_schema())


@pytest.mark.parametrize("name", ["drawing.json", "drawing.gks"])
def test_a_drawing_keeps_its_annotations_its_colour_and_its_hidden_layer(name, tmp_path):
    exporters.write(exporters.read(V2 / name), tmp_path / "plate.dxf")
    file = audited(tmp_path / "plate.dxf")
    counts = [len(file.query(kind)) for kind in ("DIMENSION", "LEADER")]
    assert counts == [5, 1] and file.query("HATCH[solid_fill==0]")
    ruling = file.layers.get("RULING")
    assert ruling.is_off() and tuple(ruling.rgb) == (0x30, 0x70, 0xD0)


@pytest.mark.parametrize("name", SOLVABLE)
def test_page_readings_are_solved_to_the_same_notes_under_the_same_ids(name):
    def notes(score):
        measures = (measure for part in score.parts for measure in part.measures)
        chords = (chord for measure in measures for chord in measure.chords)
        return [(n.id, c.onset, c.value, n.pitch, n.fret, n.drum) for c in chords for n in c.notes]

    score = exporters.read(V2 / name)
    again = converter.correct(score, [])
    assert notes(again) == notes(score) != []
    assert again.title == score.title


@pytest.mark.parametrize("name", RESULTS)
@pytest.mark.filterwarnings("ignore::exporters.FormatWarning")
def test_a_result_converts_to_every_format(name, tmp_path):
    document = exporters.read(V2 / name)
    for suffix, each in FORMATS.items():
        if each.kind in (kind_of(document), None) and not each.needs_circuit:
            exporters.write(document, tmp_path / f"result{suffix}")
    assert exporters.read(tmp_path / "result.json") == document
    if kind_of(document) == "music":
        musicxml_schema().assertValid(etree.fromstring(musicxml_bytes(document)))


@pytest.mark.parametrize(
    ("name", "kind"),
    [("job.json", Job), ("corrections-0.json", History), ("corrections-1.json", History)],
)
def test_a_file_of_the_app_loses_nothing(name, kind, tmp_path):
    stored.save(tmp_path / name, stored.load(V2 / "job" / name, kind))
    assert parsed(tmp_path / name) == parsed(V2 / "job" / name)


def test_a_score_s_stored_steps_apply_and_the_undone_one_can_be_redone(tmp_path):
    history = shutil.copyfile(V2 / "job" / "corrections-0.json", tmp_path / "corrections-0.json")
    result = OpenResult(exporters.read(V2 / "minuet.json"), None, history)
    score = result.document
    assert (score.title, score.parts[0].measures[8].key, result.warning) == ("Minuet in G", -1, "")
    assert {(0, "E5", 1), (3.5, "A4", 0.5)} <= set(heard(score))
    result.move(1)
    assert "E5" not in [name for _, name, _ in heard(result.document)[:4]]
