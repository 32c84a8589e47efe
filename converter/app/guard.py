"""Keep out every page but our own. Any web site can send requests to a loopback port."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOSTS = "127.0.0.1", "localhost"
REFUSAL = "This is not the address of unscan. Open the one that `unscan app` prints."
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "font-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # the address holds the secret
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class Guard:
    def __init__(self, app: ASGIApp, secret: str, port: int) -> None:
        self._app, self._secret = app, secret.encode()
        self._hosts = {f"{host}:{port}" for host in HOSTS} | set(HOSTS if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        is_allowed = scope["type"] == "http" and self._allows(scope)
        app = self._app if is_allowed else PlainTextResponse(REFUSAL, 403)
        await app(scope, receive, send_with_headers)

    def _allows(self, scope: Scope) -> bool:
        """A foreign name can be made to resolve to loopback, so the host is checked too."""
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        given = scope["raw_path"].removeprefix(b"/").partition(b"/")[0]
        return (
            host in self._hosts
            and headers.get("origin", f"http://{host}") == f"http://{host}"
            and secrets.compare_digest(given, self._secret)
        )
