"""Start the app on a loopback port, or find the one that already serves this folder."""

import mimetypes
import os
import secrets
import socket
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path

import uvicorn
from filelock import FileLock, Timeout
from platformdirs import user_data_path
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Mount

from converter.app import drafts, stored
from converter.app.editing import StaleError
from converter.app.guard import Guard
from converter.app.jobs import Jobs, MissingError
from converter.app.routes import TooLargeError, reply, routes
from converter.app.settings import in_plain_words
from converter.app.workshop import Workshop
from converter.conversion.outcome import describe
from exporters.errors import InputError, UnscanError, UsageError

LOOPBACK = "127.0.0.1"
SECRET_BYTES = 16
GRACE_SECONDS = 2  # for requests under way when the server is stopped
STATUSES: dict[type, int] = {MissingError: 404, StaleError: 409, TooLargeError: 413}


@dataclass(frozen=True)
class Address:
    """It is kept, so that a tab that is open finds the server again after a restart."""

    port: int
    secret: str

    def __str__(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/{self.secret}/"


def serve(
    announce: Callable[[str], None],
    scans: Sequence[Path] = (),
    *,
    folder: Path | None = None,
    port: int | None = None,
    warm_up: bool = True,
) -> None:
    """Call `announce` with the page to open, and serve until interrupted.

    If another process serves this folder, its page is announced and this returns at once.
    """
    folder = (folder or user_data_path("unscan", appauthor=False)).absolute()
    private, lock = folder / "server", FileLock(folder / "server" / "lock")
    try:
        jobs = Jobs(folder)
        private.mkdir(exist_ok=True, mode=0o700)
        anchor = _add_job(jobs, scans)
        lock.acquire(blocking=False)
    except Timeout:
        announce(f"{stored.load(private / 'address.json', Address)}{anchor}")
        return
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise UsageError(f"Jobs cannot be kept in {folder}: {cause}. Change --folder.") from error
    with ExitStack() as stack:
        stack.callback(lock.release)
        listener, address = _listen(private / "address.json", port)
        stack.enter_context(listener)
        workshop = stack.enter_context(closing(Workshop(folder, warm_up=warm_up)))
        config = uvicorn.Config(
            app := application(workshop, address),
            log_config=None,  # a desktop shortcut has no console to log to
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=GRACE_SECONDS,
        )
        app.state.server = uvicorn.Server(config)
        with suppress(KeyboardInterrupt):
            announce(f"{address}{anchor}")
            app.state.server.run([listener])


def application(workshop: Workshop, address: Address) -> Starlette:
    mimetypes.add_type("text/javascript", ".js")  # some Windows registries say otherwise
    app = Starlette(
        routes=[Mount(f"/{address.secret}", routes=routes())],
        middleware=[Middleware(Guard, address.secret, address.port)],
        exception_handlers=dict.fromkeys((UnscanError, ClientDisconnect, Exception), _refuse),
    )
    app.state.workshop = workshop
    return app


def _refuse(request: Request, error: Exception) -> Response:
    status = STATUSES.get(type(error), 400 if isinstance(error, UnscanError) else 500)
    message = describe(error, "That")
    return reply({"error": in_plain_words(message), "locked": "--password" in message}, status)


def _add_job(jobs: Jobs, scans: Sequence[Path]) -> str:
    """The end of the address of a new job that holds these files, if there are any."""
    if not scans:
        return ""
    job = jobs.create()
    try:
        for path in scans:
            drafts.add_copy(jobs, job.id, path)
    except UnscanError as error:
        jobs.delete(job.id)
        if "--password" in str(error):
            raise InputError(f"{path} is encrypted. Drop it on the app's page instead.") from error
        raise
    return f"#{job.id}"


def _listen(record: Path, port: int | None) -> tuple[socket.socket, Address]:
    """On the port that was asked for, or else on the last one if that is free."""
    last = Address(0, secrets.token_urlsafe(SECRET_BYTES))
    with suppress(InputError):
        last = stored.load(record, Address)
    try:
        listener = socket.create_server((LOOPBACK, last.port if port is None else port))
    except OSError as error:
        if port is not None:
            cause = os.strerror(error.errno or 0).lower()
            raise UsageError(f"Port {port} cannot be used: {cause}. Try --port 0.") from error
        listener = socket.create_server((LOOPBACK, 0))
    # asyncio sets this only on sockets that it made, and without it a reply waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    address = Address(listener.getsockname()[1], last.secret)
    stored.save(record, address)
    return listener, address
