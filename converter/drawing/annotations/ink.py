"""The ink under a drawing, sampled at points of the sheet."""

import math
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

from converter.drawing.ink.layers import InkLayers
from converter.runtime.arrays import Floats32, Gray, Mask, Points
from converter.runtime.bitmaps import Bitmap, bit_at
from converter.runtime.compiled import compiled, lean_inner
from exporters.model.drawing import Drawing
from exporters.model.outline import flatten
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Dot, Fill, Text

PLOT_TOLERANCE_PIXELS = 0.25
MIN_PEN_PIXELS = 2.0
FIRST_RUN_PIXELS = 200  # few lines are longer, so no more is sampled at a time


@dataclass(frozen=True)
class Ink:
    """The masks are of the scan's size. The last three are the ink network's opinion, if any."""

    frame: ScanFrame
    pen_pixels: float
    strokes: Bitmap  # with lettering and dirt, which a small dot or head may have been taken for
    arrowheads: Bitmap | None = None
    hatch: Bitmap | None = None
    lettering: Bitmap | None = None
    exact: bool = False  # plotted from the entities, which are then kept as they are

    @classmethod
    def scanned(cls, drawing: Drawing, layers: InkLayers) -> "Ink":
        strokes = (
            layers.line_work | layers.arrowheads | layers.solids | layers.lettering | layers.dirt
        )
        opinions = layers.arrowheads, layers.hatch, layers.lettering > layers.line_work
        return cls(ScanFrame.of(drawing), layers.pen, strokes, *opinions)

    @classmethod
    def plotted(cls, drawing: Drawing) -> "Ink":
        """For entities that were not traced from pixels."""
        frame = ScanFrame.of(drawing)
        canvas, widths = Image.new("1", frame.pixels), []
        plotter = ImageDraw.Draw(canvas)
        for entity in drawing.entities:
            match frame.shape(entity.shape):
                case Text() | Dot():
                    pass
                case Fill(outlines):
                    for outline in outlines:
                        points = np.round(flatten(outline, PLOT_TOLERANCE_PIXELS))
                        plotter.polygon(
                            points.ravel().tolist(), 1 if len(outlines) == 1 else None, 1
                        )
                case stroke:
                    widths.append(max(entity.width * frame.pixels_per_mm, MIN_PEN_PIXELS))
                    points = np.round(flatten(stroke, PLOT_TOLERANCE_PIXELS))
                    plotter.line(points.ravel().tolist(), 1, round(widths[-1]) | 1)
        pen = float(np.median(widths or [MIN_PEN_PIXELS]))
        return cls(frame, round(pen) | 1, Bitmap.of(np.asarray(canvas) != 0), exact=True)

    @property
    def pixel(self) -> float:
        """A pixel's side on the sheet."""
        return 1 / abs(self.frame.factor)

    @property
    def pen(self) -> float:
        return self.pen_pixels * self.pixel

    @property
    def diagonal(self) -> float:
        return math.hypot(*self.frame.pixels) * self.pixel

    def cover(self, points: Points, mask: Bitmap | None = None) -> Floats32:
        """From 0 on paper to 1 well within the strokes, or within `mask`."""
        pixels = points.conjugate() * self.frame.factor + self.frame.offset
        bits = (self.strokes if mask is None else mask).bits
        return _covers(bits, pixels.ravel()).reshape(pixels.shape)

    def reach(self, starts: Points, heading: complex, limit: float) -> Floats32:
        """How far unbroken ink runs from each start: no more than `limit`."""
        pixels = starts.conjugate() * self.frame.factor + self.frame.offset
        step = heading.conjugate() * self.frame.factor * self.pixel
        most = max(round(limit / self.pixel), 1)
        return _reaches(self.strokes.bits, pixels, step, most) * np.float32(self.pixel)

    def along(self, start: complex, end: complex) -> tuple[Points, Mask]:
        """Points a pixel apart, and which of them have ink within half a pen to either side."""
        count = round(abs(end - start) / self.pixel) + 1
        points = start + (end - start) / count * np.arange(count + 1)
        aside = 1j * (end - start) / (abs(end - start) or 1) * max(self.pen / 2, self.pixel)
        cover = self.cover(points[:, None] + aside * np.arange(-1, 2))
        return points, np.asarray(cover.max(axis=1) >= 0.5)

    def run(self, start: complex, heading: complex, limit: float, gap: float) -> float:
        """How far a line runs from `start`, across breaks shorter than `gap`."""
        stretch = min(limit, gap + FIRST_RUN_PIXELS * self.pixel)
        points, inked = self.along(start, start + heading * stretch)
        distances = np.append(0, np.abs(points[inked] - start))
        breaks = np.flatnonzero(np.diff(distances) > gap)
        length = float(distances[breaks[0] if len(breaks) else -1])
        if stretch == limit or length < stretch - gap:
            return length
        return length + self.run(start + heading * length, heading, limit - length, gap)

    def on_sheet(self, pixels: Points) -> Points:
        return np.asarray(((pixels - self.frame.offset) / self.frame.factor).conjugate())


def runs(flags: Mask) -> list[tuple[int, int]]:
    """The start and the stop of each run of true values."""
    padded = np.concatenate([[False], flags, [False]])
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


@compiled
def _covers(bits: Gray, pixels: Points) -> Floats32:
    covers = np.zeros(len(pixels), np.float32)
    for at in range(len(pixels)):
        covers[at] = _cover(bits, pixels[at])
    return covers


@compiled
def _reaches(bits: Gray, starts: Points, step: complex, most: int) -> Floats32:
    reaches = np.zeros(len(starts), np.float32)
    for at in range(len(starts)):
        for taken in range(most):
            cover = _cover(bits, starts[at] + (taken + 0.5) * step)
            reaches[at] += cover
            if cover < 0.5:
                break
    return reaches


@lean_inner
def _cover(bits: Gray, pixel: complex) -> float:
    """Bilinear."""
    if not (0 <= pixel.real < 8 * bits.shape[1] and 0 <= pixel.imag <= len(bits) - 1):
        return 0.0
    x, y = int(pixel.real), int(pixel.imag)
    right, down = pixel.real - x, pixel.imag - y
    above = bit_at(bits, y, x) * (1 - right) + bit_at(bits, y, x + 1) * right
    below = bit_at(bits, y + 1, x) * (1 - right) + bit_at(bits, y + 1, x + 1) * right
    return above * (1 - down) + below * down
