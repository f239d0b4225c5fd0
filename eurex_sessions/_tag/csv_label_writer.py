"""Labels as the cells that follow each record."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eurex_sessions._arrays.text_columns import contents
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import FIRST_DAY, FIRST_MONTH, LAST_DAY, LAST_MONTH, MISSING, Bools, Ints
from eurex_sessions._labels.labeller import IS_OPEN, UNKNOWN_PRODUCT, Tags
from eurex_sessions._tag.csv_header import Header
from eurex_sessions._tag.csv_records import Records
from eurex_sessions._text.display import as_text


class CsvLabelWriter:
    """Takes each cell from a table of all that it can be. A table ends with an empty cell, then with no cell."""

    def __init__(self, header: Header, added: Sequence[str], ending: bytes) -> None:
        self._delimiter, self._width, self._added, self._ending = (
            header.delimiter,
            len(header.names),
            added,
            ending.decode(),
        )
        states = zip_longest(
            map(as_text, IS_OPEN[:UNKNOWN_PRODUCT].tolist()), PHASE_LABELS, range(len(IS_OPEN)), fillvalue=""
        )
        self._states = self._table(f"{is_open}{self._delimiter}{phase}" for is_open, phase, _ in states)
        self._days = self._table([*np.arange(FIRST_DAY, LAST_DAY + 1).view("M8[D]").astype(str).tolist(), ""])
        self._months = self._table([*np.arange(FIRST_MONTH, LAST_MONTH + 1).view("M8[M]").astype(str).tolist(), ""])

    def _table(self, texts: Iterable[str]) -> Any:
        return pa.array([*(self._delimiter + text for text in texts), ""], pa.large_string())

    def labelled_bytes(self, records: Records, tags: Tags, skipped: Bools, has_header: bool) -> Any:
        """The records' bytes with their labels. Short rows are padded, so that the labels line up."""
        columns = [(self._states, tags.states), _dated(self._days, tags.days, FIRST_DAY)]
        if len(self._added) > 3:
            columns.append(_dated(self._months, tags.months, FIRST_MONTH))
        # Rows mostly end alike, so each distinct ending is spelt once. Its number has a digit for each cell.
        numbers = np.maximum(self._width - records.widths, 0) * ~skipped
        for table, places in columns:
            digits = np.full(len(skipped), len(table) - 1)
            digits[~skipped] = places
            numbers = numbers * len(table) + digits
        encoded = pa.array(numbers).dictionary_encode()
        numbers, cells = encoded.dictionary.to_numpy(), [_scalar(self._ending), _scalar("")]
        for table, _ in reversed(columns):
            numbers, digits = np.divmod(numbers, len(table))
            cells.insert(0, table.take(digits))
        endings = pc.binary_join_element_wise(pc.binary_repeat(_scalar(self._delimiter), pa.array(numbers)), *cells)
        places = encoded.indices.to_numpy().copy()
        if has_header:
            places[0] = len(endings)
            endings = pa.concat_arrays([endings, self._table([self._delimiter.join(self._added) + self._ending])])
        return contents(records.followed_by(self._width, endings, places))[1]


def _dated(table: Any, numbers: Ints, first: int) -> tuple[Any, Ints]:
    return table, np.where(numbers == MISSING, len(table) - 2, numbers - first)


def _scalar(text: str) -> Any:
    return pa.scalar(text, pa.large_string())
