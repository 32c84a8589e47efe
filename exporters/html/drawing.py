"""What the drawing viewer is given: see viewers/drawing/data.js. Places are the scan's pixels."""

import shlex
from collections.abc import Iterable, Iterator, Sequence

from exporters.html.data import Data
from exporters.html.places import Place, place_side, places_to_check
from exporters.html.sizes import describe, describe_annotation
from exporters.model.circuit import Circuit
from exporters.model.drawing import DEFAULT_PEN_MM, SYMBOL_LAYER, Drawing, Entity, Source
from exporters.model.ids import numbered
from exporters.model.outline import drawn_size, flatten, reach
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Arc, Circle, Ellipse, Fill, Point, Polyline, Shape, Text
from exporters.pictures import DrawingPictures, Tile
from exporters.typeface import CAP_HEIGHT, FAMILIES

TOLERANCE_PIXELS = 0.08


def drawing_data(
    drawing: Drawing,
    pictures: DrawingPictures | None,
    warnings: Sequence[str] = (),
    entities: list[Data] | None = None,
    scan_arguments: Sequence[str] = (),
) -> Data:
    """An editor that keeps each entity's data between corrections gives it as `entities`.

    It then gets no `drawnWidth`, which only the review page needs.
    """
    frame, source, drawn_width = ScanFrame.of(drawing), drawing.source, 0.0
    if entities is None:
        drawing = numbered(drawing)
        entities = [entity_data(entity, drawing, frame) for entity in drawing.entities]
        drawn_width, _ = drawn_size(entity.shape for entity in drawing.entities)
    return {
        "title": source.name if source else "Drawing",
        "warnings": list(warnings),
        "scanArguments": source and _scan_arguments(source, scan_arguments),
        "scanCorners": source.corners if source else (),
        "pixels": frame.pixels,
        "pixelsPerMm": frame.pixels_per_mm,
        "size": drawing.size,
        "scale": drawing.scale,
        "units": drawing.units,
        "drawnWidth": drawn_width,
        "face": {"families": FAMILIES, "capHeight": CAP_HEIGHT},
        "entities": entities,
        "hiddenLayers": drawing.hidden_layers,
        "annotations": list(_annotations(drawing)),
        "symbols": list(_symbols(drawing.circuit)) if drawing.circuit else [],
        "doubts": list(map(_place, places_to_check(drawing, pictures))),
        "placeSide": place_side(frame),
        "strayBoxes": pictures.stray_boxes if pictures else (),
        "bareRuns": list(map(_run, pictures.bare_runs)) if pictures else [],
        "chains": [(*chain.start, chain.codes) for chain in drawing.chains],
        "segments": [_run(segment.points) for segment in drawing.segments],
        "tiles": pictures
        and {
            "scan": _tiles(pictures.scan),
            "ink": _tiles(pictures.ink),
            "stray": _tiles(pictures.stray_ink),
        },
    }


def entity_data(entity: Entity, drawing: Drawing, frame: ScanFrame) -> Data:
    """An outline's pieces are given one by one, so that each can be pointed at and measured."""
    shape = entity.shape
    pieces: Iterable[Shape] = shape.pieces if isinstance(shape, Polyline) else [shape]
    return {
        "id": entity.id,
        "layer": SYMBOL_LAYER if entity.symbol else entity.layer,
        "pen": round((entity.width or DEFAULT_PEN_MM) * frame.pixels_per_mm, 1),
        "dashes": [round(length * frame.pixels_per_mm, 1) for length in entity.dashes],
        "colour": entity.colour,
        "text": shape.text if isinstance(shape, Text) else None,
        "runnersUp": entity.runners_up,
        "closed": isinstance(shape, Polyline) and shape.closed,
        "symbol": entity.symbol,
        "net": entity.net,
        "annotation": entity.annotation,
        "pieces": [(*describe(each, drawing.units), *_drawn(frame.shape(each))) for each in pieces],
    }


def _drawn(shape: Shape) -> tuple[list[list[float]], list[float] | None]:
    """Its runs, and its centre if it has one."""
    return _runs(shape), _run([shape.centre]) if isinstance(shape, Arc | Circle | Ellipse) else None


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


def _symbols(circuit: Circuit) -> Iterator[Data]:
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


def _annotations(drawing: Drawing) -> Iterator[Data]:
    for annotation, members in drawing.annotated:
        printed = " ".join(each.shape.text for each in members if isinstance(each.shape, Text))
        kind, size = describe_annotation(annotation, printed, drawing.units)
        yield {"id": annotation.id, "kind": kind, "size": size}


def _place(place: Place) -> Data:
    names = "id", "kind", "reason", "like", "box", "entities", "risk"
    return {name: getattr(place, name) for name in names} | {"runnersUp": place.runners_up}


def _scan_arguments(source: Source, given: Sequence[str]) -> str:
    path, *options = given or [source.name]
    page = ["--page", str(source.page)] if source.page > 1 else []
    return " ".join([_as_argument(path), *page, *options])


def _as_argument(name: str) -> str:
    """In double quotes where they will do, since Windows' own shell knows no others."""
    name = f"./{name}" if name.startswith("-") else name
    quoted = shlex.quote(name)
    return f'"{name}"' if quoted != name and not set(name) & set('"$`\\!%') else quoted


def _tiles(tiles: Iterable[Tile]) -> list[Data]:
    return [{"box": tile.box, "step": tile.step, "image": tile.image} for tile in tiles]


def _run(points: Iterable[Point]) -> list[float]:
    return [round(value, 1) for point in points for value in point]
