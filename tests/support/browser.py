"""Debian's Chromium, on pages opened from disk."""

import os
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

from tests.support.readers import ROOT, program

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"

SCREENS = {"phone": (390, 760), "tablet": (820, 1100), "desktop": (1360, 820)}
SHORT_SCREENS = {"laptop": (1366, 650), "sideways phone": (760, 340)}
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    path = program("chromium", "chromium-browser", "google-chrome")
    with (
        sync_playwright() as driver,
        driver.chromium.launch(executable_path=path, args=FLAGS) as it,
    ):
        yield it


@contextmanager
def opened(browser, path, screen="desktop", anchor="", **options):
    """A page that is ready. It must log no error, and ask for nothing outside itself."""
    width, height = SCREENS[screen]
    faults, address = [], path.resolve().as_uri()
    with browser.new_context(
        viewport={"width": width, "height": height}, offline=True, **options
    ) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("request", lambda sent: sent.url == address or faults.append(sent.url[:200]))
        page.goto(address + anchor)
        try:
            page.wait_for_selector("body[data-ready]")
            yield page
        finally:
            assert [fault for fault in faults if not fault.startswith("data:")] == []


def serious_findings(page):
    """What axe-core holds against the page as it stands. Engravings are one image each to it."""
    if not AXE.exists():
        stop = pytest.fail if os.environ.get("UNSCAN_REQUIRE_READERS") else pytest.skip
        stop("axe-core is not installed: run `npm ci`")
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text("utf-8"))
    found = page.evaluate(
        "axe.run({exclude: ['.engraving > svg']}, {resultTypes: ['violations'], preload: false})"
    )
    return [
        f"{rule['id']}: {node['html'][:200]}"
        for rule in found["violations"]
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]


def settle(page):
    """Wait until what was asked for has been decoded and drawn."""
    page.wait_for_selector("[aria-busy=true]", state="detached")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    page.wait_for_selector("[aria-busy=true]", state="detached")
