"""Castro's description of a window: Zernike moments, Hu's invariants and two projections."""

import math
from functools import cache

import numpy as np
from scipy import ndimage

from converter.runtime.arrays import Floats32, Gray, Points
from converter.symbols.critical import resized
from converter.symbols.templates import Poses

SIDE = 24  # samples across a window
ZERNIKE_ORDER = 10
MARGIN_PIXELS = 4.0  # of the surroundings, on each side of the box
BLUR_SAMPLES = 0.7
FAINTEST_INK = 40
CHUNK = 500

_STEPS = (np.arange(SIDE) + 0.5) / SIDE - 0.5
_PLANE = (_STEPS + 1j * _STEPS[:, None]).ravel()


def sample_windows(cover: Gray, poses: Poses, sizes: Points) -> Floats32:
    """For each pose and box size, the ink from 0 to 1, as it would lie in the example."""
    windows = np.zeros((len(sizes), SIDE * SIDE), np.float32)
    wide = sizes + 2 * MARGIN_PIXELS * (1 + 1j)
    # A large window is read from a coarser copy, or thin lines would fall between its samples.
    steps = np.maximum(wide.real, wide.imag) * np.abs(poses.factor) / SIDE
    levels = np.rint(2 * np.log2(np.maximum(steps, 1))).astype(int)
    for level in np.unique(levels).tolist():
        shrink = 2 ** (-level / 2)
        image = np.pad(resized(cover, shrink), 1).astype(np.float32)
        image, chosen = (
            ndimage.gaussian_filter(image, BLUR_SAMPLES),
            np.flatnonzero(levels == level),
        )
        for rows in np.array_split(chosen, len(chosen) // CHUNK + 1):
            grids = _PLANE.real * wide.real[rows, None] + 1j * _PLANE.imag * wide.imag[rows, None]
            places = poses.take(rows).place(grids)
            windows[rows] = _bilinear(image, (places + 0.5 + 0.5j) * shrink + 0.5 + 0.5j)
    return np.asarray(windows / np.maximum(windows.max(axis=1, keepdims=True), FAINTEST_INK))


def describe(windows: Floats32) -> Floats32:
    """Windows are upright already, so the moments keep their phase."""
    square = windows.reshape(-1, SIDE, SIDE)
    zernike = windows @ _zernike_basis()
    # Each part is scaled so that a change of the picture moves it by a like amount.
    projections = np.hstack([square.sum(axis=1), square.sum(axis=2)]) / math.sqrt(SIDE)
    return np.hstack([zernike, _hu(windows), 0.7 * projections]).astype(np.float32)


def _bilinear(image: Floats32, places: Points) -> Floats32:
    rows, columns = image.shape
    x = places.real.astype(np.float32).clip(0, columns - 1.001)
    y = places.imag.astype(np.float32).clip(0, rows - 1.001)
    left, top = np.floor(x), np.floor(y)
    x, y, flat = x - left, y - top, image.ravel()
    corner = np.minimum(
        top.astype(np.int64) * columns + left.astype(np.int64), flat.size - columns - 2
    )
    upper = flat[corner] * (1 - x) + flat[corner + 1] * x
    lower = flat[corner + columns] * (1 - x) + flat[corner + columns + 1] * x
    return np.asarray(upper * (1 - y) + lower * y)


@cache
def _zernike_basis() -> Floats32:
    """Columns of unit length, over a disc that leaves out only the window's very corners."""
    radius, angle = np.abs(_PLANE) / 0.58, np.angle(_PLANE)
    columns = []
    for order in range(ZERNIKE_ORDER + 1):
        for repeat in range(order % 2, order + 1, 2):
            half = (order - repeat) // 2
            radial = (radius <= 1) * sum(
                (-1) ** k
                * math.comb(order - k, k)
                * math.comb(order - 2 * k, half - k)
                * radius ** (order - 2 * k)
                for k in range(half + 1)
            )
            columns += [
                radial * wave(repeat * angle) for wave in (np.cos, np.sin)[: 1 + bool(repeat)]
            ]
    basis = np.array(columns).T
    return np.asarray(basis / np.linalg.norm(basis, axis=0), np.float32)


def _hu(windows: Floats32) -> Floats32:
    """The seven invariants, from complex central moments, each brought to the first power."""
    z, w = _PLANE, _PLANE.conj()
    powers = np.column_stack([z, z * w, z * z, z * z * w, z**3])
    mass = windows.sum(axis=1) + 1e-3
    m10, m11, m20, m21, m30 = (windows @ powers.real + 1j * (windows @ powers.imag)).T / mass
    c11, c20 = (m11 - abs(m10) ** 2).real, m20 - m10**2
    c30 = m30 - 3 * m10 * m20 + 2 * m10**3
    c21 = m21 - m10.conj() * m20 - 2 * m10 * m11 + 2 * m10**2 * m10.conj()
    skew, mixed = c30 * c21.conj() ** 3, c20 * c21.conj() ** 2
    invariants = [
        c11,
        abs(c20) ** 2,
        abs(c30) ** 2,
        abs(c21) ** 2,
        skew.real,
        mixed.real,
        skew.imag,
    ]
    values, degrees = np.column_stack(invariants), np.array([1, 2, 2, 2, 4, 3, 4])
    return np.asarray(10 * np.sign(values) * np.abs(values) ** (1 / degrees), np.float32)
