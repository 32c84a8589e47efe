import math

import ezdxf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exporters
from converter.drawing.correcting import correct
from exporters.errors import UsageError
from exporters.model import drawing_corrections as said
from exporters.model.checks import check_document
from exporters.model.drawing import Doubt, Drawing, Entity
from exporters.model.ids import numbered
from exporters.model.outline import flatten
from exporters.model.shapes import Arc, Circle, Dot, Ellipse, Line, Polyline, Spline, Text
from tests.support.annotated import annotated_plate
from tests.support.divider import divider

SQUARE = Polyline.through((10, 10), (50, 10), (50, 50), (10, 50), (10, 10))
WAVE = Spline(((0, 0), (10, 20), (20, -20), (30, 0)))


def sheet(*shapes, doubts=()):
    entities = (each if isinstance(each, Entity) else Entity(each, width=0.35) for each in shapes)
    return numbered(Drawing((200, 150), tuple(entities), doubts=doubts))


def shapes(drawing):
    return [entity.shape for entity in drawing.entities]


def in_cad(drawing, tmp_path):
    exporters.write(drawing, tmp_path / "out.dxf")
    return ezdxf.readfile(tmp_path / "out.dxf").modelspace()


def length(shape):
    points = flatten(shape, 1e-5)
    return sum(map(math.dist, points, points[1:]))


def test_an_arc_through_three_points_runs_the_way_that_they_do(tmp_path):
    clockwise = said.Draw("arc", ((40, 50), (50, 60), (60, 50)))
    (arc,) = in_cad(correct(sheet(), [clockwise]), tmp_path).query("ARC")
    assert (*arc.dxf.center.vec2, arc.dxf.radius) == pytest.approx((50, 50, 10))
    assert (arc.dxf.start_angle % 360, arc.dxf.end_angle) == pytest.approx((0, 180))


def test_a_drawn_line_takes_the_exact_end_and_the_pen_of_what_it_snapped_to():
    drawing = sheet(Entity(Line((0, 0), (10.00123, 0)), width=0.7), SQUARE, Circle((90, 90), 5))
    line = correct(drawing, [said.Draw("line", ((10, 0.01), (10, 5)), (1,))]).entities[-1]
    assert (line.shape, line.width, line.id) == (Line((10.00123, 0), (10, 5)), 0.7, 4)


def test_a_moved_corner_takes_all_that_share_it_and_keeps_an_outline_closed():
    drawing = sheet(SQUARE, Line((10, 10), (0, 0)))
    square, line = shapes(correct(drawing, [said.MoveEnd((1, 2), (10.2, 10), (12, 8))]))
    assert square.closed
    assert square.pieces[0].start == line.start == (12, 8)


@pytest.mark.parametrize(
    ("other", "whole"),
    [
        (Line((40, 0), (22, 0)), Line((0, 0), (40, 0))),
        (Line((21, 1), (21, 30)), Polyline.through((0, 0), (21, 0), (21, 30))),
        (Line((19, -1), (19, 30)), Polyline.through((0, 0), (19, 0), (19, 30))),
        (Line((20, 5), (40, 5)), Polyline.through((0, 0), (20, 0), (20, 5), (40, 5))),
    ],
    ids=["in line", "short of a corner", "past a corner", "side by side"],
)
def test_lines_are_joined_as_a_drafter_would(other, whole):
    (joined,) = shapes(correct(sheet(Line((0, 0), (20, 0)), other), [said.Join((1, 2))]))
    assert flatten(joined, 1) == [pytest.approx(point) for point in flatten(whole, 1)]


def test_four_loose_sides_in_any_order_become_one_closed_outline(tmp_path):
    sides = (
        Line((1, 0), (19, 0)),
        Line((1, 9), (19, 9)),
        Line((0, 8), (0, 1)),
        Line((20, 1), (20, 8)),
    )
    drawing = correct(sheet(*sides), [said.Join((1, 2, 3, 4)), said.Close(1)])
    (outline,) = in_cad(drawing, tmp_path)
    assert outline.closed
    assert sorted(outline.get_points("xy")) == [(0, 0), (0, 9), (20, 0), (20, 9)]


def test_a_closed_arc_is_a_circle():
    (circle,) = shapes(correct(sheet(Arc((10, 0), (0, -10), 1.5 * math.pi)), [said.Close(1)]))
    assert (*circle.centre, circle.radius) == pytest.approx((0, 0, 10))


@pytest.mark.parametrize(
    ("shape", "at"),
    [
        (Line((0, 0), (30, 0)), (10, 0)),
        (Arc((10, 0), (0, 10), -1.5 * math.pi), (-10, 0)),
        (Circle((0, 0), 10), (0, 10)),
        (Ellipse((0, 0), (0, 20), 0.5), (-10, 0)),
        (Ellipse((0, 0), (20, 0), 0.5, 1.5 * math.pi, math.pi), (20, 0)),
        (WAVE, (15, 0)),
        (SQUARE, (30, 10)),
        (SQUARE, (50, 50)),
    ],
)
def test_a_split_gives_two_shapes_that_meet_there_and_are_as_long(shape, at):
    parts = shapes(correct(sheet(shape), [said.Split(1, at)]))
    assert len(parts) == 2
    assert sum(map(length, parts)) == pytest.approx(length(shape), rel=1e-4)
    for part in parts:
        assert min(math.dist(flatten(part, 1)[end], at) for end in (0, -1)) < 1e-6


def test_a_line_type_is_the_sheets_own_and_brings_its_layer():
    drawing = sheet(SQUARE, Entity(Line((0, 0), (9, 0)), "DASHED", dashes=(4.0, 1.5)))
    changed = correct(drawing, [said.SetLineType((1,), "dashed")]).entities[0]
    assert (changed.layer, changed.dashes) == ("DASHED", (4.0, 1.5))
    kept = correct(drawing, [said.SetLayer((1,), "WALLS"), said.SetLineType((1,), "centre")])
    assert (kept.entities[0].layer, len(kept.entities[0].dashes)) == ("WALLS", 4)


@pytest.mark.parametrize(("turn", "at"), [(1, (20, 30)), (1j, (-30, 20))])
def test_strokes_become_a_label_of_their_size_and_direction(turn, at):
    ends = [(complex(x, 30) * turn, complex(x, 34) * turn) for x in (20, 26, 32)]
    strokes = (Line(*((z.real, z.imag) for z in pair)) for pair in ends)
    (label,) = shapes(correct(sheet(*strokes), [said.MakeText((1, 2, 3), "111")]))
    assert (*label.at, label.height, label.width) == pytest.approx((*at, 4, 12))
    assert label.angle == pytest.approx(0 if turn == 1 else math.pi / 2)


def test_a_dimension_outlives_a_new_figure_and_a_new_size():
    plate = annotated_plate()
    (width, members), *_ = plate.annotated
    figure = next(each for each in members if isinstance(each.shape, Text))
    plate = correct(plate, [said.SetText(figure.id, "250"), said.SetTrueSize(*width.tips, 250)])
    (width, members), *_ = plate.annotated
    assert (plate.scale, width.measurement) == pytest.approx((2.5, 250))
    assert [each.shape.text for each in members if isinstance(each.shape, Text)] == ["250"]


def test_doubts_go_with_what_they_are_about_and_no_others():
    doubts = (
        Doubt("misread", (90, 90), entities=(3,)),
        Doubt("a gap", (21, 0)),
        Doubt("elsewhere", (100, 20)),
        Doubt("accepted", (150, 20)),
    )
    label = Text("l0", (90, 90), 3, 5)
    drawing = sheet(Line((0, 0), (20, 0)), Line((22, 0), (40, 0)), label, doubts=doubts)
    drawing = correct(drawing, [said.SetText(3, "10"), said.Join((1, 2)), said.Accept((4,))])
    assert [doubt.reason for doubt in drawing.doubts] == ["elsewhere"]


def test_a_part_and_its_labels_follow_one_another():
    drawing = correct(divider(), [said.SetSymbol("R1", name="R7"), said.SetText(8, "4k7")])
    assert [each.text for each in shapes(drawing) if isinstance(each, Text)] == ["R7", "4k7"]
    assert [(part.name, part.value) for part in drawing.circuit.parts][1] == ("R7", "4k7")
    assert drawing.circuit.net_names()["R7", "2"] == "MID"
    check_document(drawing)


def test_a_label_that_holds_both_name_and_value_is_followed_word_by_word():
    drawing = correct(divider(), [said.Delete((8,)), said.SetText(7, "R1 1k")])
    assert drawing.circuit.parts[1] == divider().circuit.parts[1]
    drawing = correct(drawing, [said.SetText(7, "R1 7k"), said.SetSymbol("R1", name="R5")])
    assert (drawing.circuit.parts[1].value, shapes(drawing)[-1].text) == ("7k", "R5 7k")


def test_a_part_goes_with_its_strokes():
    drawing = correct(divider(), [said.Delete((5,))])
    assert [part.name for part in drawing.circuit.parts] == ["V1", "R2"]
    check_document(drawing)


def test_a_cut_net_falls_apart_and_can_be_joined_again():
    cut = correct(divider(), [said.CutNet((2,))])
    nets = cut.circuit.net_names()
    assert nets["R1", "2"] != nets["R2", "1"]
    joined = correct(cut, [said.JoinNets((nets["R1", "2"], nets["R2", "1"]), "MID")])
    assert joined.circuit == divider().circuit
    grounded = correct(divider(), [said.JoinNets(("MID", "GND"))])
    assert grounded.circuit.net_names()["R1", "2"] == grounded.entities[1].net == "GND"


def test_a_marked_symbol_takes_only_the_part_of_a_wire_that_lies_in_its_box():
    wire = Polyline.through((0, 100), (50, 100), (55, 104), (60, 100), (120, 100))
    box = (12 * 50, 12 * 45, 12 * 10, 12 * 6)  # without a scan, a millimetre has 12 pixels
    drawing = correct(sheet(wire), [said.MarkSymbols("check valve", (box,))])
    ((symbol, (body,)),) = drawing.groups
    assert (symbol.name, symbol.kind) == ("CHECK_VALVE1", "check_valve")
    assert symbol.at == pytest.approx((55, 102), abs=0.1)
    assert body.shape == Polyline.through((50, 100), (55, 104), (60, 100))
    assert len(drawing.entities) == 3


@pytest.mark.parametrize(
    ("correction", "words"),
    [
        (said.Delete((99,)), "no entity 99"),
        (said.Draw("arc", ((0, 0), (1, 1), (2, 2))), "on a line"),
        (said.Draw("line", ((0, 0), (math.nan, 1))), "nan"),
        (said.Join((2, 4)), "open outlines"),
        (said.Split(2, (50, 65)), "an end already"),
        (said.SetText(7, " \n"), "cannot be empty"),
        (said.SetSymbol("R1", name="R2"), "Another part"),
        (said.SetTrueSize((0, 0), (1, 0), -5), "no usable scale"),
        (said.MarkSymbols("valve", ((2000, 0, 30, 30),)), "No strokes"),
        (said.CutNet((4,)), "Only wires"),
    ],
)
def test_a_correction_that_cannot_apply_says_why(correction, words):
    with pytest.raises(UsageError, match=words):
        correct(divider(), [correction])


POINT = st.tuples(*[st.integers(0, 6).map(lambda n: 10.0 * n)] * 2)
ID = st.integers(1, 9)
IDS = st.lists(ID, max_size=3).map(tuple)
ANY_CORRECTION = st.one_of(
    st.builds(said.Delete, IDS),
    st.builds(said.Draw, st.sampled_from(["line", "circle"]), st.tuples(POINT, POINT)),
    st.builds(said.Draw, st.just("arc"), st.tuples(POINT, POINT, POINT)),
    st.builds(said.MoveEnd, IDS, POINT, POINT),
    st.builds(said.Join, IDS),
    st.builds(said.Split, ID, POINT),
    st.builds(said.Close, ID),
    st.builds(said.MakeText, IDS, st.just("g")),
    st.builds(said.CutNet, IDS),
    st.builds(said.SetTrueSize, POINT, POINT, st.just(30.0)),
)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.booleans(), st.lists(ANY_CORRECTION, min_size=4, max_size=12))
def test_any_steps_leave_a_sound_drawing_and_equal_the_same_steps_at_once(is_circuit, steps):
    curves = Arc((10, 0), (0, 10), 2.0), WAVE, Ellipse((30, 30), (20, 0), 0.5), Dot((0, 0))
    drawing = start = divider() if is_circuit else sheet(SQUARE, Line((0, 0), (20, 0)), *curves)
    taken = []
    for step in steps:
        try:
            drawing = correct(drawing, [step])
        except UsageError:
            continue
        taken.append(step)
    check_document(drawing)
    assert correct(start, taken) == drawing


def test_a_retyped_label_takes_the_strokes_of_the_letters_that_it_lacked():
    label = Entity(Text("TYPE ,GRADE", (10, 10), 4, 44), "TEXT", box=(10, 10, 44, 4))
    letter, underline, wall = (
        Line((27, 10), (27, 14)),
        Line((10, 9.5), (54, 9.5)),
        Line((40, 5), (40, 30)),
    )
    strokes = (Entity(each, box=(10, 5, 44, 25)) for each in (letter, underline, wall))
    drawing = sheet(label, *strokes)
    assert shapes(correct(drawing, [said.SetText(1, "TYPE I,GRADE")]))[1:] == [underline, wall]
    assert len(correct(drawing, [said.SetText(1, "TYPO ,GRADE")]).entities) == 4
