"""Reading small tables of trades or positions, from any kind of container."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from eurex_sessions._errors import InputError, InputTypeError
from eurex_sessions._text.column_names import column_key


def read_columns(table: Any, what: str, names: tuple[str, ...]) -> list[Any]:
    """Return the columns `names`, matched in any letter case, of a DataFrame, Arrow table, dict of columns or rows."""
    needs = f"the {what} need the columns {', '.join(names)}"
    headers = getattr(table, "column_names", None) or getattr(table, "columns", None)
    if headers is None and not isinstance(table, Mapping):
        if not isinstance(table, Iterable) or isinstance(table, str | bytes):
            raise InputTypeError(f"{needs}: give a DataFrame, a dict of columns, or a list of rows")
        rows = [read_columns(row, what, names) if isinstance(row, Mapping) else row for row in table]
        for position, row in enumerate(rows):
            if not isinstance(row, list | tuple) or len(row) != len(names):
                raise InputError(f"{needs}, and the row at position {position} does not have them")
        return [[row[place] for row in rows] for place in range(len(names))]
    by_key = {column_key(str(header)): header for header in (table if headers is None else headers)}
    if missing := [name for name in names if name not in by_key]:
        raise InputError(f"{needs}; {missing[0]} is missing")
    return [table[by_key[name]] for name in names]


def cells(columns: list[Any], what: str) -> list[list[Any]]:
    """Convert columns to lists of Python values, and check that they have the same length."""
    if any(isinstance(column, str) or not isinstance(column, Iterable) for column in columns):
        raise InputTypeError(f"each column of the {what} must be a list or an array")
    lists = list(map(_values, columns))
    if len(set(map(len, lists))) > 1:
        raise InputError(f"the columns of the {what} differ in length")
    return lists


def _values(column: Any) -> list[Any]:
    if str(getattr(column, "dtype", getattr(column, "type", ""))).lower() in ("float32", "float"):
        return list(np.asarray(column, np.float32))  # As Python's floats, 1.2803 would become 1.28030002...
    return list(column.to_pylist() if hasattr(column, "to_pylist") else column)
