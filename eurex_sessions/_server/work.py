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
from eurex_sessions._reports.arguments import days_asked, instant_at, local_zone, reminders_of
from eurex_sessions._reports.report import plain_text, render
from eurex_sessions._reports.selection import with_selection
from eurex_sessions._server.bodies import Body, packed
from eurex_sessions._server.limits import rows_within_limits
from eurex_sessions._server.parameters import ENDPOINTS, as_parameter


def report(name: str, arguments: dict[str, Any], rules: bytes, may_compress: bool) -> tuple[Body, list[str]]:
    """Return a report's body, and its remarks."""
    make, catalog, asked = ENDPOINTS[name].report, _catalog(rules), dict(arguments)
    format_, takes = asked.pop("format_", "json"), signature(make).parameters
    reminders = reminders_of(asked.pop("remind", ()), format_)
    asked |= {key: value for key, value in (("format_", format_), ("spell", as_parameter)) if key in takes}
    with noting_warnings() as remarks:
        if "selection" in takes:
            asked = with_selection(asked)
            if asked["selection"].is_broad:
                rows_within_limits(name, arguments, len(asked["selection"].symbols(catalog, *_days(name, arguments))))
        found = make(catalog, **asked)
        content = render(found, format_, reminders)
        content = content if isinstance(content, bytes) else plain_text(content)
    return packed(content, may_compress), remarks + [Message(one).worded(as_parameter) for one in found.remarks]


def labels(body: bytes, arguments: dict[str, Any], rules: bytes, may_compress: bool) -> tuple[Body, list[str]]:
    """Return the labels of a JSON array of rows, and any warnings."""
    from eurex_sessions._server.json_labels import json_labels  # It brings Arrow.

    with noting_warnings() as remarks:
        content = json_labels(_catalog(rules), body, arguments)
    return packed(content, may_compress, has_tag=False), remarks


def _days(name: str, arguments: dict[str, Any]) -> tuple[int, int]:
    if name == "status":
        today: int = local_zone(None).days_of(instant_at(arguments.get("at"), arguments.get("tz")))
        return today, today
    return days_asked(name, arguments.get("first"), arguments.get("last"), arguments.get("format_", "json"))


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
