"""Dimensions, leaders, hatches and notes, as ezdxf and LibreCAD take them."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from ezdxf.render.hatching import hatch_entity

import exporters
from exporters.model.annotations import HatchFamily
from exporters.model.drawing import Drawing, Entity
from exporters.model.placement import rescaled
from exporters.model.shapes import Line, Text
from exporters.typeface import set_width
from tests.support.annotated import annotated_plate
from tests.support.convert import audited
from tests.support.pictures import cropped, drawn_from_svg, overlap
from tests.support.readers import drawn_by_librecad

PLATE = annotated_plate()


@pytest.fixture
def space(tmp_path):
    def saved(drawing, **options):
        exporters.write(drawing, tmp_path / "out.dxf", **options)
        return audited(tmp_path / "out.dxf").modelspace()

    return saved


def kinds(entities):
    return Counter(entity.dxftype() for entity in entities)


def with_families(*families):
    *others, hatch = PLATE.annotations
    return replace(PLATE, annotations=(*others, replace(hatch, families=families)))


def test_each_annotation_is_one_entity(space):
    assert kinds(space(PLATE)) == Counter(
        DIMENSION=5, LEADER=1, HATCH=1, LWPOLYLINE=3, CIRCLE=2, TEXT=1
    )


@pytest.mark.parametrize("options", [{"r12": True}, {"polylines": False}])
def test_simple_readers_get_plain_pieces(options, space):
    found = kinds(space(PLATE, **options))
    assert not found.keys() & {"DIMENSION", "LEADER"} and found["TEXT"] == 6


def test_a_dimension_measures_its_tips_and_shows_the_printed_text_in_its_place(space):
    dimensions = space(replace(rescaled(PLATE, 25.4), units="in")).query("DIMENSION")
    assert [each.dimtype for each in dimensions] == [0, 1, 3, 4, 2]
    lengths = [each.get_measurement() for each in dimensions]
    assert lengths == pytest.approx([100, 50, 20, 8, 90])
    assert [each.dxf.text for each in dimensions] == ["100", "50", "Ø20", "R8", "90°"]
    (shown,) = (each for each in dimensions[0].virtual_entities() if each.dxftype() == "TEXT")
    assert (shown.dxf.text, *shown.dxf.insert.vec2) == pytest.approx(("100", 66, 11))
    assert dimensions[0].dxf.text_midpoint.isclose((70, 12.5))


def test_stacked_limits_keep_their_rows_and_their_spacing(space):
    figure = PLATE.annotated[0][1][-1]
    lower = replace(figure, shape=replace(figure.shape, text="99.<>", at=(66, 7), width=13))
    dimension = space(replace(PLATE, entities=(*PLATE.entities, lower))).query("DIMENSION")[0]
    assert dimension.dxf.text == r"100\P99.<{}>"
    assert 3 * dimension.dxf.line_spacing_factor * 5 / 3 == pytest.approx(4)


@pytest.mark.parametrize("terminator", ["arrow", "tick", "dot"])
def test_a_dimension_that_is_drawn_again_keeps_the_sheet_s_manner(terminator, space):
    *pointers, hatch = PLATE.annotations
    changed = (*(replace(each, terminator=terminator) for each in pointers), hatch)
    style = space(replace(PLATE, annotations=changed)).query("DIMENSION")[0].override()
    assert [style[name] for name in ("dimtxt", "dimasz", "dimtad")] == [3, 3, 1]
    assert style.get_arrow_names()[0] == {"arrow": "", "tick": "", "dot": "_DOT"}[terminator]
    assert bool(style.get("dimtsz")) == (terminator == "tick")


def test_a_hatch_has_the_strokes_that_were_seen_and_follows_its_outline(space):
    sheet = space(PLATE)
    (hatch,) = sheet.query("HATCH")
    drawn = sorted((a.y, *sorted((a.x, b.x))) for a, b in hatch_entity(hatch, jiggle_origin=False))
    seen = sorted(
        (e.shape.start[1], e.shape.start[0], e.shape.end[0]) for e in PLATE.annotated[-1][1]
    )
    assert np.array(drawn) == pytest.approx(np.array(seen))
    sources = [sheet.doc.entitydb[path.source_boundary_objects[0]] for path in hatch.paths]
    assert sources == list(sheet.query("LWPOLYLINE"))[1:]
    assert all(source.get_reactors() == [hatch.dxf.handle] for source in sources)


@pytest.mark.parametrize(("second", "hatches"), [(135, [[45, 135]]), (100, [[45], [100]])])
def test_crossed_hatching(second, hatches, space):
    families = (HatchFamily(math.radians(angle), 2, (0, 0)) for angle in (45, second))
    found = space(with_families(*families)).query("HATCH")
    assert [[round(line.angle) for line in each.pattern.lines] for each in found] == hatches


def test_an_annotation_whose_member_was_moved_is_plain_again(space):
    stroke = PLATE.annotated[-1][1][0]
    moved = replace(stroke, shape=Line((0, 0), (5, 0)))
    edited = replace(PLATE, entities=tuple(moved if e is stroke else e for e in PLATE.entities))
    assert kinds(space(edited))["LINE"] == 6


def test_librecad_draws_them_where_they_were(tmp_path):
    corners = Entity(Line((0, 0), (5, 0))), Entity(Line((155, 100), (160, 100)))
    sheet = replace(PLATE, entities=(*PLATE.entities, *corners))
    exporters.write(sheet, tmp_path / "out.dxf")
    shown = cropped(drawn_by_librecad(tmp_path / "out.dxf") < 200)
    assert overlap(shown, cropped(drawn_from_svg(sheet, 150) < 200), reach=12) > 0.97


@pytest.mark.parametrize(("angles", "lines"), [((0,), 10), ((0, 90), 10), ((60,), 5)])
def test_librecad_keeps_a_hatch_s_angle_and_spacing(angles, lines, tmp_path):
    sheet = with_families(*(HatchFamily(math.radians(angle), 2, (31, 31)) for angle in angles))
    pocket = PLATE.entities[1], *PLATE.annotated[-1][1]
    exporters.write(replace(sheet, entities=pocket), tmp_path / "out.dxf")
    ink = cropped(drawn_by_librecad(tmp_path / "out.dxf") < 200)
    columns = ink[:, 30 : ink.shape[1] // 4 : 7].T
    crossings = np.median([np.count_nonzero(np.diff(column)) // 2 for column in columns])
    assert crossings == pytest.approx(lines, abs=1)


def note(*lines, angle=0.0, stretch=1.0):
    """Each line is its text and where it starts, before the whole is turned."""
    turn = complex(math.cos(angle), math.sin(angle))
    starts = [complex(x, y) * turn for _, x, y in lines]
    texts = (
        Text(text, (at.real, at.imag), 3, stretch * set_width(text, 3), angle)
        for (text, _, _), at in zip(lines, starts, strict=True)
    )
    return Drawing((99, 99), tuple(Entity(text, "TEXT", paragraph=1) for text in texts))


def test_the_lines_of_a_note_are_one_mtext_in_their_place(space):
    lines = ("1. BREAK EDGES", 10, 50), ("AND DEBURR", 13, 44), ("2. PAINT", 10, 32)
    sheet = space(note(*lines, angle=math.pi / 2, stretch=0.8))
    (text,) = sheet
    assert text.plain_text().split("\n") == ["1. BREAK EDGES", "   AND DEBURR", "", "2. PAINT"]
    assert text.dxf.insert.isclose((-53, 10)) and text.get_rotation() == pytest.approx(90)
    assert text.dxf.char_height * text.dxf.line_spacing_factor * 5 / 3 == pytest.approx(6)
    assert sheet.doc.styles.get(text.dxf.style).dxf.width == 0.8
    assert kinds(space(note(*lines), r12=True)) == {"TEXT": 3}


def test_a_centred_note_stays_centred(space):
    lines = [
        (text, 50 - set_width(text, 3) / 2, y) for text, y in (("SECTION A-A", 20), ("2:1", 15))
    ]
    (text,) = space(note(*lines))
    assert text.dxf.attachment_point == 2 and text.dxf.insert.isclose((50, 23))


def test_a_line_that_mtext_would_move_stays_text(space):
    sheet = space(note(("ONE", 10, 50), ("TWO", 10, 45), ("THREE", 10, 40), ("BESIDE", 40, 40)))
    assert [each.plain_text() for each in sheet] == ["ONE\nTWO\nTHREE", "BESIDE"]


@pytest.mark.parametrize("text", [r"C:\Plans {1}", "x^2 100%%c", "Жук " * 90 + "\\" * 99])
def test_a_note_s_text_stays_text(text, space):
    (found,) = space(note((text, 0, 50), (text, 0, 45)))
    assert found.plain_text(fast=False) == f"{text}\n{text}"
