"""Kernels are compiled once, together, whatever they are later called with."""

import os
import subprocess
import sys

import pytest

from tests.support.readers import ROOT

KERNELS = """
import numpy as np
from converter.runtime.arrays import Floats, Gray
from converter.runtime.compiled import compiled, lean, lean_inner
@lean_inner
def scaled(value: float, factor: float) -> float:
    return value * factor
@lean
def corner(gray: Gray, factor: float) -> float:
    return scaled(gray[1, 1], factor)
@compiled
def doubled(values: Floats) -> Floats:
    return np.array([scaled(value, 2) for value in values])
"""
USE = """
import sys, numpy as np
from numba.core import event
from converter.runtime.first_run import while_compiling
from kernels import corner, doubled
while_compiling(lambda done, total: print(f"{done}/{total}"))
gray = np.arange(16, dtype=np.uint8).reshape(4, 4)
fixed = np.frombuffer(gray.tobytes(), np.uint8).reshape(4, 4)
with event.install_recorder("numba:compile") as here:
    print(corner(gray, 2.0), corner(fixed, 2), corner(gray, np.float32(2)), *doubled(np.ones(1)))
print("here" if here.buffer else "apart")
"""
RESULTS = ["10.0", "10.0", "10.0", "2.0"]


@pytest.fixture
def start(tmp_path, monkeypatch):
    (tmp_path / "kernels.py").write_text(KERNELS)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    options = {"cwd": tmp_path, "stdout": subprocess.PIPE, "text": True}
    return lambda code: subprocess.Popen([sys.executable, "-c", code], **options)


def printed(process):
    words = process.communicate()[0].split()
    assert process.returncode == 0
    return words


def test_the_first_call_has_all_kernels_compiled_and_no_other_input_brings_that_back(start):
    assert printed(start(USE)) == ["0/2", "1/2", "2/2", *RESULTS, "apart"]
    assert printed(start(USE)) == [*RESULTS, "apart"]
    assert printed(start(USE + "print(corner(gray[::2, ::2], 1.0))"))[-1] == "10.0"


def test_two_first_runs_at_once_share_the_work(start):
    for process in [start(USE), start(USE)]:
        assert printed(process)[-5:] == [*RESULTS, "apart"]


def test_a_python_that_cannot_start_another_compiles_for_itself(start):
    assert printed(start(f"import sys; sys.executable = 'no/python'{USE}"))[-5:] == [
        *RESULTS,
        "here",
    ]


def test_every_kernel_has_a_signature():
    import converter.drawing.lettering.stage
    import converter.drawing.pipeline
    import converter.music.pipeline
    import converter.page.stitch  # noqa: F401
    from converter.runtime.compiled import Entry, Kernel

    for kernel in Kernel.imported:
        if isinstance(kernel, Entry):
            assert {len(each) for each in kernel.declared} == {kernel.py_func.__code__.co_argcount}


@pytest.mark.skipif(sys.platform == "win32", reason="it has no pseudo-terminals")
def test_a_terminal_is_shown_a_bar(tmp_path):
    import termios

    (tmp_path / "kernels.py").write_text(KERNELS)
    code = "import converter.cli.console as c, kernels as k; c.prepare_process(); "
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    command = [sys.executable, "-c", code + "k.doubled(k.np.ones(1))"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run(command, cwd=tmp_path, env=environment, stderr=terminal, check=True)
    shown = os.read(screen, 4096).decode()
    os.close(terminal)
    os.close(screen)
    assert "Compiling for this computer" in shown and "| 1/2 [" in shown
