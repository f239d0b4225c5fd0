"""What the worker processes do. They keep a long answer from holding up the short ones."""

import pickle
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from inspect import signature
from typing import Any

from eurex_sessions._catalog.catalog import Catalog
from eurex_sessions._errors import InputWarning, Message
from eurex_sessions._reports.arguments import reminders_of
from eurex_sessions._reports.report import plain_text, render
from eurex_sessions._reports.selection import with_selection
from eurex_sessions._server.parameters import ENDPOINTS, as_parameter


def answer(name: str, arguments: dict[str, Any], rules: bytes) -> tuple[bytes, list[str]]:
    """Return a report's body, and its remarks."""
    format_ = arguments.pop("format_", "json")
    reminders = reminders_of(arguments.pop("remind", ()), format_)
    if "format_" in signature(ENDPOINTS[name].report).parameters:
        arguments["format_"] = format_
    if "selection" in signature(ENDPOINTS[name].report).parameters:
        arguments = with_selection(arguments)
    with noting_warnings() as remarks:
        report = ENDPOINTS[name].report(_catalog(rules), **arguments)
        body = render(report, format_, reminders)
        body = body if isinstance(body, bytes) else plain_text(body)
    return body, remarks + [Message(remark).worded(as_parameter) for remark in report.remarks]


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Collect the warnings of a block as remarks."""
    remarks: list[str] = []

    def note(message: Any, *_: Any, **__: Any) -> None:
        remarks.append(Message("Warning: ", message).worded(as_parameter))

    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = note
        yield remarks


@lru_cache(maxsize=1)
def _catalog(rules: bytes) -> Catalog:
    catalog: Catalog = pickle.loads(rules)  # From the service itself, never from a request.
    return catalog
