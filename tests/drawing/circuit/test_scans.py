"""Scanned diagrams the whole way, with the detector that ships."""

import re
import subprocess
from random import Random

import pytest

import converter
from converter.drawing.circuit.detection import detect_symbols
from converter.drawing.circuit.inventory import kind_of
from converter.drawing.circuit.selection import select_symbols
from converter.geometry.boxes import distance_to
from converter.page.clean import clean
from tests.drawing.circuit.drawn import MODULE_MM, battery, ground, joined_parts, resistor
from tests.support.command import unscan
from tests.support.convert import audited
from tests.support.readers import SAMPLES, program
from tools.synth.diagrams import actives, fittings, passives, power, valves
from tools.synth.diagrams.diagram import Diagram
from tools.synth.diagrams.glyph import Glyph
from tools.synth.diagrams.tangle import SHARES
from tools.synth.sheet import Sheet


def divider():
    diagram = Diagram(9 + 8j)
    plus, minus = diagram.place(battery(), 2.5 + 3.6j, 1j)
    upper, lower = (diagram.place(resistor(), 5 + y, 1j) for y in (2.2j, 5j))
    diagram.wire(plus, 2.5 + 1j, 5 + 1j, upper[0])
    diagram.wire(upper[1], lower[0])
    diagram.wire(5 + 3.6j, 7 + 3.6j)
    diagram.wire(minus, 2.5 + 6.2j, 5 + 6.2j, lower[1])
    diagram.wire(3.7 + 6.2j, *diagram.place(ground(), 3.7 + 6.9j))
    for junction in (5 + 3.6j, 3.7 + 6.2j):
        diagram.dot(junction)
    words = {"V1": 1.5 + 3.3j, "9V": 1.5 + 3.9j, "OUT": 7.7 + 3.6j}
    words |= {"R1": 5.8 + 1.9j, "10k": 5.9 + 2.5j, "R2": 5.8 + 4.7j, "4k7": 5.9 + 5.3j}
    for text, at in words.items():
        diagram.write(text, at, 0.36)
    return diagram.sheet(MODULE_MM)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("divider")
    scan = divider().save(folder / "divider.png", wear="office", skew=0.8)
    status, said = unscan("convert", scan, "-o", folder / "a.cir", "-o", folder / "a.dxf")
    assert status == 0 and "3 parts on 3 nets" in said, said
    return folder


def test_ngspice_simulates_a_scanned_divider(results):
    deck = results / "run.cir"
    deck.write_text((results / "a.cir").read_text().replace("\n.end\n", "\n.op\n.end\n"))
    run = subprocess.run([program("ngspice"), "-b", deck], capture_output=True, text=True)
    assert float(re.search(r"\bout\s+(\S+)", run.stdout)[1]) == pytest.approx(9 * 4.7 / 14.7)


def test_the_sample_amplifier_has_a_ground_an_output_and_its_operating_point(tmp_path):
    deck = tmp_path / "amplifier.cir"
    assert unscan("convert", SAMPLES / "amplifier.tif", "-o", deck).status == 0
    netlist = deck.read_text()
    assert re.search(r"^R2 \w+ 0 10k$", netlist, re.M)
    collector = re.search(r"^C2 (\w+) Output 22u$", netlist, re.M)[1]
    deck.write_text(netlist.replace("\n.end\n", "\n.op\n.end\n"))
    run = subprocess.run([program("ngspice"), "-b", deck], capture_output=True, text=True)
    assert float(re.search(rf"(?i)\b{collector}\s+(\S+)", run.stdout)[1]) == pytest.approx(
        6.4, abs=0.5
    )


def test_scanned_resistor_is_a_block_with_its_outline_and_labels(results):
    inserts = audited(results / "a.dxf").modelspace().query("INSERT")
    (insert,) = (each for each in inserts if each.get_attrib_text("DESIGNATOR") == "R2")
    assert insert.get_attrib_text("VALUE") == "4k7"
    assert tuple(insert.dxf.insert)[:2] == pytest.approx((30, 18), abs=0.5)
    block = insert.block()
    assert {text.dxf.text for text in block.query("TEXT")} == {"R2", "4k7"}
    assert block.query("LWPOLYLINE LINE")


def test_large_box_with_pins_is_a_part_and_a_frame_is_not():
    diagram = Diagram(14 + 10j)
    diagram.wire(0.5 + 0.5j, 13.5 + 0.5j, 13.5 + 9.5j, 0.5 + 9.5j, 0.5 + 0.5j)
    diagram.place(Glyph("box").rectangle(0, 2 + 3j), 7 + 5j)
    for x, y, edge in ((3, 3j, 5), (3, 6j, 5), (11, 4j, 9)):
        near, far = sorted(diagram.place(resistor(), x + y), key=lambda pin: abs(pin.real - 7))
        diagram.wire(near, edge + y)
        diagram.wire(far, 2 * far - near)
    drawing = converter.read_drawing(
        diagram.sheet().page(200).gray, symbols="electrical", text=False
    )
    assert joined_parts(drawing.circuit) == ["R1 U1", "R2 U1", "R3 U1"]
    assert len({entity.net for entity in drawing.entities} - {""}) == 6


def surveyed(diagram, dpi):
    """The parts that are found on its page, and the pixels to a module there."""
    page = diagram.sheet().page(dpi)
    cleaned = clean(page)
    return select_symbols(
        cleaned, cleaned, detect_symbols(cleaned), []
    ).parts, 6 * page.pixels_per_mm


def test_symbols_of_every_kind_are_found_turned_and_mirrored():
    modules = {each.__name__ for each in (actives, fittings, passives, power)}
    makers, random = [make for make in SHARES if make.__module__ in modules] * 2, Random(7)
    diagram = Diagram(32 + 28j)
    for index, make in enumerate(makers):
        at = complex(index % 8, index // 8) * 3.8 + 2.5 + 2.5j
        diagram.place(make(random), at, 1j ** random.randrange(4), random.random() < 0.5)
        for pin in diagram.glyphs[-1].pins:
            diagram.wire(pin.at, pin.at + 0.7 * pin.outward)
    parts, module = surveyed(diagram, dpi=150)
    right = sum(
        any(
            part.kind == glyph.kind
            and distance_to(part.box, glyph.pins[0].at * module) < module / 3
            for part in parts
        )
        for glyph in diagram.glyphs
    )
    assert right >= 0.85 * max(len(makers), len(parts))


def test_varieties_of_diodes_and_gates_are_told_apart():
    random, diagram = Random(3), Diagram(20 + 13j)
    for index, make in enumerate((actives.diode, actives.gate) * 12):
        at = complex(index % 6, index // 6) * 3 + 2.5 + 2j
        diagram.place(make(random), at, 1 if index % 2 else 1j ** random.randrange(4))
        for pin in diagram.glyphs[-1].pins:
            diagram.wire(pin.at, pin.at + 0.6 * pin.outward)
    parts, module = surveyed(diagram, dpi=200)
    right = sum(
        kind_of(part) == glyph.attributes.get("variety", f"{glyph.attributes.get('logic')}_gate")
        for glyph in diagram.glyphs
        for part in parts
        if distance_to(part.box, glyph.pins[0].at * module) < module / 3
    )
    assert right >= 0.85 * len(diagram.glyphs)


def test_ink_of_a_zigzag_resistor_is_spared_from_being_read():
    diagram = Diagram(7 + 3j)
    peaks = (complex(0.14 * n - 0.28, 0.2 * (-1) ** (n + 1)) for n in range(5))
    zigzag = Glyph("resistor").line(-0.35, *peaks, 0.35).ends(-0.35)
    one, other = (diagram.place(zigzag, x + 1.5j) for x in (2, 5))
    for start, end in ((0.5 + 1.5j, one[0]), (one[1], other[0]), (other[1], 6.5 + 1.5j)):
        diagram.wire(start, end)
    diagram.write("R25", 2 + 0.7j, 0.42)
    diagram.write("R36", 5 + 0.7j, 0.42)
    cleaned = clean(diagram.sheet().page(200))
    spared, foot_of_labels = detect_symbols(cleaned).symbol_ink(cleaned.ink), 52
    assert not spared[:foot_of_labels].any()
    assert spared[foot_of_labels:].sum() > 0.4 * cleaned.ink[foot_of_labels:].sum()


def test_netlist_of_a_sheet_with_no_parts_is_refused(tmp_path):
    scan = Sheet(60, 40).line((10, 10), (50, 30)).save(tmp_path / "line.png", dpi=150)
    status, said = unscan("convert", scan, "-o", tmp_path / "a.cir", "--no-text")
    assert status == 4 and "unscan teach" in said and not (tmp_path / "a.cir").exists()


def test_a_dashed_frame_joins_none_of_the_wires_that_it_crosses():
    diagram = Diagram(12 + 7j)
    for y in (2.5j, 4.5j):
        one, other = (diagram.place(resistor(), x + y) for x in (3, 8))
        for start, end in ((1 + y, one[0]), (one[1], other[0]), (other[1], 11 + y)):
            diagram.wire(start, end)
    sheet = diagram.sheet(MODULE_MM).pen(0.35, (14, 2)).rectangle((33, 6), (60, 36))
    drawing = converter.read_drawing(sheet.page(200).gray, symbols="electrical", text=False)
    assert len(joined_parts(drawing.circuit)) == 2


def test_a_triode_has_its_anode_grid_and_cathode():
    random = Random(1)
    triode = next(each for each in (valves.valve(random) for _ in range(99)) if len(each.pins) == 3)
    diagram = Diagram(10 + 10j)
    diagram.place(triode, 5 + 5j)
    for pin in diagram.glyphs[0].pins:
        ends = diagram.place(resistor(), pin.at + 1.8 * pin.outward, pin.outward)
        near, far = sorted(ends, key=lambda end: abs(end - pin.at))
        diagram.wire(pin.at, near)
        diagram.wire(far, far + pin.outward)
    page = diagram.sheet(MODULE_MM).page(200).gray
    circuit = converter.read_drawing(page, symbols="electrical", text=False).circuit
    assert sorted(part.kind for part in circuit.parts) == ["resistor"] * 3 + ["valve"]
    (valve,) = (part.name for part in circuit.parts if part.kind == "valve")
    pins = {pin for net in circuit.nets if len(net.pins) == 2 for pin in net.pins}
    assert {name for part, name in pins if part == valve} == {"A", "G", "K"}
