"""A part scan, evenly lit, with the views of it that the other stages compare."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image
from PIL.ImageFilter import GaussianBlur
from scipy import ndimage

from converter.page.clean import clean
from converter.page.components import find_components
from converter.page.scan import Page
from converter.page.stitch.landmarks import Landmarks, find_landmarks
from converter.page.stitch.poses import are_inside
from converter.page.stitch.unevenness import Texture, find_texture
from converter.page.threshold import measure_tones
from converter.runtime.arrays import Floats, Gray, Mask, Points

COARSE_DPI = 100
LEAST_COARSE_SIDE = 300  # pixels
COARSE_BLUR, FINE_BLUR = 1.3, 1.2  # in each view's own pixels
COARSE_PROBES, FINE_PROBES, WITNESSES = 6_000, 60_000, 6_000
FAINTEST_PROBE, FAINTEST_INK, PLAIN_INK = 16, 48, 128  # where the usual ink's darkness is 255
DUST_EXTENT = 4  # coarse pixels. Dust lies on the glass, and so differs from scan to scan.
# Lengths below are in coarse pixels. A scan's very edge is often shadowed or lifted.
RIM, SHADOW_DEPTH = 4, 10
WITNESS_SLACK = 2  # for paper that has stretched, or did not lie flat


@dataclass(frozen=True)
class View:
    """Blurred darkness, and probes on and beside its ink. Places are the part's own pixels."""

    darkness: Gray
    step: int  # the part's pixels to one of this view's
    shape: tuple[int, ...]  # of the part
    rim: float
    probes: Points
    slopes: Points  # of the darkness, for each of the part's pixels

    def at(self, points: Points) -> Floats:
        own = (points - (self.step - 1) * (0.5 + 0.5j)) / self.step
        found = ndimage.map_coordinates(self.darkness, [own.imag, own.real], float, 1, "nearest")
        return np.asarray(found)


@dataclass(frozen=True)
class PartScan:
    gray: Gray
    coarse: View
    fine: View
    landmarks: Landmarks
    texture: Texture
    witnesses: Points  # a sample of its plain ink
    near_ink: Mask  # coarse: wherever a neighbour's witness could fall


def prepare(pages: Sequence[Page], dpi: float) -> list[PartScan]:
    longest = max(max(page.gray.shape) * dpi / page.dpi for page in pages)
    step = max(min(round(dpi / COARSE_DPI), int(longest / LEAST_COARSE_SIDE)), 1)
    return [_part(_at_resolution(page, dpi), step) for page in pages]


def _at_resolution(page: Page, dpi: float) -> Page:
    rows, columns = (round(side * dpi / page.dpi) for side in page.gray.shape)
    if (rows, columns) == page.gray.shape:
        return page
    finer = Image.fromarray(page.gray).resize((columns, rows), Image.Resampling.BICUBIC)
    return Page(np.array(finer), dpi)


def _part(page: Page, step: int) -> PartScan:
    cleaned = clean(page)
    tones, ink = measure_tones(cleaned.gray), cleaned.ink
    levels = np.interp(255 - np.arange(256), [tones.floor / 2, tones.ink], [0, 255])
    darkness = levels.astype(np.uint8)[cleaned.gray]
    coarse = _view(darkness, step, COARSE_BLUR, COARSE_PROBES, RIM * step)
    marked = _any_in_cells((darkness > FAINTEST_INK) | ink, step)
    marks = find_components(ink)
    marks.paint(ink, marks.extents < DUST_EXTENT * step, False)
    witnesses = _sample(ink & (darkness > PLAIN_INK), WITNESSES)
    return PartScan(
        gray=_without_edge_shadows(cleaned.gray, ink, step),
        coarse=coarse,
        fine=_view(darkness, 1, FINE_BLUR, FINE_PROBES, RIM * step),
        landmarks=find_landmarks(coarse.darkness, _any_in_cells(ink, step), step),
        texture=find_texture(cleaned.gray, ink, step),
        witnesses=witnesses[are_inside(ink.shape, witnesses, RIM * step)],
        near_ink=ndimage.maximum_filter(marked, 2 * WITNESS_SLACK - 1),
    )


def _without_edge_shadows(gray: Gray, ink: Mask, step: int) -> Gray:
    """A shadow along a scan's edge would pass for a line once there is white beyond it."""
    gray, deep = gray.copy(), SHADOW_DEPTH * step
    for side in (np.s_[:deep], np.s_[-deep:], np.s_[:, :deep], np.s_[:, -deep:]):
        gray[side][~ndimage.maximum_filter(ink[side], 2 * step + 1)] = 255
    return gray


def _view(darkness: Gray, step: int, blur: float, count: int, rim: float) -> View:
    blurred = np.asarray(Image.fromarray(darkness).reduce(step).filter(GaussianBlur(blur)))
    own = _sample(blurred[1:-1, 1:-1] > FAINTEST_PROBE, count) + 1 + 1j
    rows, columns = own.imag.astype(int), own.real.astype(int)
    across = blurred[rows, columns + 1].astype(float) - blurred[rows, columns - 1]
    down = blurred[rows + 1, columns].astype(float) - blurred[rows - 1, columns]
    probes, slopes = own * step + (step - 1) * (0.5 + 0.5j), (across + 1j * down) / (2 * step)
    kept = are_inside(darkness.shape, probes, rim)
    return View(blurred, step, darkness.shape, rim, probes[kept], slopes[kept])


def _any_in_cells(mask: Mask, step: int) -> Mask:
    return np.asarray(Image.fromarray(mask.view(np.uint8) * np.uint8(255)).reduce(step)) > 0


def _sample(mask: Mask, count: int) -> Points:
    pixels = np.flatnonzero(mask)
    chosen = np.random.default_rng(0).choice(pixels, min(count, len(pixels)), replace=False)
    rows, columns = np.divmod(np.sort(chosen), max(mask.shape[1], 1))
    return np.asarray(columns + 1j * rows)
