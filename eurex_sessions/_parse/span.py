"""The one parser of a span of days, for every query, command and route.

Each end is a period: a day, an ISO week, a month, a year, an ISO interval, or words such as "next week". The span
runs from the start of the first period to the end of the last. The last may also be a length, such as P2W.
"""

import re
import time
from contextlib import suppress
from typing import Any

import numpy as np

from eurex_sessions._engine.contract_names import MONTH_ALONE, month_in, slot_in
from eurex_sessions._engine.units import (
    FIRST_DAY,
    LAST_DAY,
    LAST_MONTH,
    day_number,
    first_day_of,
    month_of,
    one,
    to_date,
)
from eurex_sessions._engine.zones import FRANKFURT, zone
from eurex_sessions._errors import InputError, amended, quoted
from eurex_sessions._parse.day import one_day
from eurex_sessions._parse.duration import iso_duration
from eurex_sessions._parse.instant import one_instant
from eurex_sessions._parse.month import parse_contract_name
from eurex_sessions._parse.values import single

_STEPS = {"last": -1, "this": 0, "next": 1}
_DAYS = {"yesterday": -1, "today": 0, "tomorrow": 1}


def day_span(first: Any, last: Any, *, by_month: bool = False) -> tuple[int, int]:
    """Return the first and last day of a span. `by_month` widens it to whole months, and accepts any contract."""
    low = _period(first, "first", by_month)[0]
    high = min(_moved(low, last) - 1, LAST_DAY) if _is_length(last) else _period(last, "last", by_month)[1]
    if by_month:
        low, high = days_in_months(*whole_months(low, high))
    if low > high:
        raise InputError(f"the first day, {to_date(low)}, is after the last, {to_date(high)}: swap them")
    return low, high


def open_span(first: Any, last: Any, usual_days: int) -> tuple[int, int]:
    """As `day_span`, but either end may be left out.

    Without `first` the span starts today, unless `last` is already past. Without `last` it is the period given as
    `first`, or `usual_days` long if that is a single day.
    """
    if _is_missing(first):
        is_past = not (_is_missing(last) or _is_length(last)) and _period(last, "last")[1] < today()
        first = last if is_past else "today"
    if _is_missing(last):
        low, high = _period(first, "first")
        last = first if high > low or _is_interval(first) else to_date(min(low + usual_days - 1, LAST_DAY))
    return day_span(first, last)


def expiry_span(first: str | None, last: str | None) -> tuple[int, int]:
    """As `open_span`, for expiries: it starts with this month, and a single day or month starts a span of 12 months.

    Without either end it has 13 months, since this month's contract may have expired.
    """
    if _is_length(last):
        return day_span(to_date(_period(first or "today", "first", True)[0]), last)
    low, high = _period(first or "this month", "first", True)
    if last:
        start, high = _period(last, "last", True)
        low = start if not first and high < low else low
    elif not first or (low == high and not _is_interval(first)) or _month(first, True) == (low, high):
        month = whole_months(low, low)[0] + (11 if first else 12)
        high = days_in_months(month, min(month, LAST_MONTH))[1]
    return day_span(to_date(low), to_date(high))


def part_of_months(first: Any, last: Any) -> tuple[int, int] | None:
    """Return the span's days if its ends are dates that do not simply name whole months, else None."""
    with suppress(InputError):
        low, high = day_span(first, last)
        if to_date(low).day != 1 or 1 not in (to_date(high).day, to_date(high + 1).day):
            return low, high
    return None


def _period(value: Any, argument: str, any_contract: bool = False) -> tuple[int, int]:
    """Return the first and last day of one end. With `any_contract`, whatever names a contract is its month."""
    try:
        return _days_in(single(value, "day"))
    except InputError as error:
        if days := _month(value, any_contract):
            return days
        raise amended(error, argument=argument) from None


def _days_in(value: Any) -> tuple[int, int]:
    if type(value).__name__ == "Period":
        return one_day(value.start_time.date()), one_day(value.end_time.date())
    if isinstance(value, int | np.integer) or (isinstance(value, np.datetime64) and value.dtype == "M8[Y]"):
        value = str(value)
    text = " ".join(value.lower().split()) if isinstance(value, str) else ""
    if re.fullmatch(r"\d{4}(-\d\d)?", text):
        first, last = (month_in(parse_contract_name(f"{text}-{month}"[:7])) for month in ("01", "12"))
        return days_in_months(first, last)
    if re.fullmatch(r"\d{4}-?w\d\d", text):
        monday = one_day(f"{text[:4]}-{text[-3:]}-1")
        return monday, min(monday + 6, LAST_DAY)
    if _is_interval(text):
        return _interval(*text.split("/"))
    if text in _DAYS:
        day = today() + _DAYS[text]
        return day, day
    if match := re.fullmatch("(last|this|next) (week|month|quarter|year)", text):
        return _near(today(), _STEPS[match[1]], match[2])
    if re.fullmatch(r"\d{1,3} ?[dwmy][a-z]*", text):
        raise InputError(f"cannot read {quoted(value)} as a day: write a length as P10D, P2W or P3M")
    return one_day(value), one_day(value)


def _month(value: Any, any_contract: bool) -> tuple[int, int] | None:
    with suppress(InputError):
        name = parse_contract_name(single(value, "month"))
        if any_contract or slot_in(name) == MONTH_ALONE:
            return days_in_months(month_in(name), month_in(name))
    return None


def _interval(start: str, end: str) -> tuple[int, int]:
    if not _is_length(start):
        return day_span(start, end)
    last = _days_in(end)[1]
    return max(_moved(last + 1, start, -1), FIRST_DAY), last


def _is_length(value: Any) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"p[\dt][^/]*", value.strip(), re.I))


def _is_interval(value: Any) -> bool:
    return isinstance(value, str) and value.count("/") == 1 and not _month(value, False)


def _is_missing(end: Any) -> bool:
    return end is None or (isinstance(end, str) and not end)


def days_in_months(first: int, last: int) -> tuple[int, int]:
    return int(first_day_of(one(first))[0]), int(first_day_of(one(last + 1))[0]) - 1


def whole_months(first: int, last: int) -> tuple[int, int]:
    """Return the months of the days `first` and `last`."""
    low, high = month_of(np.array([first, last])).tolist()
    return low, high


def _moved(day: int, length: str, sign: int = 1) -> int:
    """Return `day` plus the ISO duration `length`, or minus it if `sign` is negative."""
    import pendulum

    duration = iso_duration(length)
    if duration is None or duration.total_seconds() % 86400 or not 0 < duration.total_seconds() < 101 * 366 * 86400:
        raise InputError(f"{quoted(length.upper())} is not a length in whole days, such as P10D, P2W or P3M")
    start = pendulum.Date.fromordinal(to_date(day).toordinal())
    return day_number(start + duration if sign > 0 else start - duration)


def _near(today: int, step: int, unit: str) -> tuple[int, int]:
    import pendulum

    day = pendulum.Date.fromordinal(to_date(today).toordinal())
    if unit == "week":  # Not start_of("week"), which follows a setting of pendulum's.
        monday = day_number(day.add(weeks=step)) - day.weekday()
        return monday, monday + 6
    day = day.add(months=step * {"month": 1, "quarter": 3, "year": 12}[unit])
    return day_number(day.first_of(unit)), day_number(day.last_of(unit))


def today() -> int:
    return int(zone(FRANKFURT).days_of(one_instant(time.time_ns(), None, "ns")))
