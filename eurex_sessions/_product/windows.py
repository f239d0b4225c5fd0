"""The public resolver, over the same windows that the built-in hours use."""

from typing import Any

import numpy as np

from eurex_sessions._arrays import signatures
from eurex_sessions._arrays.answer_types import AS_BOOL, AS_INSTANT
from eurex_sessions._arrays.day_columns import read_days
from eurex_sessions._engine.cache import TableOwner, cached_tables
from eurex_sessions._engine.one_or_many import pick
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, Bools, Ints
from eurex_sessions._errors import InputTypeError, quoted
from eurex_sessions._parse.window import parse_window
from eurex_sessions._results import ResolvedWindow

_WINDOWS = TableOwner()


@signatures.resolve
def resolve(window: str, day: Any) -> ResolvedWindow:
    """A window, spelt as Eurex prints it, as UTC instants on one day or many. Holidays play no part.

    >>> found = resolve("01:00 CET - 23:00 CET / 17:00 ET", "2026-03-11")
    >>> print(found.end, found.disagreed)
    2026-03-11 22:00:00+00:00 True
    """
    if not isinstance(window, str):
        raise InputTypeError(f"{quoted(window)} is not a window: give text such as '01:00 CET - 17:00 ET'")
    (starts, ends, disagreed), days = _on_every_day(_WINDOWS, window), read_days(day)
    places = days.values - FIRST_DAY
    return ResolvedWindow(
        days.answer(pick(starts, places), AS_INSTANT, "start"),
        days.answer(pick(ends, places), AS_INSTANT, "end"),
        days.answer(pick(disagreed, places), AS_BOOL, "disagreed"),
    )


@cached_tables
def _on_every_day(_: TableOwner, text: str) -> tuple[Ints, Ints, Bools]:
    window, days = parse_window(text), np.arange(FIRST_DAY, LAST_DAY + 1)
    return *window.on(days), window.disagrees_on(days)
