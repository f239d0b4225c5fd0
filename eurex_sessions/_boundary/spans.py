"""Spans of days: a year, a month, a week, an ISO interval, or words such as "next week"."""

import re
from typing import Any

from eurex_sessions._boundary.columns import single
from eurex_sessions._boundary.days import one_day
from eurex_sessions._boundary.durations import iso_duration
from eurex_sessions._boundary.months import month_span
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, day_number, first_day_of, one, to_date
from eurex_sessions._errors import InputError, shown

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
    """The first and last day of a period. Words count from `today`, which only the command line has."""
    value = single(value, "day")
    if type(value).__name__ == "Period":
        return one_day(value.start_time.date()), one_day(value.end_time.date())
    text = " ".join(value.lower().split()) if isinstance(value, str) else ""
    if re.fullmatch(r"\d{4}(-\d\d)?", text):
        return days_in_months(*month_span(text, text))
    if re.fullmatch(r"\d{4}-?w\d\d", text):
        monday = one_day(f"{text[:4]}-{text[-3:]}-1")
        return monday, min(monday + 6, LAST_DAY)
    if text.count("/") == 1:
        return _interval(text, today)
    if today is not None and text in _DAYS:
        return today + _DAYS[text], today + _DAYS[text]
    if today is not None and (match := re.fullmatch("(last|this|next) (week|month|quarter|year)", text)):
        return _near(today, _STEPS[match[1]], match[2])
    return one_day(value), one_day(value)


def is_length(text: str) -> bool:
    return bool(re.match(r"p[\dt]", text.strip(), re.I))


def moved(day: int, length: str, sign: int = 1) -> int:
    """A day, an ISO duration later or earlier."""
    import pendulum

    duration = iso_duration(length)
    if duration is None or duration.total_seconds() % 86400 or not 0 < duration.total_seconds() < 101 * 366 * 86400:
        raise InputError(f"{shown(length.upper())} is not a length in whole days, such as P10D, P2W or P3M")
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
