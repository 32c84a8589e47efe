"""Follow lines through gaps, crossings and gentle curves with a Kalman filter.

After Poulain d'Andecy, Camillerapp and Leplumey, "Kalman filtering for segment detection". A
line is a run of ink that moves from column to column. The filter predicts its position, slope
and thickness. A run that fits is a sighting; a thicker one is something lying over the line; and
paper is a gap. The last two leave the prediction to coast.

The paper advances all lines together. Here each is followed alone, out and then back, so that
its beginning is also met by a filter that already knows its slope.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from converter.page import components
from converter.runtime.arrays import Bytes, Floats, Gray, Indices, Mask, Points
from converter.runtime.bitmaps import Bitmap
from converter.runtime.compiled import compiled, lean, lean_inner

Direction = Literal["horizontal", "vertical"]
Runs = tuple[Indices, Floats, Floats]  # each column's first run; every run's middle and length
Limits = tuple[float, float, float, float, float, float, float]

GATE_DEVIATIONS = 3.0
# A run's ends are each rounded to a pixel, and a thick line has rougher edges.
POSITION_NOISE_PIXELS = 0.4
POSITION_NOISE_THICKNESSES = 0.08
THICKNESS_GATE_PIXELS = 1.0
THICKNESS_GATE_SHARE = 0.4
THICKNESS_GAIN = 0.12  # where a scalar filter settles with the paper's noises
# A line ends on this many sightings in a row, so that it does not reach out for a speck.
FIRM_SIGHTINGS = 3
# A line earns its right to coast: a speck may not leap to the next speck.
COAST_PER_SIGHTING = 3.0
STEEP_SLOPE = 1.02  # plus a pixel of rise

_FREE, _TRIED, _TAKEN = 0, 1, 2
_GAP, _COVERED = -1, -2


@dataclass(frozen=True)
class LineModel:
    """The lines to look for. Lengths are in pixels, along and across the sweep."""

    max_thickness: float
    min_length: float
    max_gap: float  # of bare paper
    max_covered: float  # under other ink and over paper together
    bend: float = 0.002  # deviation of the slope's change a pixel: 0.0005 ruled, 0.02 a slur
    max_slope: float = 1.1  # a little over 1, so that the two sweeps miss no direction
    min_thickness: float = 0.0


@dataclass(frozen=True)
class Segment:
    """A followed line, with one point a column (or a row) from left to right (or downwards)."""

    points: Points  # x + iy; the middle of the ink where `seen`, and interpolated elsewhere
    thickness: float  # square to the line
    seen: Mask  # the line lay alone here
    covered: Mask  # other ink lay over it here; where neither holds, there is a gap

    @property
    def length(self) -> float:
        """The distance between its ends."""
        return float(abs(self.points[-1] - self.points[0]))

    @property
    def share_seen(self) -> float:
        return float(self.seen.mean())

    @property
    def share_inked(self) -> float:
        return float((self.seen | self.covered).mean())


def track_segments(
    ink: Mask | Bitmap, model: LineModel, direction: Direction | None = None
) -> list[Segment]:
    """The lines that run mainly in one direction or, by default, all lines, each once."""
    if direction is None:
        level = [s for s in track_segments(ink, model, "horizontal") if not _is_steep(s)]
        return level + [s for s in track_segments(ink, model, "vertical") if _is_steep(s)]
    vertical = direction == "vertical"
    runs = find_runs(ink, across_rows=vertical)
    limits = (
        float(model.min_thickness),
        float(model.max_thickness),
        float(model.min_length),
        float(model.max_gap),
        float(max(model.max_covered, model.max_gap)),
        float(model.bend),
        float(model.max_slope),
    )
    return [_segment(start, trail, runs, vertical) for start, trail in _track_all(runs, limits)]


def find_runs(ink: Mask | Bitmap, across_rows: bool = False) -> Runs:
    """The runs of ink down each column, or along each row, in order."""
    if across_rows:
        rows, starts, stops = components.find_runs(ink).T
        first = np.searchsorted(rows, np.arange(len(ink) + 1))
    else:
        bits = np.pad(Bitmap.of(ink).bits, ((1, 1), (0, 0)))
        changes, bounds = bits[1:] ^ bits[:-1], np.zeros(ink.shape[1] + 1, np.int64)
        _list_by_column(changes, bounds[1:], np.empty(0, np.int64))
        bounds = bounds.cumsum()
        first, rows = bounds // 2, np.empty(bounds[-1], np.int64)
        _list_by_column(changes, bounds, rows)
        starts, stops = rows[::2], rows[1::2]
    return first, (starts + stops - 1) / 2, (stops - starts).astype(float)


def _is_steep(segment: Segment) -> bool:
    chord = segment.points[-1] - segment.points[0]
    # Each sweep cuts a diagonal's ends differently, so a tie is given a little room.
    return bool(abs(chord.imag) > STEEP_SLOPE * abs(chord.real) + 1)


def _segment(start: int, trail: Indices, runs: Runs, vertical: bool) -> Segment:
    _, middles, lengths = runs
    seen = trail >= 0
    along = np.arange(start, start + len(trail), dtype=np.float64)
    across = np.interp(along, along[seen], middles[trail[seen]])
    slope = (across[-1] - across[0]) / (len(trail) - 1)
    thickness = float(lengths[trail[seen]].mean() / np.hypot(1, slope))
    points = across + 1j * along if vertical else along + 1j * across
    return Segment(points, thickness, seen, trail == _COVERED)


@lean
def _list_by_column(bits: Gray, places: Indices, rows: Indices) -> None:
    """Write the row of each bit at its column's place, which moves on. With no room, only count."""
    for y in range(len(bits)):
        for at in range(bits.shape[1]):
            byte = np.int64(bits[y, at])
            while byte:
                step = components.LEADING_ZEROS[byte]
                byte ^= 128 >> step
                if len(rows):
                    rows[places[8 * at + step]] = y
                places[8 * at + step] += 1


@compiled
def _track_all(runs: Runs, limits: Limits) -> list[tuple[int, Indices]]:
    """Each line's first column, and for each of its columns a run, _GAP or _COVERED."""
    first, middles, lengths = runs
    min_thickness, max_thickness, min_length, _, _, _, max_slope = limits
    use = np.zeros(len(middles), np.uint8)
    trail = np.empty(len(first) - 1, np.int64)
    found = []
    for column in range(len(trail)):
        for seed in range(first[column], first[column + 1]):
            if use[seed] != _FREE or not min_thickness <= lengths[seed] <= max_thickness:
                continue
            state = np.array([middles[seed], 0, lengths[seed], 1, 0, (max_slope / 2) ** 2, 0])
            end = _follow(runs, limits, use, state, column, 1, trail)
            if end < 0:
                continue
            start = _follow(runs, limits, use, state, end, -1, trail)
            if start < 0:
                continue
            while trail[end] < 0:
                end -= 1
            rise = middles[trail[end]] - middles[trail[start]]
            kept = np.hypot(end - start + 1, rise) >= min_length
            kept &= abs(rise) <= max_slope * (end - start) + 1
            for run in trail[start : end + 1]:
                if run >= 0:
                    use[run] = _TAKEN if kept else _TRIED
            if kept:
                found.append((start, trail[start : end + 1].copy()))
    return found


@lean_inner
def _follow(
    runs: Runs, limits: Limits, use: Bytes, state: Floats, column: int, step: int, trail: Indices
) -> int:
    """Fill `trail` from `column` on, and return the last firm column, or -1.

    `state` holds position, slope, thickness, the covariance of the first two, and the count of
    sightings. It is left as it stood at that last column, turned to face back.
    """
    _, middles, lengths = runs
    min_thickness, max_thickness, _, max_gap, max_covered, bend, max_slope = limits
    y, slope, thickness, var_y, covariance, var_slope, sightings = state
    last, in_a_row, gap, coasted = -1, 0, 0, 0
    while 0 <= column < len(trail):
        noise = (POSITION_NOISE_PIXELS + POSITION_NOISE_THICKNESSES * thickness) ** 2
        gate = GATE_DEVIATIONS * np.sqrt(var_y + noise)
        run = _nearest_run(runs, column, y)
        if run >= 0:
            error, excess = middles[run] - y, lengths[run] - thickness
            fits = abs(excess) <= THICKNESS_GATE_PIXELS + THICKNESS_GATE_SHARE * thickness
            fits &= min_thickness <= lengths[run] <= max_thickness and abs(error) <= gate
            if not fits or use[run] == _TAKEN:
                run = _COVERED if abs(error) <= lengths[run] / 2 + 0.5 else _GAP
        trail[column] = run
        if run >= 0:
            gain_y, gain_slope = var_y / (var_y + noise), covariance / (var_y + noise)
            y, slope = y + gain_y * error, slope + gain_slope * error
            var_slope -= gain_slope * covariance
            var_y, covariance = var_y * (1 - gain_y), covariance * (1 - gain_y)
            sightings += 1
            thickness += max(THICKNESS_GAIN, 1 / sightings) * excess
            in_a_row, gap = in_a_row + 1, 0
            if in_a_row >= FIRM_SIGHTINGS:
                last, coasted = column, 0
                state[0], state[1], state[2], state[3] = y, -slope, thickness, var_y
                state[4], state[5], state[6] = -covariance, var_slope, sightings
        else:
            in_a_row, gap, coasted = 0, gap + (run == _GAP), coasted + 1
            if gap > max_gap or coasted > min(max_covered, COAST_PER_SIGHTING * sightings):
                break
        if abs(slope) > max_slope + GATE_DEVIATIONS * np.sqrt(var_slope):
            break
        y += slope
        var_y += 2 * covariance + var_slope + bend**2 / 4
        covariance += var_slope + bend**2 / 2
        var_slope += bend**2
        column += step
    return last


@lean_inner
def _nearest_run(runs: Runs, column: int, y: float) -> int:
    """The run of a column whose ink comes nearest to `y`, or _GAP if it has none."""
    first, middles, lengths = runs
    low, high = first[column], first[column + 1] - 1
    if high < low:
        return _GAP
    while high - low > 1:
        half = (low + high) // 2
        low, high = (half, high) if middles[half] <= y else (low, half)
    above = abs(middles[low] - y) - lengths[low] / 2
    below = abs(middles[high] - y) - lengths[high] / 2
    return int(low if above <= below else high)
