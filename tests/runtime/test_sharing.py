"""Sharing a machine and its files with other processes."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from converter.cli import main
from converter.runtime.cores import cpu_quota
from converter.symbols.library import BACKGROUND, load_library
from tools.synth.sheet import Sheet


@pytest.mark.parametrize(
    ("group", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        (
            "4:cpu:/docker/1",
            {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"},
            1,
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
    ],
)
def test_a_containers_quota(group, files, cores, tmp_path):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": group}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert cpu_quota(tmp_path) == cores


def test_two_lessons_at_once_both_reach_the_library(tmp_path):
    scan, library = tmp_path / "scan.png", tmp_path / "symbols.json"
    Sheet(40, 20).circle((10, 10), 4).rectangle((25, 6), (33, 14)).scanned().save(
        scan, dpi=(300, 300)
    )
    command = ["teach", str(library), str(scan), "--as", "drawing", "--box"]
    boxes = "ring=60,60,120,120", "square=280,60,120,120"
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(lambda box: main([*command, box]), boxes)) == [0, 0]
    assert {each.name for each in load_library(library).examples} - {BACKGROUND} == {
        "ring",
        "square",
    }
