"""Typefaces as plain polylines: outline fonts, LibreCAD's stroke fonts and our own freehand.

Points are complex numbers, with y up from the baseline and capitals one unit high.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont
from scipy.interpolate import CubicSpline

from converter.text.twins import CYRILLIC_TWINS, LATIN_TWINS
from tools.synth.lettering.alphabet import CHARACTERS

Points = NDArray[np.complex128]

FONTS = Path("/usr/share/fonts")
STROKE_FONTS = Path("/usr/share/librecad/fonts")
TRACING_SIZE_PIXELS = 96
LONGEST_PIECE_CAPITALS = 0.3  # straight strokes are cut up, so that a hand can bend them

# Each family's share of the rows, and its fonts.
FAMILIES = {
    "freehand": (0.24, "freehand"),
    "stencil": (
        0.16,
        "iso3098.lff iso.lff standard.lff simplex.lff romans.lff unicode.lff kst32b.lff "
        "lc_opengost-ar.lff lc_opengost-br.lff",
    ),
    "engraved": (0.04, "romanc.lff romand.lff italicc.lff italict.lff italiccs.lff"),
    "drafting": (
        0.12,
        "routed-gothic.ttf routed-gothic-narrow.ttf routed-gothic-wide.ttf osifont.ttf "
        "osifont.ttf OSP-DIN.ttf NationalPark-Regular.otf Jura-Medium.otf",
    ),
    "written": (
        0.10,
        "ComicNeue-Regular.otf ComicNeue-Bold.otf Humor-Sans.ttf TomsonTalks.ttf dkg.ttf "
        "Rufscript010.ttf Breip.ttf SteveHand.ttf Delphine.ttf KleeOne-SemiBold.ttf "
        "YuseiMagic-Regular.ttf",
    ),
    "sans": (
        0.14,
        "LiberationSans-Regular.ttf LiberationSans-Bold.ttf LiberationSansNarrow-Regular.ttf "
        "NimbusSans-Regular.otf NimbusSansNarrow-Bold.otf DejaVuSans.ttf URWGothic-Book.otf "
        "URWGothic-Demi.otf cmunss.ttf LiberationSans-Italic.ttf NimbusSans-Italic.otf "
        "DejaVuSansCondensed.ttf",
    ),
    "typed": (
        0.06,
        "NimbusMonoPS-Regular.otf NimbusMonoPS-Bold.otf LiberationMono-Regular.ttf "
        "GNUTypewriter.ttf cmuntt.ttf DejaVuSansMono.ttf Courier?Prime.otf",
    ),
    "serif": (
        0.14,
        "LiberationSerif-Regular.ttf LiberationSerif-Italic.ttf LiberationSerif-Bold.ttf "
        "NimbusRoman-BoldItalic.otf C059-Roman.otf C059-Italic.otf C059-BdIta.otf P052-Roman.otf "
        "URWBookman-Light.otf OldStandard-Regular.ttf OldStandard-Italic.ttf OldStandard-Bold.ttf "
        "cmunrm.ttf cmunti.ttf",
    ),
}
CAPITALS_ONLY = {"Humor-Sans.ttf", "TomsonTalks.ttf"}


@dataclass(frozen=True)
class Glyph:
    points: Points  # from x = 0
    strokes: tuple[slice, ...]
    width: float
    is_outline: bool


Face = dict[str, list[Glyph]]  # a hand has several forms of a letter


@cache
def open_face(name: str) -> Face:
    if name == "freehand":
        face = open_face("lc_opengost-br.lff") | freehand(Path(__file__).with_name("freehand.txt"))
    elif name.endswith(".lff"):
        face = _stroke_font(_find(STROKE_FONTS, name))
    else:
        face = outline_font(_find(FONTS, name))
    if name in CAPITALS_ONLY:
        face = {character: forms for character, forms in face.items() if not character.islower()}
    twins = zip(CYRILLIC_TWINS, LATIN_TWINS, strict=True)
    return face | {cyrillic: face[latin] for cyrillic, latin in twins if latin in face}


def _find(folder: Path, name: str) -> Path:
    for path in sorted(folder.rglob(name)):
        return path
    raise FileNotFoundError(f"{name} is not in {folder}. See docs/contributing/models.md.")


def _glyph(strokes: list[Points], is_outline: bool = False) -> Glyph:
    strokes = strokes if is_outline else [_cut_up(stroke) for stroke in strokes]
    points = np.concatenate(strokes)
    ends = np.cumsum([0, *map(len, strokes)]).tolist()
    slices = tuple(map(slice, ends, ends[1:]))
    return Glyph(points - points.real.min(), slices, float(np.ptp(points.real)), is_outline)


def _cut_up(stroke: Points) -> Points:
    counts = np.abs(np.diff(stroke)) // LONGEST_PIECE_CAPITALS + 1
    places = [index + np.arange(count) / count for index, count in enumerate(counts)]
    along = np.concatenate([*places, [len(counts)]])
    return np.asarray(np.interp(along, np.arange(len(stroke)), stroke), np.complex128)


def freehand(path: Path) -> Face:
    forms: dict[str, list[list[Points]]] = defaultdict(list)
    for line in path.read_text("utf-8").splitlines()[2:]:
        forms[line[0]].append([_freehand_stroke(stroke) for stroke in line[2:].split("|")])
    for character in "ÄÖÜäöü":
        if (base := unicodedata.normalize("NFD", character)[0]) in forms:
            level = 1.2j if base.isupper() else 0.9j
            dots = [np.array([x, x + 0.04j]) + level for x in (0.12, 0.42)]
            forms[character] = [[*strokes, *dots] for strokes in forms[base]]
    return {character: [_glyph(form) for form in ways] for character, ways in forms.items()}


def _freehand_stroke(stroke: str) -> Points:
    pairs = (pair.split(",") for pair in stroke.removeprefix("~").split())
    points: Points = np.array([complex(float(x), float(y)) for x, y in pairs]) / 10
    if not stroke.startswith("~"):
        return points
    along = np.cumsum([0, *np.abs(np.diff(points)) ** 0.5])
    return np.asarray(CubicSpline(along, points)(np.linspace(0, along[-1], 3 * len(points))))


def _stroke_font(path: Path) -> Face:
    blocks = re.findall(
        r"^\[#?([0-9a-fA-F]{4})\].*\n((?:[-C\d.].*\n)+)", path.read_text("utf-8"), re.MULTILINE
    )
    lines = {chr(int(code, 16)): body.split() for code, body in blocks}

    def strokes(character: str) -> list[Points]:
        found = []
        for line in lines.get(character, []):
            found += strokes(chr(int(line[1:], 16))) if line[0] == "C" else [_bulged(line)]
        return found

    capital = np.concatenate(strokes("H")).imag
    return {
        character: [_glyph([(each - 1j * capital.min()) / np.ptp(capital) for each in found])]
        for character in CHARACTERS
        if (found := strokes(character))
    }


def _bulged(line: str) -> Points:
    """A polyline whose corners may say, as in DXF, how far the piece before them bulges."""
    points: list[complex] = []
    for corner in filter(None, line.split(";")):
        x, y, *bulge = corner.split(",")
        end = complex(float(x), float(y))
        sweep = 4 * np.arctan(float(bulge[0][1:])) if bulge and points else 0
        if sweep:
            turns = np.expm1(1j * sweep * np.linspace(0, 1, 7)[1:-1]) / np.expm1(1j * sweep)
            points += (points[-1] + (end - points[-1]) * turns).tolist()
        points.append(end)
    return np.array(points if len(points) > 1 else points * 2)


def outline_font(path: Path, characters: Sequence[str] = CHARACTERS) -> Face:
    size, known = TRACING_SIZE_PIXELS, TTFont(path, lazy=True).getBestCmap()
    font = ImageFont.truetype(path, size)
    contours: dict[str, list[Points]] = {}
    for character in characters:
        if ord(character) in known and unicodedata.category(character) != "Co":
            canvas = Image.new("L", (2 * size, 2 * size))
            ImageDraw.Draw(canvas).text((size // 2, 1.4 * size), character, 255, font, "ls")
            ink = (np.asarray(canvas) > 100).astype(np.uint8)
            found, _ = cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
            contours[character] = [
                cv2.approxPolyDP(each, 0.7, True)[:, 0] @ np.array([1, -1j]) for each in found
            ]
    capital = np.concatenate(contours.get("H") or contours["\N{CYRILLIC CAPITAL LETTER EN}"]).imag
    return {
        character: [_glyph([(each - 1j * capital.min()) / np.ptp(capital) for each in found], True)]
        for character, found in contours.items()
        if found
    }
