"""Reading one instant. Each type has its own reader, which a single value and a list's items both go through."""

import math
import re
import struct
from collections.abc import Callable, Hashable
from datetime import date, datetime, timedelta, tzinfo
from operator import sub
from typing import Any, TypeAlias

import numpy as np

from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    EPOCH,
    FIRST_INSTANT,
    HOUR,
    MICROSECOND,
    MINUTE,
    MISSING,
    NEVER,
    SECOND,
    to_datetime,
)
from eurex_sessions._engine.zones import Zone, zone, zone_of_label
from eurex_sessions._errors import InputError, InputTypeError, amended, quoted
from eurex_sessions._parse.failures import (
    EXAMPLE,
    UNDEFINED_TIMESTAMP,
    UNITS,
    ParseFailure,
    Unit,
    a_day,
    no_zone,
    outside,
    scale_of,
    unclear,
)
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_text import TimeReader
from eurex_sessions._parse.values import ByType, holds_many, is_missing, single

Tz: TypeAlias = str | tzinfo | None
Reader: TypeAlias = Callable[[Any, Zone | None, Unit], int]

NUMPY_UNITS = {"h": HOUR, "m": MINUTE, **UNITS}
NAIVE_EPOCH = EPOCH.replace(tzinfo=None)
_is_usual = re.compile(r"....-..-..[T ](?!24)..:..(?::..(?:\.\d{1,6})?)?(?:Z|[+-]..:[0-5].)").fullmatch
as_int64: Callable[[Any], tuple[int]] = struct.Struct("q").unpack
_minus: Callable[[datetime, datetime], timedelta] = datetime.__sub__
_from_iso, _unit_of = datetime.fromisoformat, np.datetime_data
_zones: dict[Hashable, Zone] = {}


def zone_of(tz: Tz) -> Zone | None:
    if tz is None:
        return None
    if isinstance(tz, str):
        try:
            return zone(tz)
        except InputError as error:
            raise amended(error, argument="tz") from None
    if not isinstance(tz, tzinfo):
        raise InputTypeError(
            f"{quoted(tz)} is not a time zone: give a name such as 'CET' or 'Europe/London'", argument="tz"
        )
    if name := getattr(tz, "key", None):
        return zone_of_label(name)
    key = tz if isinstance(tz, Hashable) else id(tz)  # The cached Zone keeps `tz` alive, so its id is not reused.
    if (found := _zones.get(key)) is None:
        if len(_zones) > 64:
            _zones.clear()
        found = _zones[key] = Zone(tz)
    return found


def checked_zone(tz: Tz, unit: Unit) -> Zone | None:
    """Validate `tz` and `unit`, even if the values need neither, and return the zone of `tz`."""
    if unit is not None and unit not in ("s", "ms", "us", "ns"):
        raise InputError(f"unknown unit {quoted(unit)}: use one of {', '.join(UNITS)}", argument="unit")
    return zone_of(tz)


def aware_nanoseconds(value: datetime) -> int:
    """Return an aware datetime as nanoseconds since the epoch. A naive one raises TypeError."""
    return _minus(value, EPOCH) // MICROSECOND * 1000


def instant_text(instant: int) -> str:
    return to_datetime(instant).isoformat().replace("+00:00", "Z")


def single_instant(value: Any, tz: Tz, unit: Unit, argument: str = "at", end: int = END_INSTANT) -> int | None:
    """Parse one instant as nanoseconds since the epoch, and check its range. Returns None for a list or an array."""
    read = READERS[type(value)]
    if read is None:
        return None
    try:
        instant = read(value, None if tz is unit is None else checked_zone(tz, unit), unit)
        if FIRST_INSTANT <= instant < end:
            return instant
        if is_missing(value) or (instant == MISSING and isinstance(value, str)):
            raise InputError(f"{quoted(value)} is not an instant: give one such as {EXAMPLE}", argument=argument)
        raise outside(unit)
    except ParseFailure as failure:
        raise failure.error_for(value, argument) from None


def _from_wall(wall: int, clock: Zone | None) -> int:
    if clock is None:
        raise no_zone()
    if not FIRST_INSTANT - DAY <= wall < END_INSTANT + DAY:
        return NEVER
    offset: int = clock.wall_offsets.at(wall)
    if offset == MISSING:
        raise unclear(clock)
    return wall - offset


def _datetime_reader(minus: Callable[[datetime, datetime], timedelta]) -> Reader:
    """Return a reader of datetimes that subtracts with `minus`, since a subclass such as pendulum's overrides `-`."""

    def read(value: datetime, clock: Zone | None, unit: Unit) -> int:
        try:
            span = minus(value, EPOCH)
        except TypeError:  # It has no zone.
            return _from_wall(minus(value, NAIVE_EPOCH) // MICROSECOND * 1000, clock)
        return (span.days * 86400 + span.seconds) * SECOND + span.microseconds * 1000

    return read


def _from_pandas(value: Any, clock: Zone | None, unit: Unit) -> int:
    try:
        number: int = value.value
    except OverflowError:
        return NEVER
    return _from_wall(number, clock) if value.tzinfo is None else number


def _from_datetime64(value: Any, clock: Zone | None, unit: Unit) -> int:
    number: int = as_int64(value)[0]
    if number == MISSING:
        return MISSING
    name, multiple = _unit_of(value.dtype)
    if name != "ns" or multiple != 1:
        if name not in NUMPY_UNITS:
            raise a_day() if name in "YMWD" else outside(unit)
        number *= NUMPY_UNITS[name] * multiple
    return number if clock is None else _from_wall(number, clock)


def _from_text(text: str, clock: Zone | None, unit: Unit) -> int:
    if _is_usual(text):
        try:
            span = _from_iso(text) - EPOCH
            return (span.days * 86400 + span.seconds) * SECOND + span.microseconds * 1000
        except ValueError:
            pass
    return int(TimeReader(clock, unit).read(Layout(text.strip())))


def _from_whole_number(value: Any, clock: Zone | None, unit: Unit) -> int:
    return MISSING if int(value) == UNDEFINED_TIMESTAMP else int(value) * scale_of(unit)


def _from_float(value: Any, clock: Zone | None, unit: Unit) -> int:
    if value != value:
        return MISSING
    scale = scale_of(unit)
    if getattr(value, "itemsize", 8) < 8:
        raise too_coarse(value.dtype)
    fraction, whole = math.modf(min(max(value, -1), 1e19))
    return int(whole) * scale + round(fraction * scale)


def too_coarse(dtype: object) -> InputError:
    return InputTypeError(f"{dtype} is too coarse to hold an instant: use float64 or whole numbers")


def from_other(value: Any, clock: Zone | None, unit: Unit) -> int:
    if is_missing(value):
        return MISSING
    if isinstance(value, date):
        raise a_day()
    raise ParseFailure(InputTypeError, f"is not an instant: give a datetime, or text such as {EXAMPLE}")


def _reader_of(kind: type) -> Reader | None:
    """Return the function that parses values of this type, or None for a container type.

    The function returns nanoseconds, which may be out of range, or MISSING.
    """
    from_time = _from_pandas if hasattr(kind, "nanosecond") else _datetime_reader(sub if kind is datetime else _minus)
    readers: tuple[tuple[Any, Reader], ...] = (
        (bool | np.timedelta64, from_other),
        (datetime, from_other if kind.__name__ == "NaTType" else from_time),
        (str, _from_text),
        (np.datetime64, _from_datetime64),
        (int | np.integer, _from_whole_number),
        (float | np.floating, _from_float),
    )
    return next(
        (reader for base, reader in readers if issubclass(kind, base)), None if holds_many(kind) else from_other
    )


READERS = ByType(_reader_of)


def one_instant(value: Any, tz: Tz = None, unit: Unit = None, argument: str = "at", *, is_end: bool = False) -> int:
    """Parse an argument that must be a single instant, as nanoseconds. A list or an array raises InputTypeError.

    `is_end` also accepts the first instant past the range, which can be the end of a half-open span.
    """
    instant = single_instant(single(value, "instant"), tz, unit, argument, END_INSTANT + is_end)
    assert instant is not None
    return instant
