"""Debian's Firefox, through its own Marionette protocol: a length, a colon and JSON."""

import json
import socket
import subprocess
import time
from contextlib import contextmanager

from tests.support.readers import program

PATIENCE_SECONDS = 180
PREFERENCES = {
    "marionette.port": 0,
    "network.dns.disabled": True,  # so that it can reach nothing but a numeric address of ours
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


class Window:
    def __init__(self, stream):
        self._stream = stream
        self._hear()
        self._ask("NewSession", timeouts={"implicit": 1000 * PATIENCE_SECONDS})

    def open(self, address):
        self._ask("Navigate", url=address)

    def find(self, selector):
        """Waits for it."""
        (element,) = self._ask("FindElement", using="css selector", value=selector)[
            "value"
        ].values()
        return element

    def click(self, selector):
        self._ask("ElementClick", id=self.find(selector))

    def text(self, selector):
        return self._ask("GetElementText", id=self.find(selector))["value"]

    def _ask(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, answer = self._hear()
        assert not error, error
        return answer

    def _hear(self):
        digits = b""
        while (byte := self._stream.read(1)).isdigit():
            digits += byte
        return json.loads(self._stream.read(int(digits)))


@contextmanager
def firefox(profile):
    path = program("firefox-esr", "firefox")
    profile.mkdir()
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [path, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port, deadline = profile / "MarionetteActivePort", time.monotonic() + PATIENCE_SECONDS
            while not (port.exists() and port.read_text()):
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
            with (
                socket.create_connection(("127.0.0.1", int(port.read_text()))) as connection,
                connection.makefile("rwb") as stream,
            ):
                yield Window(stream)
        finally:
            process.terminate()
