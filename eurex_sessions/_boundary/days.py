"""Days and contract months, from any type and container."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any

import numpy as np
from msgspec import Struct

from eurex_sessions._boundary.columns import Column, is_missing
from eurex_sessions._boundary.distinct import read_distinct
from eurex_sessions._boundary.forms import Form
from eurex_sessions._engine.date_rules import MONTHS
from eurex_sessions._engine.units import (
    FIRST_DAY,
    FIRST_MONTH,
    LAST_DAY,
    LAST_MONTH,
    MISSING,
    RANGE,
    Bools,
    Ints,
    day_number,
    month_text,
    to_date,
)
from eurex_sessions._errors import InputError, InputTypeError, OutOfRangeError, shown

_MONTH_CODES = "FGHJKMNQUVXZ"
_NUMBERED = re.compile(r"(\d{4})[-/]?(\d\d)(?:[- ]?w([1-5]))?|(\d{4})[-/](\d)", re.I | re.A)
_NAMED = re.compile(r"([a-z]+)[- ']?(\d\d|\d{4})(?:[- ]?w([1-5]))?", re.I | re.A)


class Numbers(Struct, frozen=True):
    """Flat whole numbers, and the form that they came in. `absent` rows hold a harmless stand-in."""

    values: Ints
    absent: Bools
    form: Form

    def masked(self, answers: Ints, unit: str) -> Any:
        return np.where(self.absent, MISSING, answers).view(f"M8[{unit}]")


def read_days(value: Any) -> Numbers:
    column = _without_zone(value)
    days = _from_datetime64(column, "D", FIRST_DAY, LAST_DAY)
    if days is None:
        codes, found = read_distinct(column, _day)
        days = np.array([MISSING if day is None else day for day in found], np.int64)[codes]
    absent = days == MISSING
    return Numbers(np.where(absent, FIRST_DAY, days), absent, column.form)


def read_months(value: Any) -> tuple[Numbers, Ints]:
    """The months, and the week that each names: 0 for none, and for a date, minus its day of the month."""
    column = _without_zone(value)
    is_months = isinstance(column.data, np.ndarray) and column.data.dtype == "M8[M]"
    months = _from_datetime64(column, "M", FIRST_MONTH, LAST_MONTH) if is_months else None
    if months is None:
        codes, found = read_distinct(column, _month)
        months, weeks = np.array([month or (MISSING, 0) for month in found], np.int64).reshape(-1, 2)[codes].T
    else:
        weeks = np.zeros_like(months)
    absent = months == MISSING
    return Numbers(np.where(absent, FIRST_MONTH, months), absent, column.form), weeks


def read_counts(value: Any, name: str) -> Numbers:
    def count(item: Any) -> int:
        is_whole = isinstance(item, int | np.integer) or (isinstance(item, float) and item.is_integer())
        if not is_whole or isinstance(item, bool | np.timedelta64):
            raise InputTypeError(f"{name} must be a whole number, not {shown(item)}")
        return max(min(int(item), 10**6), -(10**6))  # Either bound is far outside the range.

    column = Column(value)
    codes, found = read_distinct(column, count)
    absent = np.array([item is None for item in found], bool)[codes]
    return Numbers(np.array([item or 0 for item in found], np.int64)[codes], absent, column.form)


def one_day(value: Any) -> int:
    return _day(single(value, "day"))


def day_span(first: Any, last: Any) -> tuple[int, int]:
    low, high = one_day(first), one_day(last)
    if low > high:
        raise InputError(f"the first day, {to_date(low)}, is after the last, {to_date(high)}: swap them")
    return low, high


def month_span(first: Any, last: Any) -> tuple[int, int]:
    low, high = (_month(single(value, "month"))[0] for value in (first, last))
    if low > high:
        raise InputError(f"the first month, {month_text(low)}, is after the last, {month_text(high)}: swap them")
    return low, high


def single(value: Any, what: str) -> Any:
    if Column(value).form.shape:
        raise InputTypeError(f"give one {what} here, not several")
    return value[()] if isinstance(value, np.ndarray) else value


def _without_zone(value: Any) -> Column:
    """A column with a zone holds instants, whose day in UTC need not be the one that was meant."""
    column = Column(value)
    if column.zoned:
        raise InputTypeError("a time with a zone is an instant, not a day: give dates, or ask trading_day() for them")
    return column


def _from_datetime64(column: Column, unit: str, low: int, high: int) -> Ints | None:
    """The quick way for a sound array. None sends it the long way, which names the fault."""
    data = column.data
    if not isinstance(data, np.ndarray):
        if not str(data.type).startswith(("date", "timestamp")):
            return None
        data = data.to_numpy()
    if data.dtype.kind != "M" or (unit == "D" and np.datetime_data(data.dtype)[0] in "YMW"):
        return None
    whole = data.astype(f"M8[{unit}]").reshape(-1)
    numbers: Ints = whole.view(np.int64)
    sound = ((numbers >= low) & (numbers <= high) & (whole == data.reshape(-1))) | (numbers == MISSING)
    return numbers if sound.all() else None


def _day(value: Any) -> int:
    day = value
    if is_missing(value):
        raise InputError(f"{shown(value)} is not a day: give one such as 2026-03-09")
    if isinstance(value, str):
        try:
            day = date.fromisoformat(value.strip()) if "W" not in value else None
        except ValueError:
            day = None
        if day is None:
            raise InputError(f"cannot read {shown(value)} as a day: write a date that exists, as 2026-03-09")
    elif isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] not in "YMW":
        whole = value.astype("M8[D]")
        if whole != value:
            raise _an_instant(value)
        return _day_in_range(int(whole.astype(np.int64)), value)
    if isinstance(day, datetime):
        if day.tzinfo is not None or day.time() != time() or getattr(day, "nanosecond", False):
            raise _an_instant(value)
    elif not isinstance(day, date):
        raise InputTypeError(f"{shown(value)} is not a day: give a date, or text such as 2026-03-09")
    return _day_in_range(day_number(day), value)


def _day_in_range(day: int, value: Any) -> int:
    if not FIRST_DAY <= day <= LAST_DAY:
        raise OutOfRangeError(f"{shown(value)} is outside the range, {RANGE}")
    return day


def _an_instant(value: Any) -> InputError:
    return InputTypeError(f"{shown(value)} is an instant, not a day: give a date, or ask trading_day() for its day")


def _month(value: Any) -> tuple[int, int]:
    year, month, week = _month_parts(value)
    number = (year - 1970) * 12 + month - 1
    if not FIRST_MONTH <= number <= LAST_MONTH:
        raise OutOfRangeError(f"the month {shown(value)} is outside the range, {RANGE}")
    return number, week


def _month_parts(value: Any) -> tuple[int, int, int]:
    if isinstance(value, np.datetime64) and not is_missing(value):
        value = str(value if value.dtype in ("M8[M]", "M8[Y]") else value.astype("M8[D]"))
    if isinstance(value, date) and not is_missing(value):
        return value.year, value.month, -value.day
    if type(value).__name__ == "Contract":
        value = value.code
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    if (match := _NUMBERED.fullmatch(text)) and 1 <= int(match[2] or match[5]) <= 12:
        return int(match[1] or match[4]), int(match[2] or match[5]), int(match[3] or 0)
    if match := _NAMED.fullmatch(text):
        word, year = match[1].lower(), int(match[2]) + (2000 if len(match[2]) == 2 else 0)
        for number, name in enumerate(MONTHS, 1):
            if word == _MONTH_CODES[number - 1].lower() or (len(word) >= 3 and name.startswith(word)):
                return year, number, int(match[3] or 0)
    with suppress(ValueError):
        if "w" not in text.lower():
            return _month_parts(date.fromisoformat(text))
    raise InputError(f"cannot read {shown(value)} as a contract month: write 2026-03, 202603, Mar26 or H26")
