"""Find a sheet's inks as the peaks among the tones of its strokes.

A tone is a point of the plane: its angle is the hue, and its length the saturation. Both are of
the light that the ink absorbs, so they depend neither on the paper nor on how thin a stroke is.
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from converter.runtime.arrays import Floats, Points

HUE_AXES = -np.exp(2j * np.pi * np.arange(3) / 3)  # so that red ink, which spares red, lies at 0
BINS, BLUR = 81, 0.06
LEAST_SATURATION = 0.25
# Old ink, rust and foxing all lie in these hues, and can be this saturated.
SEPIA_HUES, MOST_SEPIA = (math.radians(15), math.radians(65)), 0.5
SAME_HUE = math.radians(25)
LEAST_SAMPLES, LEAST_SHARE = 20, 0.001
PALEST_WASH = 0.08  # of the light, in the channel that it takes most of
DEPTH = 0.92  # of an ink's colour: the share of the light that it takes where it takes most


@dataclass(frozen=True)
class Ink:
    tones: tuple[complex, ...]  # a pen that is pressed harder gives another of the same hue
    colour: str  # empty for black


def tones_of(absorption: Floats) -> Points:
    return np.asarray(absorption @ HUE_AXES / np.maximum(absorption.max(axis=-1), 1e-3))


def find_inks(absorption: Floats, weights: Floats, negative: bool) -> list[Ink]:
    """From each stretch of ink, weighed by its samples. On a `negative`, white counts as black."""
    tones = tones_of(absorption)
    peaks = _peaks(tones, weights)
    nearest = np.abs(tones[:, None] - peaks).argmin(axis=1)
    shares = np.bincount(nearest, weights, len(peaks))
    groups: list[list[int]] = [[]]  # of peaks; black first
    for peak in np.argsort(-shares, kind="stable").tolist():
        is_main = not any(groups)
        if not is_main and shares[peak] < max(LEAST_SAMPLES, LEAST_SHARE * shares.sum()):
            break
        if _is_black(peaks[peak], peaks[groups[0]]) or (negative and is_main):
            groups[0].append(peak)
            continue
        alike = (g for g in groups[1:] if abs(cmath.phase(peaks[peak] / peaks[g[0]])) < SAME_HUE)
        if group := next(alike, None):
            group.append(peak)
        else:
            groups.append([peak])
    inks = [Ink(tuple(peaks[groups[0]].tolist()), "")] * bool(groups[0])
    for group in groups[1:]:
        own = nearest == group[0]
        inks.append(
            Ink(tuple(peaks[group].tolist()), _colour(weights[own] @ absorption[own], negative))
        )
    return inks


def wash_colour(absorption: Floats) -> str:
    """Of a tinted area as it would look on white, or empty if it is only grey or stained."""
    usual = np.median(absorption, axis=0)
    if usual.max() < PALEST_WASH or _is_black(complex(tones_of(usual)), np.empty(0, complex)):
        return ""
    return _hex(255 * (1 - usual))


def _peaks(tones: Points, weights: Floats) -> Points:
    edges = np.linspace(-1.1, 1.1, BINS + 1)
    counts = np.histogram2d(tones.real, tones.imag, (edges, edges), weights=weights)[0]
    density = ndimage.gaussian_filter(counts, BLUR / (edges[1] - edges[0]))
    is_peak = (density == ndimage.maximum_filter(density, 7)) & (density > 0)
    return np.asarray(((edges[1:] + edges[:-1]) / 2)[np.argwhere(is_peak)] @ [1, 1j])


def _is_black(tone: complex, blacks: Points) -> bool:
    """A scanner's cast moves the black, and its faint strokes with it."""
    is_sepia = SEPIA_HUES[0] < cmath.phase(tone) < SEPIA_HUES[1] and abs(tone) < MOST_SEPIA
    return is_sepia or bool(np.abs(tone - np.append(blacks[:1], 0)).min() < LEAST_SATURATION)


def _colour(absorption: Floats, negative: bool) -> str:
    levels = 255 * DEPTH * absorption / absorption.max()
    return _hex(levels if negative else 255 - levels)


def _hex(levels: Floats) -> str:
    return "#" + bytes(np.rint(levels).astype(np.uint8)).hex()
