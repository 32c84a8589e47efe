"""The real server in a process of its own, and its page in Chromium."""

import json
import subprocess
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import contextmanager

from tests.support.browser import SCREENS, settle
from tests.support.readers import ROOT

PATIENCE_SECONDS = 300  # a first conversion compiles
SERVE = """
import sys
from pathlib import Path
from converter.app.server import serve
serve(lambda address: print(address, flush=True), folder=Path(sys.argv[1]), warm_up=False)
"""


class Server:
    def __init__(self, folder):
        self.folder = folder
        self.start()

    def start(self):
        command = [sys.executable, "-c", SERVE, self.folder]
        self.process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        assert self.address.startswith("http://127.0.0.1:")

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def request(self, method, path, body=None, headers=()):
        """The status and the bytes."""
        request = urllib.request.Request(self.address + path, body, dict(headers), method=method)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(request, timeout=PATIENCE_SECONDS) as response:
                return response.status, response.read()
        except urllib.error.HTTPError as error:
            with error:
                return error.code, error.read()

    def call(self, method, path, data=None, status=200):
        body = None if data is None else json.dumps(data).encode()
        got, answer = self.request(method, f"api/{path}", body)
        assert got == status, answer
        return json.loads(answer)

    def upload(self, job, name, data):
        headers = {"X-File-Name": urllib.parse.quote(name)}
        status, answer = self.request("POST", f"api/jobs/{job}/files", data, headers)
        return status, json.loads(answer)

    def draft(self, *paths):
        job = self.call("POST", "jobs", {})["id"]
        for path in paths:
            status, answer = self.upload(job, path.name, path.read_bytes())
            assert status == 200, answer
        return job

    def ended(self, job):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (now := self.call("GET", f"jobs/{job}"))["state"] == "converting":
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return now

    def job_of(self, *paths):
        """The id of a finished job: of scans, or of a saved result with or without its scan."""
        job = self.draft(*paths)
        self.call("POST", f"jobs/{job}/conversion")
        assert (ended := self.ended(job))["state"] == "done", ended["messages"]
        return job


@contextmanager
def serving(folder):
    server = Server(folder)
    try:
        yield server
    finally:
        server.kill()


@contextmanager
def visiting(browser, server, job="", screen="desktop", refusals=0, **options):
    """A page of the app. It must log no error but so many refusals, and ask only the server."""
    width, height = SCREENS.get(screen, screen)
    faults = []
    with browser.new_context(viewport={"width": width, "height": height}, **options) as context:
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        context.on("weberror", lambda error: faults.append(error.error.stack))
        context.on("console", lambda said: said.type == "error" and faults.append(said.text))
        own = server.address, "data:", "blob:"
        context.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page = context.new_page()
        page.goto(f"{server.address}#{job}")
        page.wait_for_selector("body[data-ready]")
        try:
            yield page
        finally:
            assert [each for each in faults if not each.startswith("Failed to load resource")] == []
        assert len(faults) == refusals, faults


def revision(page):
    """How many steps, undos and redos the open result has seen. It waits for the editor."""
    return int(page.locator(".work[data-revision]").get_attribute("data-revision"))


@contextmanager
def stepping(page, steps=1):
    """What is done inside must take so many steps, and these are shown when it ends."""
    before = revision(page)
    yield
    page.wait_for_selector(f".work[data-revision='{before + steps}']")
    settle(page)


def downloaded(page, folder, format_name):
    """The path of the file that the menu gives for a format, such as "MusicXML"."""
    page.get_by_role("button", name="Other formats").click()
    with page.expect_download() as coming:
        page.locator(".menu").get_by_text(format_name, exact=True).click()
    coming.value.save_as(path := folder / coming.value.suggested_filename)
    return path
