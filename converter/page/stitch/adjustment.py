"""Move all parts at once until their ink coincides: Gauss-Newton on the darkness itself."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from converter.page.stitch.parts import View
from converter.page.stitch.poses import Pose, Poses, are_inside, between, corners, moved, turn_of
from converter.runtime.arrays import Floats, Mask, Points

MOST_ROUNDS = 15
SETTLED = 0.02  # of a view's pixel
OUTLIER_DARKNESS = 40.0
DAMPING = 1e-5  # of the mean weight of a movement
# Scanners and paper differ by a few parts in a thousand along and across. A strain is held back
# with this share of the mean weight, which is enough where an overlap cannot show it.
STIFFNESS = 2e-3

# A part's ways to move, each of about a pixel at its corners. Each maps z = x + iy, from the
# part's middle, to a + bz + c conj(z). The first three are rigid.
MOVEMENTS = np.array([[1, 0, 0], [1j, 0, 0], [0, 1j, 0], [0, 1, 0], [0, 0, 1], [0, 0, 1j]])
RIGID = 3


def adjust(views: Sequence[View], poses: Poses, *, elastic: bool = False) -> Poses:
    movements = MOVEMENTS if elastic else MOVEMENTS[:RIGID]
    count, poses = len(movements), dict(poses)
    slots = {part: np.arange(count) + count * slot for slot, part in enumerate(poses)}
    is_strain = np.tile(np.arange(count) >= RIGID, len(poses))
    travelled = np.zeros(len(is_strain))
    for _ in range(MOST_ROUNDS):
        frames = {part: _frame(views[part], pose) for part, pose in poses.items()}
        normal, pull = np.zeros((len(travelled),) * 2), np.zeros_like(travelled)
        for one, other, shared, there in overlaps(views, poses):
            probes = views[one].probes[shared]
            misses = views[other].at(there) - views[one].at(probes)
            places = moved(poses[one], probes)
            slopes = views[one].slopes[shared] * turn_of(poses[one])
            own, others = (_effects(movements, frames[k], places, slopes) for k in (one, other))
            effects, both = np.vstack([own, -others]), np.r_[slots[one], slots[other]]
            weighted = effects / (1 + (misses / OUTLIER_DARKNESS) ** 2)
            normal[np.ix_(both, both)] += weighted @ effects.T
            pull[both] -= weighted @ misses
        weight = normal.diagonal().mean() + 1e-9
        held = weight * STIFFNESS * is_strain
        steps = np.linalg.solve(normal + np.diag(held + weight * DAMPING), pull - held * travelled)
        travelled += steps
        for part, own_slots in slots.items():
            poses[part] = _stepped(poses[part], frames[part], steps[own_slots] @ movements, elastic)
        if np.abs(steps).max() < SETTLED * views[0].step:
            break
    return poses


def overlaps(views: Sequence[View], poses: Poses) -> Iterator[tuple[int, int, Mask, Points]]:
    """Each part and neighbour, with the part's probes that they share and where these fall."""
    frames = {part: _frame(views[part], pose) for part, pose in poses.items()}
    for one, other in permutations(poses, 2):
        if abs(frames[one][0] - frames[other][0]) < frames[one][1] + frames[other][1]:
            there = moved(between(poses[one], poses[other]), views[one].probes)
            shared = are_inside(views[other].shape, there, views[other].rim)
            if shared.any():
                yield one, other, shared, there[shared]


def _frame(view: View, pose: Pose) -> tuple[complex, float]:
    """A part's middle on the sheet, and the distance from there to its corners."""
    placed = moved(pose, corners(view.shape))
    return complex(placed.mean()), float(abs(placed[2] - placed[0]) / 2)


def _effects(
    movements: Points, frame: tuple[complex, float], places: Points, slopes: Points
) -> Floats:
    """How much darker each probe finds the other part, for each movement of its own."""
    z = (places - frame[0]) / frame[1]
    return np.asarray((movements @ (np.stack([np.ones_like(z), z, z.conj()]) * slopes.conj())).real)


def _stepped(pose: Pose, frame: tuple[complex, float], step: Points, elastic: bool) -> Pose:
    (middle, radius), (shift, even, odd) = frame, step
    linear = 1 + even / radius if elastic else np.exp(even / radius)
    across, down = linear + odd / radius, 1j * (linear - odd / radius)
    columns = np.array([across, down, middle + shift - across * middle.real - down * middle.imag])
    return np.asarray(np.array([columns.real, columns.imag, [0, 0, 1]]) @ pose)
