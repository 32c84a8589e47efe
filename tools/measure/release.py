"""Try a release as a new user meets it: python -m tools.measure.release [WAY...]

The last commit is installed in each way into a new environment, which is made read-only. It
converts a drawing, a diagram and a score outside the checkout, in the C locale, and its app
converts a sample. Needs `pip install pipx uv` for those two ways.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
import urllib.request
import venv
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

ROOT = Path(__file__).resolve().parents[2]
CONVERSIONS = {  # a sample, and something that each of its outputs must hold
    "bearing-plate.jpg": {"plate.dxf": b"BEARING PLATE", "plate.html": b"<script"},
    "amplifier.tif": {"amplifier.cir": b"\nR1 "},
    "minuet.jpg": {"minuet.musicxml": b"<pitch>", "minuet.html": b"<script", "minuet.mid": b"MThd"},
}
APP_FILES = "", "static/main.js", "viewers/common/dom.js", "api/samples/minuet.jpg"
C_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
ISOLATION = "unshare", "--user", "--net"  # no network, and not even root may write everywhere


def from_git(url: str, install: Path) -> Path:
    venv.create(install, with_pip=True)
    scripts = Path(sysconfig.get_path("scripts", "venv", vars={"base": str(install)}))
    _run(scripts / "pip", "install", "--quiet", url)
    return scripts / "unscan"


def from_wheel(url: str, install: Path) -> Path:
    _run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", install, url)
    return from_git(str(next(install.glob("*.whl"))), install)


def with_pipx(url: str, install: Path) -> Path:
    places = {f"PIPX_{name}": str(install / name) for name in ("HOME", "BIN_DIR", "MAN_DIR")}
    _run(sys.executable, "-m", "pipx", "install", "--quiet", url, **places)
    return install / "BIN_DIR" / "unscan"


def with_uv(url: str, install: Path) -> Path:
    """As the manual gives it, without the OpenCV that rapidocr asks for and we never import."""
    places = {f"UV_TOOL_{name}": str(install / name) for name in ("DIR", "BIN_DIR")}
    options = "--quiet", "--link-mode=copy", "--python", sys.executable
    unused = "--excludes", ROOT / "unused-dependencies.txt"
    _run(sys.executable, "-m", "uv", "tool", "install", *options, *unused, url, **places)
    return install / "BIN_DIR" / "unscan"


WAYS: dict[str, Callable[[str, Path], Path]] = {
    "wheel": from_wheel,
    "git": from_git,
    "pipx": with_pipx,
    "uv": with_uv,
}


@click.command(help=__doc__)
@click.argument("ways", nargs=-1, type=click.Choice(list(WAYS)))
def main(ways: tuple[str, ...]) -> None:
    os.environ.pop("PYTHONPATH", None)
    head = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    for way in ways or WAYS:
        with tempfile.TemporaryDirectory() as name:
            install, home = Path(name, "install"), Path(name, "new home")
            unscan = WAYS[way](f"git+{ROOT.as_uri()}@{head}", install)
            paths = [path for path in (*install.rglob("*"), install) if not path.is_symlink()]
            for path in paths:
                path.chmod(path.stat().st_mode & ~0o222)
            megabytes = sum(path.stat().st_size for path in paths) / 1e6
            home.mkdir()
            convert_samples(unscan, home)
            try_app(unscan, home)
            print(f"{way}: {megabytes:.0f} MB. It converts every sample, and its app works.")


def convert_samples(unscan: Path, home: Path) -> None:
    environment, launch = _new_user(home), [*_isolation(), str(unscan), "convert"]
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


def try_app(unscan: Path, home: Path) -> None:
    # Without its own user, root would find the install writable, and compile everything again.
    launch = [*_isolation()[:-1], str(unscan), "app", "--no-browser", "--port=0", "--folder=jobs"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(launch, cwd=home, env=_new_user(home), stdout=subprocess.PIPE) as app:
        assert app.stdout
        address = app.stdout.readline().decode().strip()

        def ask(path: str, body: bytes | None = None) -> Any:
            with direct.open(address + path, body) as answer:
                return json.load(answer) if "json" in answer.headers["Content-Type"] else None

        try:
            for path in APP_FILES:
                ask(path)
            job = f"api/jobs/{ask('api/jobs', json.dumps({'sample': 'minuet.jpg'}).encode())['id']}"
            while (now := ask(job))["state"] == "converting":
                time.sleep(0.5)
            if now["state"] != "done":
                sys.exit(f"The app did not convert its sample: {now['messages']}")
        finally:
            app.terminate()


def _run(*command: str | Path, **environment: str) -> None:
    subprocess.run(command, env=os.environ | environment, check=True)


def _new_user(home: Path) -> dict[str, str]:
    return os.environ | C_LOCALE | {"HOME": str(home), "XDG_CACHE_HOME": str(home / "cache")}


def _isolation() -> tuple[str, ...]:
    if shutil.which(ISOLATION[0]) and not subprocess.run([*ISOLATION, "true"]).returncode:
        return ISOLATION
    print("Without namespaces, the network stays open, and root may write to the install.")
    return ()


if __name__ == "__main__":
    main()
