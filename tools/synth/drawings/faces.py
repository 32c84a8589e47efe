"""Letter shapes from installed fonts: outlines of type, and the strokes of LibreCAD's fonts."""

# ruff: noqa: SIM905

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont

from converter.runtime.arrays import Points
from tools.synth.drawings.paths import path, resampled

FONT_FOLDERS = (Path("/usr/share/fonts"), Path("/usr/share/librecad/fonts"))
PACKAGES = (
    "librecad-data fonts-routed-gothic fonts-osifont fonts-urw-base35 fonts-liberation "
    "fonts-dejavu fonts-comic-neue fonts-humor-sans fonts-dkg-handwriting fonts-gnutypewriter "
    "fonts-breip fonts-rufscript fonts-sjfonts fonts-tomsontalks fonts-opendin fonts-bwht"
)
STROKED = (
    "iso.lff iso3098.lff iso3098_i.lff romans.lff romans.lff simplex.lff standard.lff "
    "unicode.lff OpenGostTypeB-Regular.lff lc_opengost-ar.lff lc_opengost-br.lff kst32b.lff "
    "romansi.lff"
).split()
ORNATE = (
    "romanc.lff italicc.lff italict.lff scripts.lff scriptc.lff cursive.lff Z003-*.otf"
).split()
DRAFTED = (
    "routed-gothic.ttf routed-gothic.ttf routed-gothic-wide.ttf routed-gothic-narrow.ttf "
    "routed-gothic-italic.ttf osifont.ttf OSP-DIN.ttf URWGothic-Book.otf URWGothic-Demi.otf"
).split()
PRINTED = (
    "LiberationSans-Regular.ttf LiberationSans-Regular.ttf LiberationSans-Bold.ttf "
    "LiberationSans-Italic.ttf NimbusSansNarrow-Regular.otf NimbusSans-Regular.otf "
    "DejaVuSans.ttf LiberationSerif-Regular.ttf LiberationSerif-Italic.ttf C059-Roman.otf "
    "C059-BdIta.otf NimbusRoman-Bold.otf"
).split()
TYPED = (
    "NimbusMonoPS-Regular.otf NimbusMonoPS-Bold.otf LiberationMono-Regular.ttf GNUTypewriter.ttf"
).split()
WRITTEN = (
    "ComicNeue-Regular.otf ComicNeue-BoldItalic.otf Humor-Sans.ttf dkg.ttf dkgBd.ttf Breip.ttf "
    "Rufscript*.ttf Delphine.ttf SteveHand.ttf TomsonTalks.ttf BecauseWeBuild-Regular.otf "
    "BecauseWeLearn-Regular.otf BecauseWeOrganize-Regular.otf"
).split()


class Glyph(NamedTuple):
    """Capitals are 1 high. The baseline is at 0, and y runs down."""

    paths: list[Points]
    advance: float


class Face:
    def __init__(self, file: Path) -> None:
        self.is_stroked = file.suffix == ".lff"
        self._font = _StrokeFont(file) if self.is_stroked else _OutlineFont(file)
        capital = self._font.glyph("H")
        assert capital
        self._height = float(np.ptp(np.concatenate(capital.paths).imag))
        self._glyphs: dict[str, Glyph | None] = {}

    def glyph(self, character: str) -> Glyph | None:
        if character not in self._glyphs:
            raw = self._font.glyph(character)
            self._glyphs[character] = raw and Glyph(
                [resampled(each.conj() / self._height, 0.2) for each in raw.paths],
                raw.advance / self._height,
            )
        return self._glyphs[character]


@cache
def load_face(pattern: str) -> Face:
    for folder in FONT_FOLDERS:
        for file in sorted(folder.rglob(pattern)):
            return Face(file)
    raise click.ClickException(f"The font {pattern} is missing. Install {PACKAGES}.")


class _OutlineFont:
    def __init__(self, file: Path) -> None:
        font = TTFont(file)
        self._names, self._shapes = font.getBestCmap(), font.getGlyphSet()

    def glyph(self, character: str) -> Glyph | None:
        if ord(character) not in self._names:
            return None
        shape, pen = self._shapes[self._names[ord(character)]], _Flattener(self._shapes)
        shape.draw(pen)
        paths = [path(*contour, contour[0]) for contour in pen.contours if len(contour) > 2]
        return Glyph(paths, shape.width) if paths else None


class _Flattener(BasePen):  # type: ignore[misc]
    def __init__(self, shapes: object) -> None:
        super().__init__(shapes)
        self.contours: list[list[complex]] = []

    def _moveTo(self, point: tuple[float, float]) -> None:
        self.contours.append([complex(*point)])

    def _lineTo(self, point: tuple[float, float]) -> None:
        self.contours[-1].append(complex(*point))

    def _curveToOne(self, *points: tuple[float, float]) -> None:
        a, (b, c, d) = self.contours[-1][-1], (complex(*point) for point in points)
        for t in (1 / 3, 2 / 3, 1):
            s = 1 - t
            self.contours[-1].append(s**3 * a + 3 * s * t * (s * b + t * c) + t**3 * d)


class _StrokeFont:
    """A glyph is a block of polylines under its code. "A" marks a bulge, "C" another glyph."""

    SPACING = 2.4  # in the format's units, of which a capital has 9

    def __init__(self, file: Path) -> None:
        self._blocks: dict[int, list[str]] = {}
        block: list[str] = []
        for line in file.read_text("utf-8", "replace").splitlines():
            if line.startswith("["):
                block = self._blocks[int(line[1 : line.index("]")].lstrip("#"), 16)] = []
            elif line.strip() and not line.startswith("#"):
                block.append(line.strip())

    def glyph(self, character: str) -> Glyph | None:
        paths = self._strokes(ord(character))
        if not paths:
            return None
        across = np.concatenate(paths).real
        return Glyph([each - across.min() for each in paths], np.ptp(across) + self.SPACING)

    def _strokes(self, code: int) -> list[Points]:
        strokes = []
        for line in self._blocks.get(code, ()):
            strokes += self._strokes(int(line[1:], 16)) if line[0] == "C" else [_polyline(line)]
        return strokes


def _polyline(line: str) -> Points:
    points: list[complex] = []
    for vertex in line.strip(";").split(";"):
        x, y, *rest = vertex.split(",")
        end = complex(float(x), float(y))
        sweep = 4 * math.atan(float(rest[0].lstrip("A"))) if rest and points else 0
        if sweep:
            shares = np.expm1(1j * sweep * np.linspace(0, 1, 7)[1:-1]) / np.expm1(1j * sweep)
            points += list(points[-1] + (end - points[-1]) * shares)
        points.append(end)
    return path(*points)
