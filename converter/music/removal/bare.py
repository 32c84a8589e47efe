"""Which ink along a staff line is the line alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from converter.music.removal.courses import Course
from converter.runtime.arrays import Floats, Indices, Mask

REACH_SPACES = 0.45
# How much of a line tells its edges, and its thickness, at one place.
EDGE_MEMORY_SPACES, THICKNESS_MEMORY_SPACES = 0.7, 12.0
# A line's own bumps, in pixels and in its thicknesses, beyond which a run is surely a symbol.
BUMP_PIXELS, BUMP_THICKNESSES = 1.5, 0.5
SLIGHT_PIXELS, SLIGHT_THICKNESSES = 1.0, 0.25  # beyond these it may be one
THIN_STROKE_SPACES = 0.18  # slurs, pen strokes and the rims of heads, which cannot spare a pixel
MAX_RIM_SPACES = 0.65
MIN_TAPER_SPACES = 0.2
HIDDEN_TAPERS = 1.5  # the shallower a stroke comes in, the longer it may lie hidden in the line


@dataclass(frozen=True)
class Runs:
    """For each column of a course, the rows `top` to `bottom` - 1 of the ink that lies on it."""

    course: Course
    top: Indices
    bottom: Indices

    @property
    def lengths(self) -> Indices:
        return self.bottom - self.top


def bare_line_pixels(staff: Sequence[Course], ink: Mask) -> Iterator[tuple[Indices, Indices]]:
    """The rows and columns to take out, line by line."""
    all_runs = [_runs_on(course, ink) for course in staff]
    lengths = np.concatenate([runs.lengths for runs in all_runs])
    if not lengths.any():
        return
    usual = float(np.percentile(lengths[lengths > 0], 35))
    for runs in all_runs:
        top, bottom = _rows_to_take(runs, usual)
        rows = top + np.arange((bottom - top).max())[:, None]
        taken = (rows < bottom) & (rows >= 0) & (rows < len(ink))
        yield rows[taken], np.broadcast_to(runs.course.xs, rows.shape)[taken]


def _runs_on(course: Course, ink: Mask) -> Runs:
    """The run through the course or, failing that, through a pixel beside it."""
    reach = max(round(REACH_SPACES * course.space), 3)
    band = course.band(ink, reach).astype(np.bool_)
    nearest = reach + np.array([0, -1, 1, -2, 2])[: 3 if course.space < 16 else 5]
    seed = nearest[band[nearest].argmax(axis=0)]
    rows = np.arange(len(band))[:, None]
    top = np.where(~band & (rows <= seed), rows, -1).max(axis=0) + 1
    bottom = np.where(~band & (rows >= seed), rows, len(band)).min(axis=0)
    first = course.rows(0)[0] - reach
    return Runs(course, first + top, first + np.maximum(bottom, top))


def _rows_to_take(runs: Runs, usual: float) -> tuple[Indices, Indices]:
    """All of a bare run; none where a symbol crosses; the line's share where one touches."""
    symbol, tapering = _thickened(runs, usual)
    bare = (runs.lengths > 0) & ~symbol
    if not bare.any():
        return runs.top, runs.top
    memory = EDGE_MEMORY_SPACES * runs.course.space
    upper, lower = (
        np.rint(_running_median(edge, bare, memory)) for edge in (runs.top, runs.bottom)
    )
    above, below = (upper - runs.top) * symbol, (runs.bottom - lower) * symbol
    top = np.where(above > 0, runs.top + _own_thickness(above, runs), runs.top)
    bottom = np.where(below > 0, runs.bottom - _own_thickness(below, runs), runs.bottom)
    kept = (above > 0) & (below > 0)
    kept |= _hidden_strokes(tapering, runs) | _slanting_strokes(above > 0, below > 0, usual)
    kept |= _rims(above > 0, tapering, runs) | _rims(below > 0, tapering, runs)
    return top.astype(np.int64), np.where(kept, top, np.maximum(bottom, top)).astype(np.int64)


def _thickened(runs: Runs, usual: float) -> tuple[Mask, Mask]:
    """The columns that hold a symbol, and those of them where it is thin and nearly level.

    Slightly thick runs count as a symbol's only where they lead up to a surely thick one.
    """
    lengths, bump = runs.lengths, BUMP_PIXELS + BUMP_THICKNESSES * usual
    thin = (lengths > 0) & (lengths <= usual + bump)
    thickness = _running_median(lengths, thin, THICKNESS_MEMORY_SPACES * runs.course.space)
    thick = lengths > thickness + max(SLIGHT_PIXELS, SLIGHT_THICKNESSES * usual)
    stretches, _ = ndimage.label(thick)
    symbol = thick & np.isin(stretches, stretches[lengths > thickness + bump])
    return symbol, symbol & (lengths <= 2 * thickness + bump)


def _running_median(values: Indices, known: Mask, columns: float) -> Floats:
    if not known.any():
        return np.zeros(len(values))
    medians = ndimage.median_filter(values[known], round(columns) | 1)
    return np.asarray(np.interp(np.arange(len(values)), np.flatnonzero(known), medians))


def _own_thickness(outside: Floats | Indices, runs: Runs) -> Floats:
    """A thin stroke that shows less of itself than it does nearby has sunk into the line."""
    thin = round(THIN_STROKE_SPACES * runs.course.space)
    contacts, count = ndimage.label(outside > 0)
    fullest = np.zeros(count + 1)
    np.maximum.at(fullest, contacts, outside)
    return np.asarray(np.maximum(outside, np.minimum(fullest[contacts] + 1, thin)))


def _stretches(columns: Mask) -> list[slice]:
    return [stretch for (stretch,) in ndimage.find_objects(ndimage.label(columns)[0])]


def _hidden_strokes(tapering: Mask, runs: Runs) -> Mask:
    """Where a slur or a tie sinks into the line and rises again."""
    hidden, inked = np.zeros_like(tapering), runs.lengths > 0
    for before, after in pairwise(_stretches(tapering)):
        taper = min(before.stop - before.start, after.stop - after.start)
        shallow = taper >= MIN_TAPER_SPACES * runs.course.space
        if shallow and after.start - before.stop <= HIDDEN_TAPERS * taper:
            hidden[before.stop - 1 : after.start + 1] = inked[before.stop : after.start].all()
    return hidden


def _rims(touching: Mask, tapering: Mask, runs: Runs) -> Mask:
    """Where a hollow head or a clef's bow, on one side of the line, has the line for its rim."""
    rims = np.zeros_like(touching)
    for before, after in pairwise(_stretches(touching)):
        gap = slice(before.stop - 1, after.start + 1)
        if after.start - before.stop <= MAX_RIM_SPACES * runs.course.space:
            rims[gap] = tapering[gap].any() and runs.lengths[gap].all()
    return rims


def _slanting_strokes(above: Mask, below: Mask, usual: float) -> Mask:
    """Where a hairline enters on one side, and leaves on the other a few columns later."""
    slanting = np.zeros_like(above)
    contacts = [
        (s.start, s.stop, side) for side in (0, 1) for s in _stretches((above, below)[side])
    ]
    for (start, stop, side), (later, end, other) in pairwise(sorted(contacts)):
        if side != other and 0 <= later - stop <= usual + min(stop - start, end - later):
            slanting[stop - 1 : later + 1] = True
    return slanting
