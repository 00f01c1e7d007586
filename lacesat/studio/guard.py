"""Middleware that lets only the studio's own page call the server.

Any site can make a browser send a request to this machine. The Origin header is checked against
cross-site requests, and the Host header against DNS rebinding. A token keeps out other programs on
this machine.
"""

from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Wraps an ASGI app: refuses foreign requests, and adds security headers to every response.

    The page's static files need no token, since they hold nothing of the user's.
    """

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._key = app, f"Bearer {token}".encode()
        self._host = "127.0.0.1" if port == 80 else f"127.0.0.1:{port}"

    def _refusal(self, scope: Scope) -> str | None:
        """Return why the request is refused, or None if it may pass."""
        headers = Headers(scope=scope)
        if headers.getlist("host") != [self._host]:
            return f"The studio answers only at {self._host}. Open the address that it printed."
        if any(origin != f"http://{self._host}" for origin in headers.getlist("origin")):
            return "The studio answers only its own page."
        is_page = scope["method"] in ("GET", "HEAD") and not scope["path"].startswith("/api")
        if not is_page and not compare_digest(headers.get("authorization", "").encode(), self._key):
            return "This page is from an earlier start. Open the address that the studio printed."
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        app = JSONResponse({"error": refusal}, 403) if refusal else self._app
        await app(scope, receive, with_headers)
