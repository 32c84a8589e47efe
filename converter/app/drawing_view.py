"""What the drawing editor is given: the viewer's data, and the queue of doubts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress, takewhile

import numpy as np

from converter.app.changes import View
from converter.conversion.true_size import SAME_SCALE_SHARE, UNIT_NAMES, ratio
from converter.drawing.annotations.scale import sheet_scale
from converter.drawing.lettering.unread import UNREAD_LAYER
from exporters.html.data import Data
from exporters.html.drawing import drawing_data, entity_data
from exporters.json.codec import codec_for
from exporters.model import drawing_corrections as said
from exporters.model.annotations import Dimension
from exporters.model.circuit import Symbol
from exporters.model.drawing import Drawing, Entity, Rect
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Text
from exporters.pictures import DrawingPictures

SCALE_PLACE = 0  # the id of the question about the sheet's scale; no doubt has it
SHORT_ROW_LETTERS = 24
SIGNS = {"text": "°Ø±", "value": "µΩ"}  # that keyboards lack

_encoded = codec_for(said.DrawingCorrection).encode


class DrawingView:
    """An entity that is the same object as last time keeps its data, which is most of the work."""

    def __init__(self, original: Drawing, pictures: DrawingPictures | None) -> None:
        self._suggested, self._first_scale = sheet_scale(original), original.scale
        self._pictures = pictures
        self._drawn: dict[int, tuple[Entity, Data]] = {}

    def __call__(self, drawing: Drawing, corrections: Sequence[object]) -> View:
        frame, before = ScanFrame.of(drawing), self._drawn
        self._drawn = {
            entity.id: known
            if (known := before.get(entity.id)) and known[0] is entity
            else (entity, entity_data(entity, drawing, frame))
            for entity in drawing.entities
        }
        view = drawing_data(drawing, self._pictures, entities=[d for _, d in self._drawn.values()])
        # Places that come from comparing with the scan are no part of the drawing.
        accepted = {
            id for each in corrections if isinstance(each, said.Accept) for id in each.doubts
        }
        places = [place for place in view["doubts"] if place["id"] not in accepted]
        dealt_with = [place["box"] for place in view["doubts"] if place["id"] in accepted]
        symbols = drawing.circuit.symbols if drawing.circuit else ()
        at = {symbol.at: symbol for symbol in symbols}
        parts = {doubt.id: at[doubt.at] for doubt in drawing.doubts if doubt.at in at}
        queue = [self._item(place, parts.get(place["id"])) for place in places]
        if SCALE_PLACE not in accepted and drawing.scale == self._first_scale:
            queue[:0] = self._scale_items(drawing.scale, frame)
        return view | {
            "doubts": places,
            "strayBoxes": _outside(view["strayBoxes"], dealt_with),
            "bareRuns": _outside(view["bareRuns"], dealt_with),
            "queue": queue,
            "isResized": drawing.scale != self._first_scale,
            "toDrawing": _to_drawing(frame),
            "tips": {
                each.id: each.tips
                for each in drawing.annotations
                if isinstance(each, Dimension) and each.kind != "angle"
            },
        }

    def _item(self, place: Data, part: Symbol | None) -> Data:
        """Its other readings are a label's, or else a part's kinds, or what strokes may say."""
        readings = place["runnersUp"]
        first = next((self._drawn[each][0] for each in place["entities"]), None)
        if first and isinstance(label := first.shape, Text):
            others = (text for text in readings or first.runners_up if text != label.text)
            typing = said.SetText(first.id, "")
            choices = {_unlike(label.text, text): replace(typing, text=text) for text in others}
            return _item(place, choices, _typed("Text", label.text, typing, "text"))
        if part:
            kinds = {_spelt(kind): said.SetSymbol(part.name, kind=kind) for kind in readings}
            typed = _typed("Value", part.value, said.SetSymbol(part.name), "value")
            return _item(place, kinds, typed) | {"where": f"{part.name}, {_spelt(part.kind)}"}
        if first and (readings or first.layer == UNREAD_LAYER):
            making = said.MakeText(place["entities"], "")
            guesses = {text: replace(making, text=text) for text in readings}
            return _item(place, guesses, _typed("Text", "", making, "text"))
        return _item(place, {})

    def _scale_items(self, scale: float, frame: ScanFrame) -> list[Data]:
        found = self._suggested
        if not found or math.isclose(found.scale, scale, rel_tol=SAME_SCALE_SHARE):
            return []
        reason = (
            f"{found.agreeing} of {found.witnesses} dimensions, in {UNIT_NAMES[found.unit]}, "
            f"suggest a scale of {ratio(found.scale)} instead of {ratio(scale)}"
        )
        place = {"id": SCALE_PLACE, "kind": "scale", "reason": reason, "like": "scale"}
        place |= {"box": (0, 0, *frame.pixels), "entities": ()}
        resize = said.SetTrueSize((0, 0), (100 * scale, 0), 100 * found.scale)
        keep = _item(place, {})
        kept = {"label": f"Keep {ratio(scale)}", "corrections": keep["accept"]}
        accept = [_encoded(resize), *keep["accept"]]
        words = f"Make it {ratio(found.scale)}"
        return [keep | {"accept": accept, "acceptWords": words, "choices": [kept]}]


def _item(
    place: Data, choices: Mapping[str, said.DrawingCorrection], typed: Data | None = None
) -> Data:
    accept = _encoded(said.Accept((place["id"],)))
    offered = [
        {"label": label, "corrections": [_encoded(each), accept]} for label, each in choices.items()
    ]
    return place | {"id": str(place["id"]), "accept": [accept], "choices": offered, "typed": typed}


def _unlike(reading: str, other: str) -> str:
    """Of a long row, only the words in which the other reading differs, with their neighbours."""
    if len(other) <= SHORT_ROW_LETTERS:
        return other
    old, new = reading.split(), other.split()
    first = max(_shared_start(old, new) - 1, 0)
    stop = len(new) - max(_shared_start(old[::-1], new[::-1]) - 1, 0)
    return "… " * (first > 0) + " ".join(new[first:stop]) + " …" * (stop < len(new))


def _shared_start(one: Sequence[str], other: Sequence[str]) -> int:
    return sum(takewhile(bool, map(str.__eq__, one, other)))


def _typed(label: str, value: str, correction: said.DrawingCorrection, field: str) -> Data:
    typed = {"label": label, "value": value, "correction": _encoded(correction), "field": field}
    return typed | {"signs": SIGNS[field]}


def _outside(marks: Sequence[Sequence[float]], boxes: Sequence[Rect]) -> list[Sequence[float]]:
    """The boxes or runs that start in none of these boxes."""
    starts = np.array([mark[:2] for mark in marks]).reshape(-1, 1, 2)
    corners, sizes = np.hsplit(np.array(boxes).reshape(-1, 4), 2)
    is_within = ((starts >= corners - 1) & (starts <= corners + sizes)).all(axis=2).any(axis=1)
    return list(compress(marks, ~is_within))


def _spelt(kind: str) -> str:
    return kind.replace("_", " ")


def _to_drawing(frame: ScanFrame) -> list[float]:
    """From the scan's pixels to millimetres, as the six numbers of a canvas's transform."""
    factor = 1 / frame.factor
    origin = -frame.offset * factor
    return [factor.real, -factor.imag, -factor.imag, -factor.real, origin.real, -origin.imag]
