"""The service on loopback, beside an empty route of the same framework on the same server."""

import json
import re
import selectors
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import count, cycle
from urllib.parse import urlencode

import numpy as np
import psutil

import eurex_sessions as es
from benchmarks.harness import Result, agree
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


def service():
    ids = [product.id for product in es.products() if not product.gone_by][::60]
    times = (f"{np.datetime64('2026-01-01T00:00:00') + 617 * number}Z" for number in count())
    asked = (f"/v1/is-open?{urlencode({'product': id, 'at': at})}" for id, at in zip(cycle(ids), times))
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
