"""Which pins a drafter meant to join, given symbols that were found without fault."""

import pytest

from converter.drawing.circuit.wording import designator, quantity
from tests.circuit.drawn import ground, joined_parts, nmos, resistor, supply, traced
from tools.diagrams.diagram import Diagram
from tools.diagrams.glyph import arc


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
