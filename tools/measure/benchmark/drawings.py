"""A drawing, against autotrace's centre-line mode: pip install pyautotrace."""

import sys
from pathlib import Path

from tools.measure.benchmark.measure import UNSCAN, Commands, cost_of

A3_PIXELS, DPI = (4961, 3508), 300


def a3(folder: Path, scan: Path | None) -> Commands:
    scan = scan or a3_scan(folder)
    convert = *UNSCAN, "convert", scan, "-o", folder / "unscan.dxf"
    return {
        "autotrace": [
            sys.executable,
            "-m",
            "tools.measure.benchmark.peer",
            scan,
            folder / "peer.dxf",
        ],
        "unscan --no-text": [*convert, "--no-text"],
        "unscan": convert,
    }


def a3_scan(folder: Path) -> Path:
    # In a process of its own, since a child's peak memory is never below its parent's.
    cost_of([sys.executable, "-m", __name__, folder / "a3.png"])
    return folder / "a3.png"


def start_up(folder: Path, scan: Path | None) -> Commands:
    return {"python -c pass": [sys.executable, "-c", "pass"], "unscan --help": [*UNSCAN, "--help"]}


def _make_a3(path: Path) -> None:
    """Four of the A5 samples, in black and white as an office scanner gives them."""
    from PIL import Image

    from tools.synth.samples.drawings import amplifier, bearing_plate, floor_plan

    sheet = Image.new("1", A3_PIXELS, 1)
    for index, draw in enumerate([bearing_plate, floor_plan, amplifier, bearing_plate]):
        corner = index % 2 * A3_PIXELS[0] // 2, index // 2 * A3_PIXELS[1] // 2
        sheet.paste(draw().scanned(DPI, "office", skew=0.4, seed=index), corner)
    sheet.save(path, dpi=(DPI, DPI))


if __name__ == "__main__":
    _make_a3(Path(sys.argv[1]))
