"""Labelling a pandas, polars or Arrow table. Only the columns that are read are converted."""

from collections.abc import Callable
from threading import Lock
from typing import Any

import numpy as np
import pyarrow as pa

from eurex_sessions._arrays.columns import decoded_column
from eurex_sessions._arrays.expressions import like_times
from eurex_sessions._arrays.forms import pandas_array
from eurex_sessions._errors import InputTypeError
from eurex_sessions._labels.added_columns import Labels
from eurex_sessions._labels.arrow_columns import in_arrow, sample_of
from eurex_sessions._labels.column_kinds import SAMPLED
from eurex_sessions._labels.labeller import Labeller
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.values import is_missing
from eurex_sessions._product.resolved_symbol import ResolvedSymbol

_READABLE = {("polars", "DataFrame"), ("polars", "LazyFrame"), ("pyarrow", "Table"), ("pyarrow", "RecordBatch")}


def label_frame(frame: Any, options: LabelOptions, resolve_symbol: Callable[[Any], ResolvedSymbol]) -> Any:
    library = type(frame).__module__.partition(".")[0]
    if (library, type(frame).__name__) not in _READABLE and not (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        raise InputTypeError(
            f"label takes a pandas or polars DataFrame, a LazyFrame or an Arrow table, not a {type(frame).__name__}"
        )
    is_lazy = type(frame).__name__ == "LazyFrame"
    names, columns = _columns(frame.head(SAMPLED).collect() if is_lazy else frame, library)
    labeller = Labeller(options, resolve_symbol, is_counting=False)
    chosen = labeller.choose(names, [_sample(column) for column in columns])
    if is_lazy and labeller.needs_survey:
        labeller.survey([_arrow(frame.select(names[chosen.time]).unique().collect().to_series())])
    labels = labeller.label({place: _arrow(columns[place]) for place in chosen.places})
    labeller.warn_of_midnights()
    if library not in ("pyarrow", "polars"):
        return frame.assign(**_for_pandas(labels, options))
    if library == "pyarrow":
        for name, column in zip(labels.columns, in_arrow(labels).columns, strict=True):
            frame = frame.append_column(name, decoded_column(column))
        return frame
    added = _for_polars(labels, columns[chosen.time].dtype, options)
    return _lazily(frame, names, labeller, added.schema) if is_lazy else frame.with_columns(added)


def _for_polars(labels: Labels, times: Any, options: LabelOptions) -> Any:
    import polars as pl

    columns = zip(labels.columns, in_arrow(labels).columns, strict=True)
    return pl.DataFrame([like_times(pl.Series(name, decoded_column(one)), times, options.tz) for name, one in columns])


def _lazily(frame: Any, names: list[str], labeller: Labeller, schema: Any) -> Any:
    """Return a LazyFrame that labels each batch as it is computed. The labeller has seen the first rows."""
    import polars as pl

    chosen, one_at_a_time = labeller.chosen, Lock()

    def labelled(batch: Any) -> Any:
        rows = batch.struct.unnest()
        with one_at_a_time:
            labels = labeller.label({place: _arrow(rows[names[place]]) for place in chosen.places})
        return _for_polars(labels, rows.schema[names[chosen.time]], labeller.options).to_struct()

    read = pl.struct(list({place: pl.nth(place) for place in chosen.places}.values()))
    labels = read.map_batches(labelled, return_dtype=pl.Struct(schema), is_elementwise=True)
    return frame.with_columns(labels.alias(name := next(iter(schema)))).unnest(name)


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


def _for_pandas(labels: Labels, options: LabelOptions) -> dict[str, Any]:
    import pandas as pd

    arrays = {name: pandas_array(answer) for name, answer in labels.columns.items()}
    arrays |= {name: pd.array(array, "Int64") for name, array in arrays.items() if array.dtype in (float, np.int64)}
    if options.unknown == "keep":  # numpy's bools cannot be missing.
        flags = (name for name, array in arrays.items() if array.dtype == bool)
        arrays |= {name: pd.arrays.BooleanArray(arrays[name], labels.is_unknown.copy()) for name in flags}
    return arrays
