"""Try a release as a new user meets it: python -m tools.release

The last commit is installed twice, from a wheel and from its git URL. Each install is made
read-only, and converts a drawing and a score outside the checkout, in the C locale. Dependencies
come from the running environment. Root can write anywhere, so run it as another user.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONVERSIONS = {  # a sample, and something that each of its outputs must hold
    "bearing-plate.jpg": {"plate.dxf": b"BEARING PLATE", "plate.html": b"<script"},
    "minuet.jpg": {"minuet.musicxml": b"<pitch>", "minuet.html": b"<script"},
}
# Fails if the checkout, and not the install, is what gets imported.
LAUNCH = (
    "import os, sys, converter.cli as cli;"
    "assert cli.__file__.startswith(os.environ['PYTHONPATH']); sys.exit(cli.main())"
)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch, url = Path(name), f"git+{ROOT.as_uri()}"
        _pip("wheel", "--wheel-dir", scratch, url)
        (wheel,) = scratch.glob("*.whl")
        print(f"{wheel.name}: {wheel.stat().st_size / 1e6:.1f} MB")
        for kind, source in {"wheel": str(wheel), "git": url}.items():
            _pip("install", "--target", scratch / kind, source)
            for path in [*(scratch / kind).rglob("*"), scratch / kind]:
                path.chmod(path.stat().st_mode & ~0o222)
            convert_samples(scratch / kind, scratch / f"home of {kind}")
            print(f"The install from {kind} converts both samples.")


def convert_samples(install: Path, home: Path) -> None:
    home.mkdir(exist_ok=True)
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    places = {"PYTHONPATH": str(install), "HOME": str(home), "XDG_CACHE_HOME": str(home / "cache")}
    for sample, outputs in CONVERSIONS.items():
        scan = shutil.copy(ROOT / "samples" / sample, home / f"étude {sample}")
        command = [sys.executable, "-c", LAUNCH, "convert", scan, *(f"-o{o}" for o in outputs)]
        subprocess.run(command, cwd=home, env=os.environ | plain | places, check=True)
        for output, wanted in outputs.items():
            if wanted not in (home / output).read_bytes():
                sys.exit(f"{output} lacks {wanted.decode()}.")


def _pip(command: str, *arguments: str | Path) -> None:
    options = ["--quiet", "--no-deps"]
    subprocess.run([sys.executable, "-m", "pip", command, *options, *arguments], check=True)


if __name__ == "__main__":
    main()
