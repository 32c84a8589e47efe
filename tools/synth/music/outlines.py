"""Filled shapes, and reading them from fonts."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from fontTools.pens.basePen import BasePen
from fontTools.svgLib.path import parse_path
from fontTools.ttLib import TTFont
from lxml import etree

from converter.runtime.arrays import Floats, Points

UNITS_PER_SPACE = 250  # in a music font of 1000 units to the em
_STEPS = np.linspace(0, 1, 6)[1:]


@dataclass(frozen=True)
class Outline:
    """Contours laid end to end. Each part is a list of slices, filled by the even-odd rule."""

    points: Points
    parts: tuple[tuple[slice, ...], ...]

    @classmethod
    def of(cls, *contours: Points) -> "Outline":
        ends = np.cumsum([0, *map(len, contours)]).tolist()
        return cls(np.concatenate(contours), (tuple(map(slice, ends, ends[1:])),))

    @cached_property
    def low(self) -> complex:
        return complex(self.points.real.min(), self.points.imag.min())

    @cached_property
    def high(self) -> complex:
        return complex(self.points.real.max(), self.points.imag.max())

    @property
    def size(self) -> complex:
        return self.high - self.low

    @property
    def centre(self) -> complex:
        return (self.low + self.high) / 2

    def moved(self, by: complex | Floats) -> "Outline":
        return Outline(self.points + by, self.parts)

    def scaled(self, x: float, y: float) -> "Outline":
        return Outline(self.points.real * x + 1j * y * self.points.imag, self.parts)

    def centred(self) -> "Outline":
        return self.moved(-self.centre)

    def of_height(self, height: float) -> "Outline":
        factor = height / self.size.imag
        return self.centred().scaled(factor, factor)

    def bolder(self, by: float) -> "Outline":
        """Move every edge outwards, or inwards by a negative distance."""
        points = self.points.copy()
        for part in self.parts:
            contours = [self.points[span] for span in part]
            chords = [
                np.concatenate((c[1:], c[:1])) - np.concatenate((c[-1:], c[:-1])) for c in contours
            ]
            area = sum(np.vdot(c, chord).imag for c, chord in zip(contours, chords, strict=True))
            for span, chord in zip(part, chords, strict=True):
                points[span] -= 1j * np.sign(area) * by * chord / (np.abs(chord) + 1e-9)
        return Outline(points, self.parts)


def union(outlines: Iterable[Outline]) -> Outline:
    points: list[Points] = []
    parts: list[tuple[slice, ...]] = []
    start = 0
    for outline in outlines:
        points.append(outline.points)
        parts += [
            tuple(slice(span.start + start, span.stop + start) for span in part)
            for part in outline.parts
        ]
        start += len(outline.points)
    return Outline(np.concatenate(points), tuple(parts))


def bezier(a: complex, b: complex, c: complex, d: complex, t: Any = _STEPS) -> Points:
    s = 1 - t
    return np.asarray(s**3 * a + 3 * s * s * t * b + 3 * s * t * t * c + t**3 * d)


class _Flattener(BasePen):  # type: ignore[misc]
    """Collects a glyph as polygons, with straight edges divided so that they can be bent."""

    def __init__(self, glyphs: Any = None) -> None:
        super().__init__(glyphs)
        self.contours: list[list[complex]] = []

    def _moveTo(self, point: tuple[float, float]) -> None:
        self.contours.append([complex(*point)])

    def _lineTo(self, point: tuple[float, float]) -> None:
        start, end = self.contours[-1][-1], complex(*point)
        self.contours[-1] += [start + (end - start) * t for t in (0.1, 0.5, 0.9, 1)]

    def _curveToOne(self, *points: tuple[float, float]) -> None:
        b, c, d = (complex(*point) for point in points)
        self.contours[-1] += bezier(self.contours[-1][-1], b, c, d).tolist()

    def outline(self, unit: float) -> Outline | None:
        contours = [
            np.array(contour, complex).conj() / unit
            for contour in self.contours
            if len(contour) > 2
        ]
        return Outline.of(*contours) if contours else None


class Font:
    """An OpenType font, or a folder of Verovio's glyphs. An em is four staff spaces."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._outlines: dict[str, Outline | None] = {}

    @cached_property
    def _file(self) -> tuple[Any, dict[int, str], float]:
        font = TTFont(self.path)
        return font.getGlyphSet(), font.getBestCmap() or {}, font["head"].unitsPerEm / 4

    def outline(self, key: str) -> Outline | None:
        """The shape of a character or of a named glyph; None if it is missing or blank."""
        if key not in self._outlines:
            self._outlines[key] = self._from_folder(key) if self.path.is_dir() else self._read(key)
        return self._outlines[key]

    def advance(self, character: str) -> float:
        glyphs, names, unit = self._file
        name = names.get(ord(character))
        return float(glyphs[name].width / unit) if name else 2.0

    def _read(self, key: str) -> Outline | None:
        glyphs, names, unit = self._file
        name = names.get(ord(key), "") if len(key) == 1 else key
        if name not in glyphs:
            return None
        pen = _Flattener(glyphs)
        glyphs[name].draw(pen)
        return pen.outline(unit)

    def _from_folder(self, key: str) -> Outline | None:
        if len(key) != 1 or not (file := self.path / f"{ord(key):04X}.xml").exists():
            return None
        pen = _Flattener()
        for path in etree.parse(file).iter("path"):
            parse_path(path.get("d", ""), pen)
        return pen.outline(UNITS_PER_SPACE)


def ribbon(points: Points, widths: Any) -> Points:
    """The contour of a line through points, with one width or a width at each point."""
    along = np.concatenate((points[1:], points[-1:])) - np.concatenate((points[:1], points[:-1]))
    across = 0.5j * widths * along / (np.abs(along) + 1e-9)
    return np.concatenate((points + across, (points - across)[::-1]))


def disc(centre: complex, radius: float) -> Outline:
    return Outline.of(
        np.asarray(centre + radius * np.exp(2j * np.pi * np.arange(14) / 14), complex)
    )
