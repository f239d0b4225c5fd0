"""Spans of days: a year, a month, a week, an ISO interval, or words such as "next week"."""

import re
import time
from contextlib import suppress
from typing import Any

import numpy as np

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
from eurex_sessions._errors import InputError, quoted
from eurex_sessions._parse.day import one_day
from eurex_sessions._parse.duration import iso_duration
from eurex_sessions._parse.instant import one_instant
from eurex_sessions._parse.month import month_span
from eurex_sessions._parse.values import single

_STEPS = {"last": -1, "this": 0, "next": 1}
_DAYS = {"yesterday": -1, "today": 0, "tomorrow": 1}


def day_span(first: Any, last: Any) -> tuple[int, int]:
    """From the start of one period to the end of another."""
    low, high = days_in(first)[0], days_in(last)[1]
    if low > high:
        raise InputError(f"the first day, {to_date(low)}, is after the last, {to_date(high)}: swap them")
    return low, high


def days_in_months(first: int, last: int) -> tuple[int, int]:
    return int(first_day_of(one(first))[0]), int(first_day_of(one(last + 1))[0]) - 1


def days_in(value: Any, today: int | None = None) -> tuple[int, int]:
    """The first and last day of a period. Words count from `today`, if that is given."""
    value = single(value, "day")
    if type(value).__name__ == "Period":
        return one_day(value.start_time.date()), one_day(value.end_time.date())
    text = " ".join(value.lower().split()) if isinstance(value, str) else ""
    if re.fullmatch(r"\d{4}(-\d\d)?", text):
        return days_in_months(*month_span(text, text))
    if re.fullmatch(r"\d{4}-?w\d\d", text):
        monday = one_day(f"{text[:4]}-{text[-3:]}-1")
        return monday, min(monday + 6, LAST_DAY)
    if _is_interval(text):
        return _interval(text, today)
    if today is not None and text in _DAYS:
        return today + _DAYS[text], today + _DAYS[text]
    if today is not None and (match := re.fullmatch("(last|this|next) (week|month|quarter|year)", text)):
        return _near(today, _STEPS[match[1]], match[2])
    if re.fullmatch(r"\d{1,3} ?[dwmy][a-z]*", text):
        raise InputError(f"cannot read {quoted(value)} as a day: write a length as P10D, P2W or P3M")
    return one_day(value), one_day(value)


def is_length(text: str) -> bool:
    return bool(re.match(r"p[\dt]", text.strip(), re.I))


def moved(day: int, length: str, sign: int = 1) -> int:
    """A day, an ISO duration later or earlier."""
    import pendulum

    duration = iso_duration(length)
    if duration is None or duration.total_seconds() % 86400 or not 0 < duration.total_seconds() < 101 * 366 * 86400:
        raise InputError(f"{quoted(length.upper())} is not a length in whole days, such as P10D, P2W or P3M")
    start = pendulum.Date.fromordinal(to_date(day).toordinal())
    return day_number(start + duration if sign > 0 else start - duration)


def _interval(text: str, today: int | None) -> tuple[int, int]:
    start, end = text.split("/")
    if is_length(start):
        last = days_in(end, today)[1]
        return max(moved(last + 1, start, -1), FIRST_DAY), last
    first = days_in(start, today)[0]
    return first, min(moved(first, end) - 1, LAST_DAY) if is_length(end) else days_in(end, today)[1]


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


def open_span(first: Any, last: Any, length: int) -> tuple[int, int]:
    """Either end may be missing, and `last` may be a length such as P2W. It reads the clock."""
    now = today()
    if isinstance(last, str) and is_length(last) and "/" not in last:
        low = now if _is_missing(first) else days_in(first, now)[0]
        high = min(moved(low, last) - 1, LAST_DAY)
    else:
        low, high = _with_both_ends(first, last, now, length)
    return day_span(to_date(low), to_date(high))


def expiry_span(first: str | None, last: str | None) -> tuple[int, int]:
    """As `open_span`, but an end may be a contract month such as H26, and a missing one is that of a month.

    Counted from today it has a month more, as this month's contract may have expired.
    """
    now = today()
    if last and is_length(last):
        return open_span(first and to_date(_days_or_month(first, now)[0]), last, 0)
    (low, own_end), (own_start, high) = (_days_or_month(text or "this month", now) for text in (first, last))
    if not last:
        is_a_start = (
            not first
            or (low == own_end and not _is_interval(first))
            or (_as_month(first) == (low, own_end) and own_end - low < 31)
        )
        months = int(month_of(one(low))[0]) + (11 if first else 12)
        high = days_in_months(months, min(months, LAST_MONTH))[1] if is_a_start else own_end
    elif not first and high < low:
        low = own_start
    return day_span(to_date(low), to_date(high))


def whole_months(first: int, last: int) -> tuple[int, int]:
    """The months that these days touch."""
    low, high = month_of(np.array([first, last])).tolist()
    return low, high


def part_of_months(first: Any, last: Any) -> tuple[int, int] | None:
    """The days, if the ends are dates that are not just a way to name months."""
    with suppress(InputError):
        low, high = day_span(first, last)
        if to_date(low).day != 1 or 1 not in (to_date(high).day, to_date(high + 1).day):
            return low, high
    return None


def _days_or_month(text: str, now: int) -> tuple[int, int]:
    try:
        return days_in(text, now)
    except InputError:
        if days := _as_month(text):
            return days
        raise


def _as_month(text: str) -> tuple[int, int] | None:
    with suppress(InputError):
        return days_in_months(*month_span(text, text))
    return None


def _with_both_ends(first: Any, last: Any, now: int, length: int) -> tuple[int, int]:
    """Without an end, a span is the longer period given as its start, or else has this length."""
    low, own_end = (now, now) if _is_missing(first) else days_in(first, now)
    if _is_missing(last):
        return low, own_end if own_end > low or _is_interval(first) else min(low + length - 1, LAST_DAY)
    own_start, high = days_in(last, now)
    return own_start if _is_missing(first) and high < low else low, high


def _is_interval(value: Any) -> bool:
    return isinstance(value, str) and value.count("/") == 1


def _is_missing(end: Any) -> bool:
    return end is None or (isinstance(end, str) and not end)
