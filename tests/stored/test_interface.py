"""What the first release promised to scripts and programs. It may grow, but never shrink."""

import inspect
import re

import pytest

import converter
import exporters
from converter.cli.main import unscan
from exporters.formats import FORMATS
from tests.support.readers import ROOT

LOADING = "--pages --dpi --password"
CONVERTING = f"""-o --output --as {LOADING} --force --stages --scale --width --units --tolerance
    --no-straighten --upright --no-text --text-models --symbols --thinning --r12 --no-polylines
    --relative"""
FLAGS = {
    "convert": CONVERTING,
    "batch": f"{CONVERTING} --to --jobs --scheduler",
    "clean": f"-o --output {LOADING} --blank --skeleton --remove-staves --keep-gray --thinning",
    "stitch": f"-o --output {LOADING}",
    "teach": "--box --mung --as --page --dpi --password",
    "plan": "--sheet --smallest --scanner",
}
SUFFIXES = ".dxf .svg .gks .cgm .cir .csv .musicxml .mxl .mid .brf .json .html"

READING = "dpi=None password=None text=True text_models=None symbols=() stages=False"
FUNCTIONS = {  # what is given by position, and the keywords with their defaults
    "converter.read_drawing": (
        "source",
        f"""{READING} page=1 scale=1.0 width_mm=None units='mm' tolerance_mm=None straighten=True
        upright=False thinning='perrotti'""",
    ),
    "converter.read_score": ("sources", f"{READING} pages=None"),
    "converter.read_pictures": ("document sources", "dpi=None password=None"),
    "exporters.write": ("document path", "r12=False polylines=True relative=False pictures=None"),
    "exporters.read": ("path", ""),
    "exporters.json_schema": ("", ""),
}
PACKAGES = {"converter": converter, "exporters": exporters}
MANUAL = set(re.findall(r"\w+", (ROOT / "docs/library.md").read_text("utf-8")))


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command):
    flags = {flag for each in unscan.commands[command].params for flag in each.opts}
    assert set(FLAGS[command].split()) - flags == set()


def test_each_suffix_still_names_a_format():
    assert set(SUFFIXES.split()) <= FORMATS.keys()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_keeps_its_arguments_and_the_manual_names_them(name):
    package, function = name.split(".")
    arguments = inspect.signature(getattr(PACKAGES[package], function)).parameters.values()
    positions, keywords = map(str.split, FUNCTIONS[name])
    assert [each.name for each in arguments if each.default is each.empty] == positions
    assert set(keywords) <= {f"{each.name}={each.default!r}" for each in arguments}
    assert {each.name for each in arguments} - MANUAL == set()


@pytest.mark.parametrize("package", PACKAGES.values(), ids=PACKAGES)
def test_every_exported_name_exists_and_is_in_the_manual(package):
    assert all(hasattr(package, name) for name in package.__all__)
    assert set(package.__all__) - MANUAL == set()


def test_errors_keep_their_classes_and_statuses():
    errors = exporters.UsageError, exporters.InputError, exporters.NothingRecognisedError
    assert [error.exit_status for error in errors] == [2, 3, 4]
    assert all(issubclass(error, exporters.UnscanError) for error in errors)
    assert all(issubclass(w, Warning) for w in (exporters.InputWarning, exporters.FormatWarning))
