"""Labels as the cells that follow each record."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eurex_sessions._boundary.text_columns import contents
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import FIRST_DAY, FIRST_MONTH, LAST_DAY, LAST_MONTH, MISSING, Bools, Ints
from eurex_sessions._labels.labels import IS_OPEN, UNKNOWN_PRODUCT, Tags
from eurex_sessions._tag.csv_header import Header
from eurex_sessions._tag.csv_records import Records
from eurex_sessions._text.display import spelt


class Speller:
    """Takes each cell from a table of all that it can be. A table ends with an empty cell, then with no cell."""

    def __init__(self, header: Header, added: Sequence[str], ending: bytes) -> None:
        self._delimiter, self._width, self._added, self._ending = header.delimiter, len(header.names), added, ending
        states = zip_longest(
            map(spelt, IS_OPEN[:UNKNOWN_PRODUCT].tolist()), PHASE_LABELS, range(len(IS_OPEN)), fillvalue=""
        )
        self._states = self._table(f"{is_open}{self._delimiter}{phase}" for is_open, phase, _ in states)
        self._days = self._table([*np.arange(FIRST_DAY, LAST_DAY + 1).view("M8[D]").astype(str).tolist(), ""])
        self._months = self._table([*np.arange(FIRST_MONTH, LAST_MONTH + 1).view("M8[M]").astype(str).tolist(), ""])

    def _table(self, texts: Iterable[str]) -> Any:
        return pa.array([*(self._delimiter + text for text in texts), ""], pa.large_string())

    def spell(self, records: Records, tags: Tags, skipped: Bools, has_header: bool) -> Any:
        """The records' bytes with their labels. Short rows are padded, so that the labels line up."""
        cells = [_picked(self._states, tags.states, skipped), _dated(self._days, tags.days, FIRST_DAY, skipped)]
        if len(self._added) > 3:
            cells.append(_dated(self._months, tags.months, FIRST_MONTH, skipped))
        if (short := (records.widths < self._width) & ~skipped).any():
            cells.insert(0, pc.binary_repeat(_scalar(self._delimiter), (self._width - records.widths) * short))
        if has_header:
            cells[0] = pa.concat_arrays([self._table([self._delimiter.join(self._added)])[:1], cells[0][1:]])
        ending, nothing = _scalar(self._ending.decode()), _scalar("")
        return contents(pc.binary_join_element_wise(records.texts(self._width), *cells, ending, nothing))[1]


def _dated(table: Any, numbers: Ints, first: int, skipped: Bools) -> Any:
    return _picked(table, np.where(numbers == MISSING, len(table) - 2, numbers - first), skipped)


def _picked(table: Any, places: Any, skipped: Bools) -> Any:
    every = np.full(len(skipped), len(table) - 1)
    every[~skipped] = places
    return table.take(every)


def _scalar(text: str) -> Any:
    return pa.scalar(text, pa.large_string())
