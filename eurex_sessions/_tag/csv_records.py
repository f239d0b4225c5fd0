"""Where the records and cells of a block of CSV lie. The bytes are never rewritten."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from eurex_sessions._arrays.text_columns import trimmed
from eurex_sessions._engine.units import Bools, Ints

_QUOTE, _RETURN, _SPACE = b'"\r '


class Records:
    """The whole records in some bytes, up to `end`. `size` says how many bytes they take."""

    def __init__(self, data: bytes, delimiter: bytes, newline: bytes, end: int | None = None) -> None:
        self.data, self._bytes = data, np.frombuffer(data, np.uint8)[:end]
        self.padding = ' \t\r\n"' + delimiter.decode()
        marks = np.flatnonzero((self._bytes == delimiter[0]) | (self._bytes == newline[0]))
        if is_quoted := b'"' in data:
            marks = marks[_quotes(self._bytes, delimiter[0], newline[0]).searchsorted(marks) & 1 == 0]
        lasts = np.flatnonzero(self._bytes.take(marks) == newline[0])
        self._cell_starts = np.append(0, marks + 1)
        self._firsts = np.append(0, lasts + 1)[:-1]  # Each record's first cell.
        self.widths: Ints = lasts + 1 - self._firsts
        self.starts: Ints = self._cell_starts[self._firsts]
        self._ends = marks[lasts]
        self.size = int(self._ends[-1]) + 1 if len(lasts) else 0
        self._newline = newline
        self.lines = data.count(newline, 0, self.size) if is_quoted else len(lasts)

    def __len__(self) -> int:
        return len(self.starts)

    def cells(self, column: int) -> Any:
        """One column without its quotes and padding; empty where a record is too short for it."""
        places = self._firsts + np.minimum(self.widths - 1, column)
        ends = self._cell_starts[places + 1] - 1
        starts = np.where(self.widths > column, self._cell_starts[places], ends)
        pieces = self._slices(np.column_stack([starts, ends]).ravel())
        return trimmed(pc.take(pieces, np.arange(0, len(pieces), 2), boundscheck=False), self.padding)

    def lines_before(self, row: int) -> int:
        return self.data.count(self._newline, 0, self.starts[row])

    def overfull(self, width: int) -> Ints:
        """The records with something in a cell past `width`."""
        wide = np.flatnonzero(self.widths > width)
        return wide[~self.is_blank(wide, self._text_ends(width))] if len(wide) else wide

    def _text_ends(self, width: int) -> Ints:
        """Where each record's first `width` cells end, before any line end."""
        ends: Ints = self._cell_starts[self._firsts + np.minimum(self.widths, width)] - 1
        ends[(self._bytes[ends - 1] == _RETURN) & (ends > self.starts)] -= 1
        return ends

    def followed_by(self, width: int, endings: Any, places: NDArray[Any]) -> Any:
        """Each record's first `width` cells, then the ending at its place."""
        pieces = self._slices(np.column_stack([self.starts, self._text_ends(width)]).ravel())
        order = np.column_stack([np.arange(0, len(pieces), 2), places + len(pieces)]).ravel()
        return pc.take(pa.concat_arrays([pieces, endings]), order, boundscheck=False)

    def is_blank(self, rows: Ints, starts: Ints) -> Bools:
        """Whether these records hold nothing but padding, from the given places on."""
        if not len(rows):
            return np.zeros(0, bool)
        pieces = self._slices(np.column_stack([starts[rows], self._ends[rows]]).ravel())
        return np.asarray(pc.binary_length(pc.ascii_trim(pieces, self.padding)))[::2] == 0  # type: ignore[no-any-return]

    def _slices(self, offsets: Ints) -> Any:
        """Typed as text for Arrow's sake only: nothing that is used on it minds the encoding."""
        return pa.Array.from_buffers(
            pa.large_string(), len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(self.data)]
        )


def _quotes(data: NDArray[np.uint8], delimiter: int, newline: int) -> Ints:
    """The quotation marks that open or close a cell. One in the middle of a bare cell is just a character."""
    quotes = np.flatnonzero(data == _QUOTE)
    before, earlier = data[quotes - 1], data[np.maximum(quotes - 2, 0)]
    starts_cell = (
        (quotes == 0) | (before == delimiter) | (before == newline) | ((before == _SPACE) & (earlier == delimiter))
    )
    if (starts_cell | (before == _QUOTE))[::2].all():
        return quotes
    kept: list[int] = []
    for position, may_open in zip(quotes.tolist(), starts_cell.tolist(), strict=True):
        if len(kept) % 2 or may_open or kept[-1:] == [position - 1]:
            kept.append(position)
    return np.array(kept, np.int64)
