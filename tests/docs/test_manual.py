"""The manual's examples run, its links lead somewhere, and it leaves out no option."""

import re
import shlex
import shutil

import pytest

import exporters
from converter.cli.main import unscan as commands
from tests.support.command import unscan
from tests.support.readers import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = [
    "commands.md",
    "diagrams.md",
    "teaching.md",
    "formats.md",
    "library.md",
    "music.md",
    "staves.md",
]


@pytest.mark.parametrize("name", RUNNABLE)
def test_the_examples_of_a_page_run_in_order(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SAMPLES, "samples")
    page, names = (ROOT / "docs" / name).read_text("utf-8"), {}
    examples = re.findall(r"^```(python|console|gks|json)\n(.*?)^```", page, re.M | re.S)
    assert examples
    for language, example in examples:
        if language == "python":
            exec(example, names)
        elif language == "console":
            for command in re.findall(r"^\$ unscan (.*)", example, re.M):
                status, said = unscan(*shlex.split(command))
                assert status == 0, said
        else:
            (tmp_path / f"example.{language}").write_text(example, "utf-8")
            assert exporters.read(f"example.{language}").entities


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^):#]+)[#)]", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", commands.commands)
def test_every_option_is_in_the_manual(name):
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    flags = [each.opts for each in commands.commands[name].params if each.opts[0].startswith("-")]
    assert [spellings for spellings in flags if not any(s in manual for s in spellings)] == []
