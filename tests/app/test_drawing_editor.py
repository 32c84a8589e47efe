"""Each correction, made with the mouse and keys, and found again in the downloaded file."""

import csv
import math
from contextlib import contextmanager

import pytest

import exporters
from exporters.model.placement import rescaled
from exporters.model.scan_frame import ScanFrame
from tests.support import bracket
from tests.support.annotated import annotated_plate
from tests.support.app import downloaded, revision, stepping, visiting
from tests.support.browser import serious_findings, settle
from tests.support.convert import audited
from tests.support.divider import divider

ON_SCREEN = """([x, y]) => {
  const canvas = document.querySelector("canvas.marks"), box = canvas.getBoundingClientRect();
  const at = canvas.getContext("2d").getTransform().transformPoint({x, y});
  return [box.left + at.x / devicePixelRatio, box.top + at.y / devicePixelRatio];
}"""


class Drafter:
    """Points are the drawing's millimetres, as it was first read."""

    def __init__(self, page, drawing, folder):
        self.page, self._frame, self._folder = page, ScanFrame.of(drawing), folder
        revision(page)
        settle(page)

    def at(self, point):
        return self.page.evaluate(ON_SCREEN, self._frame.point(point))

    def click(self, *points):
        for point in points:
            self.page.mouse.click(*self.at(point))

    def select(self, first, *others):
        self.click(first)
        self.page.keyboard.down("Shift")
        self.click(*others)
        self.page.keyboard.up("Shift")

    def drag(self, start, end):
        start, end = self.at(start), self.at(end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=2)
        self.page.mouse.up()

    def step(self, key):
        with stepping(self.page):
            self.page.keyboard.press(key)

    def fill(self, field, text):
        self.page.get_by_label(field, exact=True).fill(text)
        self.step("Enter")

    def press(self, words):
        with stepping(self.page):
            self.page.get_by_role("button", name=words).click()

    def dxf(self):
        return audited(downloaded(self.page, self._folder, "DXF")).modelspace()

    def file(self, format_name):
        return downloaded(self.page, self._folder, format_name)


@pytest.fixture
def editing(server, browser, tmp_path):
    @contextmanager
    def edit(drawing=None, **options):
        if drawing:
            exporters.write(drawing, tmp_path / "made.json")
        paths = [tmp_path / "made.json"] if drawing else bracket.saved_with_scan(tmp_path)
        with visiting(browser, server, server.job_of(*paths), **options) as page:
            yield Drafter(page, drawing or bracket.misread(), tmp_path)

    return edit


def texts(space):
    return sorted(each.plain_text() for each in space.query("TEXT MTEXT"))


def circles(space):
    return sorted((*each.dxf.center.vec2, each.dxf.radius) for each in space.query("CIRCLE"))


def test_the_queue_is_settled_by_keys_alone_and_falls_to_zero(editing):
    with editing() as drafter:
        page, count = drafter.page, drafter.page.locator(".queue h2")
        assert count.inner_text() == "9 places to check"
        page.keyboard.press("n")
        page.get_by_text("“MIO” may be misread").wait_for()
        assert serious_findings(page) == []
        drafter.step("1")
        page.keyboard.press("F2")
        page.keyboard.type("STEEL <b>")
        drafter.step("Enter")
        drafter.step("1")  # this is not text
        drafter.step("1")  # join the ends
        drafter.step("Shift+Enter")
        assert "Ink that no entity explains" in page.locator(".doubt").inner_text()
        drafter.step("1")  # trace it
        assert count.inner_text() == "Nothing left to check"
        space = drafter.dxf()
        assert texts(space) == ["M10", "STEEL <b>"]
        assert circles(space) == [pytest.approx(c, abs=0.2) for c in [(120, 60, 3), (135, 25, 9)]]
        outline = max(space.query("LWPOLYLINE"), key=lambda each: max(each.get_points("x")))
        assert outline.closed
        corners = sorted((round(x, 6), round(y, 6)) for x, y in outline.get_points("xy"))
        assert corners == [(20, 40), (20, 90), (100, 40), (100, 90)]
        drafter.step("Control+z")
        assert "Ink that no entity explains" in page.locator(".doubt").inner_text()


def test_shapes_are_drawn_moved_split_joined_restyled_and_deleted(editing):
    with editing() as drafter:
        page = drafter.page
        for key, points in [
            ("l", [(100.4, 40.3), (140, 45)]),
            ("c", [(60, 75), (66, 75)]),
            ("a", [(130, 75), (140, 85), (150, 75)]),
        ]:
            page.keyboard.press(key)
            with stepping(page):
                drafter.click(*points)
        page.keyboard.press("Escape")
        drafter.click((120, 42.5))
        with stepping(page):
            drafter.drag((140, 45), (130.3, 75.3))
        drafter.fill("Layer", "GUIDES")
        with stepping(page):
            page.get_by_label("Line type").select_option("Dashed")
        drafter.click((66, 75))
        with stepping(page):
            drafter.drag((66, 75), (76, 75))
        page.keyboard.press("b")
        drafter.drag((10, 5), (60, 25))
        drafter.step("Delete")
        space = drafter.dxf()
        (arc,), (guide,) = space.query("ARC"), space.query('LINE[layer=="GUIDES"]')
        assert (*arc.dxf.center.vec2, arc.dxf.radius) == pytest.approx((140, 75, 10), abs=0.3)
        assert guide.dxf.start.vec2 == (100, 40)
        assert guide.dxf.end.isclose(arc.end_point, abs_tol=1e-3)
        assert len(space.doc.linetypes.get(guide.dxf.linetype).simplified_line_pattern()) == 2
        assert circles(space) == [pytest.approx((70, 75, 6), abs=0.3)]
        assert len(space.query("LWPOLYLINE")) == 2

        page.keyboard.press("s")
        with stepping(page):
            drafter.click((60, 90))
        assert len(drafter.dxf().query("LWPOLYLINE")) == 3
        page.keyboard.press("v")
        drafter.select((40, 90), (80, 90))
        drafter.step("j")
        assert serious_findings(page) == []
        drafter.press("Close")
        outlines = drafter.dxf().query("LWPOLYLINE")
        assert [(len(each), each.closed) for each in outlines] == [(4, True), (4, True)]


def test_strokes_become_text_symbols_are_taught_and_two_clicks_give_the_size(editing):
    with editing(refusals=1) as drafter:
        page = drafter.page
        page.keyboard.press("b")
        drafter.drag((107, 92), (128, 105))
        page.keyboard.press("t")
        page.wait_for_function("() => document.activeElement.value === 'HIT'")
        drafter.step("Enter")
        page.keyboard.press("y")
        drafter.drag((13, 10), (27, 20))
        page.get_by_text("Found 3 copies").wait_for()
        drafter.click(bracket.VALVES[1])
        drafter.fill("Name", "valve")
        page.keyboard.press("m")
        drafter.click((20.3, 90.2), (99.8, 89.7))
        page.keyboard.type("0.0000000000001mm\n")
        page.get_by_text("gives no usable scale").wait_for()
        drafter.fill("Real length", "4 m")
        space = drafter.dxf()
        (label,) = space.query('TEXT[text=="HIT"]')
        assert (*label.dxf.insert.vec2, label.dxf.height) == pytest.approx((5500, 4750, 350))
        places = sorted(tuple(each.dxf.insert.vec2) for each in space.query("INSERT"))
        assert places == [pytest.approx((x, 750), abs=25) for x in (1000, 4000)]
        assert '"valve"' in drafter.file("Taught symbols").read_text()


def test_a_box_makes_a_label_where_nothing_was_found_and_clicks_reach_under_it(editing):
    with editing(bracket.misread()) as drafter:
        drafter.page.keyboard.press("t")
        drafter.drag((90, 60), (110, 65))
        drafter.fill("Text", "EDGE")
        drafter.page.keyboard.press("v")
        drafter.click((100.7, 62), (100.7, 62))
        drafter.step("Delete")
        space = drafter.dxf()
        (label,) = space.query('TEXT[text=="EDGE"]')
        assert (*label.dxf.insert.vec2, label.dxf.height) == pytest.approx((90, 60, 5), abs=0.3)
        assert len(space.query("LWPOLYLINE")) == len(bracket.VALVES)


def test_a_dimension_is_reworded_and_gives_the_true_size(editing):
    with editing(annotated_plate()) as drafter:
        drafter.click((40, 10))
        drafter.fill("Text", "250")
        drafter.press("Set size")
        lengths = [each.get_measurement() for each in drafter.dxf().query("DIMENSION")]
        assert any(math.isclose(each, 250, abs_tol=1e-3) for each in lengths)


def test_the_scale_that_the_dimensions_suggest_is_the_first_question(editing):
    with editing(rescaled(annotated_plate(), 0.2)) as drafter:
        drafter.page.keyboard.press("n")
        drafter.page.get_by_role("button", name="Keep 5:1").wait_for()
        drafter.step("Enter")
        assert (80, 40, 10) in circles(drafter.dxf())


def test_a_part_is_renamed_and_nets_are_cut_and_joined(editing):
    def netlist():
        lines = drafter.file("SPICE netlist").read_text().splitlines()
        return {words[0]: words[1:3] for words in map(str.split, lines) if len(words) > 3}

    with editing(divider()) as drafter:
        drafter.click((45, 70))
        drafter.fill("Part", "R9")
        drafter.fill("Value", "4k7")
        drafter.click((50, 50))
        drafter.press("Cut the net here")
        nets = netlist()
        assert nets["R9"][1] != nets["R2"][0]
        drafter.select((30, 90), (30, 10))
        drafter.press("Join the nets")
        assert netlist()["R9"][0] == "0"
        rows = csv.reader(drafter.file("Parts list").read_text("utf-8-sig").splitlines())
        assert any({"R9", "4k7"} <= set(row) for row in rows)


def test_work_survives_a_second_tab_a_reload_and_a_killed_server(editing, server):
    with editing(bracket.misread(), refusals=1) as drafter:
        page = drafter.page
        other = page.context.new_page()
        other.goto(page.url)
        with stepping(other):
            drafter.click((35, 72))
            drafter.step("Delete")
        other.close()
        drafter.click((38, 57))
        server.kill()
        page.keyboard.press("Delete")
        page.get_by_text("unscan is not running").wait_for()
        server.start()
        drafter.step("Delete")
        drafter.step("Control+z")
        page.reload()
        assert revision(page) == 3
        assert texts(drafter.dxf()) == ["5TEEL", "O"]
        drafter.step("Control+y")
        assert texts(drafter.dxf()) == ["O"]


@pytest.mark.parametrize("screen", ["phone", (760, 360)])
def test_a_phone_shows_the_sheet_and_the_answer_to_a_doubt_together(editing, screen):
    with editing(bracket.misread(), screen=screen, has_touch=True, color_scheme="dark") as drafter:
        page = drafter.page
        page.get_by_role("button", name="Check the first").tap()
        accept = page.get_by_role("button", name="Accept").bounding_box()
        assert accept["y"] + accept["height"] <= page.viewport_size["height"]
        assert page.locator(".stage").bounding_box()["height"] > 200
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert serious_findings(page) == []
