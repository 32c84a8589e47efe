"""A part scan, evenly lit, with the views of it that the other stages compare."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.arrays import Floats, Floats32, Gray, Points
from converter.page.clean import clean
from converter.page.components import find_components
from converter.page.scan import Page
from converter.page.stitch.landmarks import Landmarks, find_landmarks
from converter.page.stitch.poses import are_inside
from converter.page.threshold import measure_tones

COARSE_DPI = 100
LEAST_COARSE_SIDE = 300  # pixels
COARSE_BLUR, FINE_BLUR = 1.3, 1.2  # in each view's own pixels
COARSE_PROBES, FINE_PROBES, WITNESSES = 6_000, 60_000, 6_000
LEAST_SLOPE = 0.15  # of the steep edges' slope; below it lies only grain
DUST_EXTENT = 4  # coarse pixels. Dust lies on the glass, and so differs from scan to scan.
# Lengths below are in coarse pixels. A scan's very edge is often shadowed or lifted.
RIM = 4
WITNESS_SLACK = 2  # for paper that has stretched, or did not lie flat


@dataclass(frozen=True)
class View:
    """Blurred darkness, and probes on the edges of its ink. Places are the part's own pixels."""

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
class Part:
    gray: Gray
    coarse: View
    fine: View
    landmarks: Landmarks
    witnesses: Points  # a sample of its plain ink
    near_ink: Gray  # coarse: nonzero wherever a neighbour's witness could fall


def prepare(pages: Sequence[Page], dpi: float) -> list[Part]:
    longest = max(max(page.gray.shape) * dpi / page.dpi for page in pages)
    step = max(min(round(dpi / COARSE_DPI), int(longest / LEAST_COARSE_SIDE)), 1)
    return [_part(_at_resolution(page, dpi), step) for page in pages]


def _at_resolution(page: Page, dpi: float) -> Page:
    rows, columns = (round(side * dpi / page.dpi) for side in page.gray.shape)
    if (rows, columns) == page.gray.shape:
        return page
    finer = Image.fromarray(page.gray).resize((columns, rows), Image.Resampling.BICUBIC)
    return Page(np.array(finer), dpi)


def _part(page: Page, step: int) -> Part:
    cleaned = clean(page)
    tones, ink = measure_tones(cleaned.gray), cleaned.ink
    levels = np.interp(255 - np.arange(256), [tones.floor / 2, tones.ink], [0, 255])
    darkness = levels.astype(np.uint8)[cleaned.gray]
    coarse = _view(darkness, step, COARSE_BLUR, COARSE_PROBES, RIM * step)
    marked = _reduced(((darkness > 48) | ink).view(np.uint8) * np.uint8(255), step)
    marks = find_components(ink)
    marks.paint(ink, marks.extents < DUST_EXTENT * step, False)
    witnesses = _sample(np.flatnonzero(ink & (darkness > 128)), WITNESSES, ink.shape[1])
    return Part(
        gray=cleaned.gray,
        coarse=coarse,
        fine=_view(darkness, 1, FINE_BLUR, FINE_PROBES, RIM * step),
        landmarks=find_landmarks(
            coarse.darkness, _reduced(ink.view(np.uint8) * np.uint8(255), step) > 0, step
        ),
        witnesses=witnesses[are_inside(ink.shape, witnesses, RIM * step)],
        near_ink=ndimage.maximum_filter(marked, 2 * WITNESS_SLACK - 1),
    )


def _view(darkness: Gray, step: int, blur: float, count: int, rim: float) -> View:
    blurred: Floats32 = ndimage.gaussian_filter(
        _reduced(darkness, step), blur, output=np.float32, truncate=3
    )
    down, across = np.gradient(np.pad(blurred, 1, "edge"))
    steepness = np.hypot(down, across)[1:-1, 1:-1]
    edges = np.flatnonzero(steepness > max(LEAST_SLOPE * steepness.max(), 1))
    own = _sample(edges, count, blurred.shape[1])
    at = own.imag.astype(int) + 1, own.real.astype(int) + 1
    probes, slopes = own * step + (step - 1) * (0.5 + 0.5j), (across[at] + 1j * down[at]) / step
    kept = are_inside(darkness.shape, probes, rim)
    return View(
        blurred.round().astype(np.uint8), step, darkness.shape, rim, probes[kept], slopes[kept]
    )


def _reduced(gray: Gray, step: int) -> Gray:
    return np.asarray(Image.fromarray(gray).reduce(step))


def _sample(pixels: np.typing.NDArray[np.intp], count: int, columns: int) -> Points:
    chosen = np.random.default_rng(0).choice(pixels, min(count, len(pixels)), replace=False)
    rows, across = np.divmod(np.sort(chosen), columns)
    return np.asarray(across + 1j * rows)
