"""Dashed frames and dividers, which group a diagram's parts and carry no current."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw

from converter.drawing.circuit.canvas import Canvas
from converter.geometry.boxes import Box, window
from converter.runtime.arrays import Mask
from exporters.model.drawing import Entity
from exporters.model.outline import drawn_size, flatten
from exporters.model.shapes import Arc, Line, Polyline

SHORTEST_FRAME_MODULES = 1.5  # a shorter broken line is a valve's grid, or a worn wire
HALO_PIXELS = 3


def without_frames(canvas: Canvas, strokes: Sequence[Entity], bodies: Sequence[Box]) -> Canvas:
    """The wires that cross a frame stay whole."""
    lines = [each for each in strokes if isinstance(each.shape, Line | Arc | Polyline)]
    shortest = SHORTEST_FRAME_MODULES * canvas.module
    frames = [each for each in lines if each.dashes and max(drawn_size([each.shape])) > shortest]
    if not frames:
        return canvas
    solid = (each for each in lines if not each.dashes)
    erased = _plotted(frames, canvas.ink, HALO_PIXELS) > _plotted(solid, canvas.ink, 0)
    for body in bodies:
        erased[window(body)] = False
    return replace(canvas, ink=canvas.ink > erased)


def _plotted(strokes: Iterable[Entity], like: Mask, halo: int) -> Mask:
    image = Image.new("1", like.shape[::-1])
    plotter = ImageDraw.Draw(image)
    for stroke in strokes:
        assert isinstance(stroke.shape, Line | Arc | Polyline)
        points = np.round(flatten(stroke.shape, 0.25)).ravel().tolist()
        plotter.line(points, 1, max(round(stroke.width), 1) + halo)
    return np.asarray(image, np.uint8) > 0
