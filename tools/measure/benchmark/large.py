"""An A0 sheet at 300 dpi, the same enlarged to 600 dpi, and NAME-tenth, which lies beside it."""

import math
import sys
from itertools import product
from pathlib import Path
from random import Random

from PIL import Image, ImageDraw, ImageOps

import exporters
from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import Circle, Fill, Line, Polyline
from tools.measure.benchmark.drawings import DPI, a3
from tools.measure.benchmark.measure import UNSCAN, Command, Commands, cost_of

HATCHED_SIDE, HATCH_PITCH = 1500, 24  # pixels
HOLES = 100, 1000


def a0(folder: Path, scan: Path | None) -> Commands:
    assert scan
    return a3(folder, scan) | {
        "unscan, a tenth": [*UNSCAN, "convert", _tenth(scan), "-o", folder / "unscan.dxf"]
    }


def doubled(folder: Path, scan: Path | None) -> Commands:
    assert scan
    cost_of([sys.executable, "-m", __name__, scan, folder / "600.tif"])
    return {"unscan --no-text": _convert(folder / "600.tif", folder)}


def _tenth(scan: Path) -> Path:
    return scan.with_stem(f"{scan.stem}-tenth")


def growth(folder: Path, scan: Path | None) -> Commands:
    assert scan
    return {
        "unscan --no-text, a tenth": _convert(_tenth(scan), folder),
        "unscan --no-text": _convert(scan, folder),
    }


def hatching(folder: Path, scan: Path | None) -> Commands:
    """Cross-hatching, whose long lines are cut at every crossing."""
    commands = {}
    for name, side in (
        ("a square", HATCHED_SIDE),
        ("ten times its area", round(HATCHED_SIDE * 10**0.5)),
    ):
        square = Image.new("1", (side, side), 1)
        for start, way in product(range(-side, 2 * side, HATCH_PITCH), (-1, 1)):
            ImageDraw.Draw(square).line([start, 0, start + way * side, side], 0, 3)
        ImageOps.expand(square, 60, 1).save(folder / f"{side}.png", dpi=(DPI, DPI))
        commands[f"unscan --no-text, {name}"] = _convert(folder / f"{side}.png", folder)
    return commands


def holes(folder: Path, scan: Path | None) -> Commands:
    """A fill with many holes, which DXF R12 must cut into trapezoids."""
    commands: Commands = {}
    for count in HOLES:
        side = math.isqrt(count) + 1
        corners = [(0, 0), (10 * side, 0), (10 * side, 10 * side), (0, 10 * side), (0, 0)]
        random = Random(0)
        centres = (
            (10 * (n % side) + random.uniform(3, 7), 10 * (n // side) + random.uniform(3, 7))
            for n in range(count)
        )
        rim = Polyline(tuple(map(Line, corners, corners[1:])))
        plate = Entity(Fill((rim, *(Circle(centre, 2) for centre in centres))))
        exporters.write(Drawing(corners[2], (plate,)), saved := folder / f"{count}.gks")
        output = "-o", folder / "r12.dxf"
        commands[f"unscan --r12, {count} holes"] = [*UNSCAN, "convert", saved, "--r12", *output]
    return commands


def _convert(scan: Path, folder: Path) -> Command:
    return [*UNSCAN, "convert", scan, "--no-text", "-o", folder / "unscan.dxf"]


if __name__ == "__main__":
    Image.MAX_IMAGE_PIXELS = None
    sheet = Image.open(sys.argv[1]).convert("L")
    large = sheet.resize((2 * sheet.width, 2 * sheet.height), Image.Resampling.BILINEAR)
    bilevel = large.point([0] * 128 + [255] * 128, "1")
    bilevel.save(sys.argv[2], compression="group4", dpi=(2 * DPI, 2 * DPI))
