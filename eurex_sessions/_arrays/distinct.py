"""Reading a column of few distinct values, such as product IDs or months, one distinct value at a time."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.columns import Column
from eurex_sessions._arrays.forms import Form, broadcast, spread
from eurex_sessions._engine.grouping import distinct_numbers
from eurex_sessions._engine.units import MISSING, Ints
from eurex_sessions._errors import InputError, InputTypeError, amended
from eurex_sessions._parse.values import is_missing

T = TypeVar("T")
U = TypeVar("U")
_MANY, _ROWS_A_CORE = 4096, 200_000


@dataclass(frozen=True)
class Distinct(Generic[T]):
    """A column as its distinct `values`, and in `codes` each row's index into them. A missing value is None."""

    codes: NDArray[Any]
    values: Sequence[T | None]
    form: Form

    def map(self, read: Callable[[T], U | None], argument: str) -> "Distinct[U]":
        """Apply `read` to each value that is not missing. An error is raised for the first row that has one."""
        results: list[U | None] = []
        for code, value in enumerate(self.values):
            try:
                results.append(None if value is None else read(value))
            except InputError:
                results.append(None)  # A category that no row uses does no harm.
                if len(rows := np.flatnonzero(self.codes == code)):
                    self._raise_first(read, argument, int(rows[0]))
        return Distinct(self.codes, results, self.form)

    def _raise_first(self, read: Callable[[T], object], argument: str, bad_row: int) -> None:
        for row in np.sort(np.unique(self.codes[: bad_row + 1], return_index=True)[1]).tolist():
            try:
                if (value := self.values[self.codes[row]]) is not None:
                    read(value)
            except InputError as error:
                raise amended(error, argument=argument, row=self.form.row(row)) from None

    def paired(self, other: "Distinct[U]") -> "Distinct[tuple[T | None, U | None]]":
        """Return the distinct pairs that the rows of two columns have."""
        form, count = broadcast(self.form, other.form), len(other.values)
        mine, theirs = (spread(one.codes, one.form, form) for one in (self, other))
        codes, pairs = distinct_numbers(mine.astype(np.int64) * count + theirs)
        return Distinct(codes, [(self.values[pair // count], other.values[pair % count]) for pair in pairs], form)

    def numbers(self) -> Ints:
        """Return each row's value, which is a whole number, or MISSING."""
        return np.array([MISSING if value is None else value for value in self.values], np.int64).take(self.codes)


def read_distinct(column: Column, read: Callable[[Any], T], argument: str) -> Distinct[T]:
    """Parse each distinct value of a column once."""
    codes, values = _distinct(column.data)
    return Distinct(codes, [None if is_missing(value) else value for value in values], column.form).map(read, argument)


def _distinct(data: Any) -> tuple[NDArray[Any], list[Any]]:
    if isinstance(data, np.ndarray):
        data = data.reshape(-1)
        if data.dtype.kind == "O" and len(data) > _MANY and (pandas := sys.modules.get("pandas")):
            with suppress(TypeError):  # Several times faster, so used if pandas is loaded. Missing values get -1.
                codes, values = pandas.factorize(data)
                return np.where(codes < 0, len(values), codes), [*values, None]
        if data.dtype.kind in "OUST":
            return _distinct_objects(data.tolist() if data.dtype.kind != "S" else data.astype(str).tolist())
        values, codes = np.unique(data, return_inverse=True)
        return codes, list(values)
    import pyarrow as pa

    if pa.types.is_null(data.type) or not len(data):
        return np.zeros(len(data), np.int64), [None]
    try:
        encoded = (data if pa.types.is_dictionary(data.type) else _encoded(data)).combine_chunks()
    except pa.ArrowNotImplementedError:
        if not pa.types.is_dictionary(data.type):
            raise InputTypeError(f"cannot read a column of {data.type}") from None
        return _distinct(
            pa.chunked_array([chunk.dictionary.cast(pa.string()).take(chunk.indices) for chunk in data.chunks])
        )
    indices = encoded.indices
    if indices.null_count:
        indices = indices.cast(pa.int64()).fill_null(len(encoded.dictionary))
    return indices.to_numpy(), [*encoded.dictionary.to_pylist(), None]


def _encoded(data: Any) -> Any:
    """Dictionary-encode an Arrow column, on several cores if it is long: hashing text takes most of a query's time."""
    parts = min(os.cpu_count() or 1, len(data) // _ROWS_A_CORE, 8)
    if parts < 2:
        return data.dictionary_encode()
    from concurrent.futures import ThreadPoolExecutor

    import pyarrow as pa

    size = len(data) // parts + 1
    with ThreadPoolExecutor(parts) as pool:
        pieces = pool.map(lambda start: data.slice(start, size).dictionary_encode().chunks, range(0, len(data), size))
        return pa.chunked_array([chunk for piece in pieces for chunk in piece])


def _distinct_objects(items: list[Any]) -> tuple[NDArray[Any], list[Any]]:
    try:
        places = {value: place for place, value in enumerate(dict.fromkeys(items))}
    except TypeError as error:
        raise InputTypeError(f"cannot read these values: {error}") from None
    return np.fromiter(map(places.__getitem__, items), np.int64, len(items)), list(places)
