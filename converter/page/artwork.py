"""What a PDF page holds when it is not a scan, as plain data in the pixels of its picture."""

from dataclasses import dataclass

from converter.geometry.boxes import Box
from converter.runtime.arrays import Gray

Span = tuple[complex, ...]  # two points of a line, or four of a cubic Bezier curve
Subpath = tuple[Span, ...]  # each span starts where the one before it ends
Clip = tuple[tuple[Subpath, ...], ...]  # paths; what lies inside all of them shows


@dataclass(frozen=True, slots=True)
class PaintedPath:
    """Colours are #rrggbb, and empty where the path is not stroked or not filled."""

    subpaths: tuple[Subpath, ...]
    stroke: str = ""
    fill: str = ""
    width: float = 0.0
    dashes: tuple[float, ...] = ()  # on, off, on, off...
    even_odd: bool = False  # the rule for its fill; otherwise a winding number other than 0
    opaque: bool = True
    clip: Clip = ()
    layer: str = ""
    order: int = 0  # in which the page paints its paths and words


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    box: Box  # around its glyphs
    start: complex  # of its baseline
    end: complex
    height: float  # of a capital letter
    font: str = ""
    colour: str = "#000000"
    layer: str = ""
    order: int = 0


@dataclass(frozen=True, slots=True)
class Picture:
    """What only recognition can read: images, patterns, and text that names no characters."""

    corner: complex  # where its first pixel lies
    gray: Gray  # without the page's paths and words


@dataclass(frozen=True, slots=True)
class Artwork:
    paths: tuple[PaintedPath, ...] = ()
    words: tuple[Word, ...] = ()
    pictures: tuple[Picture, ...] = ()
    hidden_layers: tuple[str, ...] = ()
    origin: complex = 0j  # where the picture's first pixel lies among these, once it is cropped
