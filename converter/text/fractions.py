"""A second look at a stacked fraction, whose digits are half as high as the rest of its row."""

import numpy as np

from converter.runtime.arrays import Gray
from converter.text.decoding import Slot, find_slots
from converter.text.model import Model

SURE = 0.9  # a fraction that needs no second look
HALF_WIDTH = 0.5  # of the crop's height
UNSEEN_CHANCE = 0.1  # a slanting or blotted fraction has halves that cannot be read


def with_halves_read(slots: list[Slot], crop: Gray, model: Model) -> list[Slot]:
    befores = ["", *(slot.best for slot in slots)]
    return [
        _reread(slot, before.isalpha(), crop, model) if len(slot.best) > 1 else slot
        for before, slot in zip(befores, slots, strict=False)
    ]


def _reread(slot: Slot, follows_letter: bool, crop: Gray, model: Model) -> Slot:
    """Its chances, multiplied by those of each numerator above and each denominator below."""
    fractions = {text: chance for text, chance in slot.chances.items() if len(text) > 1}
    if fractions[slot.best] >= SURE and not follows_letter:
        return slot
    reach = HALF_WIDTH * len(crop)
    halves = np.array_split(crop[:, max(round(slot.x - reach), 0) : round(slot.x + reach)], 2)
    seen = [find_slots(model, half) for half in halves]
    if follows_letter and not any(each.best.isdigit() for each in seen[0]):  # a subscript
        digits = {text: chance for text, chance in slot.chances.items() if text not in fractions}
        for text, chance in fractions.items():
            digits[text[-1]] = digits.get(text[-1], 0.0) + chance
        return Slot(slot.x, digits)
    weighed = {
        text: chance * float(np.prod(list(map(_chance_of, text.split("/"), seen))))
        for text, chance in fractions.items()
    }
    share = sum(fractions.values()) / sum(weighed.values())
    return Slot(slot.x, slot.chances | {text: share * each for text, each in weighed.items()})


def _chance_of(number: str, slots: list[Slot]) -> float:
    digits = [slot for slot in slots if slot.best.isdigit()]
    if len(digits) != len(number):
        return UNSEEN_CHANCE
    chances = [slot.chances.get(digit, 0.0) for digit, slot in zip(number, digits, strict=True)]
    return UNSEEN_CHANCE + float(np.prod(chances))
