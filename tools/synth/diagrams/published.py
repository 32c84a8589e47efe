"""Published circuit figures with the boxes of the CI2N authors, put into our vocabulary.

Their boxes say nothing of which way a symbol faces or where the lettering is. Both are
model-labelled here, from the ink, and left open wherever the ink is not plain.
"""

import csv
from collections import defaultdict
from pathlib import Path
from statistics import median

import cv2
import numpy as np

from converter.drawing.circuit.vocabulary import (
    DIRECTIONS,
    SYMMETRIC,
    TRANSISTORS,
    USUAL_SIZES,
)
from converter.geometry.boxes import Box, grown
from converter.runtime.arrays import Gray
from tools.synth.diagrams.figure import Figure
from tools.train.detector.samples import Label

KINDS = {
    "port": "terminal",
    "gnd": "ground",
    "vdd": "supply",
    "resistor2": "resistor",
    "resistor2_3": "potentiometer",
    "current": "current_source",
    "voltage": "voltage_source",
    "voltage-lines": "battery",
    "cross-line-curved": "hop",
    "single-end-amp": "amplifier",
    "single-input-single-end-amp": "amplifier",
    "diff-amp": "amplifier",
    "antenna": "unknown",
    "capacitor-3": "unknown",
    "label": "terminal",
}
BACKS = {"": "none", "bulk": "bulk", "cross": "through"}
KEPT_MODULE = 48  # pixels; larger figures are shrunk to this
LARGEST_LETTER_MODULES = 0.8


def load_figures(folder: Path) -> list[Figure]:
    boxes: dict[str, list[tuple[str, Box]]] = defaultdict(list)
    with (folder / "BOXES.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            boxes[row["image"]].append((row["label"], Box(*(int(row[e]) for e in Box._fields))))
    figures = (_figure(folder / name, named) for name, named in boxes.items())
    return [figure for figure in figures if figure]


def _figure(path: Path, named: list[tuple[str, Box]]) -> Figure | None:
    gray = np.asarray(cv2.imread(str(path), cv2.IMREAD_GRAYSCALE), np.uint8)
    sizes = [
        max(box.right - box.left, box.bottom - box.top) / USUAL_SIZES[_kind(name)]
        for name, box in named
        if _kind(name) in USUAL_SIZES
    ]
    if not sizes or np.median(gray[::4, ::4]) < 128:
        return None
    ink = np.asarray(
        cv2.threshold(gray, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1], np.uint8
    )
    text = _lettering(ink, [box for _, box in named], median(sizes))
    shrink = min(1.0, KEPT_MODULE / median(sizes))
    labels = []
    for kind, box, attributes in _join_windings([_read(name, box, ink) for name, box in named]):
        box = Box(*(edge * shrink - 0.5 for edge in box))
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        labels.append(Label(kind, x, y, box, attributes))
    gray, text = (
        np.asarray(
            cv2.resize(each, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA), np.uint8
        )
        for each in (gray, text)
    )
    return Figure(gray, text, labels, median(sizes) * shrink)


def _kind(name: str) -> str:
    return KINDS.get(name, name.partition("-")[0])


Reading = tuple[str, Box, dict[str, str]]


def _read(name: str, box: Box, ink: Gray) -> Reading:
    kind = _kind(name)
    attributes: dict[str, str] = {}
    left, top, right, bottom = map(int, box)
    patch = ink[max(top, 0) : bottom, max(left, 0) : right]
    if min(patch.shape) < 8:
        return kind, box, attributes
    if kind in SYMMETRIC:
        level, upright = (_middle(p[:, 0]) and _middle(p[:, -1]) for p in (patch, patch.T))
        if level != upright:
            attributes["axis"] = "level" if level else "upright"
    elif kind in TRANSISTORS:
        attributes["back"] = BACKS[name.partition("-")[2]]
        ways = [way for n, way in enumerate(DIRECTIONS) if _faces_right(np.rot90(patch, n))]
        if len(ways) == 1:
            attributes["facing"] = ways[0]
            # By custom the arrow is below in an N device and above in a P device.
            usual = "down" if kind.startswith("n") else "up"
            if ways[0] in ("left", "right") and _heavier_half(patch) == usual:
                attributes["side"] = usual
    elif kind == "current_source":
        rows, columns = patch.shape
        if _heavier_half(patch[rows // 5 : -rows // 5, columns // 4 : -columns // 4]) == "down":
            attributes["facing"] = "down"
    return kind, box, attributes


def _middle(edge: Gray) -> bool:
    return bool(edge[len(edge) // 3 : -len(edge) // 3].any())


def _faces_right(patch: Gray) -> bool:
    """A lead in the middle of the left edge, and one in the right half of the top and bottom."""
    half = patch.shape[1] // 2
    leads = all(edge[half + 1 :].any() and not edge[:half].any() for edge in (patch[0], patch[-1]))
    return leads and _middle(patch[:, 0])


def _heavier_half(patch: Gray) -> str:
    rows = np.flatnonzero(patch.sum(axis=1) > 0.2 * patch.shape[1])
    if len(rows) < 4:
        return ""
    body = patch[rows[0] : rows[-1] + 1] if len(rows) > len(patch) / 2 else patch
    upper, lower = int(body[: len(body) // 2].sum()), int(body[-(len(body) // 2) :].sum())
    return "up" if upper > 1.08 * lower else "down" if lower > 1.08 * upper else ""


def _join_windings(readings: list[Reading]) -> list[Reading]:
    """Their transformers are boxed a winding at a time."""
    joined: list[Reading] = []
    for kind, box, attributes in readings:
        for index, (other_kind, other, _) in enumerate(joined):
            if kind == other_kind == "inductor" and _side_by_side(box, other):
                whole = Box(*np.minimum(box, other)[:2], *np.maximum(box, other)[2:])
                joined[index] = "transformer", whole, {}
                break
        else:
            joined.append((kind, box, attributes))
    return joined


def _side_by_side(one: Box, other: Box) -> bool:
    shared = np.minimum(one, other)[2:] - np.maximum(one, other)[:2]
    length = max(one.right - one.left, one.bottom - one.top)
    return bool(shared.max() > 0.6 * length and shared.min() > -0.4 * length)


def _lettering(ink: Gray, boxes: list[Box], module: float) -> Gray:
    """Small blots of ink that stand alone, outside every symbol."""
    labels, stats = (np.asarray(a, np.int32) for a in cv2.connectedComponentsWithStats(ink)[1:3])
    width, height = stats[:, cv2.CC_STAT_WIDTH], stats[:, cv2.CC_STAT_HEIGHT]
    is_letter = (height < LARGEST_LETTER_MODULES * module) & (width < 2 * module)
    is_letter &= (height > 0.12 * module) & (width < 5 * height)
    for box in boxes:
        left, top, right, bottom = (max(0, round(e)) for e in grown(box, -0.12 * module))
        is_letter[labels[top:bottom, left:right]] = False
    is_letter[0] = False
    return np.asarray((255 * is_letter).astype(np.uint8)[labels])
