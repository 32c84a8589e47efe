"""Each correction of a score, made with the mouse and keys, and found again by music21."""

from fractions import Fraction

import music21
import pytest

import converter
import exporters
from converter.music.solving import correct
from exporters.model import score_corrections as say
from tests.support.app import downloaded, revision, stepping, visiting
from tests.support.browser import SCREENS, SHORT_SCREENS, serious_findings, settle
from tests.support.readers import SAMPLES
from tests.support.scores import kern, read

SCAN = SAMPLES / "minuet.jpg"
MARKUP = "<img/src=x/onerror=alert(1)>"
DUET = kern("*clefF4 1C . . . | 1D . . .", "*clefG2 4c 4d 4e 4f | 4g 4a 4b 4cc")
SOLO = kern("*clefG2 4c 4d 4e 4f | 1g")


class Musician:
    def __init__(self, page, folder):
        self.page, self._folder = page, folder
        revision(page)
        settle(page)

    def select(self, bar, key="0-0-0"):
        """`bar` counts from 1, and `key` is a part, a chord and a head."""
        measure = self.page.locator(".engraving [data-bar]").nth(bar - 1)
        head = measure.locator(f"[data-note='{key}'] use").first
        head.evaluate("it => it.closest('.engraving').scrollIntoView({block: 'center'})")
        settle(self.page)
        self.click(head)

    def click(self, thing):
        box = thing.bounding_box()
        self.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def keys(self, keys):
        """As fast as they can be pressed."""
        for key in keys.split():
            self.page.keyboard.press(key)
        settle(self.page)

    def fill(self, field, text):
        self.page.get_by_label(field, exact=True).fill(text)
        self.keys("Enter")

    def choose(self, field, label):
        with stepping(self.page):
            self.page.locator(f'select[name="{field}"]').select_option(label=label)

    def press(self, words):
        with stepping(self.page):
            self.page.get_by_role("button", name=words, exact=True).click()

    @property
    def selected(self):
        return self.page.locator(".panel h2").first.inner_text().split("\n")[0]

    def file(self):
        path = downloaded(self.page, self._folder, "MusicXML")
        return music21.converter.parse(path, forceSource=True)


def bar_of(stream, number, part=0):
    """As "D5:1 r:1/2"."""
    return " ".join(
        f"{'+'.join(p.nameWithOctave for p in each.pitches) or 'r'}:{Fraction(each.quarterLength)}"
        for each in stream.parts[part].measure(number).recurse().notesAndRests
        if not isinstance(each, music21.harmony.Harmony) and not each.style.hideObjectOnPrint
    )


@pytest.fixture(scope="module")
def minuet():
    return converter.read_score(SCAN, text=False)


@pytest.fixture(scope="module")
def opened(server, browser, minuet, tmp_path_factory):
    folder = tmp_path_factory.mktemp("minuet")
    exporters.write(minuet, folder / "minuet.json")
    with visiting(browser, server, server.job_of(folder / "minuet.json", SCAN)) as page:
        yield Musician(page, folder)


@pytest.fixture
def musician(opened):
    """What a test corrects is undone after it."""
    yield opened
    opened.page.set_viewport_size(dict(zip(["width", "height"], SCREENS["desktop"], strict=True)))
    opened.keys("Escape Escape")
    while opened.page.get_by_role("button", name="Undo").is_enabled():
        opened.press("Undo")


def test_pitches_are_set_by_letter_arrow_and_sign_and_no_quick_key_is_lost(musician):
    musician.select(1)
    assert musician.selected == "D5, quarter"
    musician.keys("f ArrowRight ArrowUp ArrowRight Control+ArrowDown ArrowRight - ArrowRight")
    musician.press("A step down")
    musician.keys("ArrowRight Shift+F ArrowRight t")
    stream = musician.file()
    assert bar_of(stream, 1) == "F#5:1 G#4:1/2 A3:1/2 B-4:1/2 B-4:1/2"
    assert bar_of(stream, 2) == "D5+F#5:1 G4:1 G4:1"
    assert [each.tie and each.tie.type for each in stream.parts[0].measure(2).notes] == [
        *(None, "start", "stop")
    ]


def test_lengths_dots_tuplets_and_voices(musician):
    musician.select(2)
    musician.keys(". ArrowRight")
    musician.press("Eighth")
    musician.select(4)
    musician.keys("6 ArrowRight q ArrowRight q")
    musician.select(3)
    musician.keys(". ArrowRight Control+3")
    musician.select(5)
    musician.keys("Control+Alt+2")
    stream = musician.file()
    assert bar_of(stream, 2) == "D5:3/2 G4:1/2 G4:1"
    assert bar_of(stream, 3) == "E5:3/2 C5:1/3 D5:1/3 E5:1/3 F#5:1/2"
    assert bar_of(stream, 4) == "G5:2 G4:1/2 G4:1/2"
    voices = {voice.id: voice.notes for voice in stream.parts[0].measure(5).voices}
    assert [note.nameWithOctave for note in voices["2"]] == ["C5"]


def test_notes_and_rests_come_and_go_and_the_new_one_is_selected(musician):
    musician.select(2)
    musician.keys("4 r e")
    assert musician.selected == "E5, eighth"
    musician.keys("ArrowRight 0 ArrowRight 4 i")
    musician.select(4, "0-2-0")
    musician.keys("Delete")
    assert musician.selected == "G4, quarter"
    musician.keys("6")
    stream = musician.file()
    assert bar_of(stream, 2) == "D5:1/2 E5:1/2 r:1 G4:1/2 r:1/2"
    assert bar_of(stream, 4) == "G5:1 G4:2"


def test_a_barline_goes_and_comes_back_on_the_scan_too(musician):
    def edges():
        return musician.page.locator(".scanned .bar").evaluate_all(
            "all => all.map(it => it.x.baseVal.value)"
        )

    before = edges()
    musician.select(2)
    musician.keys("|")
    assert edges() == [before[0], *before[2:]]
    assert len(musician.file().parts[0].measure(1).recurse().notes) == 8
    musician.keys("|")
    assert edges() == pytest.approx(before, abs=30)
    assert bar_of(musician.file(), 2) == "D5:1 G4:1 G4:1"


def test_later_bars_follow_a_clef_a_key_and_a_metre(musician):
    musician.select(2)
    musician.choose("Key", "1 flat")
    musician.fill("Metre", "6/8")
    musician.select(15)
    musician.choose("Clef", "Alto clef")
    stream = musician.file()
    assert "B4" in bar_of(stream, 1) and bar_of(stream, 14).startswith("B-4")
    assert stream.parts[0].measure(2).timeSignature.ratioString == "6/8"
    assert bar_of(stream, 16) == "A3:3"


def test_words_are_typed_straight_through_and_stay_text(musician):
    musician.select(2)
    musician.keys("Control+l")
    musician.page.keyboard.type(f"Hel-lo {MARKUP}")
    musician.keys("Enter Control+k")
    musician.page.keyboard.type("Em7/B")
    musician.keys("Enter")
    musician.fill("Direction", "mf")
    musician.fill("Chord", "Em7/D")
    musician.fill("Instrument", "Harpsichord")
    musician.keys("Escape")
    musician.fill("Title", MARKUP)
    stream = musician.file()
    bar = stream.parts[0].measure(2)
    sung = [(each.text, each.syllabic) for note in bar.notes for each in note.lyrics]
    assert sung == [("Hel", "begin"), ("lo", "end"), (MARKUP, "single")]
    assert [(each.figure, each.offset) for each in bar["ChordSymbol"]] == [("Em7/D", 2)]
    assert [each.value for each in bar["Dynamic"]] == ["mf"]
    assert (stream.parts[0].partName, stream.metadata.bestTitle) == ("Harpsichord", MARKUP)
    assert musician.page.locator("[onerror]").count() == 0


def test_slurs_and_marks_are_added_and_taken_away(musician):
    def slurred(stream):
        notes = stream.parts[0].measure(2).recurse().notes
        return [(bool(each.getSpannerSites("Slur")), len(each.articulations)) for each in notes]

    musician.select(2)
    before = slurred(musician.file())
    musician.keys("Shift+V s ArrowRight s")
    assert slurred(musician.file())[:2] == [(True, before[0][1] + 1), (True, before[1][1])]
    musician.press("Take the slur away")
    assert not slurred(musician.file())[1][0]


def test_a_click_on_the_scan_selects_and_only_that_system_is_drawn_again(musician):
    page = musician.page
    musician.select(2, "0-1-0")
    musician.keys("Alt+ArrowDown")
    ink = page.locator(".ink.selected").bounding_box()
    musician.keys("Escape")
    page.mouse.click(ink["x"] + 3, ink["y"] + 3)
    assert musician.selected == "B3, dotted half"
    page.locator(".engraving > svg").evaluate_all("all => all.forEach(it => it.isOld = true)")
    musician.keys("a")
    kept = page.locator(".engraving > svg").evaluate_all("all => all.map(it => !!it.isOld)")
    assert kept == [False, *[True] * (len(kept) - 1)] and len(kept) > 1


@pytest.mark.parametrize("screen", ["desktop", "tablet", "phone", "sideways phone"])
def test_the_editor_fits_its_screen_and_is_accessible(musician, screen):
    page, (width, height) = musician.page, (SCREENS | SHORT_SCREENS)[screen]
    musician.select(1)
    page.set_viewport_size({"width": width, "height": height})
    page.emulate_media(color_scheme="dark" if "phone" in screen else "light")
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.locator(".stage").bounding_box()["height"] > 0.4 * height
    assert serious_findings(page) == []


def test_the_queue_leads_to_a_misread_bar_and_falls_to_zero(server, browser, minuet, tmp_path):
    chord = minuet.parts[0].measures[13].chords[0]
    misread = correct(minuet, [say.SetLength(chord.id, Fraction(2))])
    exporters.write(misread, tmp_path / "misread.json")
    with visiting(browser, server, server.job_of(tmp_path / "misread.json", SCAN)) as page:
        musician = Musician(page, tmp_path)
        musician.keys("n")
        assert "Bar 14" in page.locator(".doubt").inner_text()
        assert 0 < page.locator(".ring").bounding_box()["y"] < SCREENS["desktop"][1]
        # A length that a person gave is never doubted, so the doubt names the bass beneath it.
        assert musician.selected == "G3, half"
        musician.keys("Alt+ArrowUp 5")
        assert page.locator(".queue h2").inner_text() == "Nothing left to check"
        assert bar_of(musician.file(), 14) == "B4:1 C5:1/2 B4:1/2 A4:1/2 G4:1/2"


def test_staves_change_parts_without_a_scan_and_refusals_are_said(server, browser, tmp_path):
    score = read(DUET, SOLO)
    score = correct(score, [say.GroupStaves((2,))])
    exporters.write(score, tmp_path / "duet.json")
    with visiting(browser, server, server.job_of(tmp_path / "duet.json"), refusals=1) as page:
        musician = Musician(page, tmp_path)
        musician.select(1)
        musician.fill("Metre", "waltz")
        assert "Write it like 3/4" in page.locator("#toasts").inner_text()
        musician.keys("Alt+ArrowDown")
        with stepping(page):
            page.get_by_label("One part with the staff above").click()
        musician.select(3)
        musician.choose("This staff is", "2. Part 2")
        stream = musician.file()
    assert [part.pitches[-1].nameWithOctave for part in stream.parts] == ["C5", "G4"]
