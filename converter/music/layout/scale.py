"""The staff space of a page, from run lengths and autocorrelation down a sample of its columns."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from converter.runtime.arrays import Floats, Gray, Mask
from converter.strokes.tracking import find_runs

MIN_SPACE_PIXELS = 5.0
MAX_SPACE_PIXELS = 128.0
SAMPLED_COLUMNS = 160
# Ink is darker than the mean of this many pixels around it, which is far more than a line's width.
SURROUNDINGS_PIXELS = 51
INK_CONTRAST = 0.06
MAX_LINE_SHARE = 0.7  # of a space; blur makes lines of a coarse scan this thick
EVENNESS = 0.12  # how far the four spaces of a staff may differ from their mean
MIN_CROSSINGS = 8
MAX_SPACE_THICKNESSES = 20
FOUR_STRING_SHARE = 0.2  # a five-line staff that is crossed holds four even runs twice


@dataclass(frozen=True)
class Scale:
    space: float  # pixels from line to line
    support: float  # grows with the number of staves crossed; for comparing two directions
    thickness: float  # of the thinner runs, which are lines

    @property
    def is_airy(self) -> bool:
        """Its lines are so far apart that each may be a staff of its own."""
        return self.space > MAX_SPACE_THICKNESSES * self.thickness


def estimate_scale(gray: Gray) -> Scale | None:
    """None if the columns cross nothing like a staff.

    Five evenly spaced runs propose a space, or four on a page of tablature. Chords and dither
    propose some too, but lack the autocorrelation of ruled lines: a peak at the space and a trough
    at half of it.
    """
    if min(gray.shape) < 4 * MIN_SPACE_PIXELS:
        return None
    ink = _sample_ink(gray)
    _, middles, lengths = find_runs(ink, across_rows=True)
    five, four = (_staff_crossings(middles, lengths, lines) for lines in (5, 4))
    spaces = four if FOUR_STRING_SHARE * len(four) > len(five) else five
    if len(spaces) < MIN_CROSSINGS:
        return None
    low, high = np.searchsorted(spaces, [spaces * 0.94, spaces * 1.06])
    correlation = _autocorrelation(ink)
    lags = np.arange(len(correlation))
    rhythm = np.interp(spaces, lags, correlation) - np.interp(spaces / 2, lags, correlation)
    support = (high - low) * rhythm * spaces
    best = int(support.argmax())
    if support[best] <= 0 or high[best] - low[best] < MIN_CROSSINGS:
        return None
    space, thickness = spaces[low[best] : high[best]].mean(), np.percentile(lengths, 25)
    return Scale(float(space), float(support[best] / len(gray)), float(thickness))


def _sample_ink(gray: Gray) -> Mask:
    """One row for each sampled column, which is averaged with its neighbours to calm the grain."""
    columns = np.unique(np.linspace(1, gray.shape[1] - 2, SAMPLED_COLUMNS).astype(np.int64))
    profiles = sum(gray[:, columns + shift].T.astype(np.float32) for shift in (-1, 0, 1))
    surroundings = ndimage.uniform_filter1d(profiles, SURROUNDINGS_PIXELS, axis=1)
    return np.ascontiguousarray(profiles < surroundings * (1 - INK_CONTRAST))


def _staff_crossings(middles: Floats, lengths: Floats, lines: int) -> Floats:
    """The sorted spacings of all sets of so many thin, even runs, but for those in a hatching."""
    if len(middles) < lines:
        return np.empty(0)
    steps = sliding_window_view(np.diff(middles, prepend=np.inf, append=-np.inf), lines + 1)
    space = steps[:, 1:-1].mean(axis=1)
    even = np.abs(steps - space[:, None]) <= np.maximum(EVENNESS * space, 1)[:, None]
    thin = sliding_window_view(lengths, lines).max(axis=1) <= MAX_LINE_SHARE * space
    staff = even[:, 1:-1].all(axis=1) & thin & ~(even[:, 0] & even[:, -1])
    return np.sort(space[staff & (space >= MIN_SPACE_PIXELS) & (space <= MAX_SPACE_PIXELS)])


def _autocorrelation(ink: Mask) -> Floats:
    """Of the ink's upper edges, so that a beam counts for no more than a line."""
    edges = (ink[:, 1:] & ~ink[:, :-1]).astype(np.float32)
    size = 1 << int(edges.shape[1] + MAX_SPACE_PIXELS).bit_length()
    power = (np.abs(np.fft.rfft(edges, size)) ** 2).sum(axis=0)
    correlation = np.fft.irfft(power)[: int(MAX_SPACE_PIXELS) + 2]
    return np.convolve(correlation / correlation[0], [0.5, 1, 0.5], "same")
