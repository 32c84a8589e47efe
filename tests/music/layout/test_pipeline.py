import weakref

import numpy as np
import pytest
from music21 import converter as music21
from PIL import Image, ImageDraw

import converter
from converter.geometry.boxes import Box
from converter.music import pipeline
from converter.music.layout import flatten, orientation, show_music
from converter.music.layout.level import level_pages
from converter.page.load import load_page
from converter.symbols.evidence import Candidate, Evidence
from tests.music.layout.pages import BASS, SPACE, TUNE, TUNE_PITCHES, pitches, scanned, tune
from tests.support.command import unscan
from tests.support.readers import SAMPLES
from tools.synth.samples.minuet import LEFT_HAND, RIGHT_HAND
from tools.synth.staves.camera import Pose, photograph
from tools.synth.staves.music import ENSEMBLES, Section

OTHER_TUNE = "g4:2 a4 | b4:2 c5 | d5:2 e5 | f5:1"


def read_notes(scans, **options):
    return converter.read_score(scans, text=False, **options)


def gray_of(engraving, space=SPACE):
    return scanned(engraving.ink(space)).gray


def title_page():
    """With a table ruled like a staff."""
    picture = Image.new("L", (900, 500), 255)
    pen = ImageDraw.Draw(picture)
    pen.text((200, 60), "Six Easy Pieces", font_size=64)
    for y in range(300, 400, 20):
        pen.line([(100, y), (800, y)], width=2)
    for x in (100, 300, 800):
        pen.line([(x, 300), (x, 380)], width=2)
    return picture


def test_sample_is_told_from_drawings_and_read_note_for_note(tmp_path):
    scan = tmp_path / "minuet.jpg"
    scan.write_bytes((SAMPLES / "minuet.jpg").read_bytes())
    assert unscan("convert", scan).status == 0
    hands = music21.parse(scan.with_suffix(".musicxml")).parts
    for hand, written in zip(hands, (RIGHT_HAND, LEFT_HAND), strict=True):
        words = written.replace("+", " ").replace("|", " ").split()
        heard = [pitch.nameWithOctave for note in hand.flatten().notes for pitch in note.pitches]
        assert heard == [word.strip("[(")[:2].upper().replace("F", "F#") for word in words]


@pytest.mark.parametrize("name", ["amplifier.tif", "bearing-plate.jpg", "floor-plan.jpg"])
def test_drawings_are_not_music(name):
    assert not pipeline.is_music(load_page(SAMPLES / name))


def test_clef_like_blot_on_ruled_lines_is_not_music_without_notes():
    (flat,) = flatten(load_page(title_page()))
    blot = Candidate("clef_f", 40, 60, Box(30, 40, 50, 70), 0.5)
    assert not show_music([flat], lambda gray: Evidence((blot,), {"staff": 255 - gray}))


def test_viola_part_is_music():
    viola = tune((Section(("C",)),), ("c4:4 d4 e4 g4 | f4:2 d4 | e4:2 g3 | c4:1",))
    assert pipeline.is_music(scanned(viola.ink(SPACE)))


def test_page_without_music_exits_with_4_and_writes_nothing(tmp_path):
    title_page().save(tmp_path / "title.png")
    assert not pipeline.is_music(load_page(tmp_path / "title.png"))
    status, said = unscan("convert", tmp_path / "title.png", "-o", tmp_path / "out.musicxml")
    assert (status, (tmp_path / "out.musicxml").exists()) == (4, False)
    assert "no music in title.png" in said


def test_title_page_is_skipped_and_named(tmp_path):
    title_page().save(
        tmp_path / "book.tif", save_all=True, append_images=[Image.fromarray(gray_of(tune()))]
    )
    score = read_notes(tmp_path / "book.tif", stages=True)
    assert score.skipped == ("Skipped book.tif page 1, which holds no music.",)
    assert pitches(score) == TUNE_PITCHES
    assert {candidate.page for candidate in score.candidates} == {0}


def test_bad_page_costs_only_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(
        orientation, "flatten", lambda p: flatten(p) if p.source != "b.png" else 1 / 0
    )
    for name in "ab":
        Image.fromarray(gray_of(tune())).save(tmp_path / f"{name}.png")
    status, said = unscan("convert", *sorted(tmp_path.iterdir()), "-o", tmp_path / "out.musicxml")
    assert status == 5
    assert "Skipped b.png, which could not be read." in said
    assert len(music21.parse(tmp_path / "out.musicxml").parts[0].flatten().notes) == 13


def test_voice_that_enters_in_the_second_file_rests_in_the_first():
    song = tune(ENSEMBLES["song"], (OTHER_TUNE, TUNE, BASS))
    score = read_notes([gray_of(tune(last_barline="single")), gray_of(song)])
    assert [part.staves for part in score.parts] == [1, 2]
    assert pitches(score, 0) == "G4 A4 B4 C5 D5 E5 F5"
    assert pitches(score, 1) == f"{TUNE_PITCHES} {TUNE_PITCHES}"


@pytest.mark.parametrize("threads", ["1", "2"])
def test_pixels_of_earlier_pages_are_let_go(monkeypatch, threads):
    seen, alive = [], []

    def watched(page):
        alive.append(sum(gray() is not None for gray in seen))
        flats = flatten(page)
        seen.extend(weakref.ref(each.gray) for each in (page, *flats))
        return flats

    monkeypatch.setattr(orientation, "flatten", watched)
    monkeypatch.setenv("OMP_NUM_THREADS", threads)
    ink = tune(ENSEMBLES["melody"], (TUNE,)).ink(SPACE)
    pipeline.read_pages((scanned(ink) for _ in range(6)), text=False)
    assert max(alive) <= 4  # a scan and a flat page, for each of two pages


def test_pages_read_side_by_side_give_the_same_score(monkeypatch):
    pages = [gray_of(tune(last_barline="single")), gray_of(tune()), np.full((900, 700), 255, "u1")]
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    alone = read_notes(pages)
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    assert read_notes(pages) == alone
    assert len(alone.pages) == 2


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_any_way_up_and_boxes_still_lie_on_their_heads(quarters):
    gray = np.ascontiguousarray(np.rot90(gray_of(tune()), quarters))
    score = read_notes(gray)
    assert pitches(score) == TUNE_PITCHES
    left, top, width, height = score.parts[0].measures[0].chords[0].notes[0].box
    assert gray[top : top + height, left : left + width].mean() < 110


def page_of(engraving):
    gray = gray_of(engraving, 18)
    return np.pad(gray, ((150, 700 - len(gray)), (0, 0)), constant_values=250)


def test_photo_with_table_shadow_and_the_edge_of_the_facing_page():
    pose = Pose(roll=-5, pitch=18, yaw=8, curl=0.07, shadow=0.55, blur=1)
    photo = photograph(page_of(tune()), pose, facing=page_of(tune(staves=(OTHER_TUNE, BASS))))
    assert pitches(read_notes(photo)) == TUNE_PITCHES


@pytest.mark.parametrize("degrees", [0, 180])
def test_open_book_is_read_left_page_first(degrees):
    left = page_of(tune(staves=(OTHER_TUNE, BASS), last_barline="single"))
    photo = photograph(page_of(tune()), Pose(roll=3, pitch=10, curl=0.05), left, facing_share=1)
    score = read_notes(photo.rotate(degrees))
    assert pitches(score) == f"G4 A4 B4 C5 D5 E5 F5 {TUNE_PITCHES}"


@pytest.mark.parametrize(("spaces", "pages"), [(1.5, 1), (3, 2)])
def test_a_tight_binding_parts_two_pages_but_a_white_streak_does_not(spaces, pages):
    gray = np.full((700, 1300), 255, np.uint8)
    for top in range(50, 650, 100):
        gray[top : top + 50 : 10, 50:1250] = 0
    gray[:, 650 : 650 + round(10 * spaces)] = 255
    assert len(level_pages(gray)) == pages
