"""What a batch converts, keeps and reports. Real workers are in test_workers.py."""

import csv
import os
import shutil
from contextlib import closing
from pathlib import Path

import ezdxf
import pytest

from converter.batch.archive import Archive
from converter.batch.local import LocalPool
from converter.batch.state import STATE_NAME
from converter.batch.tree import find_scans
from tests.support.command import unscan
from tests.support.readers import SAMPLES
from tools.synth.sheet import Sheet


@pytest.fixture(autouse=True)
def converted(tmp_path, monkeypatch):
    """The scans that were converted, in this process, since starting a worker takes seconds."""
    names = []

    def run(pool, work, jobs):
        for job in jobs:
            if job.name == os.environ.get("INTERRUPT_AT"):
                raise KeyboardInterrupt
            names.append(job.name)
            yield job, work(job)

    monkeypatch.setattr(LocalPool, "run", run)
    monkeypatch.chdir(tmp_path)
    Path("in/deep/er").mkdir(parents=True)
    for name, radius in ("a.png", 3), ("a.tif", 4), ("deep/er/b.png", 5):
        draw(name, radius)
    return names


def draw(name, radius):
    Sheet(20, 20).circle((10, 10), radius).scanned().save(f"in/{name}", dpi=(300, 300))


def batch(*options):
    return unscan("batch", "in", "-o", "out", "--no-text", *options)


def radius_in(name):
    return round(ezdxf.readfile(f"out/{name}").query("CIRCLE")[0].dxf.radius)


def report():
    with Path("out/unscan-report.csv").open(encoding="utf-8-sig") as file:
        return {row["Scan"]: row for row in csv.DictReader(file)}


def test_a_mixed_tree_is_mirrored_and_a_bad_file_costs_only_itself():
    shutil.copy(SAMPLES / "minuet.jpg", "in/deep")
    Path("in/=bad.png").write_text("not a picture")
    Path("in/empty.pdf").touch()
    Path("in/notes.txt").write_text("not a scan")
    status, said = batch("--to", "dxf,svg,mxl")
    assert status == 5 and "4 converted, 0 up to date, 2 failed." in said
    assert [radius_in(name) for name in ("a.png.dxf", "a.tif.dxf", "deep/er/b.dxf")] == [3, 4, 5]
    rows = report()
    assert rows["deep/minuet.jpg"]["Results"] == "minuet.mxl"
    assert (
        rows["a.png"]["Results"] == "a.png.dxf, a.png.svg" and float(rows["a.png"]["Seconds"]) > 0
    )
    assert (rows["'=bad.png"]["Status"], rows["'=bad.png"]["Exit status"]) == ("failed", "3")
    assert "is empty" in rows["empty.pdf"]["Messages"]


def test_a_batch_that_writes_nothing_ends_as_convert_would():
    for scan in Path("in").rglob("*.*"):
        scan.write_text("not a picture")
    assert batch().status == 3


def test_only_what_changed_is_redone(converted):
    def redone(*options):
        converted.clear()
        assert batch(*options).status == 0
        return converted

    assert len(redone()) == 3
    os.utime("in/a.png", (0, 0))
    assert redone() == []
    draw("a.tif", 7)
    Path("out/deep/er/b.dxf").unlink()
    assert redone() == ["a.tif", "deep/er/b.png"]
    assert radius_in("a.tif.dxf") == 7
    assert len(redone("--scale", "1:2")) == 3
    assert radius_in("a.tif.dxf") == 14


def test_an_interrupted_batch_resumes_even_from_a_torn_journal(converted, monkeypatch):
    monkeypatch.setenv("INTERRUPT_AT", "deep/er/b.png")
    assert batch().status == 130
    assert list(report()) == ["a.png", "a.tif"]
    state = Path("out", STATE_NAME)
    state.write_bytes(state.read_bytes()[:-30])
    monkeypatch.delenv("INTERRUPT_AT")
    assert batch().status == 0
    assert converted == ["a.png", "a.tif", "a.tif", "deep/er/b.png"]


def test_a_result_that_was_corrected_by_hand_is_kept():
    batch()
    Path("out/a.png.dxf").write_text("a morning's work")
    draw("a.png", 6)
    for _ in range(2):
        status, said = batch()
        assert status == 5 and "--force" in said
    assert Path("out/a.png.dxf").read_text() == "a morning's work"
    assert batch("--force").status == 0
    assert radius_in("a.png.dxf") == 6


def test_no_two_scans_or_pages_share_a_name():
    for name in ("c.pdf", "c-2.png", "D.png", "d.jpg", "a.png.jpg", "unscan-report.png", ".x.png"):
        Path("in", name).touch()
    stems, _ = find_scans(Path("in"))
    assert [name for name, stem in stems.items() if not name.endswith(stem)] == [
        "c-2.png",
        "deep/er/b.png",
    ]
    assert ".x.png" not in stems


@pytest.mark.parametrize("name", ["SCAN.JPG", "scan.jpeg", "scan.jfif", "scan.jpf", "scan.hif"])
def test_each_spelling_of_a_suffix_is_a_scan(name):
    Path("in", name).touch()
    assert name in find_scans(Path("in"))[0]


def test_a_later_state_is_refused():
    Path("out").mkdir()
    Path("out", STATE_NAME).write_text('{"format": "unscan-batch", "version": 2}\n')
    status, said = batch()
    assert status == 3 and "Upgrade unscan" in said


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--to", "dwg"], "Choose among dxf"),
        (["--to", "mxl", "--as", "drawing"], "cannot hold a drawing"),
        (["--scale", "1:2", "--width", "9"], "only one"),
        (["--dpi", "1"], "--dpi must lie"),
        (["--jobs", "2", "--scheduler", "tcp://127.0.0.1"], "cannot go with"),
    ],
)
def test_wrong_options_are_refused_before_any_work(options, cause):
    status, said = batch(*options)
    assert status == 2 and cause in said
    assert not Path("out").exists()


def results():
    return sorted(path.name for path in Path("out").glob("*.dxf"))


def draw_pages(name, *radii):
    first, *rest = (Sheet(20, 20).circle((10, 10), radius).scanned() for radius in radii)
    first.save(f"in/{name}", dpi=(300, 300), save_all=True, append_images=rest)


def test_results_of_lost_pages_and_former_names_go_unless_they_were_edited():
    draw_pages("c.tif", 3, 4, 5, 6)
    draw("d.png", 3)
    batch("--as", "drawing")
    Path("out/c-4.dxf").write_text("a morning's work")
    draw_pages("c.tif", 3, 4)
    draw("d.jpg", 4)
    assert batch("--as", "drawing").status == 0
    assert results()[2:] == ["c-1.dxf", "c-2.dxf", "c-4.dxf", "d.jpg.dxf", "d.png.dxf"]
    assert "c-4.dxf is out of date" in report()["c.tif"]["Messages"]
    assert batch("--as", "drawing", "--to", "svg").status == 0 and len(results()) == 7


def test_a_scan_that_changes_its_suffix_replaces_its_result():
    batch()
    Path("in/deep/er/b.png").unlink()
    draw("deep/er/b.tif", 7)
    assert batch().status == 0 and radius_in("deep/er/b.dxf") == 7


def test_swapped_scans_of_one_size_and_time_are_noticed():
    for name, radius in ("x.bmp", 3), ("y.bmp", 6):
        draw(name, radius)
        os.utime(f"in/{name}", (9, 9))
    batch()
    for old, new in ("x", "z"), ("y", "x"), ("z", "y"):
        Path(f"in/{old}.bmp").rename(f"in/{new}.bmp")
    assert batch().status == 0 and [radius_in("x.dxf"), radius_in("y.dxf")] == [6, 3]


def test_a_second_batch_into_one_folder_is_refused():
    with closing(Archive(Path("in"), Path("out"), "", force=False)):
        status, said = batch()
    assert status == 2 and "Another batch" in said
    assert batch().status == 0
