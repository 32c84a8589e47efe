"""Staves that have other than five lines, or other than pitched notes."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

from converter.music.candidates import find_symbols
from converter.music.layout import find_pages, find_systems, flatten
from converter.music.layout.lone_lines import lone_line_space
from converter.music.pipeline import is_music
from converter.page.scan import Page
from tests.music.layout.pages import BASS, SPACE, TUNE, layouts, scanned, tune
from tools.measure.staves_found import turn
from tools.synth.staves.music import Section

FRETS = "|".join(["1/0:4 2/3 3/2 5/7"] * 4)
BEATS = "|".join(["e4:4 e4 [e4:8 e4] e4:4"] * 4)


def systems_of(ink):
    (flat,) = find_pages(scanned(ink), find_symbols)
    return find_systems(flat, find_symbols(flat.gray)).systems


def tablature(strings):
    """Three lines of four bars. Numbers crowd the outer strings, and blank them out."""
    picture = Image.new("L", (1500, 900), 255)
    pen = ImageDraw.Draw(picture)
    for top in (100, 350, 600):
        bottom = top + 20 * (strings - 1)
        for y in range(top, bottom + 1, 20):
            pen.line([(100, y), (1400, y)], width=2)
        for x in range(100, 1401, 325):
            pen.line([(x, top), (x, bottom)], width=3)
            for step in range(60, 300 * (x < 1400), 40):
                for y in (top, bottom):
                    pen.rectangle([x + step - 8, y - 3, x + step + 8, y + 3], fill=255)
                    pen.text((x + step, y), "7", font_size=20, anchor="mm")
    return Page(np.array(picture))


def test_a_band_keeps_every_staff_in_one_system():
    band = (
        Section(("G", "tab"), "bracket"),
        Section(("drums",)),
        Section(("one line",)),
        Section(("F",)),
    )
    (system,) = systems_of(tune(band, (TUNE, FRETS, BEATS, BEATS, BASS)).ink(SPACE))
    assert [(staff.kind, staff.lines) for staff in system.staves] == [
        ("pitched", 5),
        ("tablature", 6),
        ("percussion", 5),
        ("percussion", 1),
        ("pitched", 5),
    ]
    assert system.staves[0].space == 10 < system.staves[1].space
    assert len(system.barlines) == 4


@pytest.mark.parametrize("strings", [4, 6, 7])
def test_tablature_alone_has_its_strings_fourteen_pixels_apart(strings):
    (layout,) = layouts(tablature(strings))
    assert [len(system.barlines) for system in layout.systems] == [4, 4, 4]
    for (staff,) in (system.staves for system in layout.systems):
        assert (staff.kind, staff.lines) == ("tablature", strings)
        assert staff.space == pytest.approx(14, abs=0.2)


@pytest.mark.parametrize(("players", "space", "angle"), [(1, 12, 0), (2, 22, -3), (5, 14, 2)])
def test_lone_lines_take_their_scale_from_clefs_and_heads(players, space, angle):
    engraving = tune((Section(("one line",) * players, "bracket"),), (BEATS,) * players)
    ink = turn(engraving.ink(space), angle)
    (system,) = systems_of(ink)
    assert [staff.lines for staff in system.staves] == [1] * players
    assert len(system.barlines) == 4
    printed = engraving.staves[0]
    spaces = abs(printed.barlines[-1] - printed.left)
    assert system.right - system.left == pytest.approx(10 * spaces, rel=0.1)
    assert is_music(scanned(ink))


def test_a_rule_across_the_page_is_no_staff():
    ink = np.pad(tune().ink(SPACE), ((0, 100), (0, 0)))
    staff = tune().staves[0]
    ink[-60:-58, round(staff.left.real * SPACE) : round(staff.barlines[-1].real * SPACE)] = 1
    (flat,) = flatten(scanned(ink))
    assert [staff.lines for staff in flat.staves] == [5, 5]


def test_hollow_heads_on_a_lone_line_are_not_taken_for_its_clef():
    minims = tune((Section(("one line",)),), ("|".join(["e4:2 e4"] * 4),))
    assert lone_line_space(scanned(minims.ink(20)).gray) == pytest.approx(20, rel=0.1)


def test_junctions_on_the_rails_of_a_circuit_are_no_line_of_rhythm():
    picture = Image.new("L", (1200, 500), 255)
    pen = ImageDraw.Draw(picture)
    for y in (150, 350):
        pen.line([(100, y), (1100, y)], width=2)
    for x in range(200, 1100, 130):
        pen.line([(x, 120), (x, 380)], width=2)
        for y in (150, 350):
            pen.ellipse([x - 9, y - 7, x + 9, y + 8], fill=0)
    assert not is_music(Page(np.array(picture)))
