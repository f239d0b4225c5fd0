"""The expiry rules that a product's contracts might follow: its own, and the usual others."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from eurex_sessions._engine.date_rules import WEEKDAYS, parse_date_rule
from eurex_sessions._engine.last_trading_days import Calendars, ContractDays, days_of_era
from eurex_sessions._engine.open_days import Days
from eurex_sessions._engine.units import LAST_DAY, LAST_MONTH, Ints, first_day_of, month_of, weekday_of
from eurex_sessions._parse.span import whole_months
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._vocabulary import Kind

EVERY_DAY = "every trading day"
_MONTH_END = "day 1 of next month, -1 trading day"
_WEEKDAYS = [name.title() for name in reversed(WEEKDAYS[:5])]
_NTH = [f"{nth} {name}" for name in _WEEKDAYS for nth in ("third", "second", "first", "fourth", "last")]
_NUMBERED = [f"day {number}" for number in range(1, 29)]
# Anchors and steps. Of rules that fit equally well, the earliest is taken.
_MONTHLY = [
    ("third Friday", "roll back"),
    ("third Friday", "roll back, -1 trading day"),
    ("third Wednesday", "-2 trading days"),
    *((anchor, "roll back") for anchor in _NTH[1:]),
    *((anchor, step) for step in ("roll forward", "-1 trading day", "-2 trading days") for anchor in _NTH + _NUMBERED),
    *((anchor, "roll back") for anchor in _NUMBERED),
]
_WEEKLY = [
    f"every {name}, {step}"
    for step in ("roll back", "roll back within the month", "roll forward")
    for name in _WEEKDAYS
]
_NO_CONTRACTS = ContractDays(*np.empty((len(ContractDays._fields), 0), np.int64))


class Candidate(NamedTuple):
    """A rule for the last trading day, and the days that it gives. `text` is None for the product's own rule.

    The keys of `days` are month numbers, or for weekly contracts the days that they are named for.
    """

    text: str | None
    days: dict[int, int]


class Candidates:
    """Lists a product's candidates, with their last trading days from before `first` to over a year after `last`."""

    def __init__(self, calendar: ProductCalendar, first: int, last: int) -> None:
        self._calendar, self._first, self._last = calendar, first, last
        low, high = whole_months(first, last)
        # The span grows in steps of ten years, so that most products find their candidates in the cache.
        self._months = low - 1, min(low + ((high + 14 - low) // 120 + 1) * 120, LAST_MONTH)

    def own(self, kind: Kind) -> Candidate | None:
        """Return the product's own rule with every month or week, listed or not, or None if it has no rule."""
        shared = self._calendar.rules.shared
        if kind not in shared.contracts:
            return None
        calendars = Calendars(shared.exchange.closures, shared.trading.closures, shared.timetable)
        first, last = first_day_of(np.array(self._months)).tolist()
        last = min(last, self._first + 3 * 366) if kind is Kind.WEEKLY else last
        days: dict[int, int] = {}
        for era in (part for whole in shared.contracts[kind].expiry for part in whole.within(first, last)):
            named, ends = days_of_era(era, kind, calendars, _NO_CONTRACTS if kind is Kind.WEEKLY else None)[:2]
            days.update(zip((named if kind is Kind.WEEKLY else month_of(named)).tolist(), ends.tolist(), strict=True))
        return Candidate(None, days)

    def others(self, kind: Kind) -> Iterator[Candidate]:
        """Yield the usual rules for monthly, weekly or month-end contracts."""
        days = self._calendar.days
        if kind is Kind.WEEKLY:
            yield from (_weekly(text, days, self._first, min(self._last, self._first + 3 * 366)) for text in _WEEKLY)
        elif kind is Kind.MONTH_END:
            yield _monthly(_MONTH_END, days, *self._months)
        else:
            yield from self._other_monthly()

    def _other_monthly(self) -> Iterator[Candidate]:
        shared, own = self._calendar.rules.shared, self.own(Kind.MONTHLY)
        eras = shared.contracts[Kind.MONTHLY].expiry
        if any(era.rule.table and era.last >= self._first - 31 for era in eras):
            return  # An era inherits `dates`, and they win over its rule.
        of = " of previous month" if own and is_named_ahead(own) else ""
        for text in (*(f"{anchor}{of}, {steps}" for anchor, steps in _MONTHLY), *([] if of else [_MONTH_END])):
            yield _monthly(text, shared.days, *self._months)


def is_named_ahead(monthly: Candidate) -> bool:
    """Return whether every contract ends before the month that it is named for, as options on bond futures do."""
    return bool(monthly.days) and bool((month_of(np.array([*monthly.days.values()])) < [*monthly.days]).all())


@lru_cache(maxsize=4096)
def _monthly(text: str, trading: Days, first: int, last: int) -> Candidate:
    months = np.arange(first, last + 1)
    return _candidate(text, months, parse_date_rule(text).anchor_in(months), trading)


@lru_cache(maxsize=512)
def _weekly(text: str, trading: Days, first: int, last: int) -> Candidate:
    named = np.arange(first - 7, min(last + 7, LAST_DAY) + 1)
    named = named[weekday_of(named) == parse_date_rule(text).anchor.weekday]
    return _candidate(text, named, named, trading)


def _candidate(text: str, keys: Ints, anchors: Ints, trading: Days) -> Candidate:
    days = trading.roll_back(parse_date_rule(text).walk(anchors, {"trading": trading})[0])
    return Candidate(text, dict(zip(keys.tolist(), days.tolist(), strict=True)))
