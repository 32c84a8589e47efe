"""An A0 sheet at 300 dpi; a tenth of it, if NAME-tenth lies beside it; and the same at 600 dpi."""

import sys
from pathlib import Path

from tools.benchmark.drawings import DPI, a3
from tools.benchmark.measure import UNSCAN, Commands, cost_of


def a0(folder: Path, scan: Path | None) -> Commands:
    if scan is None:
        sys.exit("The a0 case needs a sheet: give it with --scan.")
    cost_of([sys.executable, "-m", __name__, scan, folder / "600.tif"])
    others = {"a tenth": scan.with_stem(f"{scan.stem}-tenth"), "600 dpi": folder / "600.tif"}
    convert = *UNSCAN, "convert", "--no-text", "-o", folder / "unscan.dxf"
    return a3(folder, scan) | {
        f"unscan --no-text, {name}": [*convert, path]
        for name, path in others.items()
        if path.exists()
    }


if __name__ == "__main__":
    from PIL import Image

    Image.MAX_IMAGE_PIXELS = None
    sheet = Image.open(sys.argv[1]).convert("L")
    doubled = sheet.resize((2 * sheet.width, 2 * sheet.height), Image.Resampling.BILINEAR)
    bilevel = doubled.point([0] * 128 + [255] * 128, "1")
    bilevel.save(sys.argv[2], compression="group4", dpi=(2 * DPI, 2 * DPI))
