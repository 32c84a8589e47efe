"""Bad input and a failing disk give one line and a status, and harm no file."""

import errno
import io
import os
import struct
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import exporters
from converter.page.load import load_pages
from exporters import InputError, InputWarning
from exporters.model.drawing import Entity
from exporters.model.shapes import Circle
from tests.support.command import unscan
from tests.support.encodings import ENCODINGS, tiff_book, vector_pdf
from tests.support.strategies import damaged, seeded

pytestmark = pytest.mark.usefixtures("folder")

KINDS = ["8-bit.png", "cmyk.jpg", "g4.tif", "tiled.tif", "scan.bmp", "scan.gif", "scan.pgm"]
KINDS += ["scan.webp", "scan.jp2", "ccitt.pdf"]


def assert_refused(name, cause, folder):
    before = set(folder.iterdir())
    status, said = unscan("convert", name, "-o", "out.dxf")
    assert (status, said.count("\n"), set(folder.iterdir())) == (3, 1, before)
    assert name in said and cause in said


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "does not exist"), (b"", "is empty"), (b"Dear", "not an image")]
)
def test_what_is_no_scan_is_refused(content, cause, folder):
    if content is not None:
        (folder / "scan.png").write_bytes(content)
    assert_refused("scan.png", cause, folder)


def test_a_folder_is_refused(folder):
    (folder / "scans").mkdir()
    assert_refused("scans", "is a folder", folder)


@pytest.mark.parametrize("share", [0.02, 0.6])
@pytest.mark.parametrize("name", KINDS)
def test_a_truncated_file_is_refused(name, share, plate, folder, capfd):
    ENCODINGS[name](plate, folder / name, 300)
    os.truncate(name, max(16, round(share * (folder / name).stat().st_size)))
    assert_refused(name, "damaged", folder)
    assert not capfd.readouterr().err  # not even from a C library


@pytest.mark.filterwarnings("ignore::exporters.InputWarning")
@pytest.mark.parametrize("name", KINDS)
@seeded(8)
@given(data=st.data())
def test_a_damaged_file_loads_or_is_refused(name, plate, folder, data):
    ENCODINGS[name](plate.resize((48, 32)), folder / name, 300)
    whole = (folder / name).read_bytes()
    (folder / name).write_bytes(data.draw(damaged(whole, st.binary(min_size=1, max_size=2))))
    with suppress(InputError):
        assert all(page.gray.size and page.dpi > 0 for page in load_pages(name))


@pytest.mark.skipif(sys.platform == "win32", reason="Pillow hides its libtiff there")
def test_damage_inside_a_fax_is_named_once(plate, folder, capfd):
    ENCODINGS["g3.tif"](plate, folder / "fax.tif", 300)
    with (folder / "fax.tif").open("r+b") as file:
        file.seek(600)
        file.write(b"\x00\x80" * 20)
    status, said = unscan("clean", "fax.tif", "-o", "ink.png")
    assert (status, said.count("fax.tif is partly damaged")) == (0, 1)
    with pytest.warns(InputWarning, match="partly damaged"):
        list(load_pages("fax.tif"))
    assert not capfd.readouterr().err


@pytest.mark.parametrize("compression", ["group4", "raw"])
def test_a_book_that_is_cut_short_keeps_its_whole_pages(compression, plate, folder, capfd):
    page = plate.convert("1", dither=Image.Dither.NONE)
    page.save("book.tif", save_all=True, append_images=[page] * 2, compression=compression)
    os.truncate("book.tif", round(0.8 * (folder / "book.tif").stat().st_size))
    status, said = unscan("clean", "book.tif", "-o", "ink.png")
    assert status == 5 and "book.tif page 3 is damaged" in said
    assert sorted(path.name for path in folder.glob("ink*")) == ["ink-1.png", "ink-2.png"]
    assert not capfd.readouterr().err


def huge_png():
    file = io.BytesIO()
    Image.new("1", (1, 1)).save(file, "PNG")
    whole = file.getvalue()
    header = b"IHDR" + struct.pack(">II", 100_000, 100_000) + whole[24:29]
    return whole[:12] + header + struct.pack(">I", zlib.crc32(header)) + whole[33:]


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_what_is_over_a_limit_is_refused_before_it_is_decoded(folder):
    files = {
        "huge.png": huge_png(),
        "huge.pdf": vector_pdf(14_400, 1),
        "long.pdf": vector_pdf(9, 10_001),
        "long.tif": tiff_book(30_000),
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)
    script = (
        "import resource as r, sys; from converter.cli import main;"
        "r.setrlimit(r.RLIMIT_DATA, (2**29,) * 2); r.setrlimit(r.RLIMIT_CPU, (6, 6));"
        "sys.exit(main())"
    )
    command = [sys.executable, "-c", script, "convert", *files, "-o", "out.dxf"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 3
    assert done.stderr.count("over the limit") == done.stderr.count("over 10,000 pages") == 2


@pytest.mark.parametrize("kind", ["drawing", "music", None])
@pytest.mark.parametrize("page", ["white", "black", "one pixel", "noise", "halftone", "photograph"])
def test_a_page_without_a_drawing_ends_in_a_result_or_a_reason(page, kind):
    rng = np.random.default_rng(0)
    scene = Image.fromarray(rng.integers(0, 256, (6, 6), np.uint8)).resize((300, 300))
    pictures = {
        "white": Image.new("L", (300, 300), 255),
        "black": Image.new("L", (300, 300), 0),
        "one pixel": Image.new("L", (1, 1), 0),
        "noise": Image.fromarray(rng.integers(0, 256, (300, 300), np.uint8)),
        "halftone": scene.convert("1"),
        "photograph": scene,
    }
    pictures[page].save("odd.png")
    status, said = unscan("convert", "odd.png", "-o", "out.json", *(["--as", kind] if kind else []))
    may_pass_for_lines = page in ("one pixel", "photograph") and kind != "music"
    assert status in ((0, 4) if may_pass_for_lines else (4,)), said
    assert status == 0 or "odd.png" in said


def test_fine_graph_paper_is_not_taken_for_a_halftone():
    rows, columns = np.indices((114, 114)) % 8
    Image.fromarray((rows > 1) & (columns > 1)).save("grid.png")
    assert unscan("convert", "grid.png", "--no-text", "-o", "out.dxf").status == 0


@pytest.mark.parametrize(
    ("fault", "status", "cause"),
    [
        (OSError(errno.ENOSPC, "No space left"), 2, "no space"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
    ids=["full disk", "ctrl-c"],
)
def test_a_fault_while_writing_leaves_the_earlier_file(fault, status, cause, folder, monkeypatch):
    def fail(descriptor):
        raise fault

    (folder / "out.svg").write_text("earlier")
    monkeypatch.setattr(os, "fsync", fail)
    ran = unscan("convert", "plate.png", "-o", "out.svg")
    assert ran.status == status and cause in ran.said
    assert (folder / "out.svg").read_text() == "earlier"
    assert {path.name for path in folder.iterdir()} == {"plate.png", "out.svg"}


@pytest.mark.parametrize(
    ("fault", "status", "cause"),
    [
        (OSError(errno.ENOSPC, "No space left"), 2, "a disk is full"),
        (MemoryError(), 3, "more memory"),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), 3, "more memory"),
        (Exception("[ONNXRuntimeError] : 6 : Status Message: std::bad_alloc"), 3, "more memory"),
        (RuntimeError("can't start new thread"), 3, "needs a thread"),
        (OSError(errno.EBADF, "Bad file"), 1, "a bug in unscan"),
    ],
)
def test_a_machine_that_runs_short_is_told_from_a_bug(fault, status, cause, monkeypatch):
    def fail(page, options):
        raise fault

    monkeypatch.setattr("converter.drawing.pipeline.read_page", fail)
    ran = unscan("convert", "plate.png", "-o", "out.svg")
    assert ran.status == status and "plate.png" in ran.said and cause in ran.said


def test_an_unwritable_folder_is_refused(folder, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # nothing is closed to root
    status, said = unscan("convert", "plate.png", "-o", "out.svg")
    assert status == 2 and "folder is read-only" in said


def test_ctrl_c_in_a_callback_from_c_is_not_lost():
    script = """
import ctypes, signal, sys
from converter.cli import main
from converter.conversion import files
signal.signal(signal.SIGINT, signal.default_int_handler)
files.convert = lambda *_: ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
sys.exit(main())
"""
    command = [sys.executable, "-c", script, "convert", "plate.png"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (130, 1)


@pytest.mark.skipif(sys.platform == "win32", reason="these are a POSIX shell's redirections")
@pytest.mark.parametrize("redirection", ["2>&-", "2>&1 >/dev/null | true"])
def test_a_closed_stderr_costs_nothing(redirection, plate):
    plate.save("two.tif", save_all=True, append_images=[plate])
    command = f"'{sys.executable}' -m converter.cli convert two.tif --no-text -o out.svg"
    done = subprocess.run(["bash", "-o", "pipefail", "-c", f"{command} {redirection}"])
    assert done.returncode == 0
    assert all(Path(f"out-{page}.svg").read_text().count("<circle") == 1 for page in (1, 2))


def test_a_faulty_result_of_our_own_is_written_but_not_called_a_success(monkeypatch):
    faulty = exporters.Drawing((50, 30), (Entity(Circle((5, 5), -1)),))
    monkeypatch.setattr("converter.drawing.pipeline.read_page", lambda page, options: faulty)
    status, said = unscan("convert", "plate.png", "-o", "out.gks")
    assert status == 5 and "a radius must be above 0" in said and Path("out.gks").exists()
