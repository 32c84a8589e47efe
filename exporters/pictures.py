"""The scan as a review page shows it. It travels beside a document, which holds no pixels.

Images are whole WebP or PNG files.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from exporters.model.drawing import Rect
from exporters.model.shapes import Point

Seam = tuple[tuple[int, int], ...]  # a cut from left to right: from each column on, at this row


@dataclass(frozen=True, slots=True)
class Tile:
    """A square of a sheet. Sheets are tiled several times over, for far and near views."""

    box: Rect
    step: int  # the scan's pixels to one of the image's
    image: bytes


@dataclass(frozen=True, slots=True)
class DrawingPictures:
    """Everything is in the scan's pixels."""

    scan: tuple[Tile, ...]
    ink: tuple[Tile, ...]  # the cleaned image, clear where there is paper
    stray_ink: tuple[Tile, ...]  # the ink that no entity explains
    stray_boxes: tuple[Rect, ...]  # around each patch of it, largest first
    bare_runs: tuple[tuple[Point, ...], ...]  # stretches of entities with no ink, longest first


@dataclass(frozen=True, slots=True)
class SystemPicture:
    """One system, flattened and evenly lit. Everything is in this picture's pixels."""

    image: bytes
    size: tuple[int, int]
    space: float  # from one staff line to the next
    bars: range  # of `Score.bars`
    edges: tuple[int, ...]  # where the staves start, then where each bar ends
    heading: int  # where the clefs and keys that open the system end
    staves: tuple[tuple[int, int], ...]  # top and bottom line of each staff that is printed
    cuts: tuple[int, ...]  # the emptiest row between each staff and the next
    boxes: Mapping[Rect, Rect]  # where each note's and chord's box on the scan lies here
    clefs_end: int = 0  # before the keys
    seams: tuple[Seam, ...] = ()  # between each staff and the next, around the ink
    mesh: tuple[tuple[complex, ...], ...] = ()  # where a grid over this picture lies on the scan
    mesh_pitch: float = 0.0


@dataclass(frozen=True, slots=True)
class ScorePictures:
    systems: tuple[SystemPicture, ...]


Pictures = DrawingPictures | ScorePictures


@dataclass(frozen=True, slots=True)
class Underlay:
    """The cleaned scan, and where it lies behind a drawing, in the drawing's millimetres."""

    image: bytes  # PNG
    pixels: tuple[int, int]  # width, height
    corner: Point  # the lower left
    across: Point  # from there along the whole bottom edge
    up: Point  # and along the whole left edge
