"""The score's review page and its music stand, driven in Chromium."""

import io
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image

import converter
import exporters
from exporters.model.score import Clef, ClefChange, Direction, DoubtfulBar, Lyric
from tests.support.browser import SCREENS, SHORT_SCREENS, opened, serious_findings, settle
from tests.support.readers import SAMPLES

SCAN = SAMPLES / "minuet.jpg"
MARKUP = "</script><img src=x onerror=alert(1)>"
DOUBTS = (DoubtfulBar(2, ("a pitch is unclear",)), DoubtfulBar(9, ("it does not add up",)))
OVERHEAR_SOUND = """() => {
    const start = OscillatorNode.prototype.start;
    window.struck = [];
    OscillatorNode.prototype.start = function (when) {
        struck.push(Math.round(69 + 12 * Math.log2(this.frequency.value / 440)));
        start.call(this, when);
    };
}"""
OVERHEAR_WAKE_LOCK = """() => {
    window.locks = 0;
    navigator.wakeLock.request = async () => (locks++, { release: () => locks-- });
}"""
NUMBERS_IN_VIEW = """numbers => numbers.filter((number) => {
    const { left, right, bottom } = number.parentNode.getBoundingClientRect();
    return left >= 0 && right <= innerWidth && bottom <= stand.getBoundingClientRect().bottom;
}).map((number) => Number(number.textContent))"""


@pytest.fixture(scope="module")
def score():
    """The sample, with markup wherever there are words, and a clef that changes in mid-system."""
    read = converter.read_score(SCAN)
    part, *others = read.parts
    first, second, *rest = part.measures
    sung = replace(first.chords[0], lyrics=(Lyric(MARKUP),))
    first = replace(
        first, chords=(sung, *first.chords[1:]), directions=(Direction("words", text=MARKUP),)
    )
    second = replace(second, clefs=(ClefChange(Clef("C", 3)),))
    part = replace(part, name=MARKUP, measures=(first, second, *rest))
    return replace(read, title=MARKUP, parts=(part, *others), doubts=DOUBTS, skipped=(MARKUP,))


@pytest.fixture(scope="module")
def pictures(score):
    return converter.read_pictures(score, SCAN)


@pytest.fixture(scope="module")
def path(score, pictures, tmp_path_factory):
    path = tmp_path_factory.mktemp("review") / "minuet.html"
    exporters.write(score, path, pictures=pictures)
    return path


@pytest.fixture(scope="module")
def opened_page(browser, path):
    with opened(browser, path, has_touch=True) as page:
        yield page


@pytest.fixture
def page(opened_page):
    resize(opened_page, "desktop")
    press(opened_page, "Escape", "r", "Home")
    return opened_page


def resize(page, screen):
    page.set_viewport_size(
        dict(zip(["width", "height"], (SCREENS | SHORT_SCREENS)[screen], strict=True))
    )


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    settle(page)


def on_show(page):
    return page.eval_on_selector_all(".line .number", NUMBERS_IN_VIEW)


def gray(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"))


def test_each_system_stands_above_its_engraving(page, score):
    bars_of = "cards => cards.map(card => card.querySelectorAll('.engraving .measure').length)"
    assert page.eval_on_selector_all(".card", bars_of) == [len(bars) for bars in score.systems]
    assert page.locator(".scanned img").evaluate_all(
        "all => all.every(it => it.naturalWidth > 500)"
    )


def test_markup_stays_text(page):
    assert page.locator("h1").inner_text() == page.locator(".notice").inner_text() == MARKUP
    assert page.locator(".engraving").first.text_content().count(MARKUP) == 2
    assert page.locator("[onerror]").count() == 0


def test_a_key_jumps_to_each_doubtful_bar_and_gives_its_reason(page, score):
    for doubt in (*DOUBTS, DOUBTS[0]):
        press(page, "n")
        said = f"Bar {score.bars[doubt.bar].number}: {doubt.reasons[0]}"
        assert page.locator("#status").inner_text() == said
        assert said in page.locator(".reasons .current").inner_text()
        assert 0 < page.locator(".bar.current").bounding_box()["y"] < SCREENS["desktop"][1]


def middle(box):
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_pointing_at_each_head_of_a_chord_marks_that_head_in_both_pictures(page, score):
    bar, index, chord = next(
        (bar, index, chord)
        for bar, measure in enumerate(score.parts[0].measures)
        for index, chord in enumerate(measure.chords)
        if len(chord.notes) > 1
    )
    system = next(bars for bars in score.systems if bar in bars)
    card = page.locator(".system-card").nth(score.systems.index(system))
    card.scroll_into_view_if_needed()
    for rank, note in enumerate(chord.notes):
        head = card.locator(f"[data-bar='{bar - system.start}'] [data-note='0-{index}-{rank}']")
        page.mouse.move(*middle(head.locator("use").first.bounding_box()))
        page.mouse.move(*middle(page.locator(".ink.lit").bounding_box()))
        assert "lit" in head.get_attribute("class")
        assert page.locator("#tip").inner_text().startswith(note.pitch.step)


def test_a_bar_s_scan_and_engraving_fit_a_laptop_and_stand_one_above_the_other(page):
    resize(page, "laptop")
    press(page, "n", "n")
    scan, engraved = page.locator(".bar.current"), page.locator(".engraving .current")
    room, top, bottom = (it.bounding_box() for it in (page.locator("#review"), scan, engraved))
    assert room["y"] <= top["y"] < bottom["y"] + bottom["height"] <= room["y"] + room["height"]
    rights = "all => all.map(it => it.getBoundingClientRect().right)"
    card = page.locator(".system-card", has=scan)
    on_scan = card.locator(".scanned .bar").evaluate_all(rights)
    assert card.locator(".barLine").evaluate_all(rights) == pytest.approx(on_scan, abs=4)


def test_every_black_head_s_box_lies_on_its_ink(score, pictures):
    for system in pictures.systems:
        image = gray(system.image)
        chords = (c for part in score.parts for b in system.bars for c in part.measures[b].chords)
        boxes = [system.boxes[n.box] for c in chords if c.value.base <= 1 for n in c.notes]
        assert np.mean([image[y + h // 2, x + w // 2] < 128 for x, y, w, h in boxes]) > 0.9


def test_playback_sounds_the_notes_in_order_while_the_cursor_follows(page, score):
    page.evaluate(OVERHEAR_SOUND)
    page.get_by_label("Tempo").fill("300")
    press(page, "Space")  # the field keeps only the keys that it needs
    page.wait_for_selector(".bar.current:not([data-bar='0'])")
    assert page.locator(".cursor").evaluate("it => it.x.baseVal.value > 0")
    press(page, "Space")
    assert page.locator(".cursor").count() == 0
    chords = sorted((c for p in score.parts for c in p.measures[0].chords), key=lambda c: c.onset)
    notes = [note.pitch.midi for chord in chords for note in chord.notes]
    assert page.evaluate("struck")[: len(notes)] == notes
    page.evaluate("struck.length = 0")
    press(page, "a", "Space")
    assert page.evaluate("struck")[: len(notes)] == notes


@pytest.mark.parametrize("screen", SCREENS)
def test_the_stand_shows_every_bar_once_and_in_order(page, score, screen):
    resize(page, screen)
    press(page, "s", "Home")
    shown = on_show(page)
    while page.get_by_label("Next page").is_enabled():
        press(page, "PageDown")
        shown += on_show(page)
    assert shown == [bar.number for bar in score.bars]
    assert page.evaluate("document.documentElement.scrollWidth") == SCREENS[screen][0]


def test_staves_run_level_through_lines_that_mix_systems(page, score):
    press(page, "s")
    firsts = {score.bars[bars.start].number for bars in score.systems}
    lines = [
        each
        for each in page.locator(".line").all()
        if firsts & set(map(int, each.inner_text().split()[1:]))
    ]
    assert lines
    ink = gray(lines[0].locator("canvas").screenshot()) < 215
    ruled = (ink | np.roll(ink, 1, axis=0)).mean(axis=1) > 0.9
    assert np.diff(ruled.astype(int)).clip(0).sum() == 5 * sum(part.staves for part in score.parts)


def test_pages_turn_by_touch_and_by_halves_and_go_to_a_bar(page, score):
    resize(page, "phone")
    press(page, "s", "+", "+", "+", "Home")
    first = on_show(page)
    page.touchscreen.tap(300, 300)
    settle(page)
    second = on_show(page)
    assert second[0] == first[-1] + 1
    press(page, "ArrowLeft", "h", "ArrowDown")
    half = on_show(page)
    assert first[-1] in half and second[0] in half and first[0] not in half
    press(page, "h", "g", *str(score.bars[-1].number), "Enter")
    assert page.locator(".line .current").inner_text() == str(score.bars[-1].number)
    press(page, "-", "-", "-")


@pytest.mark.parametrize("screen", ["phone", "laptop"])
def test_every_turn_by_halves_keeps_some_bars_on_show(page, screen):
    resize(page, screen)
    press(page, "s", "h", *"++++", "Home")
    turns = [on_show(page)]
    while page.get_by_label("Next page").is_enabled():
        press(page, "PageDown")
        turns.append(on_show(page))
    press(page, "h", *"----")
    assert len(turns) > 2
    assert all(set(before) & set(after) for before, after in pairwise(turns))


def test_a_held_pedal_turns_one_page_and_a_reload_keeps_the_place(page):
    resize(page, "phone")
    press(page, "s", "h", *"+++", "Home", "PageDown")
    for _ in range(3):
        page.keyboard.down("PageDown")
    page.keyboard.up("PageDown")
    settle(page)
    shown = on_show(page)
    assert page.locator("#page-number").inner_text().startswith("2 /")
    page.reload()
    page.wait_for_selector("body[data-ready]")
    settle(page)
    assert on_show(page) == shown
    assert page.locator("#halves").get_attribute("aria-pressed") == "true"
    press(page, "h", *"---")


def test_the_screen_stays_awake_on_the_stand_alone(page):
    page.evaluate(OVERHEAR_WAKE_LOCK)
    press(page, "s")
    assert page.evaluate("locks") == 1
    press(page, "r")
    assert page.evaluate("locks") == 0


def test_both_views_are_accessible_in_light_and_in_dark(page):
    for key in "ndsd":
        press(page, key)
        assert serious_findings(page) == []


def test_the_stand_zooms_and_goes_dark(page):
    press(page, "s", "Home")
    before = len(page.locator(".line").first.inner_text().split())
    press(page, "+", "+", "+", "d")
    assert len(page.locator(".line").first.inner_text().split()) < before
    picture = gray(page.locator("#stand").screenshot())
    assert np.median(picture) < 40 and picture.max() > 180
    press(page, "-", "-", "-", "d")


def test_a_saved_result_is_engraved_without_a_stand(browser, score, tmp_path):
    exporters.write(score, tmp_path / "alone.html")
    with opened(browser, tmp_path / "alone.html", "phone") as page:
        assert page.locator(".engraving .measure").count() == len(score.bars)
        assert page.get_by_role("button", name="Stand").is_disabled()


def test_a_page_is_small_and_always_the_same(path, score, pictures, tmp_path):
    exporters.write(score, tmp_path / "again.html", pictures=pictures)
    assert (tmp_path / "again.html").read_bytes() == path.read_bytes()
    assert path.stat().st_size < 400_000


def test_other_scans_are_refused(score):
    with pytest.raises(exporters.UsageError, match="not among these scans"):
        converter.read_pictures(score, np.zeros((20, 20), np.uint8))
