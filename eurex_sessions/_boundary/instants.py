"""Instants, from any type, unit and container, checked and turned into nanoseconds a chunk at a time."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta, tzinfo
from itertools import repeat
from operator import floordiv
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from eurex_sessions._boundary.columns import Column, is_missing
from eurex_sessions._boundary.forms import Form
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    EPOCH,
    FIRST_INSTANT,
    HOUR,
    MINUTE,
    MISSING,
    RANGE,
    SECOND,
    Bools,
    Ints,
    one,
    to_datetime,
)
from eurex_sessions._engine.zones import Zone, zone, zone_of_label
from eurex_sessions._errors import InputError, InputTypeError, OutOfRangeError, TimeZoneError, shown

Tz: TypeAlias = str | tzinfo | None
Unit: TypeAlias = Literal["s", "ms", "us", "ns"] | None

UNITS = {"s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}
_NUMPY_UNITS = {"h": HOUR, "m": MINUTE, **UNITS}
_CHUNK = 1 << 17  # Small enough that every pass after the first finds it in the processor's cache.
_MICROSECOND = timedelta(microseconds=1)
_NAIVE_EPOCH = EPOCH.replace(tzinfo=None)
_TEXT = re.compile(
    r"(?P<time>\d{4}-?\d\d-?\d\d[T ]\d\d(?::?\d\d){0,2})(?:[.,](?P<fraction>\d+))? ?"
    r"(?:(?P<offset>Z|[+-]\d\d(?::?\d\d)?)|(?P<zone>[A-Z][\w/()+-]+))?",
    re.I | re.A,
)
_EXAMPLE = "2026-03-09T21:30Z"


def aware_nanoseconds(value: datetime) -> int:
    """Raises TypeError if it has no zone."""
    since = datetime.__sub__(value, EPOCH)
    return (since.days * 86400 + since.seconds) * SECOND + since.microseconds * 1000


def quick_instant(value: object) -> int | None:
    """An aware datetime in range, as nanoseconds. None sends anything else the long way, through Instants."""
    if type(value) is datetime and value.utcoffset() is not None:
        instant = aware_nanoseconds(value)
        if FIRST_INSTANT <= instant < END_INSTANT:
            return instant
    return None


def instant_text(instant: int) -> str:
    return to_datetime(instant).isoformat().replace("+00:00", "Z")


def zone_of(tz: Tz) -> Zone | None:
    if tz is None:
        return None
    if isinstance(tz, str):
        return zone(tz)
    if isinstance(tz, tzinfo):
        return zone_of_label(tz.key) if getattr(tz, "key", None) else Zone(tz)  # type: ignore[attr-defined]
    raise InputTypeError(f"tz={shown(tz)} is not a time zone: give a name such as 'CET' or 'Europe/London'")


def one_instant(value: Any, tz: Tz = None, unit: Unit = None, *, is_end: bool = False) -> int:
    """A single instant. The end of a half-open span may be the first instant past the range."""
    instants = Instants(value, tz, unit, END_INSTANT + is_end)
    if instants.form.shape:
        raise InputTypeError("give one instant here, not several")
    return int(instants.values()[0])


class Instants:
    """Nothing is converted until it is read, and then never all at once."""

    def __init__(self, value: Any, tz: Tz = None, unit: Unit = None, end: int = END_INSTANT) -> None:
        if unit is not None and unit not in tuple(UNITS):
            raise InputError(f"unknown unit {shown(unit)}: use one of {', '.join(UNITS)}")
        self._column, self._zone, self._unit, self._end = Column(value), zone_of(tz), unit, end
        self.form: Form = self._column.form

    def map(self, answer: Callable[[Ints], NDArray[Any]], dtype: DTypeLike, missing: Any) -> NDArray[Any]:
        """A flat array of `answer` for each instant, with `missing` where there is none."""
        result = np.empty(self.form.size, dtype)
        for rows, instants, absent in self.chunks():
            if absent is None:
                result[rows] = answer(instants)
            else:
                result[rows] = missing
                if not absent.all():
                    result[rows][~absent] = answer(instants[~absent])
        return result

    def look_up(self, answer: Callable[[Ints], Ints], unit: str, name: str) -> Any:
        """`answer` for each instant, as times of this numpy unit, in the form of the question."""
        return self.form.wrap(self.map(answer, np.int64, MISSING).view(f"M8[{unit}]"), name)

    def values(self) -> Ints:
        return self.map(lambda instants: instants, np.int64, MISSING)

    def spread(self, form: Form) -> "Instants":
        """These instants, repeated if need be to fill a larger form."""
        if form.shape == self.form.shape:
            return self
        return Instants(np.broadcast_to(self.values().view("M8[ns]").reshape(self.form.shape), form.shape))

    def chunks(self) -> Iterator[tuple[slice, Ints, Bools | None]]:
        """Rows, their instants, and which are missing if any are. A missing one is given as the range's first."""
        for block_start, block in self._column.blocks():
            numbers, scale, is_wall = self._numbers(block, block_start)
            if is_wall and self._zone is None and (numbers != MISSING).any():
                position = int((numbers != MISSING).argmax())
                raise self._no_zone(block[position], block_start + position)
            for start in range(0, len(numbers), _CHUNK):
                chunk, first = numbers[start : start + _CHUNK], block_start + start
                slack = DAY if is_wall else 0
                instants, absent = self._in_range(chunk, scale, slack, block[start:], first)
                if is_wall:
                    instants = self._localised(instants, absent, self._zone, block[start:], first)
                    instants, absent = self._in_range(instants, 1, 0, block[start:], first)
                yield slice(first, first + len(chunk)), instants, absent

    def _in_range(self, numbers: Ints, scale: int, slack: int, given: Any, first: int) -> tuple[Ints, Bools | None]:
        """The range is checked in the given unit, so that a far date cannot wrap round."""
        low, end = -((slack - FIRST_INSTANT) // scale), -((-self._end - slack) // scale)
        absent = None
        if numbers.min() < low or numbers.max() >= end:
            absent = numbers == MISSING
            outside = ((numbers < low) | (numbers >= end)) & ~absent
            if outside.any():
                raise self._outside(given[int(outside.argmax())], first + int(outside.argmax()))
            numbers = np.where(absent, low, numbers)
        return numbers if scale == 1 else numbers * scale, absent

    def _localised(self, walls: Ints, absent: Bools | None, clock: Zone | None, given: Any, first: int) -> Ints:
        if clock is None:
            return np.full_like(walls, MISSING)
        unclear = clock.is_unclear(walls)
        if unclear.any():
            position = int(unclear.argmax())
            raise TimeZoneError(
                f"{self._name(given[position], first + position)} is skipped or repeated when the clocks change "
                f"in {clock.info}: write it with its offset, or in UTC"
            )
        return clock.to_utc(walls) if absent is None else np.where(absent, MISSING, clock.to_utc(walls))

    def _numbers(self, block: Any, first: int) -> tuple[Ints, int, bool]:
        """A block as whole numbers, the nanoseconds in each, and whether they are wall times."""
        if not isinstance(block, np.ndarray):
            return self._from_arrow(block, first)
        if block.dtype.kind == "M":
            unit, multiple = np.datetime_data(block.dtype)
            if unit not in _NUMPY_UNITS:
                if (real := np.flatnonzero(~np.isnat(block))).size:
                    refuse = self._a_day if unit in "YMWD" else self._outside
                    raise refuse(block[real[0]], first + int(real[0]))
                return np.full(len(block), MISSING), 1, False
            zoned = self._column.zoned
            is_wall = zoned is False or (zoned is None and self._zone is not None)
            numbers = block.astype(block.dtype.newbyteorder("="), copy=False).view(np.int64)
            return numbers, _NUMPY_UNITS[unit] * multiple, is_wall
        if block.dtype.kind in "iuf":
            return self._from_numbers(block, first)
        items = (block.astype(str) if block.dtype.kind == "S" else block).tolist()
        return (self._from_like_items(items, first) if len(items) > 32 else None) or self._from_items(items, first)

    def _from_numbers(self, block: NDArray[Any], first: int) -> tuple[Ints, int, bool]:
        absent = np.isnan(block) if block.dtype.kind == "f" else np.zeros(len(block), bool)
        if absent.all():
            return np.full(len(block), MISSING), 1, False
        scale = self._scale(block[absent.argmin()], first + int(absent.argmin()))
        if block.dtype.kind == "i":
            return block.astype(np.int64, copy=False), scale, False
        if block.dtype.kind == "u":
            return np.minimum(block.astype(np.uint64), 2**62).astype(np.int64), scale, False
        if block.dtype.itemsize < 8:
            raise InputTypeError(f"{block.dtype} is too coarse to hold an instant: use float64 or whole numbers")
        fractions, wholes = np.modf(np.clip(np.where(absent, 0, block), -1, END_INSTANT // scale + 1))
        instants = wholes.astype(np.int64) * scale + np.rint(fractions * scale).astype(np.int64)
        return np.where(absent, MISSING, instants), 1, False

    def _from_arrow(self, block: Any, first: int) -> tuple[Ints, int, bool]:
        import pyarrow as pa

        kind = block.type
        if pa.types.is_timestamp(kind):
            return _filled(block), UNITS[kind.unit], kind.tz is None
        if pa.types.is_integer(kind) and block.null_count:  # As floats, nanoseconds would lose digits.
            numbers, scale, _ = self._from_numbers(block.fill_null(0).to_numpy(), first)
            return np.where(block.is_null().to_numpy(zero_copy_only=False), MISSING, numbers), scale, False
        if pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_string_view(kind):
            return self._from_texts(block.cast(pa.large_string())) or self._from_items(block.to_pylist(), first)
        return self._numbers(block.to_numpy(zero_copy_only=False), first)

    def _from_texts(self, texts: Any) -> tuple[Ints, int, bool] | None:
        """ISO texts that all have an offset, or all lack one. None leaves any others to be read one by one."""
        import pyarrow as pa
        import pyarrow.compute as pc

        texts = pc.if_else(pc.equal(texts, ""), None, texts)
        if (pc.min(pc.binary_length(texts)).as_py() or 0) > len("YYYY-MM-DD"):
            for tz in ("UTC", None):
                with suppress(pa.ArrowInvalid):
                    texts.drop_null()[:1].cast(pa.timestamp("ns", tz))  # Failing on every row is slow.
                    return _filled(texts.cast(pa.timestamp("ns", tz))), 1, tz is None
        return None

    def _from_like_items(self, items: list[Any], first: int) -> tuple[Ints, int, bool] | None:
        """Python objects of one type, converted without a loop in Python."""
        kinds = set(map(type, items))
        if kinds <= {str, type(None)}:
            import pyarrow as pa

            with suppress(UnicodeError):
                return self._from_texts(pa.array(items, pa.large_string()))
        elif all(issubclass(kind, datetime) and kind.__name__ != "NaTType" for kind in kinds):
            for epoch in (EPOCH, _NAIVE_EPOCH):
                with suppress(TypeError):
                    spans = map(datetime.__sub__, items, repeat(epoch))
                    micros = np.fromiter(map(floordiv, spans, repeat(_MICROSECOND)), np.int64, len(items))
                    nanos = np.fromiter(map(getattr, items, repeat("nanosecond"), repeat(0)), np.int64, len(items))
                    return np.clip(micros, -1, 2**52) * 1000 + nanos, 1, epoch is _NAIVE_EPOCH
        elif kinds in ({int}, {float}):
            with suppress(OverflowError):
                return self._from_numbers(np.array(items, kinds.pop()), first)
        return None

    def _from_items(self, items: list[Any], first: int) -> tuple[Ints, int, bool]:
        return np.array([self._item(item, first + place) for place, item in enumerate(items)], np.int64), 1, False

    def _item(self, value: Any, position: int) -> int:
        if is_missing(value):
            if not self.form.shape:
                raise InputError(f"{shown(value)} is not an instant: give one such as {_EXAMPLE}")
            return MISSING
        clock, moment, extra = self._zone, value, getattr(value, "nanosecond", 0)
        if isinstance(value, str):
            moment, extra, named = self._parse(value, position)
            clock = named or clock
        if isinstance(moment, datetime):
            is_wall = moment.utcoffset() is None
            instant = aware_nanoseconds(moment.replace(tzinfo=EPOCH.tzinfo) if is_wall else moment) + extra
            if is_wall and clock is None:
                raise self._no_zone(value, position)
        elif isinstance(value, date):
            raise self._a_day(value, position)
        elif isinstance(value, np.datetime64 | np.floating | float):
            numbers, scale, is_wall = self._numbers(np.array([value]), position)
            instant = int(numbers[0]) * scale
        elif isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64):
            instant, is_wall = int(value) * self._scale(value, position), False
        else:
            raise InputTypeError(
                f"{self._name(value, position)} is not an instant: give a datetime, or text such as {_EXAMPLE}"
            )
        if is_wall and FIRST_INSTANT - DAY <= instant < END_INSTANT + DAY:
            instant = int(self._localised(one(instant), None, clock, [value], position)[0])
        if not FIRST_INSTANT <= instant < self._end:
            raise self._outside(value, position)
        return instant

    def _parse(self, text: str, position: int) -> tuple[datetime, int, Zone | None]:
        """The time to the second, the nanoseconds past it, and the zone if the text names one."""
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text.strip()):
            raise self._a_day(text, position)
        cause = f"write it as {_EXAMPLE} or 2026-03-09 22:30 CET"
        if (match := _TEXT.fullmatch(text.strip())) and not (
            match["fraction"] and len(re.sub(r"\D", "", match["time"])) < 14
        ):
            try:
                moment = datetime.fromisoformat((match["time"] + (match["offset"] or "")).upper())
            except ValueError as error:
                cause = str(error)
            else:
                nanoseconds = int((match["fraction"] or "").ljust(9, "0")[:9])
                return moment, nanoseconds, zone_of_label(match["zone"]) if match["zone"] else None
        raise InputError(f"cannot read {self._name(text, position)} as an instant: {cause}")

    def _scale(self, value: Any, position: int) -> int:
        if self._unit is None:
            raise InputTypeError(
                f"{self._name(value, position)} is a bare number: say what it counts with unit= (s, ms, us or ns)"
            )
        return UNITS[self._unit]

    def _name(self, value: Any, position: int) -> str:
        if hasattr(value, "as_py"):
            value = value.as_py() if "string" in str(value.type) else _arrow_scalar(value)
        return shown(value) + self.form.place(position)

    def _no_zone(self, value: Any, position: int) -> InputError:
        return TimeZoneError(f"{self._name(value, position)} has no time zone: add one, or name it with tz=")

    def _a_day(self, value: Any, position: int) -> InputError:
        return InputTypeError(
            f"{self._name(value, position)} is a day, not an instant: add a time and a zone, as in {_EXAMPLE}"
        )

    def _outside(self, value: Any, position: int) -> InputError:
        hint = "; check the unit" if self._unit else ""
        return OutOfRangeError(f"{self._name(value, position)} is outside the range, {RANGE} in UTC{hint}")


def _filled(timestamps: Any) -> Ints:
    numbers = timestamps.cast("int64")
    return np.asarray(numbers.fill_null(MISSING) if numbers.null_count else numbers)


def _arrow_scalar(value: Any) -> Any:
    """As numpy has it, since a datetime cannot hold every timestamp."""
    return np.datetime64(value.value, value.type.unit) if str(value.type).startswith("timestamp") else value.as_py()
