"""Samples from Arrow columns, and labels as Arrow columns."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eurex_sessions._arrays.answer_types import CodedColumn
from eurex_sessions._arrays.columns import decoded_column
from eurex_sessions._arrays.text_columns import as_texts
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import EPOCH, MISSING
from eurex_sessions._labels.labeller import IS_OPEN, OPEN_DAY, UNKNOWN_PRODUCT, Tags

SAMPLED = 300
TYPES = (pa.bool_(), pa.dictionary(pa.int8(), pa.string()), pa.date32(), pa.dictionary(pa.int16(), pa.string()))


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
        return list(
            as_texts(column.cast(pa.int64(), safe=False) if pa.types.is_floating(column.type) else column).to_pylist()
        )
    except (pa.ArrowException, UnicodeError):
        return []


def columns_of(tags: Tags, count: int) -> list[Any]:
    columns = [
        pa.array(IS_OPEN.take(tags.states), mask=tags.states == UNKNOWN_PRODUCT),
        pa.DictionaryArray.from_arrays(
            pa.array(tags.states, mask=tags.states >= OPEN_DAY), list(map(str, PHASE_LABELS))
        ),
        pa.array(tags.days.astype(np.int32), pa.date32(), mask=tags.days == MISSING),
    ]
    if count > len(columns):
        months = CodedColumn.of_months(tags.months)
        codes = pa.array(months.codes.astype(np.int16), mask=months.codes < 0)
        columns.append(pa.DictionaryArray.from_arrays(codes, pa.array(months.names, pa.string())))
    return columns
