"""A stored file that was edited or damaged is refused, or can be written in every format."""

import re
import warnings
from contextlib import suppress

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import exporters
from converter.app import stored
from converter.app.editing import History
from converter.app.jobs import Job
from converter.batch.state import STATE_NAME, Journal
from converter.symbols.library import load_library
from converter.symbols.mung import read_mung
from exporters import InputError
from exporters.formats import FORMATS, kind_of
from tests.support.readers import V1, V2
from tests.support.strategies import damaged_text, seeded

MUNG = """<Nodes><Node><Id>1</Id><ClassName>noteheadFull</ClassName>
<Top>10</Top><Left>20</Left><Width>12</Width><Height>9</Height></Node></Nodes>"""


def convert_to_everything(path):
    document = exporters.read(path)
    for suffix, each in FORMATS.items():
        suits = each.kind in (kind_of(document), None)
        if suits and (not each.needs_circuit or (document.circuit and document.circuit.parts)):
            output = path.with_name(f"out{suffix}")
            with warnings.catch_warnings(action="ignore", category=exporters.FormatWarning):
                exporters.write(document, output)
            if suffix in (".dxf", ".svg", ".gks", ".musicxml"):
                assert not re.search(rb"[\s\",>-](nan|inf)\b", output.read_bytes())
    assert exporters.read(path.with_name("out.json")) == document


RESULTS = [
    *(V1 / name for name in ("drawing.json", "drawing.gks", "relative.gks", "score.json")),
    *(V1 / name for name in ("circuit.json", "circuit.gks")),
    *(V2 / name for name in ("drawing.json", "drawing.gks", "score.json")),
]
READERS = {
    **dict.fromkeys(RESULTS, convert_to_everything),
    **dict.fromkeys([V1 / "symbols.json", V1 / "music-symbols.json"], load_library),
    V1 / "batch.jsonl": lambda path: Journal(path.replace(path.with_name(STATE_NAME)).parent),
    V2 / "job/job.json": lambda path: stored.load(path, Job),
    V2 / "job/corrections-1.json": lambda path: stored.load(path, History),
}


@pytest.mark.parametrize("sound", READERS, ids=lambda path: f"{path.parent.name}/{path.name}")
@seeded(20)
@given(data=st.data())
def test_damage_is_read_or_refused_but_never_a_crash(sound, tmp_path, data):
    damaged = tmp_path / sound.name
    damaged.write_text(data.draw(damaged_text(sound.read_text("utf-8"))), "utf-8")
    with suppress(InputError):
        READERS[sound](damaged)


def test_a_symbol_whose_name_is_not_text_is_refused(tmp_path):
    text = (V1 / "symbols.json").read_text("utf-8").replace("valve", r"\u0000")
    (tmp_path / "symbols.json").write_text(text, "utf-8")
    with pytest.raises(InputError, match="example 1: a name is one line"):
        load_library(tmp_path / "symbols.json")


@seeded(40)
@given(text=damaged_text(MUNG))
@example(text=MUNG.replace("12", "9" * 400))
@example(text=MUNG.replace("12", "-12"))
def test_a_damaged_annotation_gives_boxes_or_is_refused(text, tmp_path):
    (tmp_path / "page.xml").write_text(text, "utf-8")
    with suppress(InputError):
        assert all(box.left < box.right for _, box in read_mung(tmp_path / "page.xml"))


@pytest.mark.parametrize(
    ("sound", "edited", "cause"),
    [
        ('"accidental": 1', '"accidental": 3', "an accidental in bar 1 is impossible"),
        ('"beat": {"base": "1"', '"beat": {"base": "3"', "a metronome mark's beat in bar 0"),
        ('"beat": {"base": "1"', '"beat": {"base": "0"', "a metronome mark's beat in bar 0"),
        ('"amount": 90.0', '"amount": -90', "a tempo in bar 0"),
        ('"step": "C"', '"step": "CD"', "a pitch in bar 0"),
        ('"key": -2', '"key": -20', "the key in bar 1"),
        ('"voice": 2', '"voice": 9', "a voice in bar 1"),
        ('"root": ["C", 0]', '"root": ["H", 0]', "a chord symbol in bar 1"),
        ('"length": "3"', '"length": "999999999"', "the length of bar 3"),
        ('"length": "3"', '"length": "2"', "voice 1 overlaps itself in bar 3, or runs past"),
        ('"onset": "3/4"', '"onset": "1/2"', "voice 1 overlaps itself in bar 1"),
    ],
)
def test_an_impossible_score_is_refused(sound, edited, cause, tmp_path):
    text = (V1 / "score.json").read_text("utf-8")
    (tmp_path / "score.json").write_text(text.replace(sound, edited, 1), "utf-8")
    with pytest.raises(InputError, match=cause):
        exporters.read(tmp_path / "score.json")


def test_a_job_whose_version_is_text_is_called_damaged_and_not_new(tmp_path):
    (tmp_path / "job.json").write_text('{"format": "unscan job", "version": "1"}')
    with pytest.raises(InputError, match="damaged: its version is no number"):
        stored.load(tmp_path / "job.json", Job)
