"""Read crops that each hold one upright line, with our own recogniser and with PP-OCR."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from converter.runtime.arrays import Gray
from converter.runtime.parallel import each_at_once, in_batches
from converter.text.decoding import Slot, find_slots, slots_in
from converter.text.fractions import with_halves_read
from converter.text.model import BLANK
from converter.text.ppocr import open_ppocr
from converter.text.reading import Letter, Reading
from converter.text.scripts import (
    cyrillic_words,
    in_cyrillic,
    in_latin,
    page_evidence,
    split_words,
    without_ideographs,
)
from converter.text.technical import open_technical, run_technical
from converter.text.voting import Opinion, vote

UNREAD = "\N{REPLACEMENT CHARACTER}"
MAX_RUNNERS_UP = 5
MIN_RUNNER_UP = 0.002
# The powers to which our recogniser's chances and PP-OCR's are raised.
DRAFTED_WEIGHTS = 0.55, 0.55
TYPESET_WEIGHTS = 0.3, 0.8
LONE_WEIGHT = 0.9  # for ours, on words that it alone can read
# PP-OCR learnt from prose, and skips these signs or reads them as others, with confidence.
DRAFTING_SIGNS = frozenset(".Ø°±'\"µ\N{GREEK CAPITAL LETTER OMEGA}²³⁵")
PROSE_SIGNS = frozenset("'()_:;/&=")  # and ours has seen too few of these to rule them out
OUR_ABSTENTION, PPOCR_ABSTENTION = 0.04, 0.15
SURE_FRACTION = 0.7
SURE_FOREIGN, MIN_FOREIGN_LETTERS = 0.9, 2  # such a line is in a script that only PP-OCR knows
SETTLED = 0.97  # where ours is so sure of every slot, PP-OCR would add nothing
SETTLED_TAG, TAG = 0.85, re.compile(r"[A-Z]{0,3}\d{1,3}")  # it helps least with these


def glance(crops: Sequence[Gray]) -> list[Reading]:
    """What our recogniser alone reads, in about a tenth of the time."""
    return [reading_of(slots, None) for slots in _first_slots(crops)]


def read_lines(
    crops: Sequence[Gray],
    *,
    models: Path | None = None,
    alphabet: str | None = None,
    typeset: bool = True,
) -> list[Reading]:
    """Read dark lettering on light paper, at any size, with capitals about 0.6 of a crop's height.

    Give a page's crops together, since they show which script it is in. `models` is a folder that
    holds another PP-OCR recogniser. With an `alphabet`, a letter outside it becomes the likeliest
    one inside, or U+FFFD, with low confidence. PP-OCR has the louder voice on `typeset` words.
    """
    if not crops:
        return []
    ppocr = open_ppocr(models)
    known = ppocr.known if typeset else ppocr.known - DRAFTING_SIGNS
    firsts = in_batches(_first_slots, crops, lambda crop: crop.shape[1])
    page = page_evidence(firsts)

    def read(index: int) -> Reading:
        crop = crops[index]
        first = with_halves_read(firsts[index], crop, ppocr)
        favours_ppocr = typeset or models is not None
        asks = crop.size and (favours_ppocr or not _is_settled(first))
        second = find_slots(ppocr, crop) if asks else first
        weights = TYPESET_WEIGHTS if favours_ppocr else DRAFTED_WEIGHTS
        ours = Opinion(first, open_technical().known - PROSE_SIGNS, weights[0], OUR_ABSTENTION)
        foreign = [
            slot.chances[slot.best] for slot in second if slot.best not in open_technical().known
        ]
        if sum(chance > SURE_FOREIGN for chance in foreign) >= MIN_FOREIGN_LETTERS:
            return reading_of(second, alphabet)
        second = second if models else list(map(without_ideographs, second))
        theirs = Opinion(second, known, weights[1], PPOCR_ABSTENTION)
        return reading_of(agreed(ours, theirs, page, len(crop)), alphabet)

    return each_at_once(read, range(len(crops)))


def _is_settled(slots: list[Slot]) -> bool:
    least = SETTLED_TAG if TAG.fullmatch("".join(slot.best for slot in slots)) else SETTLED
    return bool(slots) and all(slot.chances[slot.best] >= least for slot in slots)


def _first_slots(crops: Sequence[Gray]) -> list[list[Slot]]:
    model, runs = open_technical(), iter(run_technical([crop for crop in crops if crop.size]))
    return [slots_in(model, crop, next(runs)) if crop.size else [] for crop in crops]


def agreed(ours: Opinion, theirs: Opinion, page: float, height: float) -> list[Slot]:
    """PP-OCR has no say on a word in a script, or with a fraction, that it was never taught."""
    words = split_words(ours.slots)
    stretches: list[tuple[tuple[bool, bool], list[Slot]]] = []
    for word, is_cyrillic in zip(words, cyrillic_words(words, page), strict=True):
        has_fraction = any(len(s.best) > 1 and s.chances[s.best] > SURE_FRACTION for s in word)
        kind = is_cyrillic, has_fraction or (is_cyrillic and "Ж" not in theirs.known)
        if stretches and stretches[-1][0] == kind:
            stretches[-1][1].extend(word)
        else:
            stretches.append((kind, list(word)))
    if not stretches:
        return vote(ours, theirs, height)
    borders = [(before[-1].x + after[0].x) / 2 for (_, before), (_, after) in pairwise(stretches)]
    settled: list[Slot] = []
    for index, ((is_cyrillic, is_alone), slots) in enumerate(stretches):
        first = replace(ours, slots=slots if is_cyrillic else list(map(in_latin, slots)))
        second = replace(theirs, slots=[s for s in theirs.slots if bisect(borders, s.x) == index])
        if is_alone:
            first = second = replace(first, weight=LONE_WEIGHT / 2)
        voted = vote(first, second, height)
        settled += in_cyrillic(voted) if is_cyrillic else voted
    return settled


def reading_of(slots: list[Slot], alphabet: str | None) -> Reading:
    letters: list[Letter] = []
    omitted = []
    for slot in slots:
        ranked = sorted(slot.chances.items(), key=lambda each: -each[1])
        if slot.best == BLANK:
            nothing, *nearly = ranked[: MAX_RUNNERS_UP + 1]
            omitted += [Letter(*best, slot.x, (nothing, *nearly[1:])) for best in nearly[:1]]
            continue
        if alphabet is not None:  # something is written here, so a blank may not take its place
            ranked = [each for each in ranked if each[0] in {*alphabet, " "}] or [(UNREAD, 0.0)]
        (text, confidence), *others = ranked
        if text == " " and (not letters or letters[-1].character == " "):
            continue
        if len(text) > 1 and letters and letters[-1].character.isdigit():  # 2 1/2, not 21/2
            letters.append(Letter(" ", 1.0, (letters[-1].x + slot.x) / 2))
        runners_up = tuple(each for each in others[:MAX_RUNNERS_UP] if each[1] >= MIN_RUNNER_UP)
        letters.append(Letter(text, min(confidence, 1.0), slot.x, runners_up))
    if letters and letters[-1].character == " ":
        letters.pop()
    return Reading(tuple(letters), tuple(omitted))
