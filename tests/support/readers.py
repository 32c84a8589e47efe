"""Independent programs and data that tests use where they exist, and skip without."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"
V1 = ROOT / "tests/stored/v1"  # files as the first release wrote them
V2 = ROOT / "tests/stored/v2"
SHARED = ROOT.parent / "shared"


def program(*names):
    """The first of these programs that is installed. In CI a missing one is a failure."""
    for name in names:
        if path := shutil.which(name):
            return path
    stop = pytest.fail if os.environ.get("UNSCAN_REQUIRE_READERS") else pytest.skip
    return stop(f"{names[0]} is not installed")


def shared(relative):
    """A path in the corpus folder beside the checkout."""
    if not (SHARED / relative).exists():
        pytest.skip(f"../shared/{relative} is absent")
    return SHARED / relative


def run_offscreen(*command, home):
    """Run a Qt program with no display, and with its settings kept in `home`."""
    folders = dict.fromkeys(["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"], str(home))
    environment = os.environ | folders | {"QT_QPA_PLATFORM": "offscreen"}
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)


def drawn_by_librecad(dxf, dpi=150):
    """The grey picture of a DXF file as LibreCAD prints it, fitted to the page."""
    from converter.page.load import load_page

    pdf = dxf.with_suffix(".pdf")
    run_offscreen(program("librecad"), "dxf2pdf", "-a", "-k", "-m", "-o", pdf, dxf, home=dxf.parent)
    return load_page(pdf, dpi=dpi).gray
