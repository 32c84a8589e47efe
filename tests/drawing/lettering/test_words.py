import numpy as np

from converter.drawing.ink.layers import TextRow
from converter.drawing.lettering.crops import along_row
from converter.drawing.lettering.patches import Blot
from converter.drawing.lettering.words import find_words
from converter.text import Letter, Reading


def test_a_word_takes_its_letters_and_leaves_the_frame_that_was_taken_for_lettering():
    row = TextRow(20 + 50j, 120 + 50j, 20, 1.0)
    bars = [Blot(x + 1j * np.arange(40, 61), True, True) for x in range(30, 120, 20)]
    across, down = np.arange(15, 126), 1j * np.arange(35, 66)
    frame = Blot(np.r_[across + 35j, across + 65j, 15 + down, 125 + down], True, True)
    columns = (np.arange(0.5, 5) - along_row(0)) / (along_row(1) - along_row(0))
    reading = Reading(tuple(Letter("I", 1.0, column) for column in columns))
    words = find_words(row, [frame, *bars], reading, np.zeros(0))
    taken = np.concatenate([word.ink for word in words])
    assert set(taken) == {pixel for bar in bars for pixel in bar.pixels}
