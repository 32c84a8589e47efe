"""What the drawing page's scripts are given. Places are in the scan's pixels."""

import shlex
from collections.abc import Iterable, Iterator
from typing import Any

from exporters.html.sizes import describe
from exporters.model.circuit import Circuit
from exporters.model.drawing import DEFAULT_PEN_MM, SYMBOL_LAYER, Drawing, Entity, Rect
from exporters.model.outline import drawn_size, flatten, reach
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Fill, Point, Polyline, Shape, Text
from exporters.pictures import DrawingPictures, Tile
from exporters.typeface import CAP_HEIGHT, FAMILIES

TOLERANCE_PIXELS = 0.08
DOUBT_REACH_MM = 3.0  # on paper, around a doubt that is only a point


def drawing_data(drawing: Drawing, pictures: DrawingPictures | None) -> dict[str, Any]:
    frame, source = ScanFrame.of(drawing), drawing.source
    return {
        "title": source.name if source else "Drawing",
        "scan": source and {"argument": _as_argument(source.name), "page": source.page},
        "pixels": frame.pixels,
        "pixelsPerMm": frame.pixels_per_mm,
        "size": drawing.size,
        "scale": drawing.scale,
        "units": drawing.units,
        "drawnWidth": drawn_size(entity.shape for entity in drawing.entities)[0],
        "face": {"families": FAMILIES, "capHeight": CAP_HEIGHT},
        "entities": [_entity(entity, drawing, frame) for entity in drawing.entities],
        "symbols": list(_symbols(drawing.circuit)) if drawing.circuit else [],
        "doubts": list(_doubts(drawing, pictures, frame)),
        "chains": [(*chain.start, chain.codes) for chain in drawing.chains],
        "segments": [_run(segment.points) for segment in drawing.segments],
        "tiles": pictures
        and {
            "scan": _tiles(pictures.scan),
            "ink": _tiles(pictures.ink),
            "stray": _tiles(pictures.stray_ink),
        },
    }


def _entity(entity: Entity, drawing: Drawing, frame: ScanFrame) -> dict[str, Any]:
    """An outline's pieces are given one by one, so that each can be pointed at and measured."""
    shape = entity.shape
    pieces: Iterable[Shape] = shape.pieces if isinstance(shape, Polyline) else [shape]
    return {
        "layer": SYMBOL_LAYER if entity.symbol else entity.layer,
        "pen": round((entity.width or DEFAULT_PEN_MM) * frame.pixels_per_mm, 1),
        "dashes": [round(length * frame.pixels_per_mm, 1) for length in entity.dashes],
        "text": shape.text if isinstance(shape, Text) else None,
        "closed": isinstance(shape, Polyline) and shape.closed,
        "symbol": entity.symbol,
        "net": entity.net,
        "pieces": [(*describe(each, drawing.units), _runs(frame.shape(each))) for each in pieces],
    }


def _runs(shape: Shape) -> list[list[float]]:
    match shape:
        case Fill(outlines):
            return [_run(flatten(outline, TOLERANCE_PIXELS)) for outline in outlines]
        case Text():
            # With y down, `reach` puts the letters' tops on the wrong side of the baseline.
            start, top, end, _ = (complex(*point) for point in reach(shape, TOLERANCE_PIXELS))
            corners = start, end, end + start - top, 2 * start - top, start
            return [_run((corner.real, corner.imag) for corner in corners)]
        case _:
            return [_run(reach(shape, TOLERANCE_PIXELS))]


def _symbols(circuit: Circuit) -> Iterator[dict[str, Any]]:
    nets = circuit.net_names()
    for symbol in circuit.symbols:
        yield {
            "name": symbol.name,
            "kind": symbol.kind.replace("_", " "),
            "value": symbol.value,
            "confidence": symbol.confidence,
            "box": symbol.box,
            "pins": [(pin.name, nets[symbol.name, pin.name]) for pin in symbol.pins],
        }


def _doubts(
    drawing: Drawing, pictures: DrawingPictures | None, frame: ScanFrame
) -> Iterator[dict[str, Any]]:
    side = round(2 * DOUBT_REACH_MM * frame.pixels_per_mm)
    for doubt in drawing.doubts:
        left, top = (round(value - side / 2) for value in frame.point(doubt.at))
        yield {"kind": "reading", "reason": doubt.reason, "box": (left, top, side, side)}
    if pictures:
        for box in pictures.stray_boxes:
            yield {"kind": "stray", "reason": "ink that no entity explains", "box": box}
        for run in pictures.bare_runs:
            reason = "an entity with no ink under it"
            yield {"kind": "bare", "reason": reason, "box": _box_of(run), "run": _run(run)}


def _as_argument(name: str) -> str:
    """In double quotes where they will do, since Windows' own shell knows no others."""
    name = f"./{name}" if name.startswith("-") else name
    quoted = shlex.quote(name)
    return f'"{name}"' if quoted != name and not set(name) & set('"$`\\!%') else quoted


def _box_of(points: Iterable[Point]) -> Rect:
    xs, ys = zip(*((round(x), round(y)) for x, y in points), strict=True)
    return min(xs), min(ys), max(xs) - min(xs) + 1, max(ys) - min(ys) + 1


def _tiles(tiles: Iterable[Tile]) -> list[dict[str, Any]]:
    return [{"box": tile.box, "step": tile.step, "image": tile.image} for tile in tiles]


def _run(points: Iterable[Point]) -> list[float]:
    return [round(value, 1) for point in points for value in point]
