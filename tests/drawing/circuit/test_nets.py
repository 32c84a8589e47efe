"""Which pins a drafter meant to join, given symbols that were found without fault."""

import numpy as np
import pytest

from converter.drawing.circuit.detection import Detections
from converter.drawing.circuit.wording import designator, quantity
from converter.geometry.boxes import Box
from converter.runtime.bitmaps import Bitmap
from converter.symbols.evidence import Candidate
from tests.drawing.circuit.drawn import ground, joined_parts, nmos, resistor, supply, traced
from tools.synth.diagrams.diagram import Diagram
from tools.synth.diagrams.glyph import Glyph, arc


def star():
    """R1 to R4 stand west, east, north and south of 4 + 4j, and their wires stop short of it."""
    diagram = Diagram(8 + 8j)
    for way in (-1, 1, -1j, 1j):
        inner, outer = diagram.place(resistor(), 4 + 4j + 2.3 * way, way)
        diagram.wire(inner, 4 + 4j + 0.2 * way)
        diagram.wire(outer, outer + 0.6 * way)
    return diagram


@pytest.mark.parametrize("wear", ["clean", "office"])
@pytest.mark.parametrize(
    ("middle", "nets"),
    [
        ("dot", ["R1 R2 R3 R4"]),
        ("bare", ["R1 R2", "R3 R4"]),
        ("hop", ["R1 R2", "R3 R4"]),
        ("underpass", ["R1 R2", "R3 R4"]),
        ("tee", ["R1 R3 R4"]),
    ],
)
def test_wires_that_meet(middle, nets, wear):
    diagram = star()
    diagram.wire(4 + 3.8j, 4 + 4.2j)
    if middle == "hop":
        diagram.wire(*arc(4 + 4j, 0.2, 180, 360))
    elif middle == "underpass":
        diagram.wire(3.8 + 4j, 3.86 + 4j)
        diagram.wire(4.2 + 4j, 4.14 + 4j)
    else:
        diagram.wire(3.8 + 4j, (4 if middle == "tee" else 4.2) + 4j)
    if middle == "dot":
        diagram.dot(4 + 4j)
    assert joined_parts(traced(diagram, wear).circuit) == nets


@pytest.mark.parametrize("fault", ["filled", "broken"])
def test_hop_that_was_seen_keeps_its_wires_apart_whatever_its_ink(fault):
    diagram = star()
    diagram.wire(4 + 3.8j, 4 + 4.2j)
    diagram.wire(3.8 + 4j, 3.88 + 4j)
    diagram.wire(4.2 + 4j, 4.12 + 4j)
    hop = Glyph("hop").line(*arc(0, 0.12, 180, 360 if fault == "filled" else 290))
    diagram.place(hop.line(0.119, 0.12).circle(0, 0.11 * (fault == "filled"), True), 4 + 4j)
    assert joined_parts(traced(diagram).circuit) == ["R1 R2", "R3 R4"]


def test_plates_of_two_capacitors_in_line_are_no_broken_wire():
    diagram = Diagram(4 + 4j)
    for y in (1.5j, 2.4j):
        plates = Glyph("capacitor", {"axis": "level"}).bar(-0.2, 0.36j).bar(0.2, 0.36j).ends(-0.2)
        for pin, way in zip(diagram.place(plates, 2 + y), (-1, 1), strict=True):
            diagram.wire(pin, pin + way)
    circuit = traced(diagram).circuit
    assert len(circuit.parts) == 2 and joined_parts(circuit) == []


@pytest.mark.parametrize(("name", "nets"), [("VSS", ["R1 R2"]), ("AGND", []), ("-5 V", [])])
def test_ground_is_another_net_only_if_it_is_named_as_another_ground_or_a_voltage(name, nets):
    diagram = Diagram(7 + 5j)
    for x in (2, 5):
        top, bottom = diagram.place(resistor(), x + 2j, 1j)
        diagram.wire(top, top - 0.8j)
        diagram.wire(bottom, *diagram.place(ground(), x + 3.2j))
    diagram.write(name, 5 + 3.9j)
    assert joined_parts(traced(diagram).circuit) == nets


@pytest.mark.parametrize(("chance", "kind"), [(0.6, "pmos"), (0.999, "nmos")])
def test_doubtful_transistor_that_hangs_from_the_top_rail_has_a_p_channel(chance, kind):
    diagram = Diagram(5 + 6j)
    upper, lower = diagram.place(nmos(), 2 + 2j), diagram.place(nmos(), 2 + 4j)
    diagram.wire(upper[1], upper[1] - 0.8j)
    diagram.wire(upper[2], lower[1])
    diagram.wire(lower[2], lower[2] + 0.8j)
    diagram.wire(upper[0], 1 + 2j, 1 + 4j, lower[0])
    parts = traced(diagram, doubted={0: {"nmos": chance, "pmos": 1 - chance}}).circuit.parts
    assert [part.kind for part in parts] == [kind, "nmos"]


@pytest.mark.parametrize(("caption", "nets"), [("", ["M1 M2 R1 R2"]), ("BIAS", ["M1 M2", "R1 R2"])])
def test_wire_between_gates_is_fed_by_what_it_crosses_unless_it_is_named(caption, nets):
    diagram = Diagram(9 + 7j)
    left, right = diagram.place(nmos(), 1.5 + 3.5j, -1), diagram.place(nmos(), 7.5 + 3.5j)
    diagram.wire(left[0], right[0])
    above, below = (diagram.place(resistor(), 3 + y, 1j) for y in (1.5j, 5.5j))
    diagram.wire(above[1], below[0])
    if caption:
        diagram.write(caption, 5 + 3.2j, 0.3)
    assert joined_parts(traced(diagram).circuit) == nets


def test_crossing_with_nothing_to_go_by_is_doubted():
    diagram = star()
    diagram.wire(4 + 3.8j, 4 + 4.2j)
    diagram.wire(3.8 + 4j, 4.2 + 4j)
    (doubt,) = (each for each in traced(diagram).doubts if "crossing" in each.reason)
    assert doubt.at == pytest.approx((189, 189), abs=3)


def test_grounds_and_supplies_of_one_name_are_one_net_and_no_parts():
    diagram = Diagram(10 + 5j)
    for x, name in ((2, "+5V"), (5, "+12V"), (8, "+5 V")):
        top, bottom = diagram.place(resistor(), x + 2.5j, 1j)
        diagram.wire(top, *diagram.place(supply(), x + 1.3j))
        diagram.wire(bottom, *diagram.place(ground(), x + 3.8j))
        diagram.write(name, x + 0.85j)
    result = traced(diagram)
    assert joined_parts(result.circuit) == ["R1 R2 R3", "R1 R3"]
    assert {net.name for net in result.circuit.nets} == {"+5V", "+12V", "GND"}
    assert len(result.circuit.parts) == 3 and not result.doubts


def test_wire_drawn_through_a_gate_goes_on_to_the_next():
    diagram = Diagram(6 + 4j)
    first, second = diagram.place(nmos(through=True), 2 + 2j), diagram.place(nmos(), 4 + 2j)
    diagram.wire(0.5 + 2j, first[0])
    diagram.wire(first[3], second[0])
    for pins in (first, second):
        diagram.wire(pins[1], pins[1] - 1j)
        diagram.wire(pins[2], pins[2] + 1j)
    (shared,) = (net for net in traced(diagram).circuit.nets if len(net.pins) > 1)
    assert shared.pins == (("M1", "G"), ("M2", "G"))


def test_labels_go_to_their_own_parts_and_loose_pins_are_doubted():
    diagram = Diagram(7 + 4j)
    one, other = (diagram.place(resistor(), x + 2j, 1j) for x in (1.5, 4.2))
    diagram.wire(one[0], 1.5 + 0.8j, 4.2 + 0.8j, other[0])
    for text, at in (("R7", 2.2 + 1.7j), ("4k7", 2.3 + 2.3j), ("R12 1OOk", 5.6 + 2j)):
        diagram.write(text, at)
    result = traced(diagram)
    assert [(p.name, p.value) for p in result.circuit.parts] == [("R7", "4k7"), ("R12", "100k")]
    assert [doubt.reason for doubt in result.doubts] == ["a loose pin"] * 2


def test_part_whose_pins_are_all_one_net_is_doubted():
    diagram = Diagram(4 + 4j)
    left, right = diagram.place(resistor(), 2 + 2j)
    diagram.wire(left, 1 + 2j, 1 + 1j, 3 + 1j, 3 + 2j, right)
    assert [doubt.reason for doubt in traced(diagram).doubts] == ["a part that is shorted"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("R1O", "R10"),
        ("RI2", "R12"),
        ("U1A", "U1A"),
        ("MB1", "MB1"),
        ("BC547", None),
        ("IN1", None),
    ],
)
def test_designators_are_told_from_types(text, name):
    assert (designator(text) or (None, None))[1] == name


def test_word_with_no_digit_is_no_value():
    assert quantity("lOk", "resistor") is None


def test_line_that_runs_through_symbols_is_cut_into_a_piece_for_each_net():
    diagram = Diagram(9 + 3j)
    diode = Glyph("diode", {"facing": "right"}).polygon(-0.25 - 0.25j, 0.25, -0.25 + 0.25j)
    for x in (2.5, 4.5, 6.5):
        diagram.place(diode.bar(0.25, 0.25j), x + 1.5j)
    diagram.wire(0.5 + 1.5j, 8.5 + 1.5j)
    result = traced(diagram, strokes=[(0.5 + 1.5j, 8.5 + 1.5j)])
    owners = [each.symbol or each.net for each in result.strokes]
    assert owners == ["N1", "D1", "N2", "D2", "N3", "D3", "N4"]
    assert result.doubts[0].entities == (1,)


@pytest.mark.parametrize(("end", "doubts"), [(3.2j, ["a ground that may be misread"]), (4.7j, [])])
def test_faint_ground_is_doubted_at_a_wire_s_end_and_dropped_beside_a_wire(end, doubts):
    diagram = Diagram(4 + 5j)
    _, bottom = diagram.place(resistor(), 2 + 1.5j, 1j)
    diagram.wire(bottom, 2 + end)
    diagram.place(ground(), 2 + 3.2j)
    result = traced(diagram, weights={1: 0.45})
    assert [each.reason for each in result.doubts if "ground" in each.reason] == doubts
    assert ("GND" in {net.name for net in result.circuit.nets}) == bool(doubts)


@pytest.mark.parametrize(("note", "doubts"), [("ALL CAPACITORS IN PF", 0), ("SHEET 1 OF 2", 1)])
def test_capacitance_without_a_unit_is_doubted_unless_a_note_gives_one(note, doubts):
    diagram = Diagram(8 + 7j)
    plates = Glyph("capacitor", {"axis": "level"}).bar(-0.1, 0.3j).bar(0.1, 0.3j).ends(-0.1)
    for pin, way in zip(diagram.place(plates, 2 + 2j), (-1, 1), strict=True):
        diagram.wire(pin, pin + way)
    diagram.write("47", 2 + 1.3j)
    diagram.write(note, 4 + 6j)
    result = traced(diagram)
    assert result.circuit.parts[0].value == "47"
    assert [each.reason for each in result.doubts].count("a value with no unit") == doubts


def test_a_wiper_is_found_though_the_cut_ends_inside_its_arrowhead():
    glyph = Glyph("potentiometer", {"axis": "level"}).rectangle(0, 0.45 + 0.17j).ends(-0.45)
    diagram = Diagram(8 + 6j)
    for end, way in zip(diagram.place(glyph, 4 + 2j), (-1, 1), strict=True):
        diagram.wire(end, end + way)
    for x in np.linspace(-0.13, 0.13, 14):  # a solid head, which is no part of the glyph's box
        diagram.wire(4 + 2.17j, 4 + x + 2.45j)
    diagram.wire(4 + 2.4j, diagram.place(resistor(), 4 + 4j, 1j)[0])
    parts = traced(diagram).circuit.parts
    assert sorted((part.kind, len(part.pins)) for part in parts)[0] == ("potentiometer", 3)


def test_an_unsure_part_that_is_mostly_lettering_is_dropped():
    ink = np.ones((20, 20), bool)
    found = [
        Candidate("capacitor", 10, 10, Box(2, 2, 18, 18), weight, {}, {}) for weight in (0.9, 0.6)
    ]
    detections = Detections(found, 20, np.zeros(ink.shape, np.uint8))
    assert detections.without_lettering(ink, Bitmap.of(ink)).candidates == found[:1]
    assert detections.without_lettering(ink, Bitmap.of(~ink)).candidates == found
