"""The routes."""

import hashlib
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from urllib.parse import unquote_plus

import anyio
import msgspec
from anyio import to_process, to_thread
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

import eurex_sessions
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._errors import Error
from eurex_sessions._export.csv_and_json import to_json
from eurex_sessions._reports import status
from eurex_sessions._reports.arguments import remarks_on
from eurex_sessions._rules.files.built_in import checked_day
from eurex_sessions._server.limits import is_large, rows_within_limits
from eurex_sessions._server.live_rules import LiveRules
from eurex_sessions._server.openapi import MEDIA_TYPES, REMARK, description
from eurex_sessions._server.parameters import ENDPOINTS, METRICS_PARAMETERS, as_parameter, read_arguments
from eurex_sessions._server.work import answer, noting_warnings
from eurex_sessions._text.display import printable

_WATCH_SECONDS = 0.5
_MOST_REMARKS = 10
_BOARD = {
    "/": ("index.html", "text/html"),
    "/board.js": ("board.js", "text/javascript"),
    "/board.css": ("board.css", "text/css"),
}
_POLICY = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:"
_NO_CACHE = {"Cache-Control": "no-cache"}
_HEADERS = {**_NO_CACHE, "Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"}


class _Service:
    def __init__(self, rules: LiveRules) -> None:
        self._rules = rules

    @asynccontextmanager
    async def running(self, _: Starlette) -> AsyncIterator[None]:
        # Large requests queue apart, so that they cannot take every worker.
        self._workers = {False: anyio.CapacityLimiter(2), True: anyio.CapacityLimiter(2)}
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(self._watch)
            yield
            tasks.cancel_scope.cancel()

    async def _watch(self) -> None:
        while True:
            await anyio.sleep(_WATCH_SECONDS)
            await to_thread.run_sync(self._rules.refresh)

    async def is_open(self, request: Request) -> Response:
        """Answer /v1/is-open in this process, since it is too quick to be worth a worker. JSON is its only format."""
        pairs = (pair for pair in _pairs(request) if pair != ("format", "json"))
        with noting_warnings() as remarks:
            found = status.is_open(self._rules.catalog, **read_arguments(ENDPOINTS["is-open"].parameters, pairs))
        product, at = found.instrument.calendar.id, to_datetime(found.instant)
        body = msgspec.json.encode({"is_open": found.is_open, "product": product, "at": at, "basis": found.basis})
        return _with_remarks(Response(body, 200, _NO_CACHE, "application/json"), remarks)

    async def report(self, name: str, request: Request) -> Response:
        arguments, rules = read_arguments(ENDPOINTS[name].parameters, _pairs(request)), self._rules
        workers = self._workers[is_large(name, arguments, rows_within_limits(name, arguments))]
        body, remarks = await to_process.run_sync(
            answer, name, arguments, rules.packed, cancellable=True, limiter=workers
        )
        format_ = arguments.get("format_", "json")
        response = _with_etag(request, body, MEDIA_TYPES[format_])
        if format_ in ("csv", "ics", "xlsx"):
            response.headers["Content-Disposition"] = f'attachment; filename="{name}.{format_}"'
        return _with_remarks(response, [*remarks_on(rules.catalog), *remarks])

    async def metrics(self, request: Request) -> Response:
        arguments = read_arguments(METRICS_PARAMETERS, _pairs(request))
        rows_within_limits("metrics", arguments)
        lines = _gauge("eurex_rules_ok", "1 if the rules files loaded, 0 if older rules are in force.")
        lines += [
            f"eurex_rules_ok {self._rules.error is None:d}",
            *_gauge("eurex_open", "1 if the product is open, else 0."),
        ]
        for symbol in dict.fromkeys(arguments.get("products", ())):
            label = json.dumps(printable(symbol), ensure_ascii=False)
            found = status.is_open(self._rules.catalog, symbol, phase=arguments.get("phase"))
            lines.append(f"eurex_open{{product={label}}} {found.is_open:d}")
            await anyio.lowlevel.checkpoint()  # A product's first answer builds its tables.
        return Response("".join(f"{line}\n" for line in lines), 200, _HEADERS, "text/plain; version=0.0.4")

    async def health(self, _: Request) -> Response:
        """Answer /healthz. It is 200 even if the rules are broken, since a restart would lose the last good ones."""
        rules = self._rules
        state = {"status": "degraded" if rules.error else "ok", "rules_error": rules.error}
        versions = {
            "version": eurex_sessions.__version__,
            "revision": str(rules.catalog.revision),
            "checked": str(checked_day()),
        }
        return Response(to_json(state | versions), 200, _HEADERS, "application/json")


def make_app(rules: LiveRules) -> Starlette:
    service = _Service(rules)
    files = {
        path: ((Path(__file__).parent / "board" / name).read_bytes(), kind) for path, (name, kind) in _BOARD.items()
    }
    files["/openapi.json"] = to_json(description()), "application/json"
    routes = [
        Route("/v1/is-open", service.is_open),
        *(Route(f"/v1/{name}", partial(service.report, name)) for name in ENDPOINTS if name != "is-open"),
        Route("/metrics", service.metrics),
        Route("/healthz", service.health),
        *(Route(path, partial(_file, *file)) for path, file in files.items()),
    ]
    return Starlette(
        routes=routes,
        lifespan=service.running,
        exception_handlers=dict.fromkeys((Error, HTTPException, Exception), _refusal),
    )


async def _file(body: bytes, media_type: str, request: Request) -> Response:
    return _with_etag(request, body, media_type)


async def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        code, message, headers = error.status_code, error.detail, {**_HEADERS, **(error.headers or {})}
    elif isinstance(error, Error):
        code, message, headers = 400, printable(error.worded(as_parameter)), _HEADERS
    else:
        code, message, headers = 500, printable(f"unexpected {type(error).__name__}: {error}"), _HEADERS
    return Response(to_json({"error": message}), code, headers, "application/json")


def _with_etag(request: Request, body: bytes, media_type: str) -> Response:
    """Return the body with an ETag, or 304 if the request's If-None-Match has that ETag."""
    headers = {**_HEADERS, "ETag": f'"{hashlib.sha256(body).hexdigest()[:32]}"'}
    known = {tag.strip().removeprefix("W/") for tag in request.headers.get("If-None-Match", "").split(",")}
    return Response(None, 304, headers) if known & {headers["ETag"], "*"} else Response(body, 200, headers, media_type)


def _with_remarks(response: Response, remarks: list[str]) -> Response:
    for remark in remarks[:_MOST_REMARKS]:
        response.headers.append(REMARK, printable(remark)[:300].encode("ascii", "backslashreplace").decode().strip())
    return response


def _pairs(request: Request) -> list[tuple[str, str]]:
    """Parse the query string into (name, value) pairs. Starlette's parser takes longer than answering `is-open`."""
    parts = (part.partition("=") for part in request.scope["query_string"].decode(errors="replace").split("&") if part)
    return [(unquote_plus(name), unquote_plus(value)) for name, _, value in parts]


def _gauge(name: str, meaning: str) -> list[str]:
    return [f"# HELP {name} {meaning}", f"# TYPE {name} gauge"]
