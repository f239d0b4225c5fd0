"""A product as an ExchangeCalendar, for code written against exchange-calendars."""

from datetime import time
from typing import Any, ClassVar, Literal
from zoneinfo import ZoneInfo

import exchange_calendars
import numpy as np
import pandas as pd

from eurex_sessions._boundary.days import one_day
from eurex_sessions._catalog.catalog import as_product
from eurex_sessions._engine.units import DAY, Ints, to_date, to_datetime
from eurex_sessions._errors import InputError, OutOfRangeError, shown
from eurex_sessions._product.calendar import LIFE_HINT
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._vocabulary import Phase

__all__ = ["exchange_calendar", "register"]


def exchange_calendar(
    product: str | Product,
    start: Any = None,
    end: Any = None,
    side: Literal["left", "right", "both", "neither"] = "left",
) -> Any:
    """The product's sessions, opens and closes. `start` and `end` default to its whole life in 2000 to 2099.

    >>> print(exchange_calendar("FCEU", "2026-01-01", "2026-12-31").session_close("2026-03-09"))
    2026-03-09 21:00:00+00:00
    """
    kind = _calendar_type(product, None)
    calendar = calendar_of(kind.product)
    for day in (start, end):
        if day is not None and not calendar.first <= one_day(day) <= calendar.last:
            raise OutOfRangeError(f"{shown(day)} is outside the life of {kind.name}; {LIFE_HINT}")
    return kind(start=start, end=end, side=side)


def register(product: str | Product, name: str | None = None, *, force: bool = False) -> str:
    """Make `exchange_calendars.get_calendar(name)` give this product, and return the name, by default its ID.

    A name that is taken is refused, unless `force` replaces it.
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
    return _calendar_type(product, name)(start=start, end=end, side=side)


def _calendar_type(product: str | Product, name: str | None) -> Any:
    product = as_product(product)
    calendar = calendar_of(product)
    sessions = calendar.sessions

    def walls(instants: Ints) -> Ints:
        """From the trading day's midnight."""
        return instants + sessions.zone.offset_at(instants) - sessions.days * DAY

    opens, closes = walls(sessions.opens), walls(sessions.closes)
    usual_closes = walls(sessions.usual_bounds(Phase.CONTINUOUS)[1])
    open_offsets, close_offsets = np.unique(opens // DAY), np.unique(np.append(closes, usual_closes) // DAY)
    if len(open_offsets) != 1 or len(close_offsets) != 1 or (close_offsets[0] and (closes != usual_closes).any()):
        raise InputError(f"exchange-calendars cannot hold {product.id}: only some of its sessions cross local midnight")
    all_days = np.arange(calendar.first, calendar.last + 1)
    early = np.flatnonzero(closes != usual_closes)
    members = {
        "product": product,
        "name": name or product.id,
        "tz": ZoneInfo(calendar.rules.shared.zone),
        "open_times": _eras(sessions.days, opens),
        "close_times": _eras(sessions.days, usual_closes),
        "open_offset": int(open_offsets[0]),
        "close_offset": int(close_offsets[0]),
        "adhoc_holidays": list(_index(all_days[calendar.days.holiday_on(all_days) >= 0])),
        "special_closes_adhoc": [(_time(closes[row]), _index(sessions.days[row : row + 1])) for row in early],
    }
    return type("EurexProductCalendar", (_Bridged,), members)


def _eras(days: Ints, walls: Ints) -> tuple[tuple[pd.Timestamp | None, time], ...]:
    changes = np.flatnonzero(np.diff(walls)) + 1
    return (None, _time(walls[0])), *zip(_index(days[changes]), map(_time, walls[changes]), strict=True)


def _time(wall: int) -> time:
    return to_datetime(wall % DAY).time()


def _index(days: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex((days * DAY).view("M8[ns]"))
