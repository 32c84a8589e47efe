"""How much of each pixel is ink, on a page whose ink may be as wide as its paper."""

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.runtime.arrays import Floats32, Gray
from converter.runtime.parallel import in_bands

CELLS = 200  # along the longer side, in which the light is sampled
# What keeps less than this share of the light that a smooth lamp would give is not paper.
PAPER_LIGHT = 0.8
FAINTEST_INK_LEVELS = 30
# A wide patch with less of the usual ink's darkness than this is a shadow.
SHADOW_SHARE = 0.45
EDGE_PIXELS = 9  # within which an edge goes from paper to ink
NEGATIVE_RIM_SHARE, NEGATIVE_LEVEL = 0.9, 110


def ink_coverage(gray: Gray) -> Gray:
    """From 0 to 255. Each ink's edge is at half its own darkness, so pale ones keep their size."""
    gray = 255 - gray if _is_negative(gray) else gray
    light = Image.fromarray(_light(gray).clip(1, 255).astype(np.uint8))
    paper = np.asarray(light.resize(gray.shape[::-1], Image.Resampling.BILINEAR))
    darkness = np.empty_like(gray)
    for row, (seen, lit) in enumerate(zip(gray, paper, strict=True)):
        darkness[row] = 255 - np.minimum(seen * np.float32(255) / lit, 255)
    marked = darkness[::2, ::2][darkness[::2, ::2] > FAINTEST_INK_LEVELS]
    usual = float(np.percentile(marked, 85)) if len(marked) else 255.0
    faintest = max(FAINTEST_INK_LEVELS, SHADOW_SHARE * usual)

    def coverage_of(band: Gray) -> Gray:
        ink = np.maximum(ndimage.maximum_filter(band, EDGE_PIXELS), 1).astype(np.float32)
        ground = ndimage.minimum_filter(band, EDGE_PIXELS)
        share = (band - ground) / np.maximum(ink - ground, 1)
        # Far from any edge, and where two inks meet, darkness alone decides.
        share = np.minimum(share, (ink - faintest) / FAINTEST_INK_LEVELS + 0.5)
        share = np.maximum(share, (ground - np.float32(faintest)) / FAINTEST_INK_LEVELS + 0.5)
        flat = ink - ground < faintest / 2
        share[flat] = (band[flat] - np.float32(faintest)) / FAINTEST_INK_LEVELS + 0.5
        return np.asarray(255 * share.clip(0, 1) + 0.5, np.uint8)

    return in_bands(coverage_of, darkness, EDGE_PIXELS, np.uint8)


def _is_negative(gray: Gray) -> bool:
    """Light on dark, as when a part lies on a scanner with its lid open."""
    rim = np.concatenate([gray[0], gray[-1], gray[:, 0], gray[:, -1]])
    level = min(NEGATIVE_LEVEL, (int(gray.min()) + int(gray.max())) / 2)
    return bool((rim < level).mean() > NEGATIVE_RIM_SHARE)


def _light(gray: Gray) -> Floats32:
    """The paper where it shows, and a smooth lamp's light carried on under the ink."""
    step = max(4, max(gray.shape) // CELLS)
    cells = np.asarray(Image.fromarray(gray).reduce(step), np.float32)
    cells = ndimage.grey_closing(cells, 3, mode="nearest")
    y, x = (axis.ravel() / max(cells.shape) for axis in np.indices(cells.shape))
    terms = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    lamp = np.full(cells.shape, np.percentile(cells, 98))
    for _ in range(6):
        bare = cells >= PAPER_LIGHT * lamp
        fit, *_ = np.linalg.lstsq(terms[bare.ravel()], cells[bare], rcond=1e-4)
        lamp = (terms @ fit).reshape(cells.shape)
    bare = ndimage.minimum_filter(bare, 3, mode="nearest")
    near = ndimage.gaussian_filter((cells - lamp) * bare, 3)
    return np.asarray(lamp + near / (ndimage.gaussian_filter(1.0 * bare, 3) + 0.01), np.float32)
