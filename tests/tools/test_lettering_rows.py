from random import Random

import pytest

from converter.text import glance
from converter.text.technical import SQUEEZE, open_technical

cv2 = pytest.importorskip("cv2")
pytest.importorskip("fontTools")

from tools.synth.lettering.alphabet import CHARACTERS, spelt  # noqa: E402
from tools.synth.lettering.rows import make_row  # noqa: E402


def test_the_shipped_recogniser_has_the_alphabet_that_training_would_give_it():
    assert open_technical().listed == ("", *map(spelt, CHARACTERS))


def test_generated_rows_follow_their_seed_and_mostly_say_what_their_labels_do():
    try:
        rows = [make_row(Random(seed)) for seed in range(40)]
    except FileNotFoundError as error:
        pytest.skip(f"a font or a word list is not installed: {error}")
    assert (make_row(Random(7)).gray == rows[7].gray).all()
    readings = glance([cv2.resize(row.gray, None, fx=1 / SQUEEZE, fy=1) for row in rows])
    right = [reading.text == row.text for row, reading in zip(rows, readings, strict=True)]
    assert sum(right) > len(rows) / 3
