"""What the worker processes do. They keep a long answer from holding up the short ones."""

import io
import pickle
from contextlib import redirect_stderr, redirect_stdout
from functools import lru_cache
from typing import NamedTuple

from eurex_sessions._catalog.catalog import Catalog, index_of
from eurex_sessions._cli.app import run


class Printed(NamedTuple):
    code: int
    body: bytes
    remarks: list[str]


def run_command(arguments: list[str], rules: bytes) -> Printed:
    body, remarks = io.BytesIO(), io.StringIO()
    with (
        io.TextIOWrapper(body, "utf-8", "replace", newline="") as text,
        redirect_stdout(text),
        redirect_stderr(remarks),
    ):
        code = run(arguments, _catalog(rules))
        text.flush()
        return Printed(code, body.getvalue(), remarks.getvalue().splitlines())


@lru_cache(maxsize=1)
def _catalog(rules: bytes) -> Catalog:
    catalog, unplaced = pickle.loads(rules)  # From the service itself, never from a request.
    return Catalog(index_of(catalog).book, unplaced)
