"""Samples from Arrow columns, and labels as Arrow columns."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eurex_sessions._arrays.answer_types import Answer, CodedColumn
from eurex_sessions._arrays.columns import decoded_column
from eurex_sessions._arrays.forms import months_as_text
from eurex_sessions._arrays.text_columns import as_texts
from eurex_sessions._engine.units import EPOCH, MISSING, Bools, Ints
from eurex_sessions._labels.added_columns import Labels
from eurex_sessions._vocabulary import Word


def sample_of(column: Any) -> list[str]:
    """Cells as text. A column's type tells what it holds even if its first rows are empty."""
    try:
        column = decoded_column(column)
        if pa.types.is_timestamp(column.type):
            days_only = (
                column.type.tz is None and pc.all(pc.equal(column, pc.floor_temporal(column, unit="day"))).as_py()
            )
            return [f"{EPOCH.date()} {'00' if days_only else '12'}:00"]
        if pa.types.is_date(column.type):
            return [str(EPOCH.date())]
        if pa.types.is_duration(column.type):
            column = durations_as_times(column)
        if pa.types.is_floating(column.type):  # Unix timestamps would be written with an exponent.
            column = pa.array(
                [None if value is None else f"{value:f}".removesuffix(".000000") for value in column.to_pylist()],
                pa.string(),
            )
        return list(as_texts(column).to_pylist())
    except (pa.ArrowException, UnicodeError):
        return []


def durations_as_times(column: Any) -> Any:
    """Return lengths of time as times of day, which is how pandas and spreadsheets often hold those."""
    return column.cast(pa.duration("ns")).cast(pa.int64()).cast(pa.time64("ns"))


def in_arrow(labels: Labels) -> Any:
    """Return the labels as a record batch. Text is dictionary-encoded."""
    return pa.record_batch({name: _array(answer, labels.is_unknown) for name, answer in labels.columns.items()})


def _array(answer: Answer, is_unknown: Bools) -> Any:
    answer = months_as_text(answer)
    if isinstance(answer, CodedColumn):
        is_vocabulary = answer.names and isinstance(answer.names[0], Word)
        codes = pa.array(answer.codes.astype(np.int8 if is_vocabulary else np.int16), mask=answer.codes < 0)
        return pa.DictionaryArray.from_arrays(codes, pa.array(map(str, answer.names), pa.string()))
    if answer.dtype == bool:
        return pa.array(answer, mask=is_unknown if is_unknown.any() else None)
    if answer.dtype == "M8[D]":
        days = answer.view(np.int64)
        return pa.array(days.astype(np.int32), pa.date32(), mask=days == MISSING)
    if answer.dtype == "M8[ns]":  # Spark cannot read nanoseconds.
        return pa.array(answer.astype("M8[us]"), pa.timestamp("us", "UTC"), from_pandas=True)
    return pa.array(answer, pa.int64(), from_pandas=True)


def distinct_values(column: Any) -> tuple[Ints, list[Any]]:
    """Return each row's index into a column's distinct values, and those values, of which the last is None."""
    encoded = column.dictionary_encode()
    values = [*encoded.dictionary.to_pylist(), None]
    return encoded.indices.cast(pa.int64()).fill_null(len(values) - 1).to_numpy(), values
