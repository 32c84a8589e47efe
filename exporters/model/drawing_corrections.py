"""What a person may say about a drawing that was misread. `converter.correct` applies these.

`entity`, `entities` and `doubts` hold ids. Points are in the drawing's millimetres, as it stood
when the correction was made.
"""

from dataclasses import dataclass
from typing import Literal

from exporters.model.drawing import Entity, Rect
from exporters.model.shapes import Point

LineType = Literal["solid", "dashed", "centre"]


@dataclass(frozen=True, slots=True)
class Accept:
    """What these doubts are about is right as it stands."""

    doubts: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Delete:
    entities: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Replace:
    """Put any entities in the place of these, or of none. They are given new ids."""

    entities: tuple[int, ...]
    by: tuple[Entity, ...]


@dataclass(frozen=True, slots=True)
class Draw:
    """A line by its ends, a circle by its centre and a point, or an arc through three points.

    A point that is all but on an end or a centre of one of `snap_to` is put exactly there.
    """

    kind: Literal["line", "circle", "arc"]
    points: tuple[Point, ...]
    snap_to: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Move:
    entities: tuple[int, ...]
    by: Point


@dataclass(frozen=True, slots=True)
class MoveEnd:
    """The end or corner of these entities that is nearest to `at`, with all that share it."""

    entities: tuple[int, ...]
    at: Point
    to: Point
    snap_to: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Join:
    """Make one line or outline of open ones, by their nearest ends."""

    entities: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Split:
    """Make two open entities of one, where it passes nearest to `at`."""

    entity: int
    at: Point


@dataclass(frozen=True, slots=True)
class Close:
    entity: int


@dataclass(frozen=True, slots=True)
class SetLayer:
    entities: tuple[int, ...]
    layer: str


@dataclass(frozen=True, slots=True)
class SetLineType:
    """The dashes are those that the sheet already uses for this type, if it has any."""

    entities: tuple[int, ...]
    line_type: LineType


@dataclass(frozen=True, slots=True)
class SetText:
    """What a label or a dimension's figure says.

    If the text grows, strokes of a letter's size within the label go: they were its unread letters.
    """

    entity: int
    text: str


@dataclass(frozen=True, slots=True)
class MakeText:
    """These strokes are lettering. A label of their size takes their place."""

    entities: tuple[int, ...]
    text: str
    angle: float | None = None  # radians; along the strokes unless given
    area: tuple[Point, ...] = ()  # corners of what the label covers, where strokes are missing


@dataclass(frozen=True, slots=True)
class SetTrueSize:
    """Scale the whole drawing, so that two of its points lie `length` millimetres apart."""

    start: Point
    end: Point
    length: float
    snap_to: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class MarkSymbols:
    """What lies in each box, in the scan's pixels, is one symbol of this kind."""

    kind: str
    boxes: tuple[Rect, ...]


@dataclass(frozen=True, slots=True)
class SetSymbol:
    """Rename a part, or change its value or kind. What is None stays."""

    symbol: str
    name: str | None = None
    value: str | None = None
    kind: str | None = None


@dataclass(frozen=True, slots=True)
class JoinNets:
    """They become one, named as the first unless another is ground or `name` is given."""

    nets: tuple[str, ...]
    name: str | None = None


@dataclass(frozen=True, slots=True)
class CutNet:
    """These wires do not conduct. They stay drawn, and their net falls into its pieces."""

    entities: tuple[int, ...]


DrawingCorrection = (
    Accept
    | Delete
    | Replace
    | Draw
    | Move
    | MoveEnd
    | Join
    | Split
    | Close
    | SetLayer
    | SetLineType
    | SetText
    | MakeText
    | SetTrueSize
    | MarkSymbols
    | SetSymbol
    | JoinNets
    | CutNet
)
