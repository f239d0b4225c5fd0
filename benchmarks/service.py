"""The service on loopback, beside an empty route of the same framework on the same server."""

import json
import re
import selectors
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from itertools import count, cycle
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import psutil
import pyarrow as pa

import eurex_sessions as es
from benchmarks.harness import Result, agree, best, within
from benchmarks.queries import instants
from benchmarks.startup import COMMAND

_CONNECTIONS = 8
_EMPTY = """
import socket, sys, uvicorn
from starlette.applications import Starlette
from starlette.responses import Response
from starlette.routing import Route
async def empty(request):
    return Response()
listener = socket.create_server(("127.0.0.1", 0))
listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
print(f":{listener.getsockname()[1]}/", file=sys.stderr, flush=True)
uvicorn.Server(uvicorn.Config(Starlette(routes=[Route("/", empty)]), log_level="warning")).run([listener])
"""


@contextmanager
def running(*command):
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield int(re.search(r":(\d+)/", server.stderr.readline())[1]), psutil.Process(server.pid)
        finally:
            server.terminate()


def load(port, paths, total, ending):
    """Requests a second, over a few connections that are kept open; and the answers, which close with `ending`."""
    requests = iter([f"GET {next(paths)} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode() for _ in range(total)])
    answers, start = [], time.perf_counter()
    with selectors.DefaultSelector() as waiting:
        for _ in range(_CONNECTIONS):
            connection = socket.create_connection(("127.0.0.1", port))
            connection.sendall(next(requests))
            waiting.register(connection, selectors.EVENT_READ, bytearray())
        while waiting.get_map():
            for (connection, _, _, answer), _ in waiting.select():
                agree(part := connection.recv(4096), "the server closed a connection")
                answer += part
                if answer.endswith(ending):
                    answers.append(bytes(answer))
                    answer.clear()
                    if request := next(requests, None):
                        connection.sendall(request)
                    else:
                        waiting.unregister(connection)
                        connection.close()
    rate = total / (time.perf_counter() - start)
    agree(all(answer.startswith(b"HTTP/1.1 200") for answer in answers), "a request failed")
    return rate, answers


def _is_open_paths(ids):
    times = (f"{np.datetime64('2026-01-01T00:00:00') + 617 * number}Z" for number in count())
    return (f"/v1/is-open?{urlencode({'product': id, 'at': at})}" for id, at in zip(cycle(ids), times))


def service():
    asked = _is_open_paths(_listed()[::60])
    with running(COMMAND, "serve", "--port", "0") as (port, server), running(sys.executable, "-c", _EMPTY) as (bare, _):
        rows = [json.loads(answer.partition(b"\r\n\r\n")[2]) for answer in load(port, asked, 10_000, b"}")[1]]
        expected = es.is_open([row["product"] for row in rows], [row["at"] for row in rows])
        agree(expected.tolist() == [row["is_open"] for row in rows], "is-open over HTTP")
        before = server.memory_info().rss / 1e6
        rates = [
            (load(port, asked, 10_000, b"}")[0], load(bare, cycle("/"), 10_000, b"\r\n\r\n")[0]) for _ in range(10)
        ]
        after = server.memory_info().rss / 1e6
    ours, empty = map(max, zip(*rates, strict=True))
    share = ours / empty
    yield Result(
        "`/v1/is-open`, requests a second",
        f"{ours:,.0f}",
        f"an empty route: {empty:,.0f}",
        f"{share:.0%} of it",
        "50%",
        share >= 0.5,
    )
    yield Result(
        "the same, memory after 100,000 more",
        f"{after:.1f} MB",
        f"before: {before:.1f} MB",
        f"{after / before:.2f}×",
        "flat",
        after < 1.05 * before,
    )


def _fetch(port, path, body=None):
    connection = HTTPConnection("127.0.0.1", port)
    with closing(connection):
        connection.request("POST" if body else "GET", path, body)
        response = connection.getresponse()
        return response.status, response.read()


def _rows(ids):
    """The most rows that one request may have, as JSON."""
    times = np.datetime_as_string(instants(100_000).astype("M8[ms]"), timezone="UTC").tolist()
    return json.dumps([{"time": at, "product": id} for at, id in zip(times, cycle(ids))]).encode()


def _listed():
    return [product.id for product in es.products() if not product.gone_by and not product.last_day]


def label():
    def in_process(body):
        rows = json.loads(body)
        return es.label(pa.table({name: [row[name] for row in rows] for name in ("time", "product")}))

    with running(COMMAND, "serve", "--port", "0") as (port, _):
        for what, ids in ("one product", ["FESX"]), ("every listed product", _listed()):
            body = _rows(ids)
            answered = [row["is_open"] for row in json.loads(_fetch(port, "/v1/label", body)[1])]
            agree(answered == in_process(body)["is_open"].to_pylist(), "label over HTTP")
            ours, theirs = best(partial(_fetch, port, "/v1/label", body), partial(in_process, body), repeat=9)
            yield within(f"`/v1/label`, 100,000 rows of {what}", ours, "`json.loads` and `es.label`", theirs, 2)


def _ask_for_everything(port, ids):
    """Ask every route about every product. One that has no expiries or rolls is refused, which is an answer too."""
    paths = [f"/v1/is-open?product={id}" for id in ids]
    paths += [f"/v1/next?schedule={id}+close" for id in ids]
    paths += [f"/v1/expiries?product={id}" for id in ids]
    paths += [f"/v1/products?text={id}" for id in ids]
    for route in "/v1/status", "/v1/sessions", "/v1/holidays", "/v1/agenda", "/metrics":
        paths += [f"{route}?{urlencode({'product': ids[at : at + 50]}, True)}" for at in range(0, len(ids), 50)]
    with ThreadPoolExecutor(2) as pool:
        answers = pool.map(partial(_fetch, port), paths)
        failed = [path for path, (status, _) in zip(paths, answers, strict=True) if status != 200]
    agree(all(path.startswith("/v1/expiries") for path in failed), f"requests failed: {failed[:3]}")
    agree(_fetch(port, "/v1/label", _rows(ids))[0] == 200, "label failed")


def _peak_megabytes(process):
    """Linux keeps a process's peak. Elsewhere its present size stands in."""
    status = Path(f"/proc/{process.pid}/status")
    if not status.exists():
        return process.memory_info().rss / 1e6
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) * 1024 / 1e6


def every_route():
    ids, command = _listed(), (COMMAND, "serve", "--port", "0")
    few, every = _is_open_paths(ids[::60]), _is_open_paths(ids)
    with running(*command) as (port, server), running(*command) as (fresh, _):
        _ask_for_everything(port, ids)
        turns = (port, few), (port, every), (fresh, few)
        rates = [[load(one, paths, 6000, b"}")[0] for one, paths in turns] for _ in range(3)]
        peak = max(map(_peak_megabytes, [server, *server.children()]))
    work = f"the service after {len(ids):,} products on every route, its largest process"
    yield Result(work, f"{peak:.0f} MB", "", "", "500 MB", peak <= 500)
    *ours, before = map(max, zip(*rates, strict=True))
    for what, rate in zip(("the same fifty", "all of them in turn"), ours, strict=True):
        work, against = f"then `/v1/is-open` of {what}, requests a second", f"a new service, fifty: {before:,.0f}"
        yield Result(work, f"{rate:,.0f}", against, f"{rate / before:.0%} of it", "80%", rate >= 0.8 * before)
