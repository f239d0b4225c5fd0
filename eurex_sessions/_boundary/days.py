"""Days and counts of days, from any type and container."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from typing import Any

import numpy as np

from eurex_sessions._boundary.columns import ByType, Column, holds_many, is_missing, single
from eurex_sessions._boundary.distinct import read_distinct
from eurex_sessions._boundary.faults import Fault
from eurex_sessions._boundary.given import Given, Many, One
from eurex_sessions._boundary.one_instant import NUMPY_UNITS, as_int64
from eurex_sessions._boundary.time_spellings import holds
from eurex_sessions._boundary.time_text import Layout, TimeReader
from eurex_sessions._engine.listing import MONTHS_APART
from eurex_sessions._engine.one_or_many import clamp
from eurex_sessions._engine.units import DAY, FIRST_DAY, LAST_DAY, MISSING, NEVER, RANGE, Ints, day_number
from eurex_sessions._errors import InputError, InputTypeError, OutOfRangeError, shown

_IN_A_DAY = {("D", 1): 1, **{(unit, 1): DAY // size for unit, size in NUMPY_UNITS.items()}}
_MOST_COUNT = 10**6  # Far outside the range.


def read_days(value: Any) -> Given:
    if not holds_many(type(value)):
        return One(_day(value))
    column = without_zone(value)
    days = _from_datetime64(column)
    if days is None:
        codes, found = read_distinct(column, _day)
        days = np.array([MISSING if day is None else day for day in found], np.int64).take(codes)
    return Many.of(days, FIRST_DAY, column.form)


def read_counts(value: Any, name: str) -> Given:
    if not holds_many(type(value)):
        return One(_count(name, value))
    column = Column(value)
    codes, found = read_distinct(column, partial(_count, name))
    return Many.of(np.array([MISSING if one is None else one for one in found], np.int64).take(codes), 0, column.form)


def _count(name: str, value: Any) -> int:
    if type(value) is not int:
        is_whole = isinstance(value, int | np.integer) or (isinstance(value, float) and value.is_integer())
        if not is_whole or isinstance(value, bool | np.timedelta64):
            raise InputTypeError(f"{name} must be a whole number, not {shown(value)}")
    count: int = clamp(int(value), -_MOST_COUNT, _MOST_COUNT)
    return count


def one_day(value: Any) -> int:
    return _day(single(value, "day"))


def without_zone(value: Any) -> Column:
    """A column with a zone holds instants, whose day in UTC need not be the one that was meant."""
    column = Column(value)
    if column.zoned:
        raise InputTypeError("a time with a zone is an instant, not a day: give dates, or ask trading_day() for them")
    return column


def _from_datetime64(column: Column) -> Ints | None:
    """The quick way for a sound array. None sends it the long way, which names the fault."""
    data = column.data
    if not isinstance(data, np.ndarray):
        if not str(data.type).startswith(("date", "timestamp")):
            return None
        data = data.to_numpy()
    if (
        data.dtype.kind != "M"
        or not data.dtype.isnative
        or not (in_a_day := _IN_A_DAY.get(np.datetime_data(data.dtype)))
    ):
        return None
    numbers = data.reshape(-1).view(np.int64)
    days: Ints = numbers // in_a_day
    sound = (days >= FIRST_DAY) & (days <= LAST_DAY) & (days * in_a_day == numbers)
    if sound.all():
        return days
    return np.where(sound, days, MISSING) if (sound | (numbers == MISSING)).all() else None


def _day(value: Any) -> int:
    day = _READERS[type(value)](value)
    if not FIRST_DAY <= day <= LAST_DAY:
        raise OutOfRangeError(f"{shown(value)} is outside the range, {RANGE}")
    return day


def _reader_of(kind: type) -> Callable[[Any], int]:
    if issubclass(kind, datetime):
        return _refuse if kind.__name__ == "NaTType" else _from_pandas if hasattr(kind, "nanosecond") else _midnight
    if kind.__name__ == "Period":
        return _from_period
    readers: dict[type, Callable[[Any], int]] = {date: day_number, str: _from_text, np.datetime64: _from_one_datetime64}
    return next((reader for base, reader in readers.items() if issubclass(kind, base)), _refuse)


_READERS = ByType(_reader_of)


def _midnight(value: datetime) -> int:
    if value.tzinfo or value.hour or value.minute or value.second or value.microsecond:
        raise _an_instant(value)
    return day_number(value)


def _from_pandas(value: Any) -> int:
    try:
        number: int = value.value
    except OverflowError:
        return NEVER
    if number % DAY or value.tzinfo:
        raise _an_instant(value)
    return number // DAY


def _from_period(value: Any) -> int:
    if value.start_time.date() != value.end_time.date() or value.freqstr not in ("D", "B"):
        raise _not_a_day(value)
    return day_number(value.start_time)


def _refuse(value: Any) -> int:
    raise _not_a_day(value)


def _from_text(text: str) -> int:
    try:
        if "W" not in text:
            return day_number(date.fromisoformat(text.strip()))
    except ValueError:
        pass
    if is_missing(text):
        raise _not_a_day(text)
    if holds(text.strip()) == "date":
        try:
            return int(TimeReader().read_days(Layout(text.strip())))
        except Fault as fault:
            raise fault.about(shown(text)) from None
    raise InputError(f"cannot read {shown(text)} as a day: write a date that exists, as 2026-03-09")


def _from_one_datetime64(value: Any) -> int:
    number, unit = as_int64(value)[0], np.datetime_data(value.dtype)
    if number == MISSING or unit[0] in "YMW":
        raise _not_a_day(value)
    if unit not in _IN_A_DAY:
        return _from_one_datetime64(value.astype(f"M8[{unit[0] if unit[1] > 1 else 'ns'}]"))
    day: int = number // _IN_A_DAY[unit]
    if number % _IN_A_DAY[unit]:
        raise _an_instant(value)
    return day


def _not_a_day(value: Any) -> InputError:
    if is_missing(value):
        return InputError(f"{shown(value)} is not a day: give one such as 2026-03-09")
    return InputTypeError(f"{shown(value)} is not a day: give a date, or text such as 2026-03-09")


def _an_instant(value: Any) -> InputError:
    return InputTypeError(f"{shown(value)} is an instant, not a day: give a date, or ask trading_day() for its day")


def read_roll_days(value: Any) -> int:
    is_whole = type(value) is int or (isinstance(value, int | np.integer) and not isinstance(value, bool))
    if not is_whole or not 0 <= value <= 250:
        raise InputError(f"roll_days counts trading days before the last one, from 0 to 250, and is {shown(value)}")
    return int(value)


def read_place(nth: Any, cycle: Any) -> tuple[int, int]:
    """Which contract is meant: its place, and the months between those that count."""
    if not (type(nth) is int or isinstance(nth, np.integer)) or not 1 <= nth <= 1000:
        raise InputError(f"nth counts the listed months from 1, and is {shown(nth)}")
    step = 1 if cycle is None else MONTHS_APART.get(str(cycle).lower())
    if step is None:
        raise InputError(f"cycle is one of {', '.join(MONTHS_APART)}, not {shown(cycle)}")
    return int(nth), step
