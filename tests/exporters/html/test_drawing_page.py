"""The drawing's review page, driven in Chromium."""

import io
import shlex
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import converter
import exporters
from converter.conversion.quantities import parse_length
from exporters.html import html_bytes
from exporters.model.annotations import Dimension
from exporters.model.circuit import Circuit, Pin, Symbol
from exporters.model.drawing import Doubt, Entity
from exporters.model.outline import bounds
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Circle, Line, Text
from exporters.options import WriteOptions
from tests.support.annotated import annotated_plate
from tests.support.browser import SCREENS, SHORT_SCREENS, opened, serious_findings, settle
from tests.support.command import unscan
from tests.support.drawings import EVERYTHING
from tools.synth.sheet import Sheet

MARKUP = "</script><img src=x onerror=alert(1)>$title"
BLUE, ORANGE, RED, YELLOW = (21, 89, 214), (224, 70, 0), (208, 24, 24), (255, 196, 0)


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    path = tmp_path_factory.mktemp("review") / "my plate.png"
    sheet = Sheet(80, 50).rectangle((10, 10), (70, 40)).circle((25, 25), 6).circle((58, 25), 4)
    sheet.line((40, 10), (40, 40)).scanned(skew=1.5).save(path, dpi=(300, 300))
    return path


@pytest.fixture(scope="module")
def read(scan):
    return converter.read_drawing(scan, text=False, stages=True)


@pytest.fixture(scope="module")
def page(browser, scan, read):
    """A result that lacks the small hole, and has a wire that the scan lacks."""
    kept = [e for e in read.entities if not (isinstance(e.shape, Circle) and e.shape.radius < 5)]
    invented = Entity(Line((15, 45), (45, 45)), "WIRES", 0.35, net="VCC")
    label = Entity(Text(MARKUP, (10, 3), 3, 50), MARKUP)
    resistor = Symbol("R1", "resistor", (50, 45), pins=(Pin("1", (45, 45)),), box=(500, 30, 90, 40))
    drawing = replace(
        read,
        entities=(*kept, invented, label),
        source=replace(read.source, name=MARKUP),
        circuit=Circuit.wired([resistor], {("R1", "1"): "VCC"}),
    )
    path = scan.with_suffix(".html")
    exporters.write(drawing, path, pictures=converter.read_pictures(drawing, scan))
    with opened(browser, path) as opened_page:
        yield opened_page


@pytest.fixture
def at(page, read):
    """Where a point of the drawing, in millimetres, is on a screen that shows the whole sheet."""
    page.set_viewport_size(dict(zip(["width", "height"], SCREENS["desktop"], strict=True)))
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Fit").click()
    return on_screen(page, read)


def on_screen(page, drawing):
    settle(page)
    frame, view = ScanFrame.of(drawing), page.locator(".marks").bounding_box()
    (columns, rows), middle = frame.pixels, (view["width"] / 2, view["y"] + view["height"] / 2)
    zoom = 0.95 * min(view["width"] / columns, view["height"] / rows)
    return lambda *point: (np.array(frame.point(point)) - (columns / 2, rows / 2)) * zoom + middle


def pixels(page):
    settle(page)
    shot = page.screenshot(clip=page.locator(".marks").bounding_box())
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), int)


def count(picture, colour):
    return int((np.abs(picture - colour).max(axis=2) < 12).sum())


def tip_at(page, point):
    page.mouse.move(*point)
    return page.locator("#tip").inner_text()


def test_pointing_gives_the_kind_the_true_size_and_the_net(page, at):
    kind, size = tip_at(page, at(31, 25)).split("\n")
    assert kind == "Circle"
    assert float(size.split()[1]) == pytest.approx(12, abs=0.1)
    assert "Net VCC: R1.1" in tip_at(page, at(30, 45))
    assert tip_at(page, at(48, 33)) == ""


def test_markup_in_a_title_a_label_or_a_layer_stays_text(page, at):
    assert page.title().startswith(MARKUP)
    assert page.locator("h1").inner_text() == MARKUP
    assert MARKUP in tip_at(page, at(30, 4.5))
    assert MARKUP in page.locator(".switches").inner_text()
    assert page.locator("img").count() == 0


def test_missed_ink_and_invented_lines_are_listed_and_stepped_through(page, at):
    reasons = [line.split("\n")[1] for line in page.locator("#doubts button").all_inner_texts()]
    assert reasons == ["An entity with no ink under it", "Ink that no entity explains"]
    page.keyboard.press("n")
    page.keyboard.press("ArrowLeft")  # the keyboard's sight, at the centre, stands for the pointer
    assert "Net VCC" in page.locator("#tip").inner_text()
    page.keyboard.press("n")
    assert page.locator("#doubt-count").inner_text() == "Place 2 of 2"
    picture = pixels(page)
    marked = np.argwhere(np.abs(picture - ORANGE).max(axis=2) < 12)
    assert marked.mean(axis=0) == pytest.approx(np.array(picture.shape[:2]) / 2, abs=6)


def test_next_zooms_in_on_a_small_scan_and_keeps_the_user_s_zoom(page, at):
    def hole_width():
        while page.locator("#doubt-reason").inner_text() != "Ink that no entity explains.":
            page.keyboard.press("n")
        return np.ptp(np.argwhere(np.abs(pixels(page) - ORANGE).max(axis=2) < 12)[:, 1])

    page.keyboard.press("n")
    usual = hole_width()
    assert usual > 2 * (at(62, 25) - at(54, 25))[0]
    page.keyboard.press("-")
    page.keyboard.press("n")
    assert hole_width() == pytest.approx(usual / 1.5, abs=8)


def test_a_click_holds_a_net_s_highlight(page, at):
    page.mouse.click(*at(30, 45))
    page.mouse.move(*at(48, 33))
    held = count(pixels(page), YELLOW)
    page.mouse.click(*at(48, 33))
    assert held - count(pixels(page), YELLOW) > (at(45, 45) - at(15, 45))[0]


def test_two_fingers_pan(page, at):
    touch, rim = page.context.new_cdp_session(page), at(31, 25)
    for kind, shift in [("touchStart", 0), ("touchMove", 30), ("touchMove", 60)]:
        fingers = [{"x": x + shift, "y": 300 + shift} for x in (400, 600)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(page)
    assert tip_at(page, rim + 60).startswith("Circle")


def test_switches_and_the_slider_change_the_picture(page, at):
    before = pixels(page)
    page.get_by_label("LINES").uncheck()
    page.get_by_label("Opacity").fill("100")
    page.get_by_label("Skeleton").check()
    after = pixels(page)
    assert count(after, BLUE) < count(before, BLUE) / 2
    assert (after.max(axis=2) < 60).sum() > 3 * (before.max(axis=2) < 60).sum() + 1000
    assert count(before, RED) == 0 < count(after, RED)
    for stage in ("Cleaned image", "Tracked segments", "Symbol candidates"):
        page.get_by_label(stage).check()
        before, after = after, pixels(page)
        assert (before != after).any(), stage
    page.get_by_label("LINES").check()


def test_dragging_pans_and_the_wheel_zooms_about_the_pointer(page, at):
    rim = at(31, 25)
    page.mouse.move(*rim)
    page.mouse.down()
    page.mouse.move(*(rim + 40))
    page.mouse.up()
    page.mouse.wheel(0, -200)
    settle(page)
    assert tip_at(page, rim + 41).startswith("Circle")
    far_side = rim + 40 + (at(19, 25) - rim) * np.exp(0.5)
    assert tip_at(page, far_side).startswith("Circle")


def test_two_clicks_and_a_length_give_the_width(page, at, read):
    page.keyboard.press("m")
    page.mouse.click(*at(40, 10) + 3)  # near enough to snap to the line's end
    page.mouse.click(*at(40, 40))
    page.keyboard.type("1,5 m")
    option, value = page.locator("#width-option").inner_text().split()
    left, _, right, _ = bounds(entity.shape for entity in read.entities)
    assert option == "--width"
    assert float(value.removesuffix("mm")) == pytest.approx(50 * (right - left), rel=0.003)


def test_measure_snaps_to_a_centre_and_takes_lengths_as_the_command_does(page, at):
    page.keyboard.press("m")
    page.get_by_label("Real length").fill("")
    page.mouse.click(*at(25, 25) + 5)
    page.mouse.click(*at(40, 10) - 4)
    on_paper = float(page.locator("#measure-step").inner_text().split()[0])
    assert on_paper == pytest.approx(15 * 2**0.5, abs=0.1)

    def width_for(typed):
        page.get_by_label("Real length").fill(typed)
        return float(page.locator("#width-option").text_content()[8:-2] or 0)

    for typed in ("90mm", "171'-9\"", "1 1/2 in", '2½"', "3 ft", "12 500", ".5 Metres", "6' 0"):
        assert width_for(typed) == pytest.approx(width_for("1") * parse_length(typed), 1e-4), typed
    assert [width_for(typed) for typed in ("1,500", "mm", "0", "3 parsecs", "-4")] == [0] * 5


def test_dragging_a_box_gives_a_teach_command_that_a_shell_reads_as_meant(page, at, read):
    page.get_by_role("button", name="Teach").click()
    page.get_by_label("Name").fill("Tom's hole")
    page.mouse.move(*at(18, 32))
    page.mouse.down()
    page.mouse.move(*at(32, 18))
    page.mouse.up()
    *command, box = shlex.split(page.locator("#teach-command").inner_text())
    assert command == ["unscan", "teach", "symbols.json", MARKUP, "--box"]
    name, numbers = box.split("=")
    corner, opposite = map(np.array, map(ScanFrame.of(read).point, [(18, 32), (32, 18)]))
    assert name == "Tom's hole"
    assert list(map(int, numbers.split(","))) == pytest.approx([*corner, *opposite - corner], abs=2)


@pytest.mark.parametrize("screen", ["phone", "tablet", "sideways phone"])
def test_the_page_fits_a_small_screen(page, screen):
    width, height = (SCREENS | SHORT_SCREENS)[screen]
    page.set_viewport_size({"width": width, "height": height})
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.locator(".marks").bounding_box()["height"] > height / 2
    page.get_by_label("Skeleton").scroll_into_view_if_needed()
    assert 0 < page.locator("#next-doubt").bounding_box()["y"] < height - 30


def test_the_page_is_accessible_in_light_and_in_dark(page, at):
    for key in "md":
        page.keyboard.press(key)
        assert serious_findings(page) == []
    page.keyboard.press("d")


def test_doubts_colours_hidden_layers_annotations_and_warnings_show(browser, tmp_path):
    plate = annotated_plate()
    label = Entity(Text("M8", (5, 5), 4, 8), "TEXT", id=9001)
    red = Entity(Line((5, 15), (45, 15)), "RED", 1.0, colour="#d01818", id=9002)
    doubts = (
        Doubt("a loose pin", (20, 20), risk=0.6),
        Doubt("“M8” may be misread", (7, 7), entities=(9001,), runners_up=("M6", MARKUP), risk=0.9),
        Doubt("“R2” may be misread", (30, 30), risk=0.3),
    )
    entities = (*plate.entities, label, red)
    drawing = replace(plate, entities=entities, doubts=doubts, hidden_layers=("RED",))
    (tmp_path / "a.html").write_bytes(html_bytes(drawing, WriteOptions(warnings=(MARKUP,))))
    with opened(browser, tmp_path / "a.html") as page:
        assert page.locator(".notice").inner_text() == MARKUP
        groups = [line.split("\n")[1:] for line in page.locator("#doubts button").all_inner_texts()]
        assert groups == [["… may be misread", "2"], ["A loose pin", "1"]]
        assert count(pixels(page), RED) == 0
        page.get_by_label("RED").check()
        assert count(pixels(page), RED) > 100
        dimension = next(each for each, _ in drawing.annotated if isinstance(each, Dimension))
        told = tip_at(page, on_screen(page, drawing)(*np.average(dimension.tips, 0, (3, 1))))
        assert "dimension" in told and f"measures {dimension.measurement:.2f} mm" in told
        page.keyboard.press("n")
        assert f"It may be “M6” or “{MARKUP}”" in page.locator("#doubt-reason").inner_text()


def test_a_saved_result_makes_a_page_without_its_scan(browser, tmp_path):
    exporters.write(EVERYTHING, tmp_path / "plan.json")
    assert unscan("convert", tmp_path / "plan.json", "-o", tmp_path / "plan.html").status == 0
    with opened(browser, tmp_path / "plan.html", "phone") as page:
        assert page.locator("#no-scan").is_visible()
        assert "A blot" in page.locator("#doubts").inner_text()
        assert (pixels(page) @ (-1, 0, 1) > 100).sum() > 500


def test_the_command_s_page_has_its_warnings_and_a_teach_command_that_runs(browser, scan, tmp_path):
    html, json, small = tmp_path / "a.html", tmp_path / "a.json", tmp_path / "in here" / "a.png"
    small.parent.mkdir()
    Image.open(scan).reduce(3).save(small)
    options = "--no-text", "--dpi", "100", "--crop", "50,20,260,170"
    done = unscan("convert", small, *options, "-o", html, "-o", json)
    drawing = exporters.read(json)
    assert drawing.chains == ()
    with opened(browser, html) as page:
        assert "pixels wide" in page.locator(".notice").inner_text() in done.said
        page.keyboard.press("t")
        hole = max((e for e in drawing.entities if isinstance(e.shape, Circle)), key=radius_of)
        for side in (-8, 8):
            page.mouse.click(*on_screen(page, drawing)(*np.add(hole.shape.centre, side)))
        _, teach, _, *arguments = shlex.split(page.locator("#teach-command").inner_text())
    assert arguments[:3] == [str(small), "--dpi", "100"]
    left, top, width, height = map(int, arguments[-1].split("=")[1].split(","))
    assert (left + width / 2, top + height / 2) == pytest.approx([25 / 0.254] * 2, abs=4)
    assert unscan(teach, tmp_path / "symbols.json", *arguments, "--as", "drawing").status == 0


def radius_of(entity):
    return entity.shape.radius


def test_a_faithful_result_shows_no_disagreement_at_any_scale(scan):
    drawing = converter.read_drawing(scan, text=False, scale=50)
    pictures = converter.read_pictures(drawing, scan)
    assert (pictures.stray_boxes, pictures.bare_runs) == ((), ())


def test_another_scan_is_refused(read):
    with pytest.raises(exporters.UsageError, match="Give its own scan"):
        converter.read_pictures(read, np.zeros((20, 20), np.uint8))
