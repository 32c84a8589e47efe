import re
from collections import Counter
from itertools import pairwise

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from converter.strokes.chains import differential_code, freeman_code, trace_chains
from converter.strokes.polygons import control_polygon
from converter.strokes.thinning import thin

quick = settings(max_examples=150, deadline=None, derandomize=True)


def paths_of(*rows):
    return paths_in(np.array([[cell == "#" for cell in row] for row in rows]))


def paths_in(skeleton):
    chains = trace_chains(skeleton)
    return [chains[index] for index in range(len(chains))]


def test_a_cross_is_four_chains_from_its_middle():
    paths = paths_of("..#..", "..#..", "#####", "..#..", "..#..")
    assert [len(path) for path in paths] == [3] * 4
    assert all([2, 2] in path[[0, -1]].tolist() for path in paths)


def test_a_loop_without_junctions_is_one_closed_chain():
    (loop,) = paths_of(".##.", "#..#", ".##.")
    assert freeman_code(loop) == "075431"


@quick
@given(arrays(bool, (12, 12), fill=st.nothing()))
def test_chains_hold_every_pixel_and_take_each_step_once(ink):
    skeleton = thin(ink)
    paths = [list(map(tuple, path.tolist())) for path in paths_in(skeleton)]
    assert {(y, x) for path in paths for x, y in path} == set(
        zip(*np.nonzero(skeleton), strict=True)
    )
    steps = Counter(frozenset(step) for path in paths for step in pairwise(path))
    assert set(steps.values()) <= {1}
    assert all(np.abs(np.subtract(*step)).max() == 1 for step in steps)


@quick
@given(st.text("01234567"))
def test_the_differential_code_round_trips(freeman):
    words = re.findall("01*", differential_code(freeman))
    turns = [(0, 1, -1, 2, -2, 3, -3, 4)[len(word) - 1] for word in words]
    assert "".join(str(direction % 8) for direction in np.cumsum(turns, dtype=int)) == freeman


def test_the_differential_code_spends_one_bit_on_going_straight():
    assert differential_code("0000") == "0000"


def test_a_control_polygon_finds_a_corner():
    points = np.concatenate([np.arange(30), 30 + 1j * np.arange(20)])
    first, corner, last = control_polygon(points, 0.8)
    assert (first, last) == (0, 49)
    assert abs(corner - 30) <= 1


@quick
@given(st.lists(st.sampled_from([-1, 0, 0, 0, 1]), min_size=2, max_size=80))
def test_a_control_polygon_stays_within_its_slack(turns):
    points = np.exp(0.25j * np.pi * np.cumsum(turns)).cumsum()
    for start, stop in pairwise(control_polygon(points, 1.0)):
        side = points[stop] - points[start]
        if abs(side) > 1:
            assert (
                np.abs(((points[start:stop] - points[start]) * abs(side) / side).imag).max() < 1.01
            )
