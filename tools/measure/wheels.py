"""Check that pip would build nothing from source, on any system: python -m tools.measure.wheels

pip takes the newest release even if it has no wheel. So uv resolves each system twice, with and
without source distributions, and the two must agree. Needs `pip install uv`.
"""

import os
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2] / "pyproject.toml"
PYTHONS = "3.11", "3.12", "3.13", "3.14"
SYSTEMS = {
    "x86_64-pc-windows-msvc": PYTHONS,
    "x86_64-manylinux_2_28": PYTHONS,
    "aarch64-manylinux_2_28": PYTHONS,
    "aarch64-apple-darwin": PYTHONS,
    "x86_64-apple-darwin": PYTHONS[:-1],  # onnxruntime left Intel Macs before Python 3.14
}
OLDEST_MACOS = "14.0"


def resolved(system: str, python: str, *options: str) -> set[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "--no-header", "--no-annotate"]
    command += [str(PROJECT), "--python-platform", system, "--python-version", python, *options]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{system}, Python {python}: {done.stderr}")
    return set(done.stdout.split())


def main() -> int:
    faults = 0
    for system, pythons in SYSTEMS.items():
        for python in pythons:
            built = resolved(system, python) - resolved(system, python, "--only-binary", ":all:")
            verdict = f"no wheel of {', '.join(sorted(built))}" if built else "wheels"
            print(f"{system}, Python {python}: {verdict}")
            faults += bool(built)
    return min(faults, 1)


if __name__ == "__main__":
    sys.exit(main())
