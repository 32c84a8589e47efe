""".gks and .json, the formats that we also read."""

import codecs
import json

import jsonschema
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import etree

import exporters
from exporters import InputError
from exporters.gks import gks_bytes, parse_gks
from exporters.json import json_bytes, json_schema, parse_json
from exporters.model.shapes import Line
from exporters.options import WriteOptions
from exporters.svg import svg_bytes
from tests.support.convert import audited
from tests.support.drawings import EVERYTHING, drawn
from tests.support.strategies import drawings, seeded

GKS = gks_bytes(EVERYTHING, WriteOptions()).decode()
JSON = json_bytes(EVERYTHING).decode()


@seeded(40)
@given(drawings, st.booleans())
@example(EVERYTHING, True)
def test_gks_round_trips(drawing, relative):
    data = gks_bytes(drawing, WriteOptions(relative=relative))
    again = parse_gks(data.decode("ascii"), "")
    assert again.units == drawing.units
    assert drawn(again) == pytest.approx(drawn(drawing), abs=5e-3)


@seeded(40)
@given(drawings)
@example(EVERYTHING)
def test_json_round_trips_exactly(drawing):
    assert parse_json(json_bytes(drawing).decode(), "") == drawing


@seeded(20)
@given(drawing=drawings, r12=st.booleans())
def test_any_drawing_makes_sound_dxf_and_svg(tmp_path, drawing, r12):
    exporters.write(drawing, tmp_path / "out.dxf", r12=r12)
    assert r12 or len(audited(tmp_path / "out.dxf").modelspace()) == len(drawing.entities)
    assert len(etree.fromstring(svg_bytes(drawing)).findall("{*}g")) == len(drawing.layers)


def test_json_follows_its_schema_and_the_schema_can_say_no():
    validator = jsonschema.Draft202012Validator(json_schema())
    validator.check_schema(validator.schema)
    validator.validate(json.loads(JSON))
    assert not validator.is_valid(json.loads(JSON.replace('"radius"', '"size"')))


@pytest.mark.parametrize(("name", "text"), [("a.gks", GKS), ("A.JSON", JSON)], ids=["gks", "json"])
@pytest.mark.parametrize(
    "resave",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
    ],
    ids=["bom", "crlf", "cr", "utf-16", "utf-16-be"],
)
def test_a_file_saved_again_by_an_editor_reads_the_same(name, text, resave, tmp_path):
    (tmp_path / name).write_bytes(text.encode())
    expected = exporters.read(tmp_path / name)
    (tmp_path / name).write_bytes(resave(text))
    assert exporters.read(tmp_path / name) == expected


def test_gks_may_be_typed_by_hand():
    text = "unscan_gks 1\n\nsheet 9 9  # small\n\tMove_Abs 1 1\nline_rel +2 .5e1\nend"
    assert [entity.shape for entity in parse_gks(text, "").entities] == [Line((1, 1), (3, 6))]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.gks", GKS.replace("GKS 1", "GKS 3"), "line 1: only versions up to 2"),
        ("a.gks", GKS.replace("12.5", "12,5"), "line 8: '12,5' is not a number"),
        ("a.gks", GKS.removesuffix("END\n"), "cut short"),
        ("a.gks", GKS.replace("END_FILL\n", ""), "out of place"),
        ("a.json", JSON[:500], "cut short"),
        ("a.json", JSON.replace('"version": 2', '"version": 3'), "Upgrade"),
        ("a.json", JSON.replace('"radius": 12.0', '"radius": NaN'), r"entities\[3\].shape.radius"),
        ("a.json", JSON.replace('"radius": 12.0', '"radius": -1'), "radius must be above 0"),
        ("a.json", "[" * 100_000, "nested"),
        ("a.json", "{}", "not a result"),
    ],
    ids=lambda value: value[:12],
)
def test_a_faulty_file_is_explained(name, text, cause, tmp_path):
    (tmp_path / name).write_text(text, "utf-8")
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        exporters.read(tmp_path / name)


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "a.gks").open("wb") as file:
        file.truncate(2**29 + 1)
    with pytest.raises(InputError, match="over the limit of 512 MB"):
        exporters.read(tmp_path / "a.gks")
