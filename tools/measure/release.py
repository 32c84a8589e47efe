"""Try a release as a new user meets it: python -m tools.measure.release

The last commit is installed from its git URL into a new environment, which is made read-only. It
converts a drawing, a diagram and a score outside the checkout, in the C locale. The wheel of that
commit must hold the very files that were installed.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CONVERSIONS = {  # a sample, and something that each of its outputs must hold
    "bearing-plate.jpg": {"plate.dxf": b"BEARING PLATE", "plate.html": b"<script"},
    "amplifier.tif": {"amplifier.cir": b"\nR1 "},
    "minuet.jpg": {"minuet.musicxml": b"<pitch>", "minuet.html": b"<script", "minuet.mid": b"MThd"},
}
C_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
ISOLATION = "unshare", "--user", "--net"  # no network, and not even root may write everywhere


def main() -> None:
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as name:
        scratch, url = Path(name), f"git+{ROOT.as_uri()}@{_head()}"
        install = scratch / "install"
        venv.create(install, with_pip=True)
        places = sysconfig.get_paths("venv", vars={"base": str(install)})
        pip = Path(places["scripts"], "pip"), "--quiet"
        subprocess.run([*pip, "install", url], check=True)
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, url], check=True)
        check_wheel(next(scratch.glob("*.whl")), Path(places["purelib"]))
        for path in [*install.rglob("*"), install]:
            if not path.is_symlink():
                path.chmod(path.stat().st_mode & ~0o222)
        convert_samples(Path(places["scripts"], "unscan"), scratch / "new home")
        print("The install converts every sample.")


def check_wheel(wheel: Path, packages: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if ".dist-info/" not in name and archive.read(name) != (packages / name).read_bytes():
                sys.exit(f"The wheel's {name} is not the one that was installed.")
    print(f"{wheel.name}, of {wheel.stat().st_size / 1e6:.1f} MB, holds what was installed.")


def convert_samples(unscan: Path, home: Path) -> None:
    home.mkdir()
    environment = os.environ | C_LOCALE | {"HOME": str(home), "XDG_CACHE_HOME": str(home / "cache")}
    launch = [*_isolation(), str(unscan), "convert"]
    for sample, outputs in CONVERSIONS.items():
        scan = shutil.copy(ROOT / "samples" / sample, home / f"étude {sample}")
        command = [*launch, scan, *(f"-o{output}" for output in outputs)]
        subprocess.run(command, cwd=home, env=environment, check=True)
        for output, wanted in outputs.items():
            if wanted not in (home / output).read_bytes():
                sys.exit(f"{output} lacks {wanted.decode().strip()}.")
    again = subprocess.run(command, cwd=home, env=environment, check=True, capture_output=True)
    if b"Compiling" in again.stderr:
        sys.exit("A second run compiles its loops again.")


def _isolation() -> tuple[str, ...]:
    if shutil.which(ISOLATION[0]) and not subprocess.run([*ISOLATION, "true"]).returncode:
        return ISOLATION
    print("Without namespaces, the network stays open, and root may write to the install.")
    return ()


def _head() -> str:
    return subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()


if __name__ == "__main__":
    main()
