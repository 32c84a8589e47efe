"""Cut a scan into the parts that a hasty person would make of it on a small scanner."""

import cmath
import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from PIL import Image

from converter.page.scan import Page
from converter.page.stitch.poses import Pose, rigid
from converter.runtime.arrays import Gray

MAX_TILT_DEGREES = 3.0
MAX_SHIFT = 0.01  # of a part's size
NOISE = 2.0  # grey levels


@dataclass(frozen=True)
class PartScan:
    page: Page
    pose: Pose  # from its pixels to those of the whole scan


def cut(
    whole: Page, across: int = 3, down: int = 3, overlap: float = 0.15, seed: int = 0
) -> list[PartScan]:
    """Each is shifted, tilted, lit differently and perhaps upside down. They come shuffled."""
    random, (rows, columns) = np.random.default_rng(seed), whole.gray.shape
    width, height = (
        round(side / (count - (count - 1) * overlap))
        for side, count in ((columns, across), (rows, down))
    )
    image, paper = Image.fromarray(whole.gray), int(np.median(whole.gray[::8, ::8]))
    parts = []
    for column, row in product(range(across), range(down)):
        x, y = np.array([column, row]) * (1 - overlap) + 0.5 + random.uniform(-1, 1, 2) * MAX_SHIFT
        degrees = random.uniform(-1, 1) * MAX_TILT_DEGREES + random.choice([0, 180])
        turn = cmath.rect(1, math.radians(degrees))
        placed = rigid(turn, complex(x * width, y * height) - turn * complex(width, height) / 2)
        scanned = image.transform(
            (width, height),
            Image.Transform.AFFINE,
            placed[:2].ravel().tolist(),
            Image.Resampling.BICUBIC,
            fillcolor=paper,
        )
        pose = rigid(1, -0.5 - 0.5j) @ placed @ rigid(1, 0.5 + 0.5j)
        parts.append(PartScan(replace(whole, gray=_relit(np.asarray(scanned), random)), pose))
    return [parts[index] for index in random.permutation(len(parts))]


def _relit(gray: Gray, random: np.random.Generator) -> Gray:
    down, across = (np.linspace(-1, 1, side, dtype=np.float32) for side in gray.shape)
    lamp = random.uniform(0.7, 0.9) + 0.05 * (random.uniform(-1, 1) * across + down[:, None])
    seen = 255 * lamp * (gray / np.float32(255)) ** random.uniform(0.85, 1.2)
    seen += NOISE * random.standard_normal(gray.shape, np.float32)
    return np.asarray(seen.clip(0, 255).round(), np.uint8)
