"""Trace the edges of all ink as closed paths, for logos, stencils and parts to cut."""

import math

import numpy as np
from scipy import ndimage
from skimage.measure import find_contours

from converter.drawing.fills.outlines import polyline_along, xy
from converter.drawing.fitting.curves import centre_of, fit_curve
from converter.drawing.fitting.noise import Noise
from converter.drawing.options import OUTLINE_LAYER
from converter.geometry.skew import skew_of
from converter.page.coverage import ink_coverage
from converter.page.scan import Page
from converter.runtime.arrays import Gray, Points
from exporters.model.drawing import Entity
from exporters.model.shapes import Circle, Line, Polyline

HAIRLINE_MM = 0.05  # laser drivers engrave a wider line instead of cutting it
SMALLEST_RING_PIXELS = 10  # round; dust and pinholes are smaller
SMALLEST_RING_MM = 1.0
LEAST_JITTER_PIXELS = 0.15
ROUGHNESS_PIXELS = 6  # along an edge, over which its roughness is measured
EDGE_PEN_PIXELS = 3.0  # errors this close together along an edge are one error
LENS_SHARE = 0.004  # of its radius, by which a lens or a scanner's feed puts a circle out of round
MOST_SKEW = math.radians(5)
SKEW_QUORUM = 0.4  # of the length of all straight edges
RULED_MM = 8.0


def trace_silhouettes(page: Page, tolerance_mm: float | None) -> tuple[list[Entity], float]:
    """The outlines in the page's pixels, each hole before what holds it, and the page's skew."""
    smallest = max(SMALLEST_RING_PIXELS, SMALLEST_RING_MM * page.pixels_per_mm)
    rings = sorted(_rings(ink_coverage(page.gray), smallest), key=_area)
    jitter = max(LEAST_JITTER_PIXELS, _roughness(rings))
    if tolerance_mm:
        jitter = tolerance_mm * page.pixels_per_mm / 3
    noise = Noise(EDGE_PEN_PIXELS, jitter, 0.0, 3 * jitter)
    shapes = [_circle(ring, noise) or polyline_along(ring, noise) for ring in rings]
    width = HAIRLINE_MM * page.pixels_per_mm
    entities = [Entity(shape, OUTLINE_LAYER, width) for shape in shapes]
    return entities, _skew(shapes, RULED_MM * page.pixels_per_mm)


def _rings(coverage: Gray, smallest: float) -> list[Points]:
    """Where half of a pixel is ink, a pixel apart. There is paper all round the picture."""
    labels, _ = ndimage.label(coverage > 127, np.ones((3, 3)))
    rings = []
    for label, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
        top, left = max(rows.start - 1, 0), max(columns.start - 1, 0)
        window = np.s_[top : rows.stop + 1, left : columns.stop + 1]
        own = np.where(np.isin(labels[window], (0, label)), coverage[window], 0)
        for contour in find_contours(np.pad(own, 1), 127.5, fully_connected="high"):
            ring = contour @ [1j, 1] + complex(left - 1, top - 1)
            along = np.concatenate([[0], np.abs(np.diff(ring)).cumsum()])
            if along[-1] >= smallest:
                places = np.linspace(0, along[-1], round(along[-1]), endpoint=False)
                rings.append(np.interp(places, along, ring))
    return rings


def _area(ring: Points) -> float:
    return abs(float((ring.conj() * np.roll(ring, -1)).imag.sum())) / 2


def _roughness(rings: list[Points]) -> float:
    """The usual miss of an edge from a smooth curve, by fourth differences, which bends escape."""
    misses = []
    for ring in rings:
        far_back, back, on, far_on = (np.roll(ring, n * ROUGHNESS_PIXELS) for n in (2, 1, -1, -2))
        miss = (far_back - 4 * back + 6 * ring - 4 * on + far_on) / math.sqrt(70)
        misses.append(np.abs((miss * np.exp(-1j * np.angle(on - back))).imag))
    return 2 * float(np.median(np.concatenate(misses))) if misses else 0.0


def _circle(ring: Points, noise: Noise) -> Circle | None:
    """All of the ring must fit: a keyway or a flat is part of the shape."""
    circle = fit_curve(ring, np.ones(len(ring), np.float32), True)
    if not circle[2]:
        return None
    centre, radius = centre_of(circle), 1 / circle[2]
    miss = np.abs(np.abs(ring - centre) - radius).max()
    slack = min(noise.tolerance + 0.3 + LENS_SHARE * radius, 0.12 * radius)
    return Circle(xy(centre), radius) if miss < slack else None


def _skew(shapes: list[Circle | Polyline], shortest: float) -> float:
    pieces = (piece for shape in shapes if isinstance(shape, Polyline) for piece in shape.pieces)
    sides = np.array([complex(*p.end) - complex(*p.start) for p in pieces if isinstance(p, Line)])
    return skew_of(sides[np.abs(sides) > shortest], SKEW_QUORUM, MOST_SKEW)
