"""Pull each voted pose onto the page's strokes, and measure how well the two then agree."""

import numpy as np
from scipy import ndimage

from converter.runtime.arrays import Floats, Points
from converter.symbols.critical import Field
from converter.symbols.templates import GRID, Poses, Templates

ROUNDS = 10
PULL_SHARE = 0.12  # of a symbol's size: strokes farther away hardly pull
SLACK_SHARE = 0.045  # of a symbol's size: a stroke this far off counts half
LEAST_SLACK_PIXELS = 1.6
DEPTH_RATIO = 2.6  # a stroke this much heavier or lighter counts half
ROUGH_SLACKS = 2
DRAWN_REACH_CELLS = 0.75  # a cell of the grid is drawn if a stroke comes this near
CHUNK = 500

# Wires may come into a box from any side, so strokes near its edge count less.
_FADE = np.minimum(np.minimum(np.arange(GRID), np.arange(GRID)[::-1]) / (GRID / 7), 1)
_INNER = np.outer(_FADE, _FADE).ravel()


def rough_fit(poses: Poses, templates: Templates, field: Field) -> Floats:
    """How much of each example's strokes lies near some on the page."""
    chunks = (poses.take(slice(row, row + CHUNK)) for row in range(0, len(poses.centre) + 1, CHUNK))
    return np.concatenate(
        [_found(some, templates, field, ROUGH_SLACKS).mean(axis=1) for some in chunks]
    )


def measures(poses: Poses, templates: Templates, field: Field) -> Floats:
    """Columns from 0 to 1: how much of the example is on the page, and of its worst detail; and
    how much of the page's strokes in the box is in the example, and of their worst detail.
    """
    shares = np.zeros((len(poses.template), 4))
    for start in range(0, len(shares), CHUNK):
        rows = slice(start, start + CHUNK)
        some = poses.take(rows)
        found = _found(some, templates, field, 1)
        # A wire may reach another copy from another side.
        found = np.where(templates.leads[some.template], np.maximum(found, 0.7), found)
        details = templates.details[some.template] @ found[..., None].astype(np.float32)
        shares[rows, 0], shares[rows, 1] = found.mean(axis=1), details.min(axis=(1, 2))
        shares[rows, 2], shares[rows, 3] = _explained(some, templates, field)
    return shares


def _found(poses: Poses, templates: Templates, field: Field, slacks: float) -> Floats:
    placed = poses.place(templates.strokes[poses.template])
    nearest = field.nearest_to(placed)
    nearness = _nearness(
        np.abs(field.strokes[nearest] - placed) / (slacks * _slack(poses, templates))
    )
    heavier = np.abs(np.log(field.depths[nearest] / templates.depths[poses.template]))
    alignment = _alignment(field.slopes[nearest], poses.turn(templates.slopes[poses.template]))
    return np.asarray(nearness * alignment * _nearness(heavier / np.log(DEPTH_RATIO)))


def _explained(poses: Poses, templates: Templates, field: Field) -> tuple[Floats, Floats]:
    cell = np.maximum(templates.spans(poses) / GRID, 1)[:, None]
    placed = poses.place(templates.grids[poses.template])
    slopes = field.slopes[field.nearest_to(placed)]
    drawn = (field.distance_at(placed) < DRAWN_REACH_CELLS * cell) * _INNER
    apart = templates.grid_distances[poses.template] * np.abs(poses.factor)[:, None]
    nearness = _nearness(np.maximum(apart - cell / 2, 0) / _slack(poses, templates))
    stray = drawn * (
        1 - nearness * _alignment(slopes, poses.turn(templates.grid_slopes[poses.template]))
    )
    local = ndimage.uniform_filter(stray.reshape(-1, GRID, GRID), (1, GRID // 4, GRID // 4))
    worst = np.minimum(local.max(axis=(1, 2)) * (GRID // 4) / 1.5, 1)
    return 1 - stray.sum(axis=1) / (drawn.sum(axis=1) + 1e-9), 1 - worst


def refined(poses: Poses, templates: Templates, field: Field, turning: bool) -> Poses:
    """Iterated closest points. Unless `turning`, poses stay upright and keep their size."""
    own = templates.strokes[poses.template]
    own = np.where(poses.mirrored[:, None], own.conj(), own)
    centre, factor = poses.centre, poses.factor
    pull = PULL_SHARE * templates.spans(poses)[:, None]
    for _ in range(ROUNDS if turning else ROUNDS // 3):
        placed = centre[:, None] + factor[:, None] * own
        misses = field.strokes[field.nearest_to(placed)] - placed
        weights = 1 / (1 + (misses.real**2 + misses.imag**2) / pull**2) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        middle = (weights * own).sum(axis=1)
        arms = own - middle[:, None]
        # Misses are square to the strokes, so they show only about half of what is amiss.
        shift = 1.6 * (weights * misses).sum(axis=1)
        twist = (weights * misses * arms.conj()).sum(axis=1)
        twist *= 1.6 * turning / ((weights * np.abs(arms) ** 2).sum(axis=1) + 1e-9)
        centre, factor = centre + shift - twist * middle, factor + twist
    return poses._replace(centre=centre, factor=factor)


def _slack(poses: Poses, templates: Templates) -> Floats:
    return np.maximum(SLACK_SHARE * templates.spans(poses), LEAST_SLACK_PIXELS)[:, None]


def _nearness(slacks: Floats) -> Floats:
    return np.asarray(1 / (1 + np.square(np.square(slacks))))


def _alignment(slopes: Points, others: Points) -> Floats:
    """1 for slopes within 18 degrees of each other, 0 beyond 50, and between for a dot."""
    product = slopes * others.conj()
    return np.where(product == 0, 0.8, (product.real + 0.2).clip(0, 1))
