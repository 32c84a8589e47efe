"""Lead sheets on ruled paper, and what stands above a staff."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

from converter import read_score
from tests.music.layout.pages import SPACE, TUNE, scanned, tune
from tests.music.layout.test_other_staves import systems_of
from tools.synth.staves.engraving import Engraving
from tools.synth.staves.music import ENSEMBLES, written

MELODY = ENSEMBLES["melody"]


def drawn_on(ink, draw):
    picture = Image.fromarray((255 * ink).astype(np.uint8))
    draw(ImageDraw.Draw(picture))
    return np.asarray(picture) / np.float32(255)


def spare_staff(words):
    line = tune(MELODY, (TUNE,))
    (staff,) = line.staves

    def draw(pen):
        left, right = staff.left.real * SPACE, staff.barlines[-1].real * SPACE
        for step in range(-2, 3):
            y = (staff.left.imag + step) * SPACE
            pen.line([(left, y), (right, y)], fill=255)
        pen.text((left + 200, staff.left.imag * SPACE), words, 255, font_size=44, anchor="lm")

    return drawn_on(0 * line.ink(SPACE), draw)


def test_a_title_and_chords_on_spare_staves_are_no_music():
    line = tune(MELODY, (TUNE,)).ink(SPACE)
    page = np.vstack([spare_staff("Autumn Waltz"), line, spare_staff("Am7      E7"), line])
    assert [len(system.barlines) for system in systems_of(page)] == [4, 4]


def test_a_margin_ruled_down_the_paper_joins_no_lines():
    ink = np.pad(np.vstack([tune(MELODY, (TUNE,)).ink(SPACE)] * 3), ((60, 60), (0, 0)))
    left = round(tune(MELODY, (TUNE,)).staves[0].left.real * SPACE)
    ink[:, left - 1 : left + 1] = 1
    assert [len(system.staves) for system in systems_of(ink)] == [1, 1, 1]


def test_a_last_ending_is_known_by_its_bracket():
    line = tune(MELODY, ("c5:2 d5 | c5:2 b4 | a4:2 g4 | g4:2 g4",))
    xs, top = line.staves[0].barlines.real * SPACE, (line.staves[0].left.imag - 5) * SPACE

    def draw(pen):
        for left, right, label in (xs[1], xs[2], "1."), (xs[2], xs[3], "Last"):
            corners = (left + 4, top + 28), (left + 4, top), (right - 4, top), (right - 4, top + 28)
            pen.line(corners, fill=255, width=2)
            pen.text((left + 14, top + 4), label, 255, font_size=26, stroke_width=0.5)

    score = read_score(scanned(drawn_on(line.ink(SPACE), draw)).gray, text=False)
    assert [bar.ending and bar.ending.numbers for bar in score.bars] == [None, None, (1,), (2,)]


@pytest.mark.parametrize("count", [8, 11, 17])
def test_a_multi_bar_rest_has_its_count(count):
    mei = written(MELODY, [["c5:1", "", "c5:1"]]).replace("<mRest/>", f'<multiRest num="{count}"/>')
    ink = Engraving(mei, breaks="none", header="none").ink(SPACE)
    assert len(read_score(scanned(ink).gray, text=False).bars) == count + 2
