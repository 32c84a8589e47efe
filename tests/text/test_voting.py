import numpy as np
import pytest

from converter.text.decoding import Slot, find_slots
from converter.text.model import Model
from converter.text.voting import Opinion, vote

KNOWN = frozenset(["", *"0123456789.B"])


def opinion(*letters, known=KNOWN):
    slots = [Slot(x, {character: chance, "": 1 - chance}) for x, character, chance in letters]
    return Opinion(slots, known, weight=0.55, abstention=0.15)


def test_readers_that_agree_are_sure():
    (slot,) = vote(opinion((10, "8", 0.95)), opinion((14, "8", 0.95)), 48)
    assert slot.chances["8"] > 0.95


def test_sure_readers_that_differ_leave_both_readings_unsure():
    (slot,) = vote(opinion((10, "8", 1.0)), opinion((14, "B", 1.0)), 48)
    assert slot.chances["8"] == pytest.approx(0.5, abs=0.05) == slot.chances["B"]


@pytest.mark.parametrize(
    ("known", "least", "most"), [(KNOWN, 0.4, 0.6), (KNOWN - {"."}, 0.8, 0.95)]
)
def test_a_point_that_one_reader_skips_is_kept_in_its_place_and_doubted(known, least, most):
    ours = opinion((10, "2", 1.0), (25, ".", 1.0), (40, "5", 1.0))
    first, point, last = vote(ours, opinion((12, "2", 1.0), (38, "5", 1.0), known=known), 48)
    assert (first.best, last.best) == ("2", "5")
    assert least < point.chances["."] < most


def test_a_blank_parts_a_double_letter_and_a_letter_spread_over_steps_is_one():
    ones = np.array([0.9, 0.1, 0.9, 0, 0, 0.45, 0.45, 0], np.float32)
    model = Model(lambda _: np.column_stack([1 - ones, ones]), ("", "1"))
    assert [slot.best for slot in find_slots(model, np.zeros((8, 80), np.uint8))] == ["1"] * 3
