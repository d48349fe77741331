"""What every request must pass before anything reads it, and the headers that every answer carries."""

from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = ("127.0.0.1", "localhost", "::1")

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'; form-action 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """The Host check stops another site's name being pointed at this machine; the Origin check stops its forms."""

    def __init__(self, app: ASGIApp, hosts: Collection[str], max_bytes: int) -> None:
        self.app, self.hosts, self.max_bytes = app, {host.lower() for host in hosts}, max_bytes
        self.too_large = f"The request is over {max_bytes / 1e6:g} MB. Compress the files, or raise --max-upload-mb."

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        received = 0

        async def counted() -> Message:
            # A request need not declare its length.
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self.max_bytes:
                raise HTTPException(413, self.too_large)
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if refusal := self._refusal(Headers(scope=scope)):
            return await JSONResponse({"error": refusal[1]}, refusal[0])(scope, receive, with_headers)
        return await self.app(scope, counted, with_headers)

    def _refusal(self, headers: Headers) -> tuple[int, str] | None:
        host, origin, length = headers.get("host", "").lower(), headers.get("origin"), headers.get("content-length", "")
        if _hostname(host) not in self.hosts:
            return 400, "This server does not answer to that name. Start it with --allow-host NAME."
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return 403, "Requests from another site's pages are refused."
        if length.isdecimal() and (len(length) > 18 or int(length) > self.max_bytes):
            return 413, self.too_large
        return None


def _hostname(host: str) -> str | None:
    try:
        return None if "@" in host else urlsplit(f"//{host}").hostname
    except ValueError:
        return None
