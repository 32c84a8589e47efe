"""Whatever is read, other programs accept the files."""

import json
import zipfile
from functools import cache
from itertools import groupby
from random import Random

import pytest
from lxml import etree

import exporters
from exporters.musicxml import musicxml_bytes
from tests.music.faults import speckled
from tests.music.pieces import ENDINGS, MARKED, PIECES, TREMOLOS
from tests.support.readers import program, run_offscreen
from tests.support.scores import chords, kern, read
from tools.measure.schema import musicxml_schema

MELODIES = [PIECES[name] for name in ("lengths", "accidentals", "clefs", "tuplets", "changes")]


@cache
def scores():
    pianos = PIECES["piano"], PIECES["across staves"]
    return {
        "melodies": read(
            *MELODIES, PIECES["chords"], PIECES["two voices"], ENDINGS, MARKED, TREMOLOS
        ),
        "pianos": read(*pianos),
        "speckled melodies": read(*MELODIES, fault=speckled(Random(2), 30)),
        "speckled pianos": read(*pianos * 3, fault=speckled(Random(3), 40)),
    }


NAMES = ["melodies", "pianos", "speckled melodies", "speckled pianos"]


def test_files_are_valid_against_the_schema():
    schema = musicxml_schema()
    for score in scores().values():
        schema.assertValid(etree.fromstring(musicxml_bytes(score)))


@pytest.mark.parametrize("name", NAMES)
def test_musescore_finds_no_corruption(name, tmp_path):
    exporters.write(scores()[name], tmp_path / "score.mxl")
    log = tmp_path / "check.mlog"
    done = run_offscreen(program("mscore3"), "-o", log, tmp_path / "score.mxl", home=tmp_path)
    assert json.loads(log.read_text())["result"] == 0, log.read_text()
    assert "not a valid MusicXML" not in done.stderr


@pytest.mark.parametrize("name", NAMES)
def test_every_bar_of_the_file_is_as_long_as_the_score_says(name):
    score = scores()[name]
    root = etree.fromstring(musicxml_bytes(score))
    divisions = int(root.findtext(".//divisions"))
    for bar, measure in zip(score.bars, root.find("part"), strict=True):
        cursor = furthest = 0
        for item in measure.xpath("backup | forward | note[not(chord) and not(grace)]"):
            cursor += int(item.findtext("duration")) * (-1 if item.tag == "backup" else 1)
            assert cursor >= 0
            furthest = max(furthest, cursor)
        assert furthest == bar.length * divisions


def test_printed_facts_reach_the_file():
    root = etree.fromstring(musicxml_bytes(scores()["melodies"]))
    for tag in (
        "accidental",
        "beam",
        "stem",
        "tied",
        "tuplet",
        "slur",
        "wedge",
        "ending",
        "repeat",
    ):
        assert root.find(f".//{tag}") is not None, tag
    assert len(root.xpath("//print[@new-page='yes']")) == 9


def test_mxl_holds_the_same_score(tmp_path):
    exporters.write(scores()["pianos"], tmp_path / "score.mxl")
    with zipfile.ZipFile(tmp_path / "score.mxl") as archive:
        assert archive.namelist()[0] == "mimetype"
        (inner,) = etree.fromstring(archive.read("META-INF/container.xml")).xpath("//@full-path")
        assert archive.read(inner) == musicxml_bytes(scores()["pianos"])


def test_json_keeps_boxes_confidences_and_doubts(tmp_path):
    score = scores()["speckled pianos"]
    exporters.write(score, tmp_path / "score.json")
    saved = exporters.read(tmp_path / "score.json")
    assert saved == score
    assert saved.doubts and all(doubt.reasons for doubt in saved.doubts)
    assert all(note.box and 0 <= note.confidence <= 1 for c in chords(saved) for note in c.notes)


def test_musescore_has_room_to_keep_the_scans_systems_whole(tmp_path):
    bars = " | ".join(["16cL 16d 16e 16fJ 16gL 16f 16e 16dJ 4c 4e"] * 30)
    score = read(kern(f"*clefG2 {bars}"))
    exporters.write(score, tmp_path / "score.musicxml")
    places = tmp_path / "score.mpos"
    run_offscreen(program("mscore3"), "-o", places, tmp_path / "score.musicxml", home=tmp_path)
    rows = [(bar.get("page"), bar.get("y")) for bar in etree.parse(places).iter("element")]
    assert [len(list(own)) for _, own in groupby(rows)] == [len(each) for each in score.systems]
