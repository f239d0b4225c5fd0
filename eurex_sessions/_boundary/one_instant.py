"""Reading one instant. Each type has its own reader, which a single value and a list's items both go through."""

import math
import re
import struct
from collections.abc import Callable, Hashable
from datetime import date, datetime, timedelta, tzinfo
from operator import sub
from typing import Any, Literal, TypeAlias

import numpy as np

from eurex_sessions._boundary.columns import ByType, holds_many, is_missing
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
    RANGE,
    SECOND,
    to_datetime,
)
from eurex_sessions._engine.zones import Zone, zone, zone_of_label
from eurex_sessions._errors import InputError, InputTypeError, OutOfRangeError, TimeZoneError, shown

Tz: TypeAlias = str | tzinfo | None
Unit: TypeAlias = Literal["s", "ms", "us", "ns"] | None
Reader: TypeAlias = Callable[[Any, Zone | None, Unit], int]

UNITS = {"s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}
NUMPY_UNITS = {"h": HOUR, "m": MINUTE, **UNITS}
NAIVE_EPOCH = EPOCH.replace(tzinfo=None)
_EXAMPLE = "2026-03-09T21:30Z"
_TEXT = re.compile(
    r"\s*(\d{4}-?\d\d-?\d\d[T ]\d\d(?::?\d\d(:?\d\d)?)?)(?(2)(?:[.,](\d+))?) ?"
    r"(?:(Z|[+-]\d\d(?::?\d\d)?)|([A-Z][\w/()+-]+))?\s*",
    re.I | re.A,
)
_is_usual = re.compile(r"....-..-..[T ]..:..(?::..(?:\.\d{1,6})?)?(?:Z|[+-]..:..)").fullmatch
as_int64: Callable[[Any], tuple[int]] = struct.Struct("q").unpack
_minus: Callable[[datetime, datetime], timedelta] = datetime.__sub__
_from_iso, _unit_of = datetime.fromisoformat, np.datetime_data
_zones: dict[Hashable, Zone] = {}


class Fault(Exception):
    """Why a value cannot be read. Whoever knows where the value stands makes the error of it."""

    def __init__(self, error: type[InputError], after: str, before: str = "") -> None:
        self._error, self._before, self._after = error, before, after

    def about(self, name: str) -> InputError:
        return self._error(f"{self._before}{name} {self._after}")


def no_zone() -> Fault:
    return Fault(TimeZoneError, "has no time zone: add one, or name it with tz=")


def a_day() -> Fault:
    return Fault(InputTypeError, f"is a day, not an instant: add a time and a zone, as in {_EXAMPLE}")


def outside(unit: Unit) -> Fault:
    return Fault(OutOfRangeError, f"is outside the range, {RANGE} in UTC{'; check the unit' if unit else ''}")


def unclear(clock: Zone) -> Fault:
    cause = f"is skipped or repeated when the clocks change in {clock.info}: write it with its offset, or in UTC"
    return Fault(TimeZoneError, cause)


def scale_of(unit: Unit) -> int:
    if unit is None:
        raise Fault(InputTypeError, "is a bare number: say what it counts with unit= (s, ms, us or ns)")
    return UNITS[unit]


def zone_of(tz: Tz) -> Zone | None:
    if tz is None:
        return None
    if isinstance(tz, str):
        return zone(tz)
    if not isinstance(tz, tzinfo):
        raise InputTypeError(f"tz={shown(tz)} is not a time zone: give a name such as 'CET' or 'Europe/London'")
    if name := getattr(tz, "key", None):
        return zone_of_label(name)
    key = tz if isinstance(tz, Hashable) else id(tz)  # The Zone holds on to it, so its id is not used again.
    if (found := _zones.get(key)) is None:
        if len(_zones) > 64:
            _zones.clear()
        found = _zones[key] = Zone(tz)
    return found


def checked_zone(tz: Tz, unit: Unit) -> Zone | None:
    """Both arguments are checked even where the values need neither."""
    if unit is not None and unit not in ("s", "ms", "us", "ns"):
        raise InputError(f"unknown unit {shown(unit)}: use one of {', '.join(UNITS)}")
    return zone_of(tz)


def aware_nanoseconds(value: datetime) -> int:
    """Raises TypeError if it has no zone."""
    return _minus(value, EPOCH) // MICROSECOND * 1000


def instant_text(instant: int) -> str:
    return to_datetime(instant).isoformat().replace("+00:00", "Z")


def single_instant(value: Any, tz: Tz, unit: Unit, end: int = END_INSTANT) -> int | None:
    """Nanoseconds, or None if the value is a container."""
    read = READERS[type(value)]
    if read is None:
        return None
    try:
        instant = read(value, None if tz is unit is None else checked_zone(tz, unit), unit)
        if FIRST_INSTANT <= instant < end:
            return instant
        if is_missing(value):
            raise InputError(f"{shown(value)} is not an instant: give one such as {_EXAMPLE}")
        raise outside(unit)
    except Fault as fault:
        raise fault.about(shown(value)) from None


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
    """A subclass may subtract in a way of its own, as pendulum's does."""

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
    cause = f"write it as {_EXAMPLE} or 2026-03-09 22:30 CET"
    if match := _TEXT.fullmatch(text) or _TEXT.fullmatch(text.strip()):
        time, _, fraction, offset, label = match.groups()
        try:
            moment = datetime.fromisoformat(time + (offset or "Z").upper())
        except ValueError as error:
            cause = str(error)
        else:
            number = aware_nanoseconds(moment) + (int(fraction.ljust(9, "0")[:9]) if fraction else 0)
            return number if offset else _from_wall(number, zone_of_label(label) if label else clock)
    if is_missing(text):
        return MISSING
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text.strip()):
        raise a_day()
    raise Fault(InputError, f"as an instant: {cause}", "cannot read ")


def _from_whole_number(value: Any, clock: Zone | None, unit: Unit) -> int:
    return int(value) * scale_of(unit)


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
    raise Fault(InputTypeError, f"is not an instant: give a datetime, or text such as {_EXAMPLE}")


def _reader_of(kind: type) -> Reader | None:
    """A reader gives nanoseconds, which may be out of range, or MISSING. A container has none."""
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
