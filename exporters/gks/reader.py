"""Read a .gks file back into a drawing."""

import cmath
import json
import math
import re
from dataclasses import replace
from decimal import Decimal

from exporters.errors import InputError
from exporters.gks.annotations import ANNOTATION_STATEMENTS, AnnotationReader
from exporters.gks.symbols import SYMBOL_STATEMENTS, SymbolReader
from exporters.gks.writer import VERSIONS, rectangle_corners
from exporters.model.checks import (
    MAX_LENGTH,
    check_annotations,
    check_circuit,
    check_entity,
    check_sheet,
)
from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import (
    Arc,
    Circle,
    Dot,
    Ellipse,
    Fill,
    Line,
    Point,
    Polyline,
    Shape,
    Spline,
    Text,
)

STATEMENT = re.compile(r'(?P<words>[^"#]*)(?P<string>"(?:[^"\\]|\\.)*"\s*)?(?:#.*)?')
NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
STRAIGHT = 1e-9  # radians

NAMING = ("SEGMENT", "HIDDEN", "DIMENSION", "TERMINATOR", *SYMBOL_STATEMENTS)
SINCE_VERSION_2 = ("COLOUR", "HIDDEN", "BOUNDARY", *ANNOTATION_STATEMENTS)
AREAS = ("FILL", "BOUNDARY")

# How many points come first, and how many numbers may follow them.
PRIMITIVES = {
    "MOVE": (1, [0]),
    "LINE": (1, [0]),
    "ARC": (2, [0]),
    "CURVE": (3, [0]),
    "POINT": (1, [0]),
    "RECT": (2, [0]),
    "POLYGON": (3, [0]),  # or more points
    "CIRCLE": (1, [1]),
    "ELLIPSE": (1, [3, 5]),
    "TEXT": (1, [3]),
}


def parse_gks(text: str, name: str) -> Drawing:
    reader = _Reader()
    for number, line in enumerate(text.split("\n"), 1):
        try:
            reader.read(line)
        except ValueError as error:
            raise InputError(f"{name} line {number}: {error}.") from error
    if not reader.ended:
        raise InputError(f"{name} is cut short: it has no END line. Copy it again.")
    return reader.sheet


class _Reader:
    """A pen plotter that keeps what it draws. A ValueError says what is wrong with a line."""

    def __init__(self) -> None:
        self.sheet = Drawing((0.0, 0.0), ())
        self.entities: list[Entity] = []
        self.ended = False
        self._version = 0
        self._at: Point = (0.0, 0.0)
        self._pen = Entity(Dot(self._at))
        self._segment: str | None = None
        self._symbols = SymbolReader()
        self._annotations = AnnotationReader()
        self._area = ""
        self._pieces: list[Line | Arc] = []
        self._controls: list[Point] = []
        self._outlines: list[Polyline | Circle] = []

    def read(self, line: str) -> None:
        words, string = _split(line)
        if not words and string is None:
            return
        keyword, *arguments = words or [""]
        keyword = keyword.upper()
        primitive, _, mode = keyword.rpartition("_")
        if self.ended:
            raise ValueError("nothing may follow END")
        if not self._version:
            self._start(keyword, arguments)
        elif keyword in SINCE_VERSION_2 and self._version < 2:
            raise ValueError(f"{keyword} needs version 2. Start the file with UNSCAN_GKS 2")
        elif (string is None) == (keyword in NAMING or primitive == "TEXT"):
            raise ValueError(f"TEXT, {', '.join(NAMING)} and nothing else end in a quoted string")
        elif primitive in PRIMITIVES and mode in ("ABS", "REL"):
            self._draw(primitive, mode == "REL", _numbers(arguments), string or "")
        else:
            self._lift()
            self._command(keyword, arguments, string or "")

    def _start(self, keyword: str, arguments: list[str]) -> None:
        if keyword != "UNSCAN_GKS":
            raise ValueError(f"the file must start with UNSCAN_GKS {VERSIONS[0]}")
        if arguments not in [[str(version)] for version in VERSIONS]:
            raise ValueError(f"only versions up to {VERSIONS[-1]} can be read. Upgrade unscan")
        self._version = int(arguments[0])

    def _command(self, keyword: str, arguments: list[str], string: str) -> None:
        match keyword, arguments:
            case "SHEET", [_, _]:
                width, height = _numbers(arguments)
                self.sheet = replace(self.sheet, size=(width, height))
            case "SCALE", [_]:
                self.sheet = replace(self.sheet, scale=_numbers(arguments)[0])
            case "CAD_UNITS", [units] if units.lower() in ("mm", "in"):
                self.sheet = replace(self.sheet, units="mm" if units.lower() == "mm" else "in")
            case "WIDTH", [_]:
                self._pen = check_entity(replace(self._pen, width=_numbers(arguments)[0]))
            case "DASHES", _:
                self._pen = check_entity(replace(self._pen, dashes=tuple(_numbers(arguments))))
            case "COLOUR", _:
                self._pen = replace(self._pen, colour=_colour(_numbers(arguments)))
            case "HIDDEN", []:
                self.sheet = replace(self.sheet, hidden_layers=(*self.sheet.hidden_layers, string))
            case "SEGMENT", [] if self._segment is None and not self._area:
                self._segment = string
            case "END_SEGMENT", [] if self._segment is not None and not self._area:
                self._symbols.close()
                self._annotations.close()
                self._segment = None
            case _ if keyword in (*SYMBOL_STATEMENTS, *ANNOTATION_STATEMENTS):
                self._describe(keyword, _numbers(arguments), string)
            case "FILL" | "BOUNDARY", [] if not self._area:
                self._area, self._outlines = keyword, []
            case _, [] if self._area and keyword == f"END_{self._area}":
                area, self._area = Fill(tuple(self._outlines)), ""
                (self._add if keyword == "END_FILL" else self._annotations.enclose)(area)
            case "END", [] if self._segment is None and not self._area:
                self._end()
            case _, [] if keyword == "END" or keyword.removeprefix("END_") in ("SEGMENT", *AREAS):
                raise ValueError(f"{keyword} is out of place. Close each FILL and SEGMENT once")
            case _:
                raise ValueError(f"{' '.join([keyword, *arguments])[:60]!r} is not a statement")

    def _describe(self, keyword: str, numbers: list[float], string: str) -> None:
        """Make the open segment a symbol or an annotation, or say more about the one that it is."""
        if self._segment is None:
            raise ValueError(f"{keyword} is out of place. It belongs in a SEGMENT")
        if self._annotations.is_open or (
            keyword in ANNOTATION_STATEMENTS and not self._symbols.is_open
        ):
            self._annotations.read(keyword, numbers, string)
        else:
            self._symbols.read(keyword, numbers, string, self._segment)

    def _end(self) -> None:
        self.sheet = replace(
            self.sheet,
            entities=tuple(self.entities),
            circuit=self._symbols.circuit(),
            annotations=tuple(self._annotations.annotations),
        )
        check_sheet(self.sheet)
        check_circuit(self.sheet)
        check_annotations(self.sheet)
        self.ended = True

    def _draw(self, primitive: str, relative: bool, values: list[float], string: str) -> None:
        count, extras = PRIMITIVES[primitive]
        if primitive == "POLYGON":
            count = max(count, math.ceil(len(values) / 2))
        if len(values) - 2 * count not in extras:
            wanted = " or ".join(str(2 * count + extra) for extra in extras)
            raise ValueError(f"{primitive} takes {wanted} numbers, not {len(values)}")
        start = self._at
        points = [self._move(*values[2 * i : 2 * i + 2], relative=relative) for i in range(count)]
        goes_on = self._controls if primitive == "CURVE" else self._pieces
        if primitive not in ("LINE", "ARC", "CURVE") or not goes_on:
            self._lift()
        match primitive:
            case "LINE":
                self._pieces.append(Line(start, *points))
            case "ARC":
                self._pieces.append(_arc_through(start, *points))
            case "CURVE":
                self._controls += points if self._controls else [start, *points]
            case _ if primitive != "MOVE":
                self._add(_whole_shape(primitive, points, values[2 * count :], string))

    def _move(self, x: float, y: float, *, relative: bool) -> Point:
        if relative:
            x, y = _sum(self._at[0], x), _sum(self._at[1], y)
            if max(abs(x), abs(y)) > MAX_LENGTH:
                raise ValueError(f"the steps add up to over the limit of {MAX_LENGTH:g}")
        self._at = x, y
        return self._at

    def _lift(self) -> None:
        """End the path that is being drawn, if any."""
        pieces, controls = self._pieces, self._controls
        self._pieces, self._controls = [], []
        if pieces:
            self._add(Polyline(tuple(pieces)) if len(pieces) > 1 else pieces[0])
        if controls:
            self._add(Spline(tuple(controls)))

    def _add(self, shape: Shape) -> None:
        if not self._area:
            layer = self._pen.layer if self._segment is None else self._segment
            entity = self._symbols.claim(replace(self._pen, shape=shape, layer=layer))
            self.entities.append(check_entity(self._annotations.claim(entity)))
        elif isinstance(shape, Circle | Polyline):
            self._outlines.append(shape)
        else:
            raise ValueError(
                f"a {self._area} holds only circles and closed paths of lines and arcs"
            )


def _whole_shape(primitive: str, points: list[Point], values: list[float], string: str) -> Shape:
    match primitive:
        case "POINT":
            return Dot(points[0])
        case "CIRCLE":
            return Circle(points[0], values[0])
        case "ELLIPSE":
            x, y, ratio, *angles = values
            return Ellipse(points[0], (x, y), ratio, *map(math.radians, angles))
        case "TEXT":
            return Text(string, points[0], values[0], values[1], math.radians(values[2]))
        case _:
            corners = rectangle_corners(*points) if primitive == "RECT" else points
            return Polyline.through(*corners, corners[0])


def _arc_through(start: Point, middle: Point, end: Point) -> Line | Arc:
    """The turn between the two chords is half the sweep, wherever the middle point lies."""
    a, b, c = complex(*start), complex(*middle), complex(*end)
    sweep = 2 * cmath.phase((c - b) * (b - a).conjugate())
    if a == b or b == c or abs(sweep) < STRAIGHT:
        return Line(start, end)
    if math.tau - abs(sweep) < STRAIGHT:
        raise ValueError("no arc runs through these points. Use CIRCLE for a whole turn")
    return Arc(start, end, sweep)


def _sum(place: float, step: float) -> float:
    """Added as the decimals that were written, so that an outline closes exactly."""
    return float(Decimal(repr(place)) + Decimal(repr(step)))


def _colour(channels: list[float]) -> str:
    if len(channels) not in (0, 3) or not all(each in range(256) for each in channels):
        raise ValueError("COLOUR takes red, green and blue, each a whole number from 0 to 255")
    return f"#{bytes(map(int, channels)).hex()}" if channels else ""


def _split(line: str) -> tuple[list[str], str | None]:
    statement = STATEMENT.fullmatch(line)
    if statement is None:
        raise ValueError('a string must be the last thing on its line, and end in "')
    try:
        string = statement["string"] and json.loads(statement["string"].strip(), strict=False)
    except json.JSONDecodeError as error:
        raise ValueError("a backslash in a string must be doubled") from error
    return statement["words"].split(), string


def _numbers(words: list[str]) -> list[float]:
    for word in words:
        if not NUMBER.fullmatch(word):
            raise ValueError(f"{word[:30]!r} is not a number. Write 12.5, with spaces between")
        if abs(float(word)) > MAX_LENGTH:
            raise ValueError(f"{word[:30]} is over the limit of {MAX_LENGTH:g}")
    return [float(word) for word in words]
