"""Where a part lies: a 3 x 3 matrix that takes its pixels (x, y, 1) to the sheet's."""

import numpy as np

from converter.runtime.arrays import Floats, Mask, Points, Table

Pose = Table
Poses = dict[int, Pose]

MOST_TILT = np.radians(10)  # of one part against another, beside its quarter turns


def rigid(turn: complex, shift: complex) -> Pose:
    return np.array(
        [[turn.real, -turn.imag, shift.real], [turn.imag, turn.real, shift.imag], [0, 0, 1]]
    )


def fitted(sources: Points, targets: Points) -> Pose:
    """The rigid pose that lays some points closest to others."""
    source, target = sources.mean(), targets.mean()
    turn = complex(np.vdot(sources - source, targets - target))
    return rigid(turn / abs(turn), target - turn / abs(turn) * source)


def turn_of(pose: Pose) -> complex:
    turn = complex(pose[0, 0] + pose[1, 1], pose[1, 0] - pose[0, 1])
    return turn / abs(turn)


def between(source: Pose, target: Pose) -> Pose:
    """From one part's pixels to another's."""
    return np.asarray(np.linalg.solve(target, source), np.float64)


def moved(pose: Pose, points: Points) -> Points:
    across, down, shift = pose[0] + 1j * pose[1]
    return np.asarray(across * points.real + down * points.imag + shift, np.complex128)


def corners(shape: tuple[int, ...]) -> Points:
    rows, columns = shape
    return np.array([0, columns - 1, columns - 1 + 1j * (rows - 1), 1j * (rows - 1)])


def depth_inside(shape: tuple[int, ...], points: Points) -> Floats:
    """The distance to a part's nearest edge, negative outside it."""
    x, y = points.real, points.imag
    return np.minimum(np.minimum(x, shape[1] - 1 - x), np.minimum(y, shape[0] - 1 - y))


def are_inside(shape: tuple[int, ...], points: Points, margin: float) -> Mask:
    return depth_inside(shape, points) > margin
