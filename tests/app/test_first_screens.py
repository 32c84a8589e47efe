"""From the first screen to a downloaded file, as a newcomer goes."""

import base64

import pytest
from lxml import etree

from tests.support import bracket
from tests.support.app import downloaded, revision, visiting
from tests.support.browser import serious_findings
from tests.support.convert import audited
from tests.support.firefox import firefox

GIVE = """([type, name, data]) => {
  const files = new DataTransfer();
  files.items.add(new File([Uint8Array.from(atob(data), (it) => it.charCodeAt(0))], name));
  dispatchEvent(type === "paste" ? new ClipboardEvent(type, {clipboardData: files})
    : new DragEvent(type, {dataTransfer: files}));
}"""


def give(page, how, name, data):
    page.evaluate(GIVE, [how, name, base64.b64encode(data).decode()])


def test_scans_are_picked_dropped_pasted_arranged_and_converted(server, browser, tmp_path):
    _, scan = bracket.saved_with_scan(tmp_path)
    with visiting(browser, server, refusals=2) as page:
        names, cards = page.locator(".pages label"), page.locator(".pages .card")
        page.get_by_role("button", name="Machine part").wait_for()
        assert serious_findings(page) == []
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Choose files").click()
        chooser.value.set_files(scan)
        names.wait_for()
        for how, name in ("drop", "<img src=x>.png"), ("paste", "pasted.png"):
            give(page, how, name, scan.read_bytes())
            names.get_by_text(name).wait_for()
        give(page, "drop", "notes.txt", b"no picture")
        page.locator("#toasts .fault", has_text="notes.txt").wait_for()
        cards.nth(2).drag_to(cards.nth(0))
        cards.nth(1).get_by_role("button", name="Later").click()
        for name in "<img src=x>.png", "bracket.png":
            page.get_by_role("checkbox", name=name).uncheck()
        page.wait_for_function("() => [...document.images].every((each) => each.complete)")
        cards.first.get_by_role("button", name="Crop").click()
        sheet = page.locator("dialog .sheet").bounding_box()
        for (x, y), button in ((0.76, 0.65), page.mouse.down), ((0.95, 0.9), page.mouse.up):
            page.mouse.move(sheet["x"] + x * sheet["width"], sheet["y"] + y * sheet["height"])
            button()
        assert serious_findings(page) == []
        page.locator("dialog").get_by_role("button", name="Crop").click()
        cards.first.get_by_role("button", name="Turn").click()
        page.get_by_role("radio", name="Drawing Lines").check()
        page.get_by_text("Size and text").click()
        page.get_by_label("Scale").fill("huge")
        page.get_by_role("button", name="Convert").click()
        assert "Write 1:50" in page.locator("[role=alert] p").inner_text()
        assert serious_findings(page) == []

        page.reload()
        page.get_by_label("Scale").fill("1:10")
        assert names.all_inner_texts() == ["pasted.png", "<img src=x>.png", "bracket.png"]
        page.get_by_role("button", name="Convert").click()
        revision(page)
        with page.expect_download() as coming:
            page.keyboard.press("Control+s")
        assert coming.value.suggested_filename == "bracket.dxf"
        (hole,) = audited(coming.value.path()).modelspace()
        assert hole.dxf.radius == pytest.approx(90, abs=1.5)

        page.get_by_role("link", name="all jobs").click()
        page.get_by_role("button", name="Delete bracket").click()
        page.locator("dialog").get_by_role("button", name="Delete").click()
        page.get_by_text("Your jobs").wait_for(state="detached")
        assert server.call("GET", "jobs")["jobs"] == []


def test_a_sample_is_cancelled_started_again_and_downloaded(server, browser, tmp_path):
    with visiting(browser, server, screen="phone", color_scheme="dark") as page:
        page.get_by_role("button", name="Piano music").click()
        page.get_by_role("button", name="Cancel").click()
        page.get_by_role("button", name="Convert").click()
        page.get_by_role("progressbar", name="Progress").wait_for()
        assert serious_findings(page) == []
        revision(page)
        score = etree.parse(downloaded(page, tmp_path, "MusicXML"))
        assert len(score.findall("part/measure")) == 16


def test_quit_ends_the_server(server, browser):
    with visiting(browser, server) as page:
        page.get_by_role("button", name="Quit").click()
        page.get_by_text("unscan has stopped").wait_for()
    assert server.process.wait(60) == 0
    server.kill()
    server.start()


def test_firefox_shows_a_doubt_and_settles_it(server, tmp_path):
    job = server.job_of(*bracket.saved_with_scan(tmp_path))
    with firefox(tmp_path / "profile") as window:
        window.open(f"{server.address}#{job}")
        window.click(".doubt button")
        window.click(".doubt .choice")
        window.find(".work[data-revision='1'] canvas[aria-busy=false]")
        assert window.text(".queue h2") == "8 places to check"
    _, svg = server.request("GET", f"api/jobs/{job}/results/0/download?suffix=.svg")
    assert "M10" in etree.fromstring(svg).xpath("//*[local-name()='text']/text()")
