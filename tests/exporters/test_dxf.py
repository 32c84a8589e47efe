import math
import os
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from ezdxf import bbox, decode_dxf_unicode
from ezdxf.math import area
from ezdxf.path import make_path

import exporters
from exporters.dxf import dxf_bytes
from exporters.model.drawing import Drawing, Entity
from exporters.model.outline import bounds, flatten
from exporters.model.placement import rescaled
from exporters.model.shapes import Circle, Fill, Line, Polyline, Text
from exporters.options import WriteOptions
from tests.exporters.sheets import MARKED_UP, UNDERLAY
from tests.support.convert import audited
from tests.support.drawings import EVERYTHING, GEOMETRY, OUTLINES
from tests.support.pictures import cropped, drawn_from_svg, overlap
from tests.support.readers import ROOT, drawn_by_librecad


@pytest.fixture
def saved(tmp_path):
    def save(drawing, **options):
        exporters.write(drawing, tmp_path / "out.dxf", **options)
        return audited(tmp_path / "out.dxf")

    return save


def kinds(document):
    return Counter(entity.dxftype() for entity in document.modelspace())


def test_each_shape_is_the_entity_that_a_drafter_would_draw(saved):
    assert kinds(saved(EVERYTHING)) == Counter(
        LINE=3, ARC=2, CIRCLE=1, ELLIPSE=2, SPLINE=1, LWPOLYLINE=3, POINT=1, HATCH=1, TEXT=2
    )


@pytest.mark.parametrize("r12", [False, True])
@pytest.mark.parametrize("shape", OUTLINES, ids=lambda shape: type(shape).__name__)
def test_ezdxf_follows_the_same_curve(shape, r12, saved):
    (entity,) = saved(Drawing((150, 100), (Entity(shape),)), r12=r12).modelspace()
    read = np.array([complex(*point.vec2) for point in make_path(entity).flattening(0.002)])
    drawn = np.array([complex(*point) for point in flatten(shape, 0.002)])
    lengths = [np.abs(np.diff(points)).sum() for points in (read, drawn)]
    assert lengths[0] == pytest.approx(lengths[1], rel=1e-3)
    for part in (np.real, np.imag):
        assert part(read).min() == pytest.approx(part(drawn).min(), abs=0.02)
        assert part(read).max() == pytest.approx(part(drawn).max(), abs=0.02)


def test_simple_readers_can_have_plain_lines_and_arcs(saved):
    assert "LWPOLYLINE" not in kinds(saved(GEOMETRY, polylines=False))
    old = saved(EVERYTHING, r12=True, polylines=False)
    assert old.dxfversion == "AC1009"
    assert set(kinds(old)) == {"LINE", "ARC", "CIRCLE", "POINT", "SOLID", "TEXT"}


@pytest.mark.parametrize(("units", "code", "length"), [("mm", 4, 100), ("in", 1, 100 / 25.4)])
def test_a_feature_has_its_true_size(units, code, length, saved):
    document = saved(Drawing((120, 20), (Entity(Line((10, 5), (110, 5))),), units=units))
    assert document.units == code
    assert bbox.extents(document.modelspace()).size.x == pytest.approx(length)


def test_pens_are_line_weights_and_line_types_defined_in_the_file(saved):
    document = saved(rescaled(GEOMETRY, 50))
    chain, hidden = document.modelspace().query("*[layer=='DASHED']")
    assert (chain.dxf.lineweight, hidden.dxf.lineweight) == (25, 35)
    pattern = document.linetypes.get(hidden.dxf.linetype).simplified_line_pattern()
    assert [length * hidden.dxf.ltscale for length in pattern] == pytest.approx([150, 75])


def test_the_file_opens_on_the_whole_sheet(saved):
    document = saved(GEOMETRY)
    (view,) = document.viewports.get("*Active")
    assert view.dxf.center.vec2.isclose((75, 50))
    assert 100 <= view.dxf.height <= 160
    assert document.header["$EXTMAX"][:2] == (150, 100)


@pytest.mark.parametrize("r12", [False, True])
@pytest.mark.parametrize("text", ["Ø20 ±0.1", "Жук 4kΩ", "x^2", r"C:\Plans {1}", r"\U+0041"])
def test_text_stays_text_at_its_angle(text, r12, saved):
    label = Entity(Text(text, (5, 6), 3.5, 20, math.radians(30)))
    (entity,) = saved(Drawing((50, 50), (label,)), r12=r12).modelspace()
    assert decode_dxf_unicode(entity.plain_text()) == text
    assert (entity.dxf.rotation, entity.dxf.height) == pytest.approx((30, 3.5))


def test_text_and_layer_names_cannot_add_entities(saved):
    attack = "a\n0\nLINE\0"
    (entity,) = saved(Drawing((9, 9), (Entity(Text(attack, (1, 1), 2, 5), attack),))).modelspace()
    assert entity.dxf.text.split() == ["a", "0", "LINE"]


@pytest.mark.parametrize("r12", [False, True])
def test_librecad_shows_what_a_browser_shows(r12, tmp_path):
    solid = replace(GEOMETRY, entities=tuple(replace(e, dashes=()) for e in GEOMETRY.entities))
    solid = replace(solid, entities=(*solid.entities[:10], *solid.entities[11:]))  # not the dot
    exporters.write(solid, tmp_path / "out.dxf", r12=r12)
    shown = cropped(drawn_by_librecad(tmp_path / "out.dxf") < 200)
    assert overlap(shown, cropped(drawn_from_svg(solid, 150) < 128), reach=5) > 0.98


def test_librecad_breaks_a_dashed_line(tmp_path):
    line = Entity(Line((0, 5), (100, 5)), "DASHED", 0.35, (3, 1.5))
    exporters.write(Drawing((100, 10), (line, Entity(Line((0, 0), (0, 9))))), tmp_path / "out.dxf")
    inked = (drawn_by_librecad(tmp_path / "out.dxf") < 200).any(axis=0)
    assert np.count_nonzero(np.diff(inked)) > 10


def test_the_same_drawing_gives_the_same_bytes_in_any_process(tmp_path):
    script = (
        "import sys, exporters; from tests.support.drawings import EVERYTHING;"
        "exporters.write(EVERYTHING, sys.argv[1])"
    )
    exporters.write(EVERYTHING, tmp_path / "here.dxf")
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    command = [sys.executable, "-c", script, tmp_path / "there.dxf"]
    subprocess.run(command, env=environment, cwd=ROOT, check=True)
    assert (tmp_path / "here.dxf").read_bytes() == (tmp_path / "there.dxf").read_bytes()


@pytest.mark.parametrize("shape", OUTLINES, ids=lambda shape: type(shape).__name__)
def test_bounds_are_those_that_ezdxf_finds(shape, saved):
    found = bbox.extents(saved(Drawing((150, 100), (Entity(shape),))).modelspace())
    assert bounds([shape]) == pytest.approx((*found.extmin.vec2, *found.extmax.vec2), abs=0.03)


@pytest.mark.parametrize("r12", [False, True])
def test_a_layer_has_its_ink_s_colour_and_tints_lie_at_the_back(r12, saved):
    document = saved(MARKED_UP, r12=r12)
    red, (tint, *_, blue, _, _, _) = document.layers.get("RED"), document.modelspace()
    assert tint.dxf.layer == "TINTS"
    assert (red.color, red.rgb) == (22, None if r12 else (208, 32, 32))
    assert {each.dxf.color for each in document.modelspace().query("*[layer=='RED']")} == {256}
    assert (blue.dxf.color, blue.rgb) == (152, None if r12 else (32, 64, 192))
    assert [each.dxf.name for each in document.layers if each.is_off()] == ["RULING"]


def test_librecad_leaves_out_a_hidden_layer(tmp_path):
    lines = Entity(Line((0, 0), (60, 1))), Entity(Line((5, 0), (55, 40)), "RULING")
    exporters.write(replace(MARKED_UP, entities=lines), tmp_path / "out.dxf")
    assert len(cropped(drawn_by_librecad(tmp_path / "out.dxf") < 200)) < 60


@pytest.mark.parametrize("r12", [False, True])
def test_layers_whose_names_differ_little_stay_apart(r12, saved):
    names = ["a/b", "A:B", "Стены", "Двери", "x" * 300, "x" * 301, "", "0"]
    lines = tuple(Entity(Line((0, y), (9, y)), name) for y, name in enumerate(names))
    space = saved(Drawing((9, 9), lines), r12=r12).modelspace()
    assert len({each.dxf.layer.lower() for each in space}) == len(names)


def test_r12_holds_cyrillic_in_its_code_page_and_names_what_it_cannot_hold(saved):
    label = Entity(Text("Жук 😀", (5, 6), 3.5, 20))
    with pytest.warns(exporters.FormatWarning, match="U.1F600"):
        (entity,) = saved(Drawing((50, 50), (label,)), r12=True).modelspace()
    assert entity.dxf.text == "Жук ?"


def test_librecad_shows_cyrillic_letters(tmp_path):
    def shown(text):
        exporters.write(Drawing((9, 9), (Entity(Text(text, (1, 1), 5, 4)),)), tmp_path / "a.dxf")
        return cropped(drawn_by_librecad(tmp_path / "a.dxf", 40) < 200)

    gallows = shown("Г")  # a placeholder is a diamond
    assert gallows[:3].any(axis=0).mean() > 0.9 and gallows[:, :3].any(axis=1).mean() > 0.9


def test_r12_solids_cover_a_fill_once_and_grow_with_its_holes(saved):
    def solids(across):
        holes = [
            Circle((10 * x + 5, 10 * y + 5 + x / 50), 3)
            for x in range(across)
            for y in range(across)
        ]
        side = 10 * across
        plate = Polyline.through((0, 0), (side, 0), (side, side), (0, side), (0, 0))
        island = Circle(holes[0].centre, 1)
        sheet = Drawing((side, side), (Entity(Fill((plate, *holes, island))),))
        return list(saved(sheet, r12=True).modelspace())

    few, many = solids(2), solids(6)
    areas = [area(solid.vertices()) for solid in many]
    assert sum(areas) == pytest.approx(3600 - 36 * 9 * math.pi + math.pi, rel=0.003)
    assert len(many) < 12 * len(few)


def test_the_underlay_lies_in_register_behind_all_else(tmp_path):
    options = WriteOptions(underlay=UNDERLAY, underlay_name="plan.underlay.png")
    (tmp_path / "plan.dxf").write_bytes(dxf_bytes(replace(MARKED_UP, units="in"), options))
    image = audited(tmp_path / "plan.dxf").modelspace()[0]
    assert image.image_def.dxf.filename == "plan.underlay.png"
    corners = sorted(
        tuple((25.4 * corner).vec2.round(6)) for corner in image.boundary_path_wcs()[:4]
    )
    assert corners == [(7, 25), (10, 5), (47, 31), (50, 11)]
