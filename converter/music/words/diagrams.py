"""Read chord diagrams from their pixels: the grid, its dots and barres, and what is round it."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from converter.geometry.boxes import Box, grown, overlap, union, window
from converter.music import thresholds, vocabulary
from converter.music.words.glyphs import TOUCHING
from converter.music.words.model import SPACE, Diagram
from converter.music.words.reading import RowReader
from converter.music.words.strips import FAINT_LEVEL, INK_LEVEL, sample
from converter.music.words.tunings import fret_number
from converter.runtime.arrays import Floats, Gray, Indices, Mask
from converter.symbols.evidence import Evidence
from exporters.model.score import Barre, Frame

ZOOM = 4
MARGIN_SPACES = 4.5  # round the detector's box, for the marks and the first fret's number
STRINGS, FRET_LINES = range(4, 8), range(4, 9)
MAX_OVERLAP = 0.3  # of two diagrams' boxes; more, and it is one seen twice
MIN_LINE_SHARE = 0.3  # of the darkest line's darkness
MIN_NUT_SHARE = 0.85  # of a row across the strings that is inked
MIN_BARRE_THICKNESS = (
    0.85  # between its strings, against that at its ends: dots that touch have waists
)
MIN_CURVE_SHARE = 0.55  # of the gaps that a curved barre spans; it merges with a fret in the others
# In distances between strings.
MIN_DOT_RADIUS, UNCLEAR_DOT_RADII = 0.1, (0.06, 0.13)  # beyond a string's own
MAX_HOLE_AREA, MAX_HOLLOW_DOT_AREA = 0.2, 0.55
MAX_MARK_GAP, MARK_SIZES = 0.8, (0.3, 1.3)
MARK_GAP_SLACK = 0.3
MIN_BARRE_WIDTH = 0.18
DOT_CLEARANCE, MAX_LABEL_GAP = 0.3, 1.6
LABEL = re.compile(r"\W*(1?\d|[IVXl]+)", re.I)
LABEL_HEIGHT_FRETS = (0.45, 2)
MAX_FIRST_FRET = 19


class Grid(NamedTuple):
    """In pixels of a close-up."""

    strings: Floats
    frets: Floats  # the lines, from the nut down

    @property
    def pitch(self) -> float:
        return float(self.strings[1] - self.strings[0])

    @property
    def box(self) -> Box:
        return Box(self.strings[0], self.frets[0], self.strings[-1], self.frets[-1])


def find_diagrams(reader: RowReader, evidence: Evidence) -> tuple[Diagram, ...]:
    diagrams: list[Diagram] = []
    for candidate in sorted(evidence.of(vocabulary.CHORD_DIAGRAM), key=lambda each: -each.weight):
        if candidate.weight < thresholds.LEAST_SYMBOL:
            continue
        diagram = read_diagram(reader, candidate.box)
        if diagram and not any(overlap(diagram.box, other.box) > MAX_OVERLAP for other in diagrams):
            diagrams.append(diagram)
    return tuple(diagrams)


def read_diagram(reader: RowReader, near: Box) -> Diagram | None:
    """None unless there is a grid about where the box is."""
    view = grown(near, MARGIN_SPACES * SPACE)
    gray = sample(reader.scan, reader.warp, view, ZOOM)

    def on_page(box: Box) -> Box:
        return Box(*(np.array(box) / ZOOM + 2 * [view.left, view.top]).tolist())

    if not (grid := _grid(gray)):
        return None
    ink = gray < INK_LEVEL
    dots = _dots(ink, grid)
    barres = list(_barres(ink, grid, dots > MIN_DOT_RADIUS))
    marks = [_mark(ink, grid, x) for x in grid.strings]
    label = _label(ink, grid)
    number = label and LABEL.match(reader.glance_at(on_page(label)).text)
    first = 1
    if label and number and (fret := fret_number(number[1])) and fret <= MAX_FIRST_FRET:
        first = max(
            fret
            - int(np.searchsorted(grid.frets[1:-1], label.top + (label.bottom - label.top) / 4)),
            1,
        )
    frets = tuple(_frets(dots > MIN_DOT_RADIUS, barres, [mark for mark, _ in marks], first))
    if all(fret is None for fret in frets):
        return None
    for barre in barres:
        dots[barre.first : barre.last + 1, barre.fret] = 1
    barres = [Barre(barre.fret + first, barre.first, barre.last) for barre in barres]
    boxes = filter(None, (grown(grid.box, grid.pitch / 2), label, *(box for _, box in marks)))
    is_faint = ((UNCLEAR_DOT_RADII[0] < dots) & (dots < UNCLEAR_DOT_RADII[1])).any()
    frame = Frame(frets, first, len(grid.frets) - 1, tuple(barres))
    return Diagram(frame, on_page(union(boxes)), not is_faint and bool(number or not label))


def _grid(gray: Gray) -> Grid | None:
    """It is the blot with the most ink in the middle of the picture."""
    labels, _ = ndimage.label(ndimage.maximum_filter(gray < FAINT_LEVEL, ZOOM - 1), TOUCHING)
    margin = round(MARGIN_SPACES * SPACE * ZOOM)
    counts = np.bincount(labels[margin:-margin, margin:-margin].ravel(), minlength=2)[1:]
    if not counts.any():
        return None
    rows, columns = ndimage.find_objects(labels)[counts.argmax()]
    darkness = 255.0 - gray[rows, columns]
    if (strings := _lattice(_profile(darkness), STRINGS)) is None:
        return None
    between = darkness[:, _rounded((strings[1:] + strings[:-1]) / 2)]
    if (frets := _lattice(_profile(between.T), FRET_LINES)) is None:
        return None
    return Grid(strings + columns.start, frets + rows.start)


def _profile(darkness: Floats) -> Floats:
    """Of the lines that run down most of the picture, even if they lean a little."""
    return np.asarray(np.percentile(ndimage.maximum_filter1d(darkness, 3, axis=1), 30, axis=0))


def _lattice(profile: Floats, counts: range) -> Floats | None:
    """The most lines that lie evenly, all on ink.

    The first may be a thick nut, or have run into a barre. Marks may make another line above it.
    """
    is_line = profile > MIN_LINE_SHARE * profile.max()
    runs = [run for (run,) in ndimage.find_objects(ndimage.label(is_line)[0])]
    if len(runs) < counts[0] - 1:
        return None
    half = (min(run.stop - run.start for run in runs) - 1) / 2
    firsts = [edge for run in runs[:2] for edge in (run.stop - 1 - half, run.start + half)]
    last = (runs[-1].start + runs[-1].stop - 1) / 2
    for count in (count for count in reversed(counts) if count <= len(runs) + 1):
        lattices = (np.linspace(first, last, count) for first in firsts)
        if fits := [lines for lines in lattices if is_line[_rounded(lines)].all()]:
            return max(fits, key=lambda lines: profile[_rounded(lines)].sum())
    return None


def _share(ink: Mask, x: float, y: float, half_width: float, half_height: float) -> float:
    own = ink[window(Box(x - half_width, y - half_height, x + half_width, y + half_height))]
    return float(own.mean()) if own.size else 0.0


def _cells(grid: Grid) -> Floats:
    return np.asarray((grid.frets[1:] + grid.frets[:-1]) / 2)


def _dots(ink: Mask, grid: Grid) -> Floats:
    """At each string and fret, how much fatter than a string the ink is, with its holes filled."""
    places = np.ix_(_rounded(_cells(grid)), _rounded(grid.strings))
    holes, _ = ndimage.label(~ink)
    areas = np.bincount(holes.ravel()) / grid.pitch**2
    is_filled = areas < MAX_HOLE_AREA
    is_filled[holes[places]] |= areas[holes[places]] < MAX_HOLLOW_DOT_AREA
    radii = ndimage.distance_transform_edt(ink | is_filled[holes]) / grid.pitch
    found = ndimage.maximum_filter(radii, max(round(grid.pitch / 4), 1))[places].T
    return np.asarray(found - np.percentile(found, 30))


def _rounded(places: Floats) -> Indices:
    return np.rint(places).astype(np.intp)


def _barres(ink: Mask, grid: Grid, dots: Mask) -> Iterator[Barre]:
    """A thick stroke, or a curve from dot to dot. Frets count from 0, at the top of the grid."""
    gaps = _rounded((grid.strings[1:] + grid.strings[:-1]) / 2)
    is_line = ndimage.maximum_filter1d(ink[:, gaps].all(axis=1), 3)
    for fret, (top, bottom) in enumerate(pairwise(grid.frets)):
        if len(held := np.flatnonzero(dots[:, fret]).tolist()) < 2:
            continue
        first, last, middle = held[0], held[-1], (top + bottom) / 2
        thickness = [_share(ink, x, middle, 1, grid.pitch / 2) for x in gaps[first:last]]
        ends = min(
            _share(ink, x, middle, 1, grid.pitch / 2)
            for x in grid.strings[[first, last]] + np.array([1, -1]) * grid.pitch / 4
        )
        is_even = last - first > 2 or min(thickness) > MIN_BARRE_THICKNESS * ends
        is_straight = min(thickness) > MIN_BARRE_WIDTH and is_even
        rows = slice(round(top - (not fret) * grid.pitch), round(middle))
        crossed = (ink[rows, gaps[first:last]] & ~is_line[rows, None]).any(axis=0)
        is_curved = (
            last - first > 2 and len(held) <= last - first and crossed.mean() > MIN_CURVE_SHARE
        )
        if is_straight or is_curved:
            yield Barre(fret, first, last)


def _mark(ink: Mask, grid: Grid, x: float) -> tuple[str, Box | None]:
    """The o or x above a string, or an empty text."""
    pitch, nut = grid.pitch, grid.frets[0]
    top = nut - (MAX_MARK_GAP + MARK_SIZES[1] + 0.5) * pitch
    rows, columns = window(Box(x - pitch / 2, top, x + pitch / 2, nut))
    above = ink[rows, columns].copy()
    # The nut, and the string where it juts out, are no part of the mark.
    is_nut = (
        ink[rows, round(grid.strings[0]) : round(grid.strings[-1])].mean(axis=1) > MIN_NUT_SHARE
    )
    above[ndimage.maximum_filter1d(is_nut, 3)] = False
    runs = ndimage.find_objects(ndimage.label(above.sum(axis=1) > 0)[0])
    sized = [run for (run,) in runs if run.stop - run.start > MARK_SIZES[0] * pitch]
    if not sized or nut - rows.start - sized[-1].stop > (MAX_MARK_GAP + MARK_GAP_SLACK) * pitch:
        return "", None
    own = above[sized[-1]]
    left, right = np.flatnonzero(own.any(axis=0))[[0, -1]]
    if len(own) > MARK_SIZES[1] * pitch or right - left < MARK_SIZES[0] * pitch:
        return "", None
    middle = _share(
        own, (left + right) / 2, (len(own) - 1) / 2, len(own) / 10 + 0.5, len(own) / 10 + 0.5
    )
    box = Box(x - pitch / 2, rows.start + sized[-1].start, x + pitch / 2, nut)
    return "x" if middle > 0.5 else "o", box


def _label(ink: Mask, grid: Grid) -> Box | None:
    """The lettering beside a fret: "5", "5 fr." or "V"."""
    outside = ink.copy()
    outside[window(grown(grid.box, DOT_CLEARANCE * grid.pitch))] = False
    labels, _ = ndimage.label(
        ndimage.maximum_filter1d(outside, round(0.7 * grid.pitch), 1), TOUCHING
    )
    cell, found = grid.frets[1] - grid.frets[0], []
    for rows, columns in filter(None, ndimage.find_objects(labels * outside)):
        box = Box(columns.start, rows.start, columns.stop, rows.stop)
        gap = max(box.left - grid.strings[-1], grid.strings[0] - box.right)
        is_beside = grid.frets[0] < (box.top + box.bottom) / 2 < grid.frets[-1]
        is_sized = (
            LABEL_HEIGHT_FRETS[0] < (box.bottom - box.top) / cell < LABEL_HEIGHT_FRETS[1]
            and 0 < box.left < box.right < ink.shape[1]
        )
        if is_beside and is_sized and 0 < gap < MAX_LABEL_GAP * grid.pitch:
            found.append((gap, box))
    return min(found)[1] if found else None


def _frets(dots: Mask, barres: list[Barre], marks: list[str], first: int) -> Iterator[int | None]:
    """An unmarked string is open, unless the diagram marks its open strings."""
    for string, (own, mark) in enumerate(zip(dots, marks, strict=True)):
        held = [barre.fret for barre in barres if barre.first <= string <= barre.last]
        if held := held + np.flatnonzero(own).tolist():
            yield first + max(held)
        else:
            yield 0 if mark == "o" or (not mark and "o" not in marks and first == 1) else None
