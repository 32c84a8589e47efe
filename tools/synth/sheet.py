"""A sheet of paper to draw on in millimetres, y up and angles in degrees, and then to scan."""

import cmath
import math
from pathlib import Path
from typing import Self
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from PIL import Image, ImageFont

from converter.page.load import load_page
from converter.page.scan import Page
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
from exporters.svg import svg_bytes
from exporters.units import MM_PER_INCH
from tools.synth.render import bundled_font, render_svg
from tools.synth.wear import Wear, worn

THICK, MEDIUM, THIN = 0.5, 0.35, 0.25
HIDDEN = (3.0, 1.2)
CHAIN = (8.0, 1.2, 1.2, 1.2)
FONT_PIXELS = 1000  # at which lettering is measured


class Sheet:
    """Every method that draws returns the sheet: `Sheet().circle((50, 50), 20).scanned()`."""

    def __init__(self, width: float = 100, height: float = 100, font: Path | None = None) -> None:
        self.size = width, height
        self._font = font or bundled_font()
        self._entities: list[Entity] = []
        self._lettering: list[str] = []
        self._pen: tuple[float, tuple[float, ...]] = MEDIUM, ()

    @property
    def drawing(self) -> Drawing:
        """What was drawn, exactly."""
        return Drawing(self.size, tuple(self._entities))

    def pen(self, width: float = MEDIUM, dashes: tuple[float, ...] = ()) -> Self:
        """Take up another pen for all that follows."""
        self._pen = width, dashes
        return self

    def add(self, shape: Shape) -> Self:
        self._entities.append(Entity(shape, "LINES", *self._pen))
        return self

    def line(self, start: Point, end: Point) -> Self:
        return self.add(Line(start, end))

    def polyline(self, *points: Point) -> Self:
        return self.add(Polyline.through(*points))

    def polygon(self, *corners: Point) -> Self:
        return self.polyline(*corners, corners[0])

    def rectangle(self, corner: Point, opposite: Point, radius: float = 0) -> Self:
        (left, right), (bottom, top) = map(sorted, zip(corner, opposite, strict=True))
        corners = (left, bottom), (right, bottom), (right, top), (left, top)
        return self.filleted(*corners, radius=radius) if radius else self.polygon(*corners)

    def filleted(self, *corners: Point, radius: float) -> Self:
        """A closed outline with a tangent arc in each corner."""
        ring = [complex(*corner) for corner in corners]
        arcs = [_fillet(ring[i - 2], ring[i - 1], ring[i], radius) for i in range(len(ring))]
        pieces: list[Line | Arc] = []
        for index, arc in enumerate(arcs):
            pieces += [Line(arcs[index - 1].end, arc.start), arc]
        return self.add(Polyline(tuple(pieces)))

    def circle(self, centre: Point, radius: float) -> Self:
        return self.add(Circle(centre, radius))

    def arc(self, centre: Point, radius: float, first: float, last: float) -> Self:
        """Anticlockwise from the angle `first` to `last`."""
        start, end = (polar(centre, radius, angle) for angle in (first, last))
        return self.add(Arc(start, end, math.radians((last - first) % 360)))

    def ellipse(self, centre: Point, long: float, short: float, angle: float = 0) -> Self:
        """`long` and `short` are half the axes."""
        return self.add(Ellipse(centre, polar((0, 0), long, angle), short / long))

    def spline(self, *points: Point) -> Self:
        """A Catmull-Rom curve through the points."""
        through = np.array([complex(*point) for point in points])
        reach = np.gradient(through) / 3
        controls = np.column_stack([through - reach, through, through + reach]).ravel()[1:-1]
        return self.add(Spline(tuple(map(_point, controls))))

    def dot(self, at: Point) -> Self:
        return self.add(Dot(at))

    def fill(self, *corners: Point) -> Self:
        return self.add(Fill((Polyline.through(*corners, corners[0]),)))

    def disc(self, centre: Point, radius: float) -> Self:
        return self.add(Fill((Circle(centre, radius),)))

    def arrowhead(self, tip: Point, angle: float, length: float = 3) -> Self:
        return self.fill(tip, *(polar(tip, -length, angle + side) for side in (-10, 10)))

    def centre_lines(self, centre: Point, reach: float) -> Self:
        for angle in (0, 90):
            line = Line(polar(centre, -reach, angle), polar(centre, reach, angle))
            self._entities.append(Entity(line, "LINES", THIN, _fitted(CHAIN, 2 * reach)))
        return self

    def hatch(self, corner: Point, opposite: Point, spacing: float = 2.5) -> Self:
        """Lines at 45 degrees across a rectangle, from its lower left corner to its upper right."""
        (left, bottom), (right, top) = corner, opposite
        step = spacing * math.sqrt(2)
        for index in range(math.ceil((bottom - right) / step), math.ceil((top - left) / step)):
            rise = index * step  # of the line y = x + rise
            first, last = max(left, bottom - rise), min(right, top - rise)
            if last - first > 0.5:
                self.line((first, first + rise), (last, last + rise))
        return self

    def text(
        self, text: str, at: Point, height: float = 3.5, angle: float = 0, centred: bool = False
    ) -> Self:
        """`at` is on the baseline, and `height` is a capital's."""
        font = ImageFont.truetype(self._font, FONT_PIXELS)
        em = height * FONT_PIXELS / -font.getbbox("H", anchor="ls")[1]
        width = font.getlength(text) * em / FONT_PIXELS
        x, y = polar(at, -width / 2 if centred else 0, angle)
        label = Text(text, (x, y), height, width, math.radians(angle))
        self._entities.append(Entity(label, "TEXT"))
        family, style = (name or "" for name in font.getname())
        self._lettering.append(
            f'<text transform="translate({x} {self.size[1] - y}) rotate({-angle})" '
            f'font-family={quoteattr(repr(family))} font-size="{em}" '
            f'font-weight="{"bold" if "Bold" in style else "normal"}" '
            f'font-style="{"italic" if "Italic" in style or "Oblique" in style else "normal"}"'
            f">{escape(text)}</text>"
        )
        return self

    def scanned(
        self, dpi: float = 300, wear: Wear = "clean", skew: float = 0, seed: int = 0
    ) -> Image.Image:
        """The scan, turned anticlockwise by `skew` about its centre. It states its resolution."""
        per_mm = dpi / MM_PER_INCH
        paper = render_svg(self._svg(per_mm, skew), dpi, (self._font,)).convert("L")
        image = worn(np.float32(1) - np.asarray(paper) / np.float32(255), wear, per_mm, seed)
        image.info["dpi"] = dpi, dpi
        return image

    def page(self, dpi: float = 300, wear: Wear = "clean", skew: float = 0, seed: int = 0) -> Page:
        return load_page(self.scanned(dpi, wear, skew, seed), dpi=dpi)

    def save(
        self, path: Path, dpi: float = 300, wear: Wear = "clean", skew: float = 0, seed: int = 0
    ) -> Path:
        self.scanned(dpi, wear, skew, seed).save(path, dpi=(dpi, dpi))
        return path

    def _svg(self, per_mm: float, skew: float) -> str:
        """On whole pixels, with the origin exactly at the lower left corner."""
        shapes = tuple(each for each in self._entities if not isinstance(each.shape, Text))
        head, _, body = svg_bytes(Drawing(self.size, shapes)).decode().partition("<defs />")
        namespaces = " ".join(word for word in head.split() if word.startswith("xmlns"))
        columns, rows = (round(side * per_mm) for side in self.size)
        return (
            f'<svg {namespaces.rstrip(">")} width="{columns}" height="{rows}">'
            f'<g transform="rotate({-skew} {columns / 2} {rows / 2}) translate(0 {rows}) '
            f'scale({per_mm}) translate(0 {-self.size[1]})">'
            f"{body.replace('</svg>', '')}{''.join(self._lettering)}</g></svg>"
        )


def polar(origin: Point, distance: float, angle: float) -> Point:
    return _point(complex(*origin) + cmath.rect(distance, math.radians(angle)))


def _point(place: complex) -> Point:
    return float(place.real), float(place.imag)


def _fillet(before: complex, corner: complex, after: complex, radius: float) -> Arc:
    inward, outward = (step / abs(step) for step in (corner - before, after - corner))
    turn = cmath.phase(outward / inward)
    reach = radius * abs(math.tan(turn / 2))
    return Arc(_point(corner - reach * inward), _point(corner + reach * outward), turn)


def _fitted(dashes: tuple[float, ...], length: float) -> tuple[float, ...]:
    """Stretch a pattern, as a drafter would, so that the line ends on its first dash."""
    repeats = max(1, round((length - dashes[0]) / sum(dashes)))
    return tuple(each * length / (repeats * sum(dashes) + dashes[0]) for each in dashes)
