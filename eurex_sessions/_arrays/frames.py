"""Tables as plain columns, which become a DataFrame, or are written out without pandas."""

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from eurex_sessions._arrays.answer_types import Answer, CodedColumn, python_values
from eurex_sessions._arrays.forms import pandas_array

if TYPE_CHECKING:
    import pandas as pd

Table: TypeAlias = dict[str, Answer]
_ROWS_AT_ONCE = 4096


def frame(table: Table) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({name: pandas_array(column) for name, column in table.items()})


def table_rows(table: Table) -> Iterator[dict[str, Any]]:
    return (dict(zip(table, row, strict=True)) for row in zip(*map(python_values, table.values()), strict=True))


class TableRows(Collection[dict[str, Any]]):
    """A table's rows, which are made a few thousand at a time as they are iterated."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def __len__(self) -> int:
        return len(next(iter(self._table.values())))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield from table_rows(picked(self._table, slice(start, start + _ROWS_AT_ONCE)))

    def __contains__(self, row: object) -> bool:
        return any(row == own for own in self)


def joined(tables: Sequence[Table], order: str) -> Table:
    """Concatenate tables with the same columns, and sort the rows by the column `order`. The sort is stable."""
    columns = {name: _concatenated([table[name] for table in tables]) for name in tables[0]}
    return picked(columns, np.argsort(np.asarray(columns[order]), kind="stable"))


def picked(table: Table, places: Any) -> Table:
    return {
        name: CodedColumn(one.codes[places], one.names) if isinstance(one, CodedColumn) else one[places]
        for name, one in table.items()
    }


def _concatenated(parts: list[Any]) -> Answer:
    if not isinstance(parts[0], CodedColumn):
        return np.concatenate(parts)
    offsets = np.cumsum([0, *(len(part.names) for part in parts)])
    places = [np.where(part.codes < 0, -1, part.codes + offset) for part, offset in zip(parts, offsets, strict=False)]
    return CodedColumn(np.concatenate(places), [name for part in parts for name in part.names])


def repeated(value: str, length: int) -> CodedColumn:
    return CodedColumn(np.zeros(length, np.int64), [value])
