"""What writers take for granted, checked on documents that come from a file or a program.

Each check raises a ValueError that says what is wrong.
"""

import math
import re
from dataclasses import fields, is_dataclass
from itertools import pairwise

from exporters.model.annotations import Annotation, Dimension, Hatch, Leader
from exporters.model.circuit import Circuit
from exporters.model.drawing import Drawing, Entity
from exporters.model.score import Score
from exporters.model.score_checks import check_score
from exporters.model.shapes import Arc, Circle, Ellipse, Fill, Polyline, Shape, Spline, Text

MAX_LENGTH = 1e12  # millimetres; a map of the world at full size is 4e10 wide
MIN_LENGTH = 1e-9


def check_document(document: Drawing | Score) -> None:
    if isinstance(document, Score):
        check_score(document)
        return
    check_sheet(document)
    check_circuit(document)
    check_annotations(document)
    for index, entity in enumerate(document.entities):
        try:
            check_entity(entity)
        except ValueError as error:
            raise ValueError(f"entities[{index}]: {error}") from None


def check_numbers(value: object) -> None:
    """Through a whole document. The readers of files check each number as they parse it."""
    if isinstance(value, float):
        _require(abs(value) <= MAX_LENGTH, f"it holds the number {value}")
    elif isinstance(value, tuple | list):
        for item in value:
            check_numbers(item)
    elif is_dataclass(value):
        check_numbers([getattr(value, field.name) for field in fields(value)])


def check_sheet(drawing: Drawing) -> None:
    _require(min(drawing.size) >= MIN_LENGTH, "the sheet needs a width and a height above 0")
    _require(drawing.scale >= MIN_LENGTH, "the scale must be above 0")


def check_circuit(drawing: Drawing) -> None:
    circuit = drawing.circuit or Circuit((), ())
    names = {symbol.name for symbol in circuit.symbols}
    _require(len(names - {""}) == len(circuit.symbols), "each symbol needs a name of its own")
    named = {entity.symbol for entity in drawing.entities} - {""}
    _require(named <= names, "an entity names a missing symbol")
    pins = [(symbol.name, pin.name) for symbol in circuit.symbols for pin in symbol.pins]
    _require(len(set(pins)) == len(pins), "each pin of a symbol needs a name of its own")
    joined = [pin for net in circuit.nets for pin in net.pins]
    _require(sorted(joined) == sorted(pins), "the nets must list each pin once, and no other")
    nets = {net.name for net in circuit.nets}
    _require(len(nets) == len(circuit.nets), "each net needs a name of its own")


def check_annotations(drawing: Drawing) -> None:
    """Each on its own. One that no longer matches its members is no fault: it lapses."""
    ids = {annotation.id for annotation in drawing.annotations if annotation.id > 0}
    _require(len(ids) == len(drawing.annotations), "each annotation needs its own id above 0")
    for index, annotation in enumerate(drawing.annotations):
        try:
            _check_annotation(annotation)
        except ValueError as error:
            raise ValueError(f"annotations[{index}]: {error}") from None


def check_entity(entity: Entity) -> Entity:
    dashes = entity.dashes
    _require(entity.width >= 0, "a width cannot be negative")
    _require(bool(re.fullmatch("(#[0-9a-fA-F]{6})?", entity.colour)), "a colour is as #rrggbb")
    _require(
        not dashes or (len(dashes) % 2 == 0 and min(dashes) >= 0 and sum(dashes) >= MIN_LENGTH),
        "dashes are pairs of lengths, on and off",
    )
    _check_shape(entity.shape)
    return entity


def _check_annotation(annotation: Annotation) -> None:
    match annotation:
        case Dimension(kind=kind, tips=tips, vertex=vertex):
            _require(math.dist(*tips) >= MIN_LENGTH, "a dimension needs two different tips")
            _require((kind == "angle") == (vertex is not None), "an angle alone has a vertex")
            _require(vertex not in tips, "an angle's vertex cannot be one of its tips")
        case Leader(points=points):
            apart = all(math.dist(*pair) >= MIN_LENGTH for pair in pairwise(points))
            _require(len(points) > 1 and apart, "a leader needs two or more different points")
        case Hatch(outlines=outlines, families=families):
            _check_shape(Fill(outlines))
            spacing = min((family.spacing for family in families), default=0)
            _require(spacing >= MIN_LENGTH, "a hatch needs lines with a spacing above 0")
    if not isinstance(annotation, Hatch):
        _require(annotation.terminator_size >= 0, "a terminator's size cannot be negative")


def _check_shape(shape: Shape) -> None:
    match shape:
        case Arc(sweep=sweep):
            _require(MIN_LENGTH <= abs(sweep) < math.tau, "an arc sweeps part of one turn")
        case Circle(radius=radius):
            _require(radius > 0, "a radius must be above 0")
        case Ellipse(major=major, ratio=ratio, sweep=sweep):
            _require(math.hypot(*major) >= MIN_LENGTH, "an ellipse needs a long axis")
            _require(MIN_LENGTH <= ratio <= 1, "an ellipse's ratio is above 0 and at most 1")
            _require(0 < sweep < math.tau or shape.closed, "an ellipse sweeps up to one turn")
        case Spline(controls):
            _require(len(controls) > 1 and len(controls) % 3 == 1, "a spline has 3n + 1 controls")
        case Polyline(pieces):
            _require(bool(pieces), "a polyline needs a piece")
            meet = all(one.end == other.start for one, other in pairwise(pieces))
            _require(meet, "each piece of a polyline starts where the one before it ends")
            for piece in pieces:
                _check_shape(piece)
        case Fill(outlines):
            _require(bool(outlines), "a fill needs an outline")
            for outline in outlines:
                _check_shape(outline)
                _require(isinstance(outline, Circle) or outline.closed, "a fill must be closed")
        case Text(height=height, width=width):
            _require(height >= MIN_LENGTH and width >= 0, "text needs a height above 0")


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise ValueError(otherwise)
