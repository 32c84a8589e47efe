"""An A0 sheet at 300 dpi, the same enlarged to 600 dpi, and NAME-tenth, which lies beside it."""

import sys
from pathlib import Path

from tools.measure.benchmark.drawings import DPI, a3
from tools.measure.benchmark.measure import UNSCAN, Command, Commands, cost_of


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


def _convert(scan: Path, folder: Path) -> Command:
    return [*UNSCAN, "convert", scan, "--no-text", "-o", folder / "unscan.dxf"]


if __name__ == "__main__":
    from PIL import Image

    Image.MAX_IMAGE_PIXELS = None
    sheet = Image.open(sys.argv[1]).convert("L")
    doubled = sheet.resize((2 * sheet.width, 2 * sheet.height), Image.Resampling.BILINEAR)
    bilevel = doubled.point([0] * 128 + [255] * 128, "1")
    bilevel.save(sys.argv[2], compression="group4", dpi=(2 * DPI, 2 * DPI))
