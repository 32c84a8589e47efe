"""Read the statements that make a named segment a dimension, a leader or a hatch."""

import math
from dataclasses import replace
from typing import TypeVar, get_args

from exporters.model.annotations import (
    DIMENSION_LAYER,
    HATCH_LAYER,
    Annotation,
    Dimension,
    DimensionKind,
    Hatch,
    HatchFamily,
    Leader,
    Terminator,
    bound,
)
from exporters.model.drawing import Entity
from exporters.model.shapes import Fill, Shape

ANNOTATION_STATEMENTS = ("DIMENSION", "LEADER", "TERMINATOR", "HATCH")
KINDS: tuple[DimensionKind, ...] = get_args(DimensionKind)
TERMINATORS: tuple[Terminator, ...] = get_args(Terminator)

Choice = TypeVar("Choice", bound=str)


class AnnotationReader:
    """A ValueError says what is wrong with a statement."""

    def __init__(self) -> None:
        self.annotations: list[Annotation] = []
        self._open: Annotation | None = None
        self._layer = ""
        self._members: list[Shape] = []

    @property
    def is_open(self) -> bool:
        return self._open is not None

    def read(self, keyword: str, numbers: list[float], string: str) -> None:
        number = len(self.annotations) + 1
        points = tuple(zip(numbers[::2], numbers[1::2], strict=False))
        match keyword, len(numbers), self._open:
            case "DIMENSION", 8 | 10, None:
                tips, origins = (points[0], points[1]), (points[2], points[3])
                vertex = points[4] if points[4:] else None
                self._open = Dimension(number, _choice(string, KINDS), tips, origins, vertex=vertex)
                self._layer = DIMENSION_LAYER
            case "LEADER", count, None if count % 2 == 0:
                self._open, self._layer = Leader(number, points), DIMENSION_LAYER
            case "TERMINATOR", 1, (Dimension() | Leader()) as pointer:
                kind = _choice(string, TERMINATORS)
                self._open = replace(pointer, terminator=kind, terminator_size=numbers[0])
            case "HATCH", 4, None:
                self._open, self._layer = Hatch(number, (), (_family(*numbers),)), HATCH_LAYER
            case "HATCH", 4, Hatch(families=families) as hatch:
                self._open = replace(hatch, families=(*families, _family(*numbers)))
            case "LAYER", 0, _:
                self._layer = string
            case _:
                raise ValueError(
                    f"{keyword} is out of place or has the wrong numbers. Start a segment with one "
                    "DIMENSION or LEADER and its TERMINATOR, or with HATCH x y angle spacing"
                )

    def enclose(self, area: Fill) -> None:
        if not isinstance(self._open, Hatch) or self._open.outlines:
            raise ValueError("a BOUNDARY belongs once in a segment, after its HATCH")
        self._open = replace(self._open, outlines=area.outlines)

    def claim(self, entity: Entity) -> Entity:
        if not self._open:
            return entity
        self._members.append(entity.shape)
        return replace(entity, layer=self._layer, annotation=self._open.id)

    def close(self) -> None:
        if isinstance(self._open, Hatch) and not self._open.outlines:
            raise ValueError("a HATCH must be followed by its BOUNDARY")
        if self._open:
            self.annotations.append(bound(self._open, self._members))
        self._open, self._members = None, []


def _family(x: float, y: float, degrees: float, spacing: float) -> HatchFamily:
    return HatchFamily(math.radians(degrees), spacing, (x, y))


def _choice(word: str, choices: tuple[Choice, ...]) -> Choice:
    for choice in choices:
        if choice == word.lower():
            return choice
    raise ValueError(f"{word[:30]!r} is none of {', '.join(choices)}")
