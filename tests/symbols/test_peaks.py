import numpy as np
import pytest

from converter.symbols.peaks import Peaks, to_candidates
from converter.symbols.vocabulary import Attribute, Vocabulary

VOCABULARY = Vocabulary(
    {"shapes": ("ring", "disc"), "specks": ("dot",)},
    {"size": Attribute(("small", "large"), ("disc",))},
    (),
)


def peak(x, y, classes, family=0, strength=0.9, size=(0.5, 0.5)):
    """`classes` are the chances of a ring, a disc, a dot and nothing."""
    fields = (x, y), (x - 6, y - 5, x + 6, y + 5), np.log(np.array([*classes, *size]) + 1e-9)
    return Peaks(np.array([family]), np.float32([strength]), *(np.float32([f]) for f in fields))


def candidates(*peaks):
    return to_candidates(Peaks.joined(peaks), VOCABULARY)


def test_a_runner_up_is_kept_with_its_attributes():
    (found,) = candidates(peak(20, 20, (0.7, 0.3, 0, 0), size=(0.1, 0.9)))
    assert list(found.kinds) == ["ring", "disc"]
    assert found.kinds["disc"] == pytest.approx(0.3)
    assert found.best("size") == "large"


def test_of_two_peaks_on_one_symbol_the_stronger_stays():
    ring = (1, 0, 0, 0)
    (found,) = candidates(peak(20, 20, ring, strength=0.5), peak(23, 21, ring))
    assert (found.x, found.y) == (23, 21)


def test_touching_symbols_and_other_families_stay_apart():
    ring = (1, 0, 0, 0)
    found = candidates(peak(20, 30, ring), peak(20, 20, ring), peak(21, 20, (0, 0, 1, 0), family=1))
    assert [(c.kind, c.y) for c in found] == [("ring", 20), ("ring", 30), ("dot", 20)]


def test_a_peak_read_as_nothing_is_dropped():
    assert candidates(peak(20, 20, (0.001, 0, 0, 0.999))) == ()


def test_a_vocabulary_survives_json_and_a_later_format_is_refused():
    assert Vocabulary.from_json(VOCABULARY.to_json()) == VOCABULARY
    with pytest.raises(ValueError, match="format 2"):
        Vocabulary.from_json(VOCABULARY.to_json().replace('"version": 1', '"version": 2'))
