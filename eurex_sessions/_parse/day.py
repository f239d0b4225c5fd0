"""Parsing one day, or one count of days."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any

import numpy as np

from eurex_sessions._engine.listing import MONTHS_APART
from eurex_sessions._engine.one_or_many import clamp
from eurex_sessions._engine.units import DAY, FIRST_DAY, LAST_DAY, MISSING, NEVER, RANGE, day_number
from eurex_sessions._errors import Arg, InputError, InputTypeError, OutOfRangeError, quoted
from eurex_sessions._parse.failures import ParseFailure
from eurex_sessions._parse.instant import NUMPY_UNITS, as_int64
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_spellings import holds
from eurex_sessions._parse.time_text import TimeReader
from eurex_sessions._parse.values import ByType, is_missing, single

UNITS_IN_A_DAY = {("D", 1): 1, **{(unit, 1): DAY // size for unit, size in NUMPY_UNITS.items()}}
_MOST_COUNT = 10**6  # Far outside the range.


def parse_count(value: Any) -> int:
    if type(value) is not int:
        is_whole = isinstance(value, int | np.integer) or (isinstance(value, float) and value.is_integer())
        if not is_whole or isinstance(value, bool | np.timedelta64):
            raise InputTypeError(f"a count of days must be a whole number, not {quoted(value)}")
    count: int = clamp(int(value), -_MOST_COUNT, _MOST_COUNT)
    return count


def one_day(value: Any) -> int:
    """Parse an argument that must be a single day. A list or an array raises InputTypeError."""
    return parse_day(single(value, "day"))


def parse_day(value: Any) -> int:
    day = _READERS[type(value)](value)
    if not FIRST_DAY <= day <= LAST_DAY:
        raise OutOfRangeError(f"{quoted(value)} is outside the range, {RANGE}")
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
        except ParseFailure as failure:
            raise failure.error_for(text) from None
    raise InputError(f"cannot read {quoted(text)} as a day: write a date that exists, as 2026-03-09")


def _from_one_datetime64(value: Any) -> int:
    number, unit = as_int64(value)[0], np.datetime_data(value.dtype)
    if number == MISSING or unit[0] in "YMW":
        raise _not_a_day(value)
    if unit not in UNITS_IN_A_DAY:
        return _from_one_datetime64(value.astype(f"M8[{unit[0] if unit[1] > 1 else 'ns'}]"))
    day: int = number // UNITS_IN_A_DAY[unit]
    if number % UNITS_IN_A_DAY[unit]:
        raise _an_instant(value)
    return day


def _not_a_day(value: Any) -> InputError:
    if is_missing(value):
        return InputError(f"{quoted(value)} is not a day: give one such as 2026-03-09")
    return InputTypeError(f"{quoted(value)} is not a day: give a date, or text such as 2026-03-09")


def _an_instant(value: Any) -> InputError:
    return InputTypeError(f"{quoted(value)} is an instant, not a day: give its date")


def read_roll_days(value: Any) -> int:
    is_whole = type(value) is int or (isinstance(value, int | np.integer) and not isinstance(value, bool))
    if not is_whole or not 0 <= value <= 250:
        raise InputError(Arg("roll_days"), f" must be a number of trading days from 0 to 250, not {quoted(value)}")
    return int(value)


def read_nth_and_cycle(nth: Any, cycle: Any) -> tuple[int, int]:
    """Check the `nth` and `cycle` arguments. Return `nth`, and the number of months between the cycle's contracts."""
    if not (type(nth) is int or isinstance(nth, np.integer)) or not 1 <= nth <= 1000:
        raise InputError(Arg("nth"), f" must be a place among the listed months, from 1, not {quoted(nth)}")
    step = 1 if cycle is None else MONTHS_APART.get(str(cycle).lower())
    if step is None:
        raise InputError(Arg("cycle"), f" must be one of {', '.join(MONTHS_APART)}, not {quoted(cycle)}")
    return int(nth), step
