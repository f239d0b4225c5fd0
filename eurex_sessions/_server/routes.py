"""The routes."""

import time
from collections import Counter
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from urllib.parse import unquote_plus

import anyio
import msgspec
from anyio import to_thread
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

import eurex_sessions
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._errors import Error, InputError
from eurex_sessions._export.csv_and_json import to_json
from eurex_sessions._parse.day_part import parse_day_part
from eurex_sessions._reports import status
from eurex_sessions._reports.arguments import local_zone, remarks_on
from eurex_sessions._reports.selection import Selection
from eurex_sessions._rules.files.built_in import checked_day
from eurex_sessions._server import metrics, work
from eurex_sessions._server.bodies import packed
from eurex_sessions._server.gate import Gate, with_origins
from eurex_sessions._server.limits import MOST_BODY_BYTES, MOST_LABELS, is_large, past_limit, rows_within_limits
from eurex_sessions._server.live_rules import LiveRules
from eurex_sessions._server.openapi import MEDIA_TYPES, description
from eurex_sessions._server.parameters import ENDPOINTS, LABEL_PARAMETERS, METRICS_PARAMETERS, read_arguments
from eurex_sessions._server.responses import NO_CACHE, answer, refusal, takes_gzip, with_remarks
from eurex_sessions._server.workers import ClientLeftError, Queue
from eurex_sessions._vocabulary import Phase

_WATCH_SECONDS, _BODY_SECONDS = 0.5, 60
_LARGE_BODY = 200_000
_FILE_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css"}
_CLIENT_LEFT = 499  # As nginx logs it. Nobody receives it, but it is counted.


class _Service:
    def __init__(self, rules: LiveRules) -> None:
        self._rules, self.counts = rules, Counter[tuple[str, int]]()

    @asynccontextmanager
    async def running(self, _: Starlette) -> AsyncIterator[None]:
        self._queues = {False: Queue("small"), True: Queue("large")}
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
        arguments = read_arguments(ENDPOINTS["is-open"].parameters, pairs)
        if "during" in arguments:
            rows_within_limits("is-open", arguments)
        with work.noting_warnings() as remarks:
            found = status.is_open(self._rules.catalog, **arguments)
        product, at = found.instrument.calendar.id, to_datetime(found.instant)
        body = msgspec.json.encode({"is_open": found.is_open, "product": product, "at": at, "basis": found.basis})
        return with_remarks(Response(body, 200, NO_CACHE, "application/json"), remarks)

    async def report(self, name: str, request: Request) -> Response:
        arguments, rules = read_arguments(ENDPOINTS[name].parameters, _pairs(request)), self._rules
        queue = self._queues[is_large(name, arguments, rows_within_limits(name, arguments))]
        with queue.place():
            body, remarks = await queue.run(
                request.receive, work.report, name, arguments, rules.packed, takes_gzip(request)
            )
        format_ = arguments.get("format_", "json")
        response = answer(request, body, MEDIA_TYPES[format_])
        if format_ in ("csv", "ics", "xlsx"):
            response.headers["Content-Disposition"] = f'attachment; filename="{name}.{format_}"'
        return with_remarks(response, [*remarks_on(rules.catalog), *remarks])

    async def label(self, request: Request) -> Response:
        arguments, rules = read_arguments(LABEL_PARAMETERS, _pairs(request)), self._rules
        rows_within_limits("label", arguments)
        size = int(request.headers.get("Content-Length", MOST_BODY_BYTES))
        if size > MOST_BODY_BYTES:
            raise past_limit(f"{size:,}", "bytes", MOST_BODY_BYTES)
        with (queue := self._queues[size > _LARGE_BODY]).place():
            rows = await _rows_of(request)
            body, remarks = await queue.run(
                request.receive, work.labels, rows, arguments, rules.packed, takes_gzip(request)
            )
        return with_remarks(answer(request, body, "application/json"), [*remarks_on(rules.catalog), *remarks])

    async def metrics(self, request: Request) -> Response:
        """Answer /metrics in this process, so that it still answers when the workers are busy."""
        arguments, catalog, now = (
            read_arguments(METRICS_PARAMETERS, _pairs(request)),
            self._rules.catalog,
            time.time_ns(),
        )
        symbols, during = arguments.get("products", []), arguments.get("during", [])
        if "family" in arguments:
            today = local_zone(None).days_of(now)
            family = await to_thread.run_sync(Selection(family=arguments["family"]).chosen, catalog, today, today)
            symbols += [product.id for product in family]
        rows_within_limits("metrics", arguments, len(symbols))
        parse_day_part(tuple(during))
        phase = Phase(arguments["phase"]) if "phase" in arguments else None
        samples = metrics.of_service(self._rules.error is None, now, self.counts, self._queues.values())
        for symbol in dict.fromkeys(symbols):
            samples += metrics.of_product(catalog, symbol, now, phase, during)
            await anyio.lowlevel.checkpoint()  # A product's first answer builds its tables.
        body = packed(metrics.as_exposition(samples), takes_gzip(request), has_tag=False)
        return answer(request, body, "text/plain; version=0.0.4")

    async def health(self, request: Request) -> Response:
        """Answer /healthz. It is 200 even if the rules are broken, since a restart would lose the last good ones."""
        rules = self._rules
        state = {
            "status": "degraded" if rules.error else "ok",
            "rules_error": rules.error,
            "version": eurex_sessions.__version__,
            "revision": rules.catalog.revision,
            "checked": checked_day(),
            "rules": [file._asdict() for file in rules.files],
        }
        return answer(request, packed(to_json(state), False, has_tag=False), "application/json")


def make_app(rules: LiveRules, hosts: Sequence[str] = (), origins: Sequence[str] = ()) -> ASGIApp:
    service, board = _Service(rules), (Path(__file__).parent / "board").iterdir()
    files = {
        f"/{one.name.removesuffix('index.html')}": (one.read_bytes(), _FILE_TYPES[one.suffix])
        for one in board
        if one.suffix in _FILE_TYPES
    }
    files["/openapi.json"] = to_json(description()), "application/json"
    routes = [
        Route("/v1/is-open", service.is_open),
        *(Route(f"/v1/{name}", partial(service.report, name)) for name in ENDPOINTS if name != "is-open"),
        Route("/v1/label", service.label, methods=["POST"]),
        Route("/metrics", service.metrics),
        Route("/healthz", service.health),
        *(Route(path, partial(_file, *file)) for path, file in files.items()),
    ]
    failures = Error, HTTPException, ClientLeftError, ClientDisconnect, Exception
    app = Starlette(routes=routes, lifespan=service.running, exception_handlers=dict.fromkeys(failures, _failure))
    return with_origins(Gate(app, {route.path for route in routes}, service.counts, hosts), origins)


async def _file(content: bytes, media_type: str, request: Request) -> Response:
    return answer(request, packed(content, takes_gzip(request)), media_type)


async def _failure(_: Request, error: Exception) -> Response:
    return Response(None, _CLIENT_LEFT) if isinstance(error, ClientLeftError | ClientDisconnect) else refusal(error)


async def _rows_of(request: Request) -> bytes:
    """Read a body of rows, and stop as soon as it is past a limit. Rows are counted by their key "time"."""
    parts, size, rows = [], 0, 0
    with anyio.move_on_after(_BODY_SECONDS):
        async for part in request.stream():
            parts.append(part)
            size, rows = size + len(part), rows + part.count(b'"time"')
            if size > MOST_BODY_BYTES:
                raise past_limit(f"over {MOST_BODY_BYTES:,}", "bytes", MOST_BODY_BYTES)
            if rows > MOST_LABELS:
                raise past_limit(f"over {MOST_LABELS:,}", "rows", MOST_LABELS)
        return b"".join(parts)
    raise InputError(f"the body did not arrive within {_BODY_SECONDS} seconds", code="invalid_body")


def _pairs(request: Request) -> list[tuple[str, str]]:
    """Parse the query string into (name, value) pairs. Starlette's parser takes longer than answering `is-open`."""
    parts = (part.partition("=") for part in request.scope["query_string"].decode(errors="replace").split("&") if part)
    return [(unquote_plus(name), unquote_plus(value)) for name, _, value in parts]
