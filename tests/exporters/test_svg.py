import math
from dataclasses import replace

import numpy as np
import pytest
from lxml import etree
from PIL import Image, ImageDraw

from exporters.model.drawing import Drawing, Entity
from exporters.model.outline import flatten
from exporters.model.shapes import Text
from exporters.options import WriteOptions
from exporters.svg import svg_bytes
from tests.exporters.sheets import MARKED_UP, UNDERLAY
from tests.support.annotated import annotated_plate
from tests.support.drawings import EVERYTHING, GEOMETRY, OUTLINES
from tests.support.pictures import drawn_from_svg, overlap
from tools.synth.render import render_svg

DPI, PER_MM = 127, 5
SVG, INKSCAPE = "{http://www.w3.org/2000/svg}", "{http://www.inkscape.org/namespaces/inkscape}"


@pytest.mark.parametrize("shape", OUTLINES, ids=lambda shape: type(shape).__name__)
def test_each_curve_is_drawn_where_it_lies(shape):
    expected = Image.new("1", (150 * PER_MM, 100 * PER_MM))
    trail = [(x * PER_MM, (100 - y) * PER_MM) for x, y in flatten(shape, 0.01)]
    ImageDraw.Draw(expected).line(trail, 1)
    drawn = drawn_from_svg(Drawing((150, 100), (Entity(shape, width=0.4),)), DPI) < 128
    assert overlap(drawn, np.asarray(expected), reach=2) == 1


def test_fills_have_their_holes_and_dashes_their_gaps():
    ink = drawn_from_svg(GEOMETRY, DPI)[::-1] < 128
    assert [ink[20 * PER_MM, x * PER_MM] for x in (103, 110, 115)] == [True, False, True]
    assert [ink[52 * PER_MM, round(x * PER_MM)] for x in (11, 13.7, 16)] == [True, False, True]


@pytest.mark.parametrize("units", ["mm", "in"])
def test_the_sheet_has_its_true_size(units):
    assert drawn_from_svg(replace(GEOMETRY, units=units), DPI).shape == (500, 750)


def test_each_entity_can_be_selected_alone_on_its_inkscape_layer():
    layers = etree.fromstring(svg_bytes(EVERYTHING)).findall(
        f"{SVG}g[@{INKSCAPE}groupmode='layer']"
    )
    found = {layer.get(f"{INKSCAPE}label"): len(layer) for layer in layers}
    assert found == {"LINES": 11, "DASHED": 2, "FILLS": 1, "TEXT": 2}


def test_text_stays_text():
    label = Entity(Text("</text><a> & Ж\0\x1b!", (1, 1), 2, 5), "<b>\0")
    (text,) = etree.fromstring(svg_bytes(Drawing((9, 9), (label,)))).iter(f"{SVG}text")
    assert text.text == "</text><a> & Ж  !"


def test_an_accent_that_is_stored_apart_takes_no_width():
    labels = (Entity(Text(text, (1, 1), 2, 5)) for text in ("café", "cafe\u0301"))
    one, other = etree.fromstring(svg_bytes(Drawing((9, 9), tuple(labels)))).iter(f"{SVG}text")
    assert one.get("transform") == other.get("transform")


def test_upright_text_runs_up_the_page_from_its_anchor():
    label = Entity(Text("HIGH", (20, 10), 4, 14, math.pi / 2))
    ys, xs = np.nonzero(drawn_from_svg(Drawing((40, 40), (label,)), DPI)[::-1] < 128)
    box = np.array([xs.min(), xs.max(), ys.min(), ys.max()]) / PER_MM
    assert box == pytest.approx([16, 20, 10, 24], abs=1)


def test_inks_keep_their_colour_a_tint_hides_no_line_and_a_hidden_layer_is_off():
    picture = np.asarray(render_svg(svg_bytes(MARKED_UP).decode(), DPI).convert("RGB"))[::-1]
    seen = [bytes(picture[y * PER_MM, 30 * PER_MM]).hex() for y in (10, 15, 20, 30, 38)]
    assert seen == ["000000", "d0d0d0", "d02020", "2040c0", "ffffff"]


def test_each_annotation_is_a_group_on_its_layer():
    groups = etree.fromstring(svg_bytes(annotated_plate())).findall(f"{SVG}g/{SVG}g")
    assert [group.get("class") for group in groups] == ["dimension"] * 5 + ["leader", "hatch"]
    assert (len(groups[0]), groups[0].findtext(f"{SVG}text")) == (6, "100")


def test_the_underlay_lies_in_register():
    svg = svg_bytes(Drawing((60, 40), ()), WriteOptions(underlay=UNDERLAY)).decode()
    ys, xs = np.nonzero(np.asarray(render_svg(svg, DPI).convert("L"))[::-1] < 200)
    assert np.array([xs.mean(), ys.mean()]) / PER_MM == pytest.approx([11.2, 24.35], abs=0.2)
