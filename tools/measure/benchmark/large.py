"""An A0 sheet at 300 dpi, the same enlarged to 600 dpi, and NAME-tenth, which lies beside it."""

import sys
from itertools import product
from pathlib import Path

from PIL import Image, ImageDraw, ImageOps

from tools.measure.benchmark.drawings import DPI, a3
from tools.measure.benchmark.measure import UNSCAN, Command, Commands, cost_of

HATCHED_SIDE, HATCH_PITCH = 1500, 24  # pixels


def a0(folder: Path, scan: Path | None) -> Commands:
    assert scan
    cost_of([sys.executable, "-m", __name__, scan, folder / "600.tif"])
    return a3(folder, scan) | {"unscan --no-text, 600 dpi": _convert(folder / "600.tif", folder)}


def growth(folder: Path, scan: Path | None) -> Commands:
    assert scan
    return {
        "unscan --no-text, a tenth": _convert(scan.with_stem(f"{scan.stem}-tenth"), folder),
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


def _convert(scan: Path, folder: Path) -> Command:
    return [*UNSCAN, "convert", scan, "--no-text", "-o", folder / "unscan.dxf"]


if __name__ == "__main__":
    Image.MAX_IMAGE_PIXELS = None
    sheet = Image.open(sys.argv[1]).convert("L")
    doubled = sheet.resize((2 * sheet.width, 2 * sheet.height), Image.Resampling.BILINEAR)
    bilevel = doubled.point([0] * 128 + [255] * 128, "1")
    bilevel.save(sys.argv[2], compression="group4", dpi=(2 * DPI, 2 * DPI))
