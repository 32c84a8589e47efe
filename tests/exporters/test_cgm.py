"""Binary CGM, as LibreOffice reads it."""

import math
import struct
import subprocess

import numpy as np
import pytest
from lxml import etree

import exporters
from exporters.model.drawing import Drawing, Entity
from exporters.model.placement import rescaled
from exporters.model.shapes import Arc, Line, Polyline, Text
from tests.exporters.sheets import MARKED_UP
from tests.support.annotated import annotated_plate
from tests.support.drawings import EVERYTHING
from tests.support.readers import program


def elements(path):
    """Each element's class, number and parameters, by the framing of ISO 8632-3."""
    data, at = path.read_bytes(), 0
    while at < len(data):
        (header,), at = struct.unpack_from(">H", data, at), at + 2
        length = header & 31
        if length == 31:
            (length,), at = struct.unpack_from(">H", data, at), at + 2
        yield (header >> 12, header >> 5 & 127), data[at : at + length]
        at += length + length % 2


def written(drawing, folder):
    exporters.write(drawing, folder / "plan.cgm")
    return list(elements(folder / "plan.cgm"))


def test_libreoffice_finds_the_shapes(tmp_path):
    exporters.write(EVERYTHING, tmp_path / "plan.cgm")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = program("soffice"), profile, "--headless", "--convert-to", "fodp", "plan.cgm"
    subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300, check=True)
    root = etree.parse(tmp_path / "plan.fodp").getroot()

    def attributes(element):
        return {etree.QName(key).localname: value for key, value in element.items()}

    def found(tag):
        for element in root.iterfind(f".//draw:page/draw:{tag}", root.nsmap):
            own = attributes(element)
            style = f".//style:style[@style:name='{own['style-name']}']/style:graphic-properties"
            yield attributes(root.find(style, root.nsmap)) | own

    def mm(shape, *names):  # it fits the sheet's 150 mm to a page of 28 cm
        return [float(shape[name].removesuffix("cm")) * 150 / 28 for name in names]

    lines, circles, paths = (list(found(tag)) for tag in ("line", "circle", "path"))
    assert mm(lines[0], "x1", "y1", "x2", "y2", "stroke-width") == pytest.approx(
        [10, 90, 90, 87.5, 0.5], abs=0.02
    )
    assert [line["stroke"] for line in lines] == ["solid"] * 3 + ["dash"] * 2
    quarter, _, circle, *_, dot = circles
    assert (quarter["start-angle"], quarter["end-angle"]) == ("90", "180")
    assert mm(quarter, "x", "y", "width") == pytest.approx([10, 60, 40], abs=0.02)
    assert mm(circle, "x", "y", "width") == pytest.approx([63, 53, 24], abs=0.02)
    assert (circle["fill"], dot["fill"]) == ("none", "solid")
    ellipse, _, _, plate = paths
    assert mm(ellipse, "width") == pytest.approx([2 * math.hypot(15, 0.4 * 8)], abs=0.05)
    assert plate["fill"] == "solid" and plate["d"].count("z") == 3
    labels = root.iterfind(".//draw:page/draw:frame//text:span", root.nsmap)
    assert [label.text for label in labels] == ["Ø20 ±0.1", "R5"]


def test_dashes_become_the_standard_s_line_types(tmp_path):
    types = [data[1] for code, data in written(EVERYTHING, tmp_path) if code == (5, 2)]
    assert types == [1, 4, 2]  # solid, dash-dot, dash


def test_a_turned_label_turns_about_its_start(tmp_path):
    label = Entity(Text("R5", (145, 20), 3.5, 6, math.pi / 6))
    found = dict(written(Drawing((150, 100), (label,)), tmp_path))
    _, *linear, x, y = struct.unpack(">7i", found[8, 4])
    matrix = np.reshape(linear, (2, 2)) / 2**16
    assert matrix[:, 0] == pytest.approx([math.sqrt(3) / 2, 0.5], abs=1e-4)
    assert matrix @ (145_000, 20_000) + (x, y) == pytest.approx([145_000, 20_000], abs=1)


def test_the_metafile_states_the_true_size(tmp_path):
    found = written(rescaled(EVERYTHING, 50), tmp_path)
    assert [found[0][0], found[-2][0], found[-1][0]] == [(0, 1), (0, 5), (0, 2)]
    metric, mm_a_unit = struct.unpack(">hf", dict(found)[2, 1])
    extent = np.array(struct.unpack(">4i", dict(found)[2, 6])) * mm_a_unit
    assert metric == 1
    assert extent == pytest.approx([0, 0, 7500, 5000], abs=0.1)


@pytest.mark.parametrize(("text", "encoding"), [("Ø20", "latin-1"), ("Ж" * 200, "utf-8")])
def test_lettering_keeps_every_letter(text, encoding, tmp_path):
    found = dict(written(Drawing((9, 9), (Entity(Text(text, (1, 1), 2, 5)),)), tmp_path))
    assert found[4, 4].endswith(text.encode(encoding))
    assert found[1, 14].endswith(b"/I") == (encoding == "utf-8")


def test_a_long_polyline_is_split_where_its_parts_meet(tmp_path):
    zigzag = Polyline.through(*((x / 100, x % 2) for x in range(7000)))
    runs = [
        data
        for code, data in written(Drawing((70, 1), (Entity(zigzag),)), tmp_path)
        if code == (4, 1)
    ]
    assert sum(len(run) // 8 - 1 for run in runs) == 6999
    assert runs[0][-8:] == runs[1][:8]


def test_a_clockwise_arc_runs_on_from_the_piece_before_it(tmp_path):
    bend = Polyline((Line((0, 0), (0, 10)), Arc((0, 10), (10, 20), -math.pi / 2)))
    found = dict(written(Drawing((30, 30), (Entity(bend),)), tmp_path))
    curves = np.frombuffer(found[4, 26][2:], ">i4").reshape(-1, 4, 2) / 1000
    assert [*curves[0, 0], *curves[-1, -1]] == [0, 10, 10, 20]
    middles = np.array([1, 3, 3, 1]) @ curves / 8
    assert np.hypot(*(middles - (10, 10)).T) == pytest.approx(10, abs=0.002)


def test_tints_come_first_inks_keep_their_colour_and_a_hidden_layer_is_named(tmp_path):
    with pytest.warns(exporters.FormatWarning, match="the hidden layer RULING"):
        found = written(MARKED_UP, tmp_path)
    drawn, colour = [], None
    for code, data in found:
        colour = data.hex() if code == (5, 4) else colour
        drawn += [(code[1], colour)] * (code[0] == 4)
    assert drawn == [(7, "d0d0d0"), (1, "000000"), (1, "2040c0"), (1, "d02020"), (4, "d02020")]


def test_each_annotation_is_a_segment(tmp_path):
    codes = [code for code, _ in written(annotated_plate(), tmp_path)]
    assert codes.count((0, 6)) == 2 + 7 + 1  # layers, annotations, and a turned figure
