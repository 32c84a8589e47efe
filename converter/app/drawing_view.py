"""What the drawing editor is given: the viewer's data, and the queue of doubts."""

from collections.abc import Iterator, Sequence
from typing import Any

from converter.app.changes import View
from exporters.html.data import Data
from exporters.html.drawing import drawing_data, entity_data
from exporters.json.codec import codec_for
from exporters.model.annotations import Dimension
from exporters.model.drawing import Drawing, Entity
from exporters.model.drawing_corrections import Accept, DrawingCorrection, SetSymbol, SetText
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Text
from exporters.pictures import DrawingPictures

_encoded = codec_for(DrawingCorrection).encode


class DrawingView:
    """An entity that is the same object as last time keeps its data, which is most of the work."""

    def __init__(self, pictures: DrawingPictures | None) -> None:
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
        accepted = {id for each in corrections if isinstance(each, Accept) for id in each.doubts}
        places = [place for place in view["doubts"] if place["id"] not in accepted]
        return view | {
            "doubts": places,
            "queue": [self._item(place) for place in places],
            "toDrawing": _to_drawing(frame),
            "tips": {
                each.id: each.tips
                for each in drawing.annotations
                if isinstance(each, Dimension) and each.kind != "angle"
            },
        }

    def _item(self, place: Data) -> Data:
        accept = [_encoded(Accept((place["id"],)))]
        item: Data = place | {"id": str(place["id"]), "accept": accept, "choices": []}
        about = [self._drawn[each][0] for each in place["entities"]]
        if not about:
            return item
        item["choices"] = [
            {"label": label, "corrections": [_encoded(correction), *accept]}
            for label, correction in _other_readings(about[0], place["runnersUp"])
        ]
        if isinstance(label := about[0].shape, Text):
            typing = _encoded(SetText(about[0].id, ""))
            item["typed"] = {
                "label": "Text",
                "value": label.text,
                "correction": typing,
                "field": "text",
            }
        return item


def _other_readings(entity: Entity, runners_up: Sequence[str]) -> Iterator[tuple[str, Any]]:
    if isinstance(entity.shape, Text):
        others = (text for text in runners_up or entity.runners_up if text != entity.shape.text)
        yield from ((text, SetText(entity.id, text)) for text in others)
    elif entity.symbol:
        for kind in runners_up:
            yield kind.replace("_", " ").capitalize(), SetSymbol(entity.symbol, kind=kind)


def _to_drawing(frame: ScanFrame) -> list[float]:
    """From the scan's pixels to millimetres, as the six numbers of a canvas's transform."""
    factor = 1 / frame.factor
    origin = -frame.offset * factor
    return [factor.real, -factor.imag, -factor.imag, -factor.real, origin.real, -origin.imag]
