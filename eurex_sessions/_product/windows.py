"""The public resolver, over the same windows that the built-in hours use."""

from typing import TYPE_CHECKING, Any, overload

import numpy as np

from eurex_sessions._arrays.answer_types import AS_BOOL, AS_INSTANT
from eurex_sessions._arrays.day_columns import read_days
from eurex_sessions._arrays.hints import Array, Day, Days, Flags, PandasTimes, Times, WindowColumns
from eurex_sessions._engine.cache import TableOwner, cached_tables
from eurex_sessions._engine.one_or_many import pick
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, Bools, Ints
from eurex_sessions._errors import InputTypeError, quoted
from eurex_sessions._parse.window import parse_window
from eurex_sessions._results import ResolvedWindow

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl


_WINDOWS = TableOwner()


@overload
def resolve(window: str, day: "Day") -> ResolvedWindow: ...
@overload
def resolve(window: str, day: "Array") -> "WindowColumns[Flags, Times]": ...
@overload
def resolve(window: str, day: "pd.Series[Any]") -> "WindowColumns[pd.Series[bool], PandasTimes]": ...
@overload
def resolve(window: str, day: "pl.Series") -> "WindowColumns[pl.Series, pl.Series]": ...
def resolve(window: str, day: "Days") -> ResolvedWindow | Any:
    """Return the start and end in UTC of a time window on `day`. Holidays play no part.

    Each boundary is read on that date, on its own clock. If that leaves the start at or after the end, the start moves
    to the day before. Where a boundary is given in two zones, CET decides.

    Args:
        window: The window as Eurex prints it, such as "01:00 CET - 17:00 ET".
        day: A day, or a column of them. A column gives one ResolvedWindow whose fields are columns.

    Raises:
        WindowError: `window` is malformed or ambiguous.
        InputError: `window` is not text, or `day` is not a day from 2000 to 2099.

    Example:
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
