import shutil

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from converter.text import read_lines
from converter.text.ppocr import _recogniser_in, _shipped_folder
from exporters import UsageError
from tools.synth.render import bundled_font

FONT = ImageFont.truetype(bundled_font(), 40)
MARGIN = 10


def printed(text):
    image = Image.new("L", (round(FONT.getlength(text)) + 2 * MARGIN, 50), 255)
    ImageDraw.Draw(image).text((MARGIN, 39), text, 0, FONT, anchor="ls")
    return np.asarray(image)


@pytest.mark.parametrize("text", ["Allegro moderato", "20 ±0.1", "45°", "10µF", "Küche", "7"])
def test_a_line_is_read_with_its_signs_and_accents(text):
    (reading,) = read_lines([printed(text)])
    assert reading.text == text
    assert reading.confidence > 0.6


def test_letters_know_where_they_are():
    text = "Glo ri a"
    (reading,) = read_lines([printed(text)])
    assert [word.text for word in reading.words] == text.split()
    for index, letter in enumerate(reading.letters):
        middle = MARGIN + (FONT.getlength(text[:index]) + FONT.getlength(text[: index + 1])) / 2
        assert letter.x == pytest.approx(middle, abs=12)


def test_a_letter_outside_the_alphabet_is_unsure_and_not_dropped():
    (reading,) = read_lines([printed("12K4")], alphabet="0123456789")
    assert [letter.confidence > 0.5 for letter in reading.letters] == [True, True, False, True]


def test_blank_and_empty_crops_read_as_nothing():
    crops = [np.full(shape, 255, np.uint8) for shape in [(40, 200), (0, 0), (300, 1)]]
    assert all(reading.confidence < 0.5 for reading in read_lines(crops))


def test_a_folder_of_other_models_is_used(tmp_path):
    shutil.copy(_recogniser_in(_shipped_folder()), tmp_path / "mine.onnx")
    assert read_lines([printed("R12")], models=tmp_path)[0].text == "R12"


@pytest.mark.parametrize(
    ("files", "cause"),
    [([], "holds no text"), (["rec.onnx"], "is not a text"), (["a.onnx", "b.onnx"], "holds 2")],
)
def test_a_wrong_folder_of_models_is_explained(tmp_path, files, cause):
    for name in files:
        (tmp_path / name).write_text("not a model")
    with pytest.raises(UsageError, match=cause):
        read_lines([printed("R12")], models=tmp_path)


@pytest.mark.parametrize("typeset", [True, False])
def test_cyrillic_is_read_and_its_page_settles_the_words_that_look_latin(typeset):
    texts = ["Общий вид", "Примечание", "СЕКТОР", "C12", "Bearing"]  # noqa: RUF001
    readings = read_lines(list(map(printed, texts)), typeset=typeset)
    assert [reading.text for reading in readings] == texts


def test_words_that_look_cyrillic_stay_latin_on_a_latin_page():
    texts = ["TOP", "Bearing", "A-A"]
    assert [reading.text for reading in read_lines(list(map(printed, texts)))] == texts


@pytest.mark.parametrize(("above", "below"), [("1", "2"), ("3", "4"), ("5", "16")])
def test_a_stacked_fraction_is_set_in_line(above, below):
    image, small = Image.new("L", (116, 60), 255), ImageFont.truetype(bundled_font(), 26)
    pen = ImageDraw.Draw(image)
    pen.text((12, 45), "2", 0, FONT, anchor="ls")
    pen.text((60, 26), above, 0, small, anchor="ms")
    pen.text((60, 54), below, 0, small, anchor="ms")
    pen.line((44, 30, 76, 30), 0, 2)
    pen.text((82, 45), '"', 0, FONT, anchor="ls")
    assert read_lines([np.asarray(image)], typeset=False)[0].text == f'2 {above}/{below}"'
