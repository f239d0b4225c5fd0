"""Parsing instants of any type, unit and container into checked nanoseconds, a chunk at a time."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from itertools import repeat
from operator import floordiv
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from eurex_sessions._arrays.answer_types import AnswerType
from eurex_sessions._arrays.arguments import Argument, ManyValues, OneValue
from eurex_sessions._arrays.columns import Column
from eurex_sessions._arrays.expressions import as_expression, is_expression
from eurex_sessions._arrays.forms import SCALAR, Form
from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.units import DAY, END_INSTANT, EPOCH, FIRST_INSTANT, MICROSECOND, MISSING, Bools, Ints
from eurex_sessions._errors import InputError
from eurex_sessions._parse.failures import (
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
from eurex_sessions._parse.instant import (
    NAIVE_EPOCH,
    NUMPY_UNITS,
    READERS,
    Tz,
    checked_zone,
    from_other,
    single_instant,
    too_coarse,
)
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_text import TimeReader

_CHUNK = 1 << 15  # With its scratch arrays and tables, it fits a processor's cache of 512 KB.


def read_instants(value: Any, tz: Tz, unit: Unit, argument: str = "at") -> Argument:
    instant = single_instant(value, tz, unit, argument)
    if instant is not None:
        return OneValue(instant)
    instants = Instants(value, tz, unit, argument)
    return ManyValues.of(instants.values(), FIRST_INSTANT, instants.form)


def look_up(
    find: Callable[[IntOrArray], IntOrArray], as_type: AnswerType, name: str, value: Any, tz: Tz, unit: Unit
) -> Any:
    """Parse `value` as one instant or many, apply `find`, and return the result in the same form as `value`."""
    read = READERS[type(value)]
    if read is not None:
        try:
            instant = read(value, None if tz is unit is None else checked_zone(tz, unit), unit)
        except ParseFailure:
            instant = MISSING
        if not FIRST_INSTANT <= instant < END_INSTANT:
            single_instant(value, tz, unit)  # Parses it again, to raise the error with its details.
        return as_type.one(find(instant))
    if is_expression(type(value)):
        return as_expression(look_up, find, as_type, name, value, tz=tz, unit=unit).alias(name)
    instants = Instants(value, tz, unit)
    return instants.form.wrap(as_type.many(instants.map(find, as_type.dtype, as_type.missing)), name)


class Instants:
    """A column of instants, converted to nanoseconds lazily and a chunk at a time, to bound the memory used."""

    def __init__(self, value: Any, tz: Tz = None, unit: Unit = None, argument: str = "at") -> None:
        self._zone, self._unit, self._argument = checked_zone(tz, unit), unit, argument
        self._reader, instant = TimeReader(self._zone, unit), single_instant(value, tz, unit, argument)
        self._column = Column(value if instant is None else np.array(instant, "M8[ns]"))
        self.form: Form = self._column.form
        if instant is not None:
            self._zone, self.form = None, SCALAR

    def map(self, answer: Callable[[Ints], NDArray[Any]], dtype: DTypeLike, missing: Any) -> NDArray[Any]:
        """Apply `answer` to the instants, and return a flat array with `missing` in the rows that have no instant."""
        result = np.empty(self.form.size, dtype)
        for rows, instants, absent in self.chunks():
            if absent is None:
                result[rows] = answer(instants)
            else:
                result[rows] = missing
                if not absent.all():
                    result[rows][~absent] = answer(instants[~absent])
        return result

    def values(self) -> Ints:
        return self.map(lambda instants: instants, np.int64, MISSING)

    def spread(self, form: Form) -> "Instants":
        """Return these instants broadcast to the shape of `form`."""
        if form.shape == self.form.shape:
            return self
        return Instants(np.broadcast_to(self.values().view("M8[ns]").reshape(self.form.shape), form.shape))

    def chunks(self, size: int = _CHUNK) -> Iterator[tuple[slice, Ints, Bools | None]]:
        """Yield each chunk's slice of rows, its instants, and a mask of the missing rows, or None if there are none.

        A missing row holds the first instant of the range as a placeholder.
        """
        for block_start, block in self._column.blocks():
            numbers, scale, is_wall = self._numbers(block, block_start)
            if is_wall and self._zone is None and (numbers != MISSING).any():
                position = int((numbers != MISSING).argmax())
                raise self._error(no_zone(), block, position, block_start)
            for start in range(0, len(numbers), size):
                chunk, given, first = numbers[start : start + size], block[start:], block_start + start
                instants, absent = self._in_range(chunk, scale, DAY if is_wall else 0, given, first)
                if is_wall:
                    instants, absent = self._in_range(
                        self._localised(instants, absent, given, first), 1, 0, given, first
                    )
                yield slice(first, first + len(chunk)), instants, absent

    def _in_range(self, numbers: Ints, scale: int, slack: int, given: Any, first: int) -> tuple[Ints, Bools | None]:
        """Check the range, then return the numbers as nanoseconds, and a mask of the missing rows or None.

        The check comes before the scaling, so that a far date cannot overflow into the range.
        """
        low, end = -((slack - FIRST_INSTANT) // scale), -((-END_INSTANT - slack) // scale)
        absent = None
        if numbers.min() < low or numbers.max() >= end:
            absent = numbers == MISSING
            wrong = ((numbers < low) | (numbers >= end)) & ~absent
            if wrong.any():
                raise self._error(outside(self._unit), given, int(wrong.argmax()), first)
            numbers = np.where(absent, low, numbers)
        return numbers if scale == 1 else numbers * scale, absent

    def _localised(self, walls: Ints, absent: Bools | None, given: Any, first: int) -> Ints:
        if self._zone is None:
            return np.full_like(walls, MISSING)
        offsets: Ints = self._zone.wall_offsets.at(walls)
        if offsets.min() == MISSING:
            raise self._error(unclear(self._zone), given, int(offsets.argmin()), first)
        instants: Ints = np.subtract(walls, offsets, out=offsets)
        return instants if absent is None else np.where(absent, MISSING, instants)

    def _numbers(self, block: Any, first: int) -> tuple[Ints, int, bool]:
        """Return a block as integers, the nanoseconds in their unit, and whether they are wall-clock times."""
        if not isinstance(block, np.ndarray):
            return self._from_arrow(block, first)
        if block.dtype.kind == "M":
            unit, multiple = np.datetime_data(block.dtype)
            if unit not in NUMPY_UNITS:
                if (real := np.flatnonzero(~np.isnat(block))).size:
                    raise self._error(a_day() if unit in "YMWD" else outside(self._unit), block, int(real[0]), first)
                return np.full(len(block), MISSING), 1, False
            zoned = self._column.zoned
            is_wall = zoned is False or (zoned is None and self._zone is not None)
            numbers = block.astype(block.dtype.newbyteorder("="), copy=False).view(np.int64)
            return numbers, NUMPY_UNITS[unit] * multiple, is_wall
        if block.dtype.kind in "iuf":
            return self._from_numbers(block, first)
        items = (block.astype(str) if block.dtype.kind == "S" else block).tolist()
        return (self._from_like_items(items, first) if len(items) > 32 else None) or self._from_items(items, first)

    def _from_numbers(self, block: NDArray[Any], first: int) -> tuple[Ints, int, bool]:
        absent = np.isnan(block) if block.dtype.kind == "f" else np.zeros(len(block), bool)
        if absent.all():
            return np.full(len(block), MISSING), 1, False
        try:
            scale = scale_of(self._unit)
        except ParseFailure as failure:
            raise self._error(failure, block, int(absent.argmin()), first) from None
        if block.dtype.kind == "i":
            return block.astype(np.int64, copy=False), scale, False
        if block.dtype.kind == "u":
            numbers = np.minimum(block.astype(np.uint64), 2**62).astype(np.int64)
            return np.where(block.astype(np.uint64) == UNDEFINED_TIMESTAMP, MISSING, numbers), scale, False
        if block.dtype.itemsize < 8:
            raise too_coarse(block.dtype)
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
            return self._from_texts(block.cast(pa.large_string()), first)
        return self._numbers(block.to_numpy(zero_copy_only=False), first)

    def _from_texts(self, texts: Any, first: int) -> tuple[Ints, int, bool]:
        from eurex_sessions._arrays.text_columns import as_texts, read_texts  # This imports pyarrow.

        try:
            return read_texts(self._reader, self._reader.read, as_texts(texts)), 1, False
        except ParseFailure as failure:
            raise self._error(failure, texts, failure.row, first) from None

    def _from_like_items(self, items: list[Any], first: int) -> tuple[Ints, int, bool] | None:
        """Convert objects that are all of one type without a Python loop, as `_numbers` does. None if it cannot."""
        kinds = set(map(type, items))
        if kinds <= {str, type(None)}:
            import pyarrow as pa

            with suppress(UnicodeError):
                return self._from_texts(pa.array(items, pa.large_string()), first)
        elif all(issubclass(kind, datetime) and kind.__name__ != "NaTType" for kind in kinds):
            for epoch in (EPOCH, NAIVE_EPOCH):
                with suppress(TypeError):
                    spans = map(datetime.__sub__, items, repeat(epoch))
                    micros = np.fromiter(map(floordiv, spans, repeat(MICROSECOND)), np.int64, len(items))
                    nanos = np.fromiter(map(getattr, items, repeat("nanosecond"), repeat(0)), np.int64, len(items))
                    return np.clip(micros, -1, 2**52) * 1000 + nanos, 1, epoch is NAIVE_EPOCH
        elif kinds in ({int}, {float}):
            with suppress(OverflowError):
                return self._from_numbers(np.array(items, kinds.pop()), first)
        return None

    def _from_items(self, items: list[Any], first: int) -> tuple[Ints, int, bool]:
        instants: list[int] = []
        try:
            for item in items:
                if isinstance(item, str):
                    instant = self._reader.read_next(Layout(item.strip()))
                else:
                    instant = (READERS[type(item)] or from_other)(item, self._zone, self._unit)
                if not (
                    FIRST_INSTANT <= instant < END_INSTANT
                    or (instant == MISSING and not (isinstance(item, int) and item < 0))
                ):
                    raise outside(self._unit)
                instants.append(instant)
        except ParseFailure as failure:
            raise self._error(failure, items, len(instants), first) from None
        return np.array(instants, np.int64), 1, False

    def _error(self, failure: ParseFailure, given: Any, row: int, first: int) -> InputError:
        value = given[row]
        if hasattr(value, "as_py"):
            value = value.as_py() if "string" in str(value.type) else _arrow_scalar(value)
        return failure.error_for(value, self._argument, self.form.row(first + row))


def _filled(timestamps: Any) -> Ints:
    numbers = timestamps.cast("int64")
    return np.asarray(numbers.fill_null(MISSING) if numbers.null_count else numbers)


def _arrow_scalar(value: Any) -> Any:
    """Convert an Arrow scalar to Python. A timestamp becomes a datetime64, since a datetime cannot hold them all."""
    return np.datetime64(value.value, value.type.unit) if str(value.type).startswith("timestamp") else value.as_py()
