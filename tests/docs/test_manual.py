"""The manual's examples run, its links lead somewhere, and it leaves out no option."""

import re
import shlex
import shutil

import pytest

import exporters
from converter.cli.main import unscan as commands
from tests.support.command import unscan
from tests.support.readers import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples_of(page):
    """Of a block of shell, only the commands that convert our samples."""
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for language, block in blocks:
        if language == "sh":
            lines = re.findall(r"^unscan .*samples/.*", block, re.M)
            yield from (("console", f"$ {line}") for line in lines)
        elif language in ("console", "python", "gks", "json"):
            yield language, block


def run_as_shown(session, capsys):
    for command, shown in re.findall(r"^\$ unscan (.*)((?:\n[^$\n].*)*)", session, re.M):
        status, said = unscan(*shlex.split(command, comments=True))
        assert status == 0, said
        assert shown.strip() in capsys.readouterr().out + said


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples_of(p))], ids=lambda p: p.name)
def test_the_examples_of_a_page_run_in_order(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SAMPLES, "samples", ignore=shutil.ignore_patterns("*.dxf", "*.musicxml"))
    names = {}
    for language, example in examples_of(page):
        if language == "python":
            exec(example, names)
        elif language == "console":
            run_as_shown(example, capsys)
        else:
            (tmp_path / f"example.{language}").write_text(example, "utf-8")
            assert exporters.read(f"example.{language}").entities


def leads_somewhere(page, file, anchor):
    target = page.parent / file if file else page
    if not (anchor and target.exists()):
        return target.exists()
    headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
    return anchor in (re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    links = re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text("utf-8"))
    assert [link for link in links if not leads_somewhere(page, *link)] == []


@pytest.mark.parametrize("name", commands.commands)
def test_every_option_is_in_the_manual(name):
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    flags = [each.opts for each in commands.commands[name].params if each.opts[0].startswith("-")]
    assert [spellings for spellings in flags if not any(s in manual for s in spellings)] == []
