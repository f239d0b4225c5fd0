"""The stretches of continuous trading that no row covers."""

from typing import Any, NamedTuple

import numpy as np

from eurex_sessions._arrays.day_columns import read_days
from eurex_sessions._arrays.frames import Table
from eurex_sessions._arrays.instants import Instants
from eurex_sessions._engine.coverage import Coverage
from eurex_sessions._engine.units import DAY, END_INSTANT, FIRST_DAY, FIRST_INSTANT, LAST_DAY, MISSING, Ints
from eurex_sessions._errors import Arg, InputError, quoted
from eurex_sessions._parse.duration import read_bar_size
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._vocabulary import Phase

_CHUNK = 1 << 18


class Gaps(NamedTuple):
    """A product's gaps as a table, and all its trading time between the first row and the last, in nanoseconds."""

    table: Table
    trading_time: int


def read_row_size(size: Any, stamp: str | None, argument: str) -> int | None:
    """Return the nanoseconds that each row covers, or None if rows are days."""
    length = read_bar_size(size, argument, suggested="1D")
    if length == "day":
        return None
    if isinstance(length, str) or stamp == "day":
        wanted = "1D where rows are days" if stamp == "day" else "a length such as 30min, or 1D"
        raise InputError(Arg(argument), f" must be {wanted}, not {quoted(size)}")
    return length


def spans_of_days(calendar: ProductCalendar, days: Ints) -> tuple[Ints, Ints]:
    """Return the span that each daily row covers: its session, or else an instant at noon."""
    trades, noon = calendar.trades_on(days), days * DAY + DAY // 2
    starts, ends = (np.where(trades, edge, noon) for edge in calendar.timetable.edges(("first", "last"), days))
    return starts, ends


def gaps_in_column(calendar: ProductCalendar, times: Any, size: Any, stamp: str | None, tz: Tz, unit: Unit) -> Table:
    if stamp not in (None, "instant", "end", "day"):
        raise InputError(Arg("stamp"), f" must be one of instant, end, day, not {quoted(stamp)}")
    length, coverage = read_row_size(size, stamp, "size"), Coverage()
    if length is None:
        asked = read_days(times, "times")
        days = np.atleast_1d(asked.present(asked.values))
        coverage.add(np.zeros(len(days), np.int8), *spans_of_days(calendar, days))
    else:
        for _, instants, absent in Instants(times, tz, unit, "times").chunks(_CHUNK):
            starts = (instants if absent is None else instants[~absent]) - length * (stamp == "end")
            coverage.add(np.zeros(len(starts), np.int8), starts, starts + length)
    _, starts, ends = next(coverage.by_code(), (0, np.array([FIRST_INSTANT]), np.array([FIRST_INSTANT])))
    return gaps_between(calendar, starts, ends).table


def gaps_between(calendar: ProductCalendar, starts: Ints, ends: Ints) -> Gaps:
    """Return the gaps between spans that are covered, which must be in order and must not touch."""
    opens, closes = _trading(calendar, int(starts[0]), int(ends[-1]))
    so_far = np.append(0, (closes - opens).cumsum())

    def trading_time(instants: Ints) -> Ints:
        """The trading time before each instant. It stands still while closed, so a closed period splits no gap."""
        done = closes.searchsorted(instants, "right")
        return so_far[done] + (instants - np.append(opens, END_INSTANT + DAY)[done]).clip(0)  # type: ignore[no-any-return]

    covered_from, covered_until = trading_time(starts), trading_time(ends)
    counts = covered_from < covered_until
    counts[[0, -1]] = True
    begun, ended = covered_until[counts][:-1], covered_from[counts][1:]
    begun, ended = begun[begun < ended], ended[begun < ended]
    first, last = so_far.searchsorted(begun, "right") - 1, so_far.searchsorted(ended) - 1
    start, end = opens[first] + begun - so_far[first], opens[last] + ended - so_far[last]
    halts = calendar.halts
    table: Table = {
        "start": start.view("M8[ns]"),
        "end": end.view("M8[ns]"),
        "missing": (ended - begun).view("m8[ns]"),
        "halted": halts.starts.searchsorted(end) > halts.ends.searchsorted(start, "right"),
    }
    return Gaps(table, int(covered_until[-1] - covered_from[0]))


def _trading(calendar: ProductCalendar, start: int, end: int) -> tuple[Ints, Ints]:
    """Return the starts and ends of continuous trading around a span; or of the open phases, if it is none of them."""
    days = calendar.sessions.between(max(start // DAY - 2, FIRST_DAY), min(end // DAY + 2, LAST_DAY))
    is_continuous = not calendar.part.phases or Phase.CONTINUOUS in calendar.part.phases
    names = ("continuous_start", "continuous_end") if is_continuous else ("open", "close")
    opens, closes = calendar.timetable.edges(names, days)
    kept = (opens != MISSING) & (opens < closes)
    return opens[kept], closes[kept]
