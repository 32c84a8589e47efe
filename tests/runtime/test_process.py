"""What only a fresh process shows."""

import os
import subprocess
import sys

from tests.support.readers import ROOT, SAMPLES

CALLEE = """
from converter.runtime.compiled import compiled
@compiled
def callee():
    return {}
"""
CALLER = """
from converter.runtime.compiled import compiled
from callee import callee
from constant import STEP
@compiled
def caller():
    return callee() + STEP
print(caller(), sum(caller.stats.cache_hits.values()))
"""


def python(*arguments, folder, **environment):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("ORT_", "XDG_"))}
    environment = inherited | {"PYTHONPATH": str(ROOT)} | environment
    command = [sys.executable, "-B", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_kernel_is_compiled_again_only_when_its_callee_or_its_constant_changes(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    for returned, step, printed in (
        (1, 10, "11 0"),
        (1, 10, "11 1"),
        (2, 10, "12 0"),
        (2, 20, "22 0"),
    ):
        for name, source in (
            ("callee.py", CALLEE.format(returned)),
            ("constant.py", f"STEP = {step}"),
        ):
            if not (tmp_path / name).exists() or (tmp_path / name).read_text() != source:
                (tmp_path / name).write_text(source)
        assert python("caller.py", folder=tmp_path) == printed.split()


def converted(sample, suffix, folder, threads):
    home, result = folder / f"home-{threads}", folder / f"{threads}.{suffix}"
    home.mkdir(exist_ok=True)
    command = "-m", "converter.cli", "convert", SAMPLES / sample, "-o", result
    python(*command, folder=folder, HOME=str(home), OMP_NUM_THREADS=str(threads))
    return result.read_bytes()


def test_threads_change_no_byte_and_only_caches_are_left_in_the_home_folder(tmp_path):
    for sample, suffix in ("bearing-plate.jpg", "dxf"), ("minuet.jpg", "musicxml"):
        assert converted(sample, suffix, tmp_path, 1) == converted(sample, suffix, tmp_path, 4)
    left = [path for path in tmp_path.glob("home-*/**/*") if path.is_file()]
    # Compiled loops go there if the install is read-only, and ezdxf always lists the fonts.
    caches = "*.nb[ic]", "*.py3*.lock", "ezdxf/font_manager_cache.json"
    assert [path for path in left if not any(map(path.match, caches))] == []
