"""A labelled picture of a diagram, and the ways in which training varies it."""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from converter.geometry.boxes import Box, grown
from converter.runtime.arrays import Gray
from tools.synth.diagrams.glyph import Pose
from tools.synth.diagrams.paint import paint
from tools.synth.diagrams.tangle import tangle
from tools.train.detector.samples import Label
from tools.train.detector.wear import Wear

FINE = 4  # generated diagrams are painted this many times larger
WORN_SHARE = 0.25  # no more, as wear hides the arrows and hooks that tell kin apart
BOX_MARGIN_MODULES = 0.08  # as the published boxes have


@dataclass(frozen=True)
class Figure:
    gray: Gray
    text: Gray  # 255 on lettering
    labels: list[Label]
    module: float  # pixels


def generated_figure(side: int, module: float, random: Random, wear: Wear) -> Figure:
    diagram = tangle(side / module * (1 + 1j), random)
    pose = Pose(module * _skew(random))
    worn = random.random() < WORN_SHARE
    pen = module * random.uniform(0.035 if worn else 0.02, random.choice((0.04, 0.07)))
    fine = Pose(pose.factor * FINE, shift=(FINE - 1) / 2 * (1 + 1j))
    ink, text = paint(diagram, fine, side * FINE, pen * FINE, random)
    gray = wear.scan(ink, FINE) if worn else toned(255 - _shrunk(ink, side), random)
    labels = [
        posed(glyph.kind, grown(glyph.box, BOX_MARGIN_MODULES), glyph.attributes, pose)
        for glyph in diagram.glyphs
    ]
    return Figure(gray, _shrunk(text, side), labels, module)


def random_pose(scale: float, turned_share: float, random: Random) -> Pose:
    """Mirrored or not, and seldom on its side or head."""
    mirrored = random.random() < 0.5
    turn = 1j ** random.randrange(4) if random.random() < turned_share else (-1) ** mirrored
    return Pose(scale * turn * _skew(random), mirrored)


def posed(kind: str, box: Box, attributes: Mapping[str, str], pose: Pose) -> Label:
    corners = pose.place(np.array([complex(box.left, box.top), complex(box.right, box.bottom)]))
    (left, right), (top, bottom) = sorted(corners.real.tolist()), sorted(corners.imag.tolist())
    x, y = (left + right) / 2, (top + bottom) / 2
    return Label(kind, x, y, Box(left, top, right, bottom), pose.attributes(dict(attributes)))


def warped(image: Gray, pose: Pose, side: int, outside: int) -> Gray:
    """Sampled twice as finely as it is wanted, so that thin lines are not skipped."""
    across, down, shift = 2 * pose.step(1), 2 * pose.step(1j), 2 * pose.shift + 0.5 + 0.5j
    matrix = np.array([[across.real, down.real, shift.real], [across.imag, down.imag, shift.imag]])
    fine = cv2.warpAffine(image, matrix, (2 * side, 2 * side), borderValue=outside)
    return _shrunk(np.asarray(fine, np.uint8), side)


def toned(gray: Gray, random: Random) -> Gray:
    dark = (255 - gray).astype(np.float32)
    if random.random() < 0.2:
        dark = np.asarray(cv2.GaussianBlur(dark, (0, 0), random.uniform(0.4, 0.8)), np.float32)
    dark *= random.uniform(0.8, 1.25) * min(2.5, 255 / max(float(dark.max()), 1))
    return np.asarray(255 - dark.clip(0, 255), np.uint8)


def _skew(random: Random) -> complex:
    return cmath.rect(1, random.gauss(0, 0.02) * (random.random() < 0.3))


def _shrunk(image: Gray, side: int) -> Gray:
    return np.asarray(cv2.resize(image, (side, side), interpolation=cv2.INTER_AREA), np.uint8)
