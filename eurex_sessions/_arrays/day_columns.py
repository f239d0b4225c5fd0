"""Parsing days, counts and contract months, from one value or a column of them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from eurex_sessions._arrays.arguments import Argument, ManyValues, OneValue
from eurex_sessions._arrays.columns import Column
from eurex_sessions._arrays.distinct import read_distinct
from eurex_sessions._engine.contract_names import MONTH_ALONE, name_of
from eurex_sessions._engine.units import FIRST_DAY, FIRST_MONTH, LAST_DAY, LAST_MONTH, MISSING, Ints
from eurex_sessions._errors import InputError, InputTypeError, amended
from eurex_sessions._parse.day import UNITS_IN_A_DAY, parse_count, parse_day
from eurex_sessions._parse.month import MONTH_DTYPE, parse_contract_name
from eurex_sessions._parse.values import holds_many


def read_days(value: Any, argument: str = "day") -> Argument:
    if not holds_many(type(value)):
        return _one(parse_day, value, argument)
    column = without_zone(value, argument)
    days = _from_datetime64(column)
    if days is None:
        days = read_distinct(column, parse_day, argument).numbers()
    return ManyValues.of(days, FIRST_DAY, column.form)


def read_counts(value: Any, name: str) -> Argument:
    if not holds_many(type(value)):
        return _one(parse_count, value, name)
    column = Column(value)
    return ManyValues.of(read_distinct(column, parse_count, name).numbers(), 0, column.form)


def _one(parse: Callable[[Any], int], value: Any, argument: str) -> OneValue:
    try:
        return OneValue(parse(value))
    except InputError as error:
        raise amended(error, argument=argument) from None


def without_zone(value: Any, argument: str) -> Column:
    """Return the value as a Column, and raise InputTypeError if its timestamps have a time zone.

    Such timestamps are instants, whose day in UTC need not be the one that was meant.
    """
    column = Column(value)
    if column.zoned:
        raise InputTypeError(
            f"a time with a zone is an instant, not a day: if these are days, give {how_to_get_dates(value)}",
            argument=argument,
        )
    return column


def _from_datetime64(column: Column) -> Ints | None:
    """Convert a column of dates or midnight timestamps to days, without parsing each value.

    Returns None for any other type, or if a value is invalid. The caller's slower path then reports the bad row.
    """
    data = column.data
    if not isinstance(data, np.ndarray):
        if not str(data.type).startswith(("date", "timestamp")):
            return None
        data = data.to_numpy()
    if (
        data.dtype.kind != "M"
        or not data.dtype.isnative
        or not (in_a_day := UNITS_IN_A_DAY.get(np.datetime_data(data.dtype)))
    ):
        return None
    numbers = data.reshape(-1).view(np.int64)
    days: Ints = numbers // in_a_day
    sound = (days >= FIRST_DAY) & (days <= LAST_DAY) & (days * in_a_day == numbers)
    if sound.all():
        return days
    return np.where(sound, days, MISSING) if (sound | (numbers == MISSING)).all() else None


def read_contract_names(value: Any, argument: str = "contract") -> Argument:
    if not holds_many(type(value)):
        return _one(parse_contract_name, value, argument)
    column = without_zone(value, argument)
    if isinstance(column.data, np.ndarray) and column.data.dtype == MONTH_DTYPE:
        months = ManyValues.of(column.data.reshape(-1).view(np.int64), FIRST_MONTH, column.form)
        if months.first_where((months.values < FIRST_MONTH) | (months.values > LAST_MONTH)) is None:
            return months.holding(name_of(months.values, MONTH_ALONE))
    return ManyValues.of(read_distinct(column, parse_contract_name, argument).numbers(), 0, column.form)


def how_to_get_dates(column: Any, zone_name: str | None = None) -> str:
    """Return what turns a column of timestamps into dates, in the words of its library.

    The dates are those in the named zone, or else in the column's own.
    """
    library = type(column).__module__.partition(".")[0]
    own_zone = getattr(getattr(column, "dtype", None), "tz" if library == "pandas" else "time_zone", None)
    converts = zone_name and own_zone and str(own_zone) != zone_name
    if library == "pandas":
        accessor = ".dt" if hasattr(column, "iloc") else ""
        return "their " + (f'{accessor}.tz_convert("{zone_name}")' if converts else "") + f"{accessor}.date"
    if library == "polars":
        return "their " + (f'.dt.convert_time_zone("{zone_name}")' if converts else "") + ".dt.date()"
    return "their dates"
