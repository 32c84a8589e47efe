"""Dimensions, leaders and hatches as the entities that CAD programs edit as one."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ezdxf.document import Drawing as Document
from ezdxf.lldxf import const

from exporters.dxf.dimension_styles import add_dimension_styles
from exporters.dxf.entities import EXACT_SPACING, FLAGS, EntityWriter
from exporters.dxf.lettering import escaped_lines
from exporters.dxf.paragraphs import Paragraph, set_in_paragraphs
from exporters.dxf.pens import Pens
from exporters.dxf.records import SUBCLASS, Link, Records, Tag, Tags
from exporters.model.annotations import Dimension, Hatch, HatchFamily, Leader
from exporters.model.drawing import Drawing, Entity
from exporters.model.outline import bounds
from exporters.model.shapes import Circle, Point, Polyline, Text
from exporters.stacking import Annotated

TYPES = {"linear": 0, "aligned": 1, "angle": 2, "diameter": 3, "radius": 4, "reflex": 5}
OWN_BLOCK, TEXT_PLACED = 32, 128
MIDDLE_CENTRE = 5
NO_TEXT = " "  # an empty one would show the measurement
MAX_ALIGNED_SKEW = 0.02  # of its length, between the depths of the two extension lines
WIDEST_TWO_LINE_ANGLE = math.radians(179)
NO_NOTE = 3
ARROW_SIZE = 41  # the code of DIMASZ


class _Pattern(NamedTuple):
    name: str
    spacing: float


# LibreCAD ignores the lines that a file defines, and draws its own pattern of that name. These
# are its patterns of single and of square lines at 45 degrees, each with its spacing there.
SINGLE, SQUARE = _Pattern("ANSI31", math.sqrt(2)), _Pattern("GOST_NON-METAL", 3.0)
MAX_PATTERN_SKEW = math.radians(0.5)
MAX_SQUARE_SKEW = math.radians(3)
MAX_SQUARE_SPACING_SHARE = 0.1


class AnnotationWriter:
    def __init__(self, document: Document, drawing: Drawing, writer: EntityWriter, pens: Pens):
        self._blocks, self._writer, self._pens = document.blocks, writer, pens
        self._styles = add_dimension_styles(document, drawing, writer.per_mm)
        self._closed = {
            entity.shape: entity
            for entity in drawing.entities
            if isinstance(entity.shape, Circle | Polyline)
            and not (entity.symbol or entity.annotation)
        }
        self.links: dict[Entity, Link] = {}  # of the outlines that hatches follow

    def add(self, annotated: Annotated) -> None:
        annotation, members = annotated
        # The pen is that of its lines, which a terminator or a figure lacks.
        lead = max(members, key=lambda member: (not isinstance(member.shape, Text), member.width))
        records, pen = self._writer.records, self._pens.of(lead).items()
        match annotation:
            case Dimension():
                records.add("DIMENSION", pen, self._dimension(annotation, members))
            case Leader():
                records.add("LEADER", pen, self._leader(annotation))
            case Hatch():
                for pattern, families in _patterns(annotation.families):
                    link = records.link()
                    sources = self._follow(annotation.outlines, link)
                    area = self._writer.area(annotation.outlines, pattern.name, sources)
                    records.add("HATCH", pen, [*area, *self._lines(pattern, families)], link)

    def _follow(self, outlines: Sequence[Polyline | Circle], hatch: Link) -> list[Link]:
        """A hatch is associative if each of its outlines is an entity."""
        if not all(outline in self._closed for outline in outlines):
            return []
        new = self._writer.records.link
        links = [self.links.setdefault(self._closed[outline], new()) for outline in outlines]
        for link in links:
            link.reactors.append(hatch.handle)
        return links

    def _dimension(self, dimension: Dimension, members: Sequence[Entity]) -> list[Tag]:
        """Its block shows it as it was printed, until a program draws it again from its points."""
        block = self._blocks.new_anonymous_block(type_char="D")
        writer = replace(self._writer, records=Records(block))
        for member in members:
            writer.add(member.shape, self._pens.of(member))
        rows = [member.shape for member in members if isinstance(member.shape, Text)]
        left, bottom, right, top = bounds(rows or (member.shape for member in members))
        text = escaped_lines(_lines_of(rows)).replace("<>", "<{}>")  # the measurement
        kind, place, points = self._geometry(dimension)
        return [
            *((SUBCLASS, "AcDbDimension"), (280, 0), (2, block.name)),
            *(*self._at(place, 10), *self._at(complex(left + right, bottom + top) / 2, 11)),
            *((FLAGS, TYPES[kind] | OWN_BLOCK | TEXT_PLACED), (71, MIDDLE_CENTRE)),
            *_line_spacing(rows),
            *((1, text or NO_TEXT), (3, self._styles[dimension.terminator])),
            *points,
        ]

    def _geometry(self, dimension: Dimension) -> tuple[str, complex, Tags]:
        """Its type, its first definition point, and the tags that only this type has."""
        at, (first, second) = self._at, (complex(*tip) for tip in dimension.tips)
        if dimension.kind in ("radius", "diameter"):
            subclass = (
                "AcDbRadialDimension" if dimension.kind == "radius" else "AcDbDiametricDimension"
            )
            return dimension.kind, first, [(SUBCLASS, subclass), *at(second, 15), (40, 0.0)]
        if dimension.vertex:
            return self._angle(dimension, complex(*dimension.vertex))
        # Each origin is put square to its tip, so that the measurement is that between the tips.
        normal = 1j * (second - first) / abs(second - first)
        near, far = (((complex(*origin) - first) / normal).real for origin in dimension.origins)
        is_aligned = dimension.kind == "aligned"
        is_aligned &= abs(near - far) <= MAX_ALIGNED_SKEW * abs(second - first)
        tags = [(SUBCLASS, "AcDbAlignedDimension"), *at(first + near * normal, 13)]
        if is_aligned:
            return "aligned", second, [*tags, *at(second + near * normal, 14)]
        angle = round(math.degrees(cmath.phase(second - first)), 9) % 180
        rotated: Tags = (50, angle), (SUBCLASS, "AcDbRotatedDimension")
        return "linear", second, [*tags, *at(second + far * normal, 14), *rotated]

    def _angle(self, dimension: Dimension, vertex: complex) -> tuple[str, complex, Tags]:
        at, rays = self._at, [complex(*tip) - vertex for tip in dimension.tips]
        sweep = cmath.phase(rays[1] / rays[0]) % math.tau
        on_arc = vertex + rays[0] * cmath.rect(1, sweep / 2)
        first, second = (
            vertex + (ray * (abs(complex(*origin) - vertex) / abs(ray)) or ray)
            for ray, origin in zip(rays, dimension.origins, strict=True)
        )
        if sweep > WIDEST_TWO_LINE_ANGLE:
            points = *at(first, 13), *at(second, 14), *at(vertex, 15)
            return "reflex", on_arc, [(SUBCLASS, "AcDb3PointAngularDimension"), *points]
        lines = *at(vertex, 13), *at(first, 14), *at(vertex, 15), *at(on_arc, 16)
        return "angle", second, [(SUBCLASS, "AcDb2LineAngularDimension"), *lines]

    def _leader(self, leader: Leader) -> Iterator[Tag]:
        yield from ((SUBCLASS, "AcDbLeader"), (3, self._styles[leader.terminator]))
        yield from ((71, 1), (72, 0), (73, NO_NOTE), (74, 0), (75, 0), (76, len(leader.points)))
        for point in leader.points:
            yield from self._writer.point(point)
        if size := leader.terminator_size * self._writer.per_mm:  # overrides its style's
            yield from ((1001, "ACAD"), (1000, "DSTYLE"), (1002, "{"))
            yield from ((1070, ARROW_SIZE), (1040, size), (1002, "}"))

    def _lines(self, pattern: _Pattern, families: Sequence[HatchFamily]) -> Iterator[Tag]:
        per_mm = self._writer.per_mm
        yield 76, const.HATCH_TYPE_CUSTOM  # so that AutoCAD keeps to the lines that follow
        yield 52, _pattern_angle(families[0].angle - math.pi / 4)
        yield from (
            (41, families[0].spacing * per_mm / pattern.spacing),
            (77, 0),
            (78, len(families)),
        )
        for family in families:
            x, y = family.through
            step = cmath.rect(family.spacing * per_mm, family.angle + math.pi / 2)
            yield from ((53, math.degrees(family.angle) % 360), (43, x * per_mm), (44, y * per_mm))
            yield from ((45, step.real), (46, step.imag), (79, 0))
        yield 98, 0

    def _at(self, place: complex, code: int) -> Tags:
        point: Point = place.real, place.imag
        return self._writer.point(point, code)


def _lines_of(rows: Sequence[Text]) -> list[str]:
    """A word that stands beside a figure, or beside its limits, goes on the line of the last."""
    way = cmath.rect(1, rows[0].angle) if rows else 1
    placed = sorted(((complex(*row.at) / way, row) for row in rows), key=lambda each: each[0].real)
    lines: list[tuple[complex, str]] = []  # where each ends so far
    for start, row in placed:
        before = [
            index
            for index, (end, _) in enumerate(lines)
            if abs(end.imag - start.imag) < row.height and end.real < start.real + row.height / 2
        ]
        if before:
            end, text = lines.pop(min(before, key=lambda index: lines[index][0].imag))
            lines.append((complex(start.real + row.width, end.imag), f"{text} {row.text}"))
        else:
            lines.append((start + row.width, row.text))
    return [text for _, text in sorted(lines, key=lambda line: -line[0].imag)]


def _line_spacing(rows: Sequence[Text]) -> Tags:
    """Stacked limits stand closer than lines usually do."""
    paragraph = next(set_in_paragraphs(rows), None)
    return (
        ((72, EXACT_SPACING), (41, paragraph.spacing)) if isinstance(paragraph, Paragraph) else ()
    )


def _pattern_angle(turn: float) -> float:
    """In degrees, as DXF asks, which LibreCAD 2.2 takes for radians.

    Half turns change no pattern, so they are added until the number is right in both.
    """
    turn %= math.pi
    choices = (round(math.degrees(turn), 6) % 180 + 180 * half for half in count())
    return next(each for each in choices if abs(math.sin(each - turn)) < MAX_PATTERN_SKEW)


def _patterns(
    families: Sequence[HatchFamily],
) -> list[tuple[_Pattern, Sequence[HatchFamily]]]:
    """Lines that cross at another angle, or at two spacings, take a HATCH for each direction."""
    if len(families) == 2:
        one, other = families
        is_square = abs((one.angle - other.angle) % math.pi - math.pi / 2) < MAX_SQUARE_SKEW
        if is_square and math.isclose(one.spacing, other.spacing, rel_tol=MAX_SQUARE_SPACING_SHARE):
            return [(SQUARE, families)]
    return [(SINGLE, [family]) for family in families]
