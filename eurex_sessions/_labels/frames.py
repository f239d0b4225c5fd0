"""Labelling a pandas, polars or Arrow table. Only the columns that are read are converted."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from eurex_sessions._arrays.answer_types import CodedColumn
from eurex_sessions._arrays.columns import decoded_column
from eurex_sessions._arrays.forms import pandas_array
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._errors import InputTypeError
from eurex_sessions._labels.arrow_columns import SAMPLED, columns_of, sample_of
from eurex_sessions._labels.labeller import IS_OPEN, OPEN_DAY, UNKNOWN_PRODUCT, Labeller, Tags
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.values import is_missing
from eurex_sessions._product.resolved_symbol import ResolvedSymbol

_READABLE = {("polars", "DataFrame"), ("pyarrow", "Table"), ("pyarrow", "RecordBatch")}


def label_frame(frame: Any, options: LabelOptions, resolve_symbol: Callable[[Any], ResolvedSymbol]) -> Any:
    library = type(frame).__module__.partition(".")[0]
    if (library, type(frame).__name__) not in _READABLE and not (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        raise InputTypeError(
            f"label takes a pandas or polars DataFrame or an Arrow table, not a {type(frame).__name__}"
        )
    names, columns = _columns(frame, library)
    labeller = Labeller(options, resolve_symbol, is_counting=False)
    chosen = labeller.choose(names, [_sample(column) for column in columns])
    tags = labeller.label({place: _arrow(columns[place]) for place in chosen.places})
    labeller.warn_of_midnights()
    if library not in ("pyarrow", "polars"):
        return frame.assign(**dict(zip(options.added, _for_pandas(tags, options), strict=True)))
    added = dict(zip(options.added, columns_of(tags, len(options.added)), strict=True))
    if library == "pyarrow":
        for name, column in added.items():
            frame = frame.append_column(name, decoded_column(column))
        return frame
    import polars as pl

    return frame.with_columns(pl.Series(name, decoded_column(column)) for name, column in added.items())


def _columns(frame: Any, library: str) -> tuple[list[str], list[Any]]:
    if library in ("pyarrow", "polars"):
        return (frame.column_names, frame.columns) if library == "pyarrow" else (frame.columns, frame.get_columns())
    pairs = [(str(name), column.array) for name, column in frame.items()]
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name not in frame.columns and (name is not None or values.dtype.kind not in "iu"):
            pairs.append((str(name or "index"), values.array))
    return [name for name, _ in pairs], [column for _, column in pairs]


def _arrow(column: Any) -> Any:
    if hasattr(column, "to_timestamp"):  # pandas' periods.
        column = column.to_timestamp()
    try:
        array = column.to_arrow() if hasattr(column, "to_arrow") else column
        array = array if isinstance(array, pa.Array | pa.ChunkedArray) else pa.array(array, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # Objects of several types.
        array = pa.array(
            [None if is_missing(value) else str(getattr(value, "id", value)) for value in column], pa.string()
        )
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def _sample(column: Any) -> list[str]:
    return sample_of(_arrow(column[:SAMPLED]))


def _for_pandas(tags: Tags, options: LabelOptions) -> list[Any]:
    import pandas as pd

    is_open = IS_OPEN.take(tags.states)
    phases = CodedColumn(np.where(tags.states < OPEN_DAY, tags.states, -1), PHASE_LABELS)
    months = [] if options.rolls is None else [tags.months.view("M8[M]")]
    flags = pd.arrays.BooleanArray(is_open, tags.states == UNKNOWN_PRODUCT) if options.unknown == "keep" else is_open
    return [flags, pandas_array(phases), *map(pandas_array, [tags.days.view("M8[D]"), *months])]
