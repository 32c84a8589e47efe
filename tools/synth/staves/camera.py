"""A phone held over an open book on a table."""

import io
from dataclasses import dataclass
from random import Random

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.runtime.arrays import Floats, Gray, Points

MESH_PIXELS = 16
DISTANCE_PAGE_HEIGHTS = 1.25
PAGE_PIXELS = 2200  # across a page that fills most of a 12-megapixel frame
TABLE_GRAY = 70


@dataclass(frozen=True)
class Pose:
    """Angles are in degrees. The spine is at the page's left edge."""

    roll: float = 0.0
    pitch: float = 0.0  # the top of the page leans away
    yaw: float = 0.0
    curl: float = 0.0  # how far the page sinks at the spine, in page widths
    shadow: float = 0.0  # the share of the light that a hand takes away
    blur: float = 0.6  # pixels

    @classmethod
    def careless(cls, seed: int) -> "Pose":
        uniform = Random(seed).uniform
        angles = uniform(-6, 6), uniform(5, 20), uniform(-10, 10)
        return cls(
            *angles, curl=uniform(0.03, 0.08), shadow=uniform(0.3, 0.55), blur=uniform(0.7, 1.1)
        )


def to_photo_size(page: Gray) -> Gray:
    height, width = page.shape
    size = PAGE_PIXELS, round(height * PAGE_PIXELS / width)
    return np.asarray(Image.fromarray(page).resize(size, Image.Resampling.LANCZOS))


def photograph(
    page: Gray, pose: Pose, facing: Gray | None = None, facing_share: float = 0.25, seed: int = 0
) -> Image.Image:
    """A JPEG about as fine as the page, which takes in a share of the `facing` page to its left."""
    height, width = page.shape
    beside = 0 if facing is None else round(facing_share * facing.shape[1])
    book = page if facing is None else np.hstack([facing[:, facing.shape[1] - beside :], page])
    outline = np.linspace(-beside, width, 40) + 1j * np.array([[0], [height]])
    seen = _project(outline, pose, width, height)
    border = 0.04 * height * (1 + 1j)
    low = complex(seen.real.min(), seen.imag.min()) - border
    size = complex(seen.real.max(), seen.imag.max()) + border - low
    shape = round(size.imag), round(size.real)
    rows, columns = np.indices([side // MESH_PIXELS for side in shape]) + 0.5
    wanted = low + columns * shape[1] / rows.shape[1] + 1j * rows * shape[0] / rows.shape[0]
    places = wanted.copy()
    for _ in range(40):  # the projection is near enough to the identity to be undone by iteration
        places += 0.6 * (wanted - _project(places, pose, width, height))
    ys, xs = _enlarged(places.imag, shape), _enlarged(places.real + beside, shape)
    picture = ndimage.map_coordinates(book, [ys, xs], np.float32, order=1, cval=TABLE_GRAY)
    light = _enlarged(_light(places.real / width, places.imag / height, pose, Random(seed)), shape)
    picture = ndimage.gaussian_filter((35 + 0.8 * picture) * light, pose.blur)
    picture += 3 * np.random.default_rng(seed).standard_normal(shape, np.float32)
    file = io.BytesIO()
    Image.fromarray(picture.clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=85)
    return Image.open(file)


def _project(places: Points, pose: Pose, width: int, height: int) -> Points:
    depth = pose.curl * width * np.exp(-np.abs(places.real) / (0.16 * width))
    x, y = places.real - width / 2, places.imag - height / 2
    pitch, yaw = np.radians([pose.pitch, pose.yaw])
    x, depth = x * np.cos(yaw) - depth * np.sin(yaw), x * np.sin(yaw) + depth * np.cos(yaw)
    y, depth = y * np.cos(pitch) + depth * np.sin(pitch), depth * np.cos(pitch) - y * np.sin(pitch)
    distance = DISTANCE_PAGE_HEIGHTS * max(height, width)
    seen = (x + 1j * y) * distance / (distance + np.maximum(depth, -distance / 2))
    return np.asarray(seen * np.exp(1j * np.radians(pose.roll)) + (width + 1j * height) / 2)


def _light(x: Floats, y: Floats, pose: Pose, random: Random) -> Floats:
    """Dim towards the spine and the corners, with a soft-edged shadow across the page."""
    turn = np.exp(1j * random.uniform(0, 2 * np.pi))
    beyond_edge = ((x - 0.5 + 1j * (y - 0.5)) * turn).real - random.uniform(0, 0.25)
    shade = 1 - pose.shadow * (1 + np.tanh(beyond_edge / 0.02)) / 2
    spine = 1 - 6 * pose.curl * np.exp(-np.abs(x) / 0.06)
    return np.asarray(shade * spine / (1 + 0.3 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)))


def _enlarged(values: Floats, shape: tuple[int, int]) -> Floats:
    image = Image.fromarray(values.astype(np.float32))
    return np.asarray(image.resize(shape[::-1], Image.Resampling.BILINEAR))
