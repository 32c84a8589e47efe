"""Regular and crossed hatching, as a pattern within a boundary."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from converter.drawing.annotations.boundaries import faces_of, hatched_area, outlines_of
from converter.drawing.annotations.captions import Rows
from converter.drawing.annotations.families import OUTLINE_WIDTH_RATIO, Family, find_families
from converter.drawing.annotations.hatch_signs import (
    MAX_SQUARE_SLANT,
    may_be_hatching,
    needs_an_outline,
)
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.plane import meeting, off_square, slant_between, vertices, xy
from exporters.model.annotations import Hatch, HatchFamily
from exporters.model.drawing import Entity
from exporters.model.shapes import Arc, Fill, Line

MIN_CROSSING_ANGLE, MIN_SHARED_AREA = math.radians(25), 0.6
MIN_CROSSED_SPACINGS = 2.5  # the length of a stroke. Shorter ones are the crosses in a row of boxes
MIN_ENCLOSED_SHARE = 0.7
# The pattern's lines against the strokes that they replace, in length.
MIN_DRAWN_SHARE, MAX_EXACT_ERROR = 0.7, 0.02
MAX_SCRAP_SLANT = math.radians(15)
MIN_SCRAP_CHORD_SHARE = 0.97  # of its length
MIN_EDGE_PENS = 3  # a longer stroke on the area's rim is its outline
MIN_PART_PENS = 2  # of a stroke that the area's rim cuts
LABEL_MARGIN_HEIGHTS = 0.25
# A face that has room for so long a stroke is bare if it holds less than this share of it.
MIN_TELLING_SPACINGS, MAX_BARE_SHARE = 1.0, 0.35


def find_hatches(
    linework: Linework, rows: Rows, ink: Ink, square: complex
) -> Iterator[tuple[Hatch, list[Entity]]]:
    """The hatches have no ids yet."""
    _cut_at_outlines(linework, ink, square)
    families = [
        each
        for each in find_families(linework, ink, square)
        if may_be_hatching(each, linework, rows, ink, square)
    ]
    families.sort(key=lambda family: -family.area.area)
    hatching = {piece for family in families for piece in family.strokes}
    for group in _crossed(families):
        if not _are_crosses(group) and (found := _hatch(group, hatching, linework, rows, ink)):
            yield found


def _cut_at_outlines(linework: Linework, ink: Ink, square: complex) -> None:
    """Strokes of two hatches that meet end to end at a bolder line were traced as one."""
    lines = [
        piece for piece in linework if isinstance(piece.shape, Line) and not piece.entity.dashes
    ]
    slanting = [each for each in lines if off_square(each.heading, square) > MAX_SQUARE_SLANT]
    if not slanting:
        return
    tree, cuts = shapely.STRtree([piece.geometry for piece in lines]), defaultdict(list)
    for one, other in tree.query([piece.geometry for piece in slanting], "crosses").T.tolist():
        piece, border = slanting[one], lines[other]
        is_bolder = border.entity.width > OUTLINE_WIDTH_RATIO * piece.entity.width
        along = piece.axis.local(meeting(piece.axis, border.axis) or piece.axis.origin).real
        if is_bolder and 2 * ink.pen < along < piece.length - 2 * ink.pen:
            cuts[piece].append(along)
    for piece, distances in cuts.items():
        linework.cut(piece, sorted(set(distances)))


def _crossed(families: Sequence[Family]) -> Iterator[list[Family]]:
    """Pair the families that cross over one area. They come with the largest first."""
    tree, paired = shapely.STRtree([family.area for family in families]), set()
    for index, family in enumerate(families):
        if index not in paired:
            later = (n for n in sorted(tree.query(family.area).tolist()) if n > index)
            partners = [n for n in later if n not in paired and _cross(family, families[n])][:1]
            paired.update(partners)
            yield [family, *(families[n] for n in partners)]


def _cross(larger: Family, smaller: Family) -> bool:
    if slant_between(larger.axis.heading, smaller.axis.heading) < MIN_CROSSING_ANGLE:
        return False
    return bool(larger.area.intersection(smaller.area).area > MIN_SHARED_AREA * larger.area.area)


def _are_crosses(group: Sequence[Family]) -> bool:
    return len(group) > 1 and all(
        each.stroke_length < MIN_CROSSED_SPACINGS * each.spacing for each in group
    )


def _hatch(
    families: Sequence[Family], hatching: set[Piece], linework: Linework, rows: Rows, ink: Ink
) -> tuple[Hatch, list[Entity]] | None:
    seen = shapely.union_all([family.area for family in families])
    spacing = max(family.spacing for family in families)
    near = linework.near(seen, 2 * spacing + 2 * ink.pen)
    borders = [piece for piece in near if piece not in hatching]
    boxes = [
        row.box.buffer(LABEL_MARGIN_HEIGHTS * row.text.height, join_style="mitre")
        for row in rows.near(seen, spacing)
    ]
    faces = faces_of(borders, ink.pen)
    faces, closed_off = _without_bare(faces, families, near, ink.pen)
    area, enclosed = hatched_area(
        seen, spacing, faces, closed_off, shapely.union_all(boxes), ink.pen
    )
    if area.is_empty or (enclosed < MIN_ENCLOSED_SHARE and needs_an_outline(families[0], ink)):
        return None
    own = shapely.multilinestrings([piece.geometry for each in families for piece in each.strokes])
    for box in boxes:
        expected = sum(box.intersection(area).area / family.spacing for family in families)
        if own.intersection(box).length < expected / 2:
            area = area.difference(box)
    patterns = [_pattern(family, area) for family in families]
    drawn, wanted = (
        own.intersection(area).length,
        sum(p.length for lines in patterns for p in lines),
    )
    if not all(patterns) or drawn < MIN_DRAWN_SHARE * wanted:
        return None
    if ink.exact and not (
        abs(drawn / wanted - 1) < MAX_EXACT_ERROR
        and all(family.misfit < MAX_EXACT_ERROR * family.spacing for family in families)
    ):
        return None
    members = []
    for family, lines in zip(families, patterns, strict=True):
        strokes = _take_strokes(family, area, hatching, linework, ink)
        members += strokes if ink.exact else _redrawn(lines, family)
    described = tuple(
        HatchFamily(cmath.phase(each.axis.heading) % math.pi, each.spacing, xy(each.axis.origin))
        for each in families
    )
    return (
        (Hatch(0, outlines_of(area, borders, ink.pixel), described), members) if members else None
    )


def _without_bare(
    faces: Sequence[shapely.Geometry], families: Sequence[Family], near: Sequence[Piece], pen: float
) -> tuple[list[shapely.Geometry], list[shapely.Geometry]]:
    """The faces that may be hatched, and the solids and slots that the strokes keep out of."""
    family = max(families, key=lambda each: each.spacing)
    along = shapely.multilinestrings(
        [
            piece.geometry
            for piece in near
            if isinstance(piece.shape, Line | Arc)
            and slant_between(piece.heading, family.axis.heading) < MAX_SCRAP_SLANT
        ]
    )
    solids = [shapely.build_area(p.geometry) for p in near if isinstance(p.shape, Fill)]
    open_: list[shapely.Geometry] = []
    bare = [shapely.make_valid(each) for each in solids if each.area > family.spacing**2]
    for face in faces:
        inner = face.buffer(-pen / 2, 1)
        expected = drawn = inner.area / family.spacing
        if expected > MIN_TELLING_SPACINGS * family.spacing and face.intersects(family.area):
            # Strokes that the family missed are the sides of faces.
            drawn = along.intersection(inner | face.boundary.buffer(pen / 100, 1)).length
        (bare if drawn < MAX_BARE_SHARE * expected else open_).append(face)
    return open_, bare


def _pattern(family: Family, area: shapely.Geometry) -> list[shapely.Geometry]:
    """The family's lines, cut to the area."""
    if area.is_empty:
        return []
    local = family.axis.local(vertices(area))
    ranks = np.arange(
        math.ceil(local.imag.min() / family.spacing), local.imag.max() / family.spacing
    )
    sides = np.array([local.real.min() - family.spacing, local.real.max() + family.spacing])
    ends = family.axis.at(sides + 1j * family.spacing * ranks[:, None])
    lines = shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1))
    parts = shapely.get_parts(shapely.intersection(lines, area))
    return [part for part in parts if part.length > family.spacing / 100]


def _redrawn(lines: Sequence[shapely.Geometry], family: Family) -> list[Entity]:
    usual = sorted((piece.entity for piece in family.strokes), key=lambda entity: entity.width)
    like = replace(usual[len(usual) // 2], id=0, box=None)
    return [replace(like, shape=Line(*map(xy, vertices(line)[[0, -1]]))) for line in lines]


def _take_strokes(
    family: Family, area: shapely.Geometry, hatching: set[Piece], linework: Linework, ink: Ink
) -> list[Entity]:
    """Its strokes as far as they lie in the area, and the scraps of them that were not linked."""
    wide, rim = area.buffer(2 * ink.pen, 2), area.boundary.buffer(ink.pen / 2, 2)
    shapely.prepare([wide, rim])
    own, taken = set(family.strokes), []
    widest = max(piece.entity.width for piece in own)
    for piece in linework.near(area, 0):
        if not isinstance(piece.shape, Line | Arc) or (piece not in own and piece in hatching):
            continue
        if piece not in own:
            parallel = slant_between(piece.heading, family.axis.heading) < MAX_SCRAP_SLANT
            straight = abs(piece.ends[1] - piece.ends[0]) > MIN_SCRAP_CHORD_SHARE * piece.length
            astray = math.remainder(family.axis.local(piece.ends[0]).imag, family.spacing)
            in_step = not ink.exact or abs(astray) < MAX_EXACT_ERROR * family.spacing
            is_scrap = parallel and straight and in_step and piece.entity.width <= widest
            is_edge = piece.length > MIN_EDGE_PENS * ink.pen and rim.covers(piece.geometry)
            if not is_scrap or is_edge or not wide.covers(piece.geometry):
                continue
        if wide.covers(piece.geometry):
            taken.append(linework.take(piece))
        elif isinstance(piece.shape, Line):
            inside = piece.axis.local(vertices(piece.geometry.intersection(area))).real
            if len(inside) and np.ptp(inside) > MIN_PART_PENS * ink.pen:
                first, last = float(inside.min()), float(inside.max())
                taken.append(linework.take_part(piece, first, last, 2 * ink.pen))
    return taken
