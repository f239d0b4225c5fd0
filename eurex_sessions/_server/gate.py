"""What every request passes through: the check of its host, the count of requests, and the last resort for errors."""

import asyncio
import socket
from collections import Counter
from collections.abc import Collection, Sequence
from http import HTTPMethod
from urllib.parse import urlsplit

from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from eurex_sessions._errors import InputError, quoted
from eurex_sessions._server.openapi import REMARK
from eurex_sessions._server.responses import refusal
from eurex_sessions._server.workers import ServiceError


class Gate:
    """Wraps the app. `counts` gains one for each answer, by its route and status. With no `hosts`, any is served."""

    def __init__(
        self, app: ASGIApp, routes: Collection[str], counts: Counter[tuple[str, int]], hosts: Sequence[str]
    ) -> None:
        self._app, self._routes, self._counts, self._hosts = app, routes, counts, set(map(_named_host, hosts))
        if self._hosts:
            own = socket.gethostname().lower()
            self._hosts |= {"localhost", "127.0.0.1", "::1", own, own.partition(".")[0]}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        has_started = False

        async def counting(message: Message) -> None:
            nonlocal has_started
            if not has_started:
                has_started = True
                self._counts[scope["path"] if scope["path"] in self._routes else "other", message["status"]] += 1
            await send(message)

        try:
            await (self._refusal_of_host(scope) or self._app)(scope, receive, counting)
        except asyncio.CancelledError:  # The server is shutting down, and would answer in plain text.
            if has_started:
                raise
            await refusal(ServiceError(503, "shutting_down", "the service is shutting down"))(scope, receive, counting)

    def _refusal_of_host(self, scope: Scope) -> ASGIApp | None:
        if not self._hosts:
            return None
        given = dict(scope["headers"]).get(b"host", b"").decode("latin-1")
        if (host := _host_in(given)) and (host in self._hosts or host == scope["server"][0]):
            return None
        return refusal(InputError(f"this service does not answer for the host {quoted(given)}", code="unknown_host"))


def _host_in(text: str) -> str | None:
    """Return the name or address in `host:port`, or None if that is not all of the text."""
    try:
        parts = urlsplit(f"//{text}")
    except ValueError:
        return None
    return parts.hostname.removesuffix(".") if parts.hostname and parts.netloc == text and "@" not in text else None


def _named_host(text: str) -> str:
    if "*" in text or not (host := _host_in(f"[{text}]" if text.count(":") > 1 and "[" not in text else text)):
        raise InputError(f"--allow-host takes one name, such as desk.example.com, not {quoted(text)}")
    return host


def with_origins(app: ASGIApp, origins: Sequence[str]) -> ASGIApp:
    """Let the pages of these origins call the app."""
    if not origins:
        return app
    exposed = [REMARK, "ETag", "Retry-After"]
    allowed = {
        "allow_methods": [HTTPMethod.GET, HTTPMethod.POST],
        "allow_headers": ["If-None-Match"],
        "expose_headers": exposed,
    }
    return CORSMiddleware(app, list(map(_origin, origins)), **allowed)  # type: ignore[arg-type]


def _origin(text: str) -> str:
    """Return an origin as browsers send it: in lower case, and without a final slash or a default port."""
    scheme, _, host = text.lower().removesuffix("/").partition("://")
    if text != "*" and (scheme not in ("http", "https") or "*" in host or not _host_in(host)):
        raise InputError(
            f"--allow-origin takes a site without a path, such as https://desk.example.com, not {quoted(text)}"
        )
    return text if text == "*" else f"{scheme}://{host.removesuffix(':443' if scheme == 'https' else ':80')}"
