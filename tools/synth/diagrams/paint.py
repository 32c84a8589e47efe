"""Paint a diagram quickly, as ink cover that is 255 where inked."""

from functools import cache
from random import Random

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from skimage.morphology import skeletonize

from converter.runtime.arrays import Gray
from tools.synth.diagrams.diagram import Diagram
from tools.synth.diagrams.glyph import Pose, Word
from tools.synth.render import bundled_font

CAPITAL = 30  # pixels, at which words are kept
# The last is redrawn along its centre lines with one pen, as plotters letter.
FONTS = ("DejaVuSans", "DejaVuSans-Bold", "STIXGeneral", "STIXGeneralItalic", "DejaVuSans")
_SUBPIXEL_BITS = 3


def paint(diagram: Diagram, pose: Pose, side: int, pen: float, random: Random) -> tuple[Gray, Gray]:
    """All the ink, and the lettering's alone. `pose` leads from modules to pixels."""
    ink, text = np.zeros((2, side, side), np.uint8)
    body = pen * random.choice((1, 1, 1.3, 1.7))
    for points, filled, weight in diagram.strokes():
        path = pose.place(points).view(np.float64).reshape(1, -1, 2) * 2**_SUBPIXEL_BITS
        corners = list(path.astype(np.int32))
        width = round(min(body * weight, 0.12 * abs(pose.factor)) if weight else pen)
        cv2.polylines(ink, corners, False, 255, max(1, width - 1), cv2.LINE_8, _SUBPIXEL_BITS)
        if filled:
            cv2.fillPoly(ink, corners, 255, cv2.LINE_8, _SUBPIXEL_BITS)
    font = min(random.randrange(len(FONTS) + 2), len(FONTS) - 1)
    for word in diagram.lettering():
        _write(text, word, pose, font)
    return np.maximum(ink, text), text


def _write(canvas: Gray, word: Word, pose: Pose, font: int) -> None:
    size = word.height * abs(pose.factor) / CAPITAL
    image = cv2.resize(_picture(word.text, font), None, fx=size, fy=size)
    image = np.rot90(image) if word.upright else image
    centre = pose.step(word.at) + pose.shift
    top, left = round(centre.imag - image.shape[0] / 2), round(centre.real - image.shape[1] / 2)
    image = image[max(0, -top) :, max(0, -left) :]
    window = canvas[max(0, top) :, max(0, left) :][: image.shape[0], : image.shape[1]]
    np.maximum(window, image[: window.shape[0], : window.shape[1]], out=window)


@cache
def _picture(text: str, font: int) -> Gray:
    face = _face(FONTS[font])
    image = Image.new("L", (round(face.getlength(text)) + 8, 2 * CAPITAL))
    ImageDraw.Draw(image).text((4, 1.5 * CAPITAL), text, 255, face, anchor="ls")
    if font < len(FONTS) - 1:
        return np.array(image)
    strokes = skeletonize(np.array(image) > 100).astype(np.uint8) * 255
    return np.asarray(cv2.dilate(strokes, np.ones((3, 3), np.uint8)), np.uint8)


@cache
def _face(name: str) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(bundled_font().with_stem(name), round(1.4 * CAPITAL))
