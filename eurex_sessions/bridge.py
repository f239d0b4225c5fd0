"""A product as an ExchangeCalendar, for code written against exchange-calendars."""

from datetime import time
from typing import Any, ClassVar, Literal
from zoneinfo import ZoneInfo

import exchange_calendars
import numpy as np
import pandas as pd

from eurex_sessions._arrays.hints import Day
from eurex_sessions._catalog.catalog import as_product
from eurex_sessions._engine.units import DAY, Bools, Ints, day_number, to_date, to_datetime, weekday_of
from eurex_sessions._errors import AS_IF_LISTED, InputError, OutOfRangeError, quoted
from eurex_sessions._parse.day import one_day
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import Product, calendar_of

__all__ = ["exchange_calendar", "register"]


def exchange_calendar(
    product: str | Product,
    start: "Day | None" = None,
    end: "Day | None" = None,
    side: Literal["left", "right", "both", "neither"] = "left",
) -> exchange_calendars.ExchangeCalendar:
    """Return an ExchangeCalendar with a product's sessions, opens and closes. Phases and basis do not carry over.

    Args:
        product: A product ID, a symbol or a Product.
        start: The calendar's first day. By default, the earliest day of the product's life that it can hold.
        end: The calendar's last day. By default, the end of the product's life, or of 2099.
        side: Which of a session's open ("left") and close ("right") count as trading minutes, as in exchange-calendars.

    Raises:
        UnknownProductError: The product is not known.
        OutOfRangeError: `start` or `end` is outside the product's life.
        InputError: `start` or `end` is not a day, or only some of the sessions cross local midnight, which an
            ExchangeCalendar cannot hold.
        ValueError: From exchange-calendars, if `start` is not before `end`.
        NoSessionsError: From exchange-calendars, if the span has no session.

    Example:
        >>> print(exchange_calendar("FCEU", "2026-01-01", "2026-12-31").session_close("2026-03-09"))
        2026-03-09 21:00:00+00:00
    """
    kind = _calendar_type(product, None)
    calendar = calendar_of(kind.product)
    for day in (start, end):
        if day is not None and not calendar.first <= one_day(day) <= calendar.last:
            raise OutOfRangeError(f"{quoted(day)} is outside the life of {kind.name}; ", AS_IF_LISTED)
    return kind(start=start, end=end, side=side)


def register(product: str | Product, name: str | None = None, *, force: bool = False) -> str:
    """Register a product, so that `exchange_calendars.get_calendar(name)` returns its calendar. Return the name.

    Args:
        product: A product ID, a symbol or a Product.
        name: The name to register. By default, the product's ID.
        force: Replace a calendar that already has this name.

    Raises:
        UnknownProductError: The product is not known.
        InputError: The name is taken, and `force` is not set.
    """
    kind = _calendar_type(product, name)
    try:
        exchange_calendars.register_calendar_type(kind.name, kind, force=force)
    except exchange_calendars.errors.CalendarNameCollision:
        raise InputError(
            f"a calendar named {kind.name} is registered already: pass another name, or force=True"
        ) from None
    return str(kind.name)


class _Bridged(exchange_calendars.ExchangeCalendar):  # type: ignore[misc]
    """That library wants wall times in one zone, so each change of wall time becomes an era of its own."""

    product: ClassVar[Product]
    # Each calendar has its own, for the days that it was asked for.
    open_times = close_times = open_offset = close_offset = adhoc_holidays = special_closes_adhoc = None

    def __init__(self, start: Any = None, end: Any = None, side: str = "left") -> None:
        calendar = calendar_of(self.product)
        last = calendar.last if end is None else day_number(pd.Timestamp(end))
        first = _first_that_fits(calendar, last) if start is None else day_number(pd.Timestamp(start))
        self.__dict__.update(_times(calendar, first, last))
        super().__init__(start=pd.Timestamp(to_date(first)) if start is None else start, end=end, side=side)

    @classmethod
    def bound_min(cls) -> pd.Timestamp:
        return pd.Timestamp(to_date(calendar_of(cls.product).first))

    @classmethod
    def bound_max(cls) -> pd.Timestamp:
        return pd.Timestamp(to_date(calendar_of(cls.product).last))

    default_start, default_end = bound_min, bound_max

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.product, self.name, self.first_session, self.last_session, self.side)


def _restore(product: Product, name: str, start: Any, end: Any, side: str) -> Any:
    """Pickles name this function."""
    if start == end:  # That library wants two days, and a single session has a closed day beside it.
        day, calendar = day_number(start), calendar_of(product)
        is_after = day < calendar.last and not calendar.trades_on(day + 1)
        start, end = (start, to_date(day + 1)) if is_after else (to_date(day - 1), end)
    return _calendar_type(product, name)(start=start, end=end, side=side)


def _calendar_type(product: str | Product, name: str | None) -> Any:
    product = as_product(product)
    members = {"product": product, "name": name or product.id, "tz": ZoneInfo(calendar_of(product).rules.shared.zone)}
    return type("EurexProductCalendar", (_Bridged,), members)


def _walls(calendar: ProductCalendar, first: int, last: int) -> tuple[Ints, Ints]:
    """Trading days; and their opens, closes and usual closes, counted from each day's midnight."""
    days = calendar.sessions.open_days
    days = days[(days >= first) & (days <= last)]
    instants = np.array(calendar.timetable.edges(("open", "close", "usual_close"), days))
    return days, instants + calendar.zone.offset_at(instants) - days * DAY


def _misfits(walls: Ints) -> Bools:
    """The sessions that cross midnight otherwise than the last one does, which that library cannot hold beside it."""
    offsets = walls // DAY
    misfits: Bools = (offsets != offsets[[0, 2, 2], -1:]).any(axis=0) | ((offsets[2] != 0) & (walls[1] != walls[2]))
    return misfits


def _first_that_fits(calendar: ProductCalendar, last: int) -> int:
    days, walls = _walls(calendar, calendar.first, last)
    return int(days[_misfits(walls)].max(initial=calendar.first - 1)) + 1


def _times(calendar: ProductCalendar, first: int, last: int) -> dict[str, Any]:
    days, walls = _walls(calendar, first, last)
    if not len(days):  # That library has its own errors for such a span.
        days, walls = _walls(calendar, _first_that_fits(calendar, calendar.last), calendar.last)
    if not len(days):
        raise InputError(f"{calendar.id} is never open in that part of the day, so it has no sessions")
    if (misfits := _misfits(walls)).any():
        raise InputError(
            f"exchange-calendars cannot hold {calendar.id} on {to_date(days[misfits][-1])}: only some of its sessions "
            "cross local midnight, so start after that day"
        )
    (opens, closes, usual_closes), every_day = walls, np.arange(calendar.first, calendar.last + 1)
    return {
        "open_times": _eras(days, opens),
        "close_times": _eras(days, usual_closes),
        "open_offset": int(opens[0] // DAY),
        "close_offset": int(closes[0] // DAY),
        "adhoc_holidays": list(_index(np.setdiff1d(every_day[weekday_of(every_day) < 5], calendar.sessions.open_days))),
        "special_closes_adhoc": [
            (_time(closes[row]), _index(days[row : row + 1])) for row in np.flatnonzero(closes != usual_closes)
        ],
    }


def _eras(days: Ints, walls: Ints) -> tuple[tuple[pd.Timestamp | None, time], ...]:
    changes = np.flatnonzero(np.diff(walls)) + 1
    return (None, _time(walls[0])), *zip(_index(days[changes]), map(_time, walls[changes]), strict=True)


def _time(wall: int) -> time:
    return to_datetime(wall % DAY).time()


def _index(days: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex((days * DAY).view("M8[ns]"))
