"""A circuit in each format, as other programs read it."""

import csv
import json
import re
import subprocess
from dataclasses import replace

import pytest
from lxml import etree

import exporters
from exporters.model.circuit import Circuit, Pin, Symbol
from exporters.model.drawing import Drawing, Entity
from exporters.model.placement import rescaled
from exporters.model.shapes import Circle, Line, Text
from tests.support.convert import audited
from tests.support.readers import drawn_by_librecad, program

HOSTILE = '=1+1\n.control "<&>\x07 Ω'


def drawing_of(*parts):
    """Each part is its name, kind, value and the net of each pin."""
    symbols, entities, net_of = [], [Entity(Line((0, 5), (100, 5)), width=0.25)], {}
    for index, (name, kind, value, nets) in enumerate(parts):
        at = (20.0 + 30 * index, 30.0)
        symbols.append(Symbol(name, kind, at, value, tuple(Pin(pin, at) for pin in nets)))
        net_of |= {(name, pin): net for pin, net in nets.items()}
        entities.append(Entity(Circle(at, 5), width=0.25, symbol=name))
        entities.append(Entity(Text(name, (at[0], 40), 6, 12), "TEXT", symbol=name))
    return Drawing((100, 60), tuple(entities), circuit=Circuit.wired(symbols, net_of))


DIVIDER = drawing_of(
    ("R1", "resistor", "4k7", {"1": "+5V", "2": "OUT"}),
    ("R2", "resistor", HOSTILE, {"1": "OUT", "2": "GND"}),
    ("#GND1", "ground", "", {"1": "GND"}),
)


def written(drawing, path, **options):
    exporters.write(drawing, path, **options)
    return path


@pytest.mark.parametrize("r12", [False, True])
def test_symbol_is_a_block_in_its_place_with_designator_and_value(tmp_path, r12):
    space = audited(written(DIVIDER, tmp_path / "a.dxf", r12=r12)).modelspace()
    insert = space.query("INSERT")[0]
    assert [insert.get_attrib_text(tag) for tag in ("DESIGNATOR", "VALUE")] == ["R1", "4k7"]
    circle, text = insert.virtual_entities()
    assert circle.dxf.center.isclose((20, 30)) and text.dxf.text == "R1"
    assert {entity.dxftype() for entity in space} == {"INSERT", "LINE"}


def test_librecad_draws_blocks_and_their_labels_as_if_they_were_loose(tmp_path):
    loose = replace(
        DIVIDER, circuit=None, entities=tuple(replace(e, symbol="") for e in DIVIDER.entities)
    )
    blocks = drawn_by_librecad(written(DIVIDER, tmp_path / "blocks.dxf")) < 200
    plain = drawn_by_librecad(written(loose, tmp_path / "plain.dxf")) < 200
    assert (blocks ^ plain).sum() < 0.02 * plain.sum()


def test_symbol_is_a_group_in_svg(tmp_path):
    tree = etree.parse(written(DIVIDER, tmp_path / "a.svg"))
    (group,) = tree.xpath("//*[@data-designator='R1']")
    assert (group.get("data-kind"), group.get("data-value")) == ("resistor", "4k7")
    assert [etree.QName(child).localname for child in group] == ["circle", "text"]


@pytest.mark.parametrize("suffix", [".gks", ".json"])
def test_circuit_is_read_back(tmp_path, suffix):
    again = exporters.read(written(DIVIDER, tmp_path / f"a{suffix}"))
    assert (again.circuit, again.entities) == (DIVIDER.circuit, DIVIDER.entities)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('NET "+5V"\n', "", "followed by its NET"),
        ('SEGMENT "R2"', 'SEGMENT "R1"', "name of its own"),
        ('SYMBOL 20 30 "resistor"\n', "", "VALUE is out of place"),
    ],
)
def test_broken_symbol_in_gks_is_named(tmp_path, old, new, complaint):
    path = written(DIVIDER, tmp_path / "a.gks")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(exporters.InputError, match=complaint):
        exporters.read(path)


def test_json_whose_nets_miss_a_pin_is_refused(tmp_path):
    path = written(DIVIDER, tmp_path / "a.json")
    result = json.loads(path.read_text("utf-8"))
    del result["document"]["circuit"]["nets"][0]
    path.write_text(json.dumps(result))
    with pytest.raises(exporters.InputError, match="each pin once"):
        exporters.read(path)


def test_symbols_follow_a_change_of_scale():
    symbol = rescaled(DIVIDER, 2).circuit.symbols[0]
    assert symbol.at == symbol.pins[0].at == (40, 60)


def test_parts_list_keeps_formulas_as_text_and_leaves_out_grounds(tmp_path):
    with written(DIVIDER, tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        first, second = csv.DictReader(file)
    assert (first["Designator"], first["Value"], first["Nets"]) == ("R1", "4k7", "1: +5V, 2: OUT")
    assert second["Value"].startswith("'=1+1 ") and second["Value"].endswith("Ω")


def test_a_netlist_names_what_keeps_it_from_being_simulated(tmp_path):
    drawing = drawing_of(("C1", "capacitor", "47", {"1": "A", "2": "B"}))
    with pytest.warns(exporters.FormatWarning) as caught:
        assert "C1 A B {UNREAD} ; 47" in written(drawing, tmp_path / "a.cir").read_text()
    ground, value = (str(each.message) for each in caught)
    assert "no ground" in ground and "C1" in value


def test_a_note_on_the_sheet_gives_a_value_its_unit(tmp_path):
    drawing = drawing_of(("C1", "capacitor", "47", {"1": "A", "2": "GND"}))
    note = Entity(Text("ALL CAPACITORS IN MFD", (0, 0), 3, 50))
    noted = replace(drawing, entities=(*drawing.entities, note))
    assert "C1 A 0 47u\n" in written(noted, tmp_path / "a.cir").read_text()


@pytest.mark.parametrize(("added", "volts"), [("", 2.5), ("V9 P5V 0 9\n", 4.5)])
def test_a_named_supply_feeds_the_circuit_until_the_user_adds_a_source(tmp_path, added, volts):
    drawing = drawing_of(
        ("R1", "resistor", "1k", {"1": "+5V", "2": "MID"}),
        ("R2", "resistor", "1k", {"1": "MID", "2": "GND"}),
        ("C1", "capacitor", "1n", {"1": "MID", "2": "OUT"}),
    )
    deck = written(drawing, tmp_path / "a.cir")
    deck.write_text(deck.read_text().replace("\n.end\n", f"\n{added}.op\n.end\n"))
    run = subprocess.run([program("ngspice"), "-b", deck], capture_output=True, text=True)
    assert "singular" not in run.stdout + run.stderr
    assert float(re.search(r"\bmid\s+(\S+)", run.stdout)[1]) == pytest.approx(volts, abs=1e-3)


@pytest.mark.filterwarnings("ignore::exporters.FormatWarning")
def test_ngspice_loads_every_kind_of_line_whatever_the_labels_say(tmp_path):
    drawing = drawing_of(
        ("B1", "battery", "9V", {"+": "a b", "-": "GND"}),
        ("R1", "resistor", HOSTILE, {"1": "a b", "2": "A_B"}),
        ("r1", "resistor", "2R0", {"1": "A_B", "2": "GND"}),
        ("VD1", "zener", "1N4148", {"A": "GND", "K": "a b"}),
        ("Q1", "npn", "1N4148", {"C": "a b", "B": "GND", "E": "GND"}),
        ("M1", "nmos", "10/1", {"D": "a b", "G": "GND", "S": "GND"}),
        ("RV1", "potentiometer", "100k", {"1": "a b", "2": "GND", "W": "GND"}),
        ("U1", "box", "100k", {"1": "a b", "2": "GND"}),
    )
    path = written(drawing, tmp_path / "a.cir")
    path.write_text(path.read_text().replace("\n.end\n", "\n.op\n.end\n"))
    run = subprocess.run([program("ngspice"), "-b", path], capture_output=True, text=True)
    assert run.returncode == 0 and "error" not in run.stderr.lower()
    assert float(re.search(r"a_b_2\s+(\S+)", run.stdout)[1]) == pytest.approx(6)


def test_netlist_of_a_drawing_read_without_symbols_names_the_cure(tmp_path):
    with pytest.raises(exporters.UsageError, match="--symbols electrical"):
        exporters.write(Drawing((1, 1), ()), tmp_path / "a.cir")
