"""Read strips with our recogniser of scores. PP-OCR, which is slow, sees only the unsure words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.geometry.boxes import Box
from converter.geometry.warp import Warp
from converter.music.words.rows import Row
from converter.music.words.strips import Strip, cut_box
from converter.music.words.text_layer import LayerWord, layer_reading
from converter.runtime.arrays import Gray, Mask
from converter.runtime.parallel import each_at_once
from converter.text import Reading
from converter.text.decoding import Slot, find_slots
from converter.text.model import Model
from converter.text.ppocr import open_ppocr
from converter.text.recogniser import agreed, reading_of
from converter.text.scripts import cyrillic_words, page_evidence, split_words, without_ideographs
from converter.text.technical import open_own, open_technical
from converter.text.voting import Opinion, vote

WEIGHTS = Path(__file__).with_name("words.onnx")
SETTLED = 0.98  # where ours is so sure of every letter of a word, PP-OCR would add nothing
SECOND_LOOK_STRETCH = 1.25
CHORD_STRETCH = 1.3  # raised figures are narrow, and would crowd into too few steps
# The powers to which our recogniser's chances and the other reader's are raised.
WORD_WEIGHTS, CHORD_WEIGHTS = (0.55, 0.55), (0.7, 0.45)
CYRILLIC_WEIGHTS = 0.85, 0.25
OUR_ABSTENTION, PPOCR_ABSTENTION = 0.04, 0.15
CHORD_SIGNS = frozenset("△ø°b#-+♮\\")  # PP-OCR skips these, or reads them as others
CYRILLIC_ROW_EVIDENCE = 4.0  # a syllable has too few letters to tell its script
SURE_FOREIGN, MIN_FOREIGN_LETTERS = 0.9, 2  # such a line is in a script that only PP-OCR knows


@dataclass(frozen=True)
class RowReader:
    """Reads what stands in places of one page."""

    scan: Gray
    warp: Warp
    layer: Sequence[LayerWord] = ()
    models: Path | None = None  # a folder with another PP-OCR recogniser, which sees every word

    def read(
        self, rows: Sequence[Row], strips: Sequence[Strip], chords: bool = False
    ) -> list[Reading]:
        """Give a page's rows together, since they show which script it is in."""
        known = [layer_reading(self.layer, *each) for each in zip(rows, strips, strict=True)]
        unknown = [strip.gray for strip, own in zip(strips, known, strict=True) if not own]
        recognised = iter(_read(unknown, self.models, chords))
        return [own or next(recognised) for own in known]

    def glance_at(self, box: Box) -> Reading:
        """At a few capitals or digits, which fill the box."""
        return glance([cut_box(self.scan, self.warp, box)])[0]


def glance(strips: Sequence[Gray]) -> list[Reading]:
    """What our recogniser alone reads."""
    return [reading_of(slots, None) for slots in _own_slots(strips)]


def _read(strips: Sequence[Gray], models: Path | None, chords: bool) -> list[Reading]:
    firsts = _own_slots(strips, CHORD_STRETCH if chords else 1.0)
    page = page_evidence(firsts)
    weights, stretch = (CHORD_WEIGHTS, CHORD_STRETCH) if chords else (WORD_WEIGHTS, 1.0)

    def read(index: int) -> Reading:
        strip, first = strips[index], firsts[index]
        is_cyrillic = min(page, page_evidence([first])) > 0
        script = CYRILLIC_ROW_EVIDENCE if is_cyrillic else page
        if is_cyrillic:  # PP-OCR knows none, but the recogniser of drawings does
            drafted = _slots(open_technical(), strip, SECOND_LOOK_STRETCH)
            first = vote(
                Opinion(first, _ours().known, CYRILLIC_WEIGHTS[0], OUR_ABSTENTION),
                Opinion(drafted, open_technical().known, CYRILLIC_WEIGHTS[1], PPOCR_ABSTENTION),
                len(strip),
            )
        whole = np.ones(strip.shape[1], np.bool_)
        unsure = whole if models else _unsure_columns(first, strip.shape[1], script)
        second, known = first, _ours().known
        if unsure.any():
            ppocr = open_ppocr(models)
            second, known = _ppocr_slots(ppocr, strip, unsure, stretch), ppocr.known
            if not chords and _is_foreign(second):
                return reading_of(
                    second if models else _ppocr_slots(ppocr, strip, whole, stretch), None
                )
            second = second if models else list(map(without_ideographs, second))
            inner = ndimage.binary_erosion(unsure, iterations=2, border_value=1)
            second += [slot for slot in first if not inner[int(slot.x)]]
            second = _spaced_once(second)
        ours = Opinion(first, _ours().known, weights[0], OUR_ABSTENTION)
        theirs = Opinion(
            second, known - CHORD_SIGNS if chords else known, weights[1], PPOCR_ABSTENTION
        )
        return reading_of(agreed(ours, theirs, script, len(strip)), None)

    return each_at_once(read, range(len(strips)))


def _ours() -> Model:
    return open_own(WEIGHTS, squeeze=1.0)


def _own_slots(strips: Sequence[Gray], stretch: float = 1.0) -> list[list[Slot]]:
    return [_slots(_ours(), strip, stretch) if strip.size else [] for strip in strips]


def _slots(model: Model, strip: Gray, stretch: float) -> list[Slot]:
    size = max(round(strip.shape[1] * stretch), 1), len(strip)
    stretched = np.asarray(Image.fromarray(strip).resize(size, Image.Resampling.BILINEAR))
    return [replace(s, x=s.x * strip.shape[1] / size[0]) for s in find_slots(model, stretched)]


def _unsure_columns(slots: list[Slot], columns: int, page: float) -> Mask:
    """Those of the words on which PP-OCR may help. It knows no Cyrillic."""
    words = split_words(slots)
    unsure = np.full(columns, not words)
    spaces = [0, *(round(word[0].x) for word in words if word[0].best == " "), columns]
    for word, is_cyrillic in zip(words, cyrillic_words(words, page), strict=True):
        is_settled = all(slot.chances[slot.best] >= SETTLED for slot in word)
        if not (is_settled or is_cyrillic or (word[0].best == " " and page > 0)):
            left = max(x for x in spaces if x < word[0].x - 1 or not x)
            unsure[left : min(x for x in spaces if x > word[-1].x + 1 or x == columns)] = True
    return unsure


def _ppocr_slots(ppocr: Model, strip: Gray, chosen: Mask, stretch: float) -> list[Slot]:
    columns = np.flatnonzero(chosen)
    slots = _slots(ppocr, strip[:, columns], stretch)
    return [replace(slot, x=float(columns[int(slot.x)])) for slot in slots]


def _spaced_once(slots: list[Slot]) -> list[Slot]:
    ordered = sorted(slots, key=lambda slot: slot.x)
    later = (slot for before, slot in pairwise(ordered) if not before.best == slot.best == " ")
    return [*ordered[:1], *later]


def _is_foreign(slots: list[Slot]) -> bool:
    foreign = (slot.chances[slot.best] for slot in slots if slot.best not in _ours().known)
    return sum(chance > SURE_FOREIGN for chance in foreign) >= MIN_FOREIGN_LETTERS
