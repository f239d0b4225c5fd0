"""The public resolver, over the same windows that the built-in hours use."""

from typing import Any

from eurex_sessions._boundary.days import read_days
from eurex_sessions._engine.window_text import parse_window
from eurex_sessions._errors import InputTypeError, shown
from eurex_sessions._results import ResolvedWindow


def resolve(window: str, day: Any) -> ResolvedWindow:
    """A window, spelt as Eurex prints it, as UTC instants on one day or many. Holidays play no part.

    >>> found = resolve("01:00 CET - 23:00 CET / 17:00 ET", "2026-03-11")
    >>> print(found.end, found.disagreed)
    2026-03-11 22:00:00+00:00 True
    """
    if not isinstance(window, str):
        raise InputTypeError(f"{shown(window)} is not a window: give text such as '01:00 CET - 17:00 ET'")
    parsed, days = parse_window(window), read_days(day)
    start, end = parsed.on(days.values)
    return ResolvedWindow(
        days.form.wrap(days.masked(start, "ns"), "start"),
        days.form.wrap(days.masked(end, "ns"), "end"),
        days.form.wrap(parsed.disagrees_on(days.values) & ~days.absent, "disagreed"),
    )
