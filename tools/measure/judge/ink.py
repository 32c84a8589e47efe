"""Hold results against pixels, where no vector truth exists.

`redrawn` is a rough net for gross faults on real scans, not a measure of quality: the share of the
scan's centre lines that the DXF covers (by stroke, fill or text) against the share of the DXF's
solid strokes and fills that lie on ink. `staff` is the F-measure of removed staff pixels, as in
ICDAR 2013, and `symbols` that of the black pixels left.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage
from skimage.draw import polygon
from skimage.filters import threshold_sauvola
from skimage.morphology import skeletonize

from tools.measure.judge.drawing import points_of, read_sheet, tidiness
from tools.measure.judge.tally import Tally

Image.MAX_IMAGE_PIXELS = None
DPI = 300
PIXELS_PER_MM = DPI / 25.4


def read_gray(path: Path) -> np.ndarray:
    return np.asarray(Image.open(path).convert("L"))


def compare_redrawn(scan: Path, found: Path | None) -> dict[str, Tally]:
    gray, sheet = read_gray(scan), read_sheet(found)
    ink = (gray < threshold_sauvola(gray, 51, k=0.15)) | (gray < 40)
    height, width = ink.shape

    def pixels(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = height - points.imag * PIXELS_PER_MM, points.real * PIXELS_PER_MM
        return rows.clip(0, height - 1).astype(int), columns.clip(0, width - 1).astype(int)

    filled = np.zeros_like(ink)
    for outline in sheet.fills:  # even-odd, so that a hole undoes its outline
        filled[polygon(*pixels(outline), ink.shape)] ^= True
    lettered = Image.new("1", (width, height))
    for box in sheet.labels:
        ImageDraw.Draw(lettered).polygon(
            np.column_stack(pixels(box)[::-1]).ravel().tolist(), fill=1
        )
    traced = filled.copy()
    traced[pixels(points_of(sheet.strokes))] = True
    recalled = ndimage.maximum_filter(traced | np.array(lettered), 7)[skeletonize(ink)]
    solid = filled.copy()
    solid[pixels(points_of([stroke for stroke in sheet.strokes if not stroke.dashed]))] = True
    on_ink = ndimage.maximum_filter(ink, 3)[solid]
    redrawn = Tally(recalled.sum(), len(recalled), on_ink.sum(), len(on_ink))
    return {"redrawn": redrawn} | tidiness(sheet.strokes)


def compare_staff(truth: Path, found: Path | None) -> dict[str, Tally]:
    """`truth` holds symbols in black and bare staff lines in grey; `found` keeps only symbols."""
    layers = read_gray(truth)
    symbols, staff = layers < 50, (layers > 50) & (layers < 200)
    left = read_gray(found) < 128 if found else np.ones_like(staff)

    def tally(wanted: np.ndarray, given: np.ndarray) -> Tally:
        right = (wanted & given).sum()
        return Tally(right, wanted.sum(), right, given.sum())

    return {"staff": tally(staff, (symbols | staff) & ~left), "symbols": tally(symbols, left)}
