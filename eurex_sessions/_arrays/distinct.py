"""Reading a column of few distinct values, such as product IDs or months, one distinct value at a time."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.columns import Column
from eurex_sessions._arrays.short_text import distinct_short_texts
from eurex_sessions._errors import InputError, InputTypeError, amended
from eurex_sessions._parse.values import is_missing

T = TypeVar("T")
_MANY, _ROWS_A_CORE = 4096, 200_000


def read_distinct(column: Column, read: Callable[[Any], T], argument: str) -> tuple[NDArray[Any], list[T | None]]:
    """Each row's place among the distinct values, and those as `read` gives them. Missing ones are None."""
    codes, values = _distinct(column.data)
    results: list[T | None] = []
    for code, value in enumerate(values):
        try:
            results.append(None if is_missing(value) and column.form.shape else read(value))
        except InputError as error:
            rows = np.flatnonzero(codes == code)
            if len(rows):  # A category that no row uses is no fault.
                raise amended(error, argument=argument, row=column.form.row(int(rows[0]))) from None
            results.append(None)
    return codes, results


def _distinct(data: Any) -> tuple[NDArray[Any], list[Any]]:
    if isinstance(data, np.ndarray):
        data = data.reshape(-1)
    if len(data) > _MANY and (found := distinct_short_texts(data)):
        return found
    if isinstance(data, np.ndarray):
        if data.dtype.kind == "O" and len(data) > _MANY and (pandas := sys.modules.get("pandas")):
            with suppress(TypeError):  # Several times faster, if it is loaded anyway. Missing values get -1.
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
    """Hashing long texts takes most of a query's time, so Arrow does it on several cores."""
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
