"""Seeded makers of drawings and of damage, for property tests."""

import math
import os
import re
from itertools import pairwise

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import Arc, Circle, Dot, Ellipse, Fill, Line, Polyline, Spline, Text

ODD_NUMBERS = ["0", "-1", "1e-300", "1e-9", "1e12", "-1e12", "1e999", "NaN", "6.2831853", "0.5"]
ODD_NUMBERS += ["1", "2", "3", "17", "999", "999999999"]
FRAGMENTS = st.sampled_from([*ODD_NUMBERS, *'"\\#[]{},:\n ', "null", "FILL\n", "END", "_REL"])


def seeded(examples):
    """The same few examples every time. UNSCAN_FUZZ=100 tries a hundred times more, at random."""
    times = int(os.environ.get("UNSCAN_FUZZ", 0))
    return settings(
        max_examples=examples * max(times, 1),
        derandomize=not times,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def _tenths(least, most):
    return st.integers(round(10 * least), round(10 * most)).map(lambda count: count / 10)


def _polyline(corners, sweeps):
    pieces = zip(pairwise(corners), sweeps, strict=False)
    return Polyline(tuple(Arc(*ends, sweep) if sweep else Line(*ends) for ends, sweep in pieces))


points = st.tuples(_tenths(-500, 500), _tenths(-500, 500))
sizes = _tenths(0.1, 100)
sweeps = _tenths(0.1, 6) | _tenths(-6, -0.1)
corners = st.lists(points, min_size=3, max_size=6, unique=True)
bends = st.lists(st.just(0) | sweeps, min_size=6, max_size=6)
circles = st.builds(Circle, points, sizes)
outlines = st.builds(lambda ring, bent: _polyline([*ring, ring[0]], bent), corners, bends)
shapes = st.one_of(
    corners.map(lambda some: Line(*some[:2])),
    st.builds(lambda some, sweep: Arc(*some[:2], sweep), corners, sweeps),
    circles,
    st.builds(Ellipse, points, st.tuples(sizes, sizes), _tenths(0.1, 1)),
    st.builds(Ellipse, points, st.tuples(sizes, sizes), _tenths(0.1, 1), *[_tenths(0.1, 6)] * 2),
    st.lists(points, min_size=7, max_size=7).map(tuple).map(Spline),
    st.builds(_polyline, corners, bends),
    outlines,
    st.lists(outlines | circles, min_size=1, max_size=2).map(tuple).map(Fill),
    st.builds(Dot, points),
    st.builds(Text, st.text(max_size=8), points, sizes, sizes, st.floats(-math.pi, math.pi)),
)
entities = st.builds(
    Entity, shapes, st.text(max_size=3), _tenths(0, 2), st.just(()) | st.tuples(sizes, sizes)
)
drawings = st.builds(
    Drawing,
    st.tuples(sizes, sizes),
    st.lists(entities, max_size=5).map(tuple),
    sizes,
    st.sampled_from(["mm", "in"]),
)


@st.composite
def damaged(draw, data, fragments):
    """`data`, as text or bytes, with a few stretches replaced by fragments or by its own parts."""
    for _ in range(draw(st.integers(1, 3))):
        at, source = (draw(st.integers(0, len(data))) for _ in range(2))
        fragment = draw(fragments | st.just(data[source : source + 20]))
        data = data[:at] + fragment + data[at + draw(st.sampled_from([0, 1, len(fragment), 20])) :]
    return data


@st.composite
def _with_odd_numbers(draw, text):
    parts = re.split(r"(-?[0-9][0-9.]*)", text)
    for _ in range(draw(st.integers(1, 3))):
        parts[2 * draw(st.integers(1, len(parts) // 2 - 1)) + 1] = draw(
            st.sampled_from(ODD_NUMBERS)
        )
    return "".join(parts)


def damaged_text(text):
    return damaged(text, FRAGMENTS) | _with_odd_numbers(text)
