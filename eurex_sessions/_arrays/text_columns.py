"""Parsing columns of times in text.

Texts that differ only in their digits share a layout. A pattern is matched once for each layout, and numpy then reads
the digits of all its rows.
"""

import string
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from eurex_sessions._arrays.columns import decoded_column
from eurex_sessions._engine.grouping import groups
from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.units import Ints
from eurex_sessions._errors import TimeZoneError
from eurex_sessions._parse.failures import ParseFailure
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_text import TimeReader


def read_texts(reader: TimeReader, read: Callable[[Layout], IntOrArray], texts: Any) -> Ints:
    """Parse one block of texts, as `as_texts` returns them. `read` is the reader's `read` or `read_days`."""
    layouts, numbers = [_Rows(letters, rows) for rows, letters in _layouts(texts)], np.empty(len(texts), np.int64)
    try:
        for layout in layouts:
            reader.learn_from(layout)
        for layout in layouts:
            numbers[layout.rows if len(layouts) > 1 else slice(None)] = read(layout)
    except ParseFailure as failure:
        read_texts(reader, read, texts[: failure.row])  # If an earlier row fails a later check, report that row.
        raise
    reader.end_block()
    return numbers


class _Rows(Layout):
    """Texts of one layout, as a table of bytes with a row for each."""

    def __init__(self, letters: NDArray[np.uint8], rows: Ints) -> None:
        super().__init__(letters[0].tobytes().decode("latin-1"))
        self._letters, self.rows = letters, rows

    def text(self, name: str) -> str:
        found = super().text(name)
        if name == "zone" and any(map(str.isdigit, found)):
            differs = self.converted(lambda label: label != found, name)
            self.refuse(
                differs != 0,
                ParseFailure(TimeZoneError, "has a zone that differs from an earlier row's in its digits: use offsets"),
            )
        return found

    def number(self, name: str, most_digits: int = 19) -> Ints:
        columns = range(*self._spans.get(name, (0, 0)))[:most_digits]
        numbers: NDArray[np.signedinteger[Any]] = np.zeros(
            len(self._letters), np.int32 if len(columns) < 10 else np.int64
        )
        for column in columns:
            numbers *= 10
            numbers += self._letters[:, column] & 15
        return numbers.astype(np.int64, copy=False)

    def converted(self, convert: Callable[[str], int], *names: str) -> IntOrArray:
        """Join the named groups of each row and return `convert` of that text, called once per distinct text."""
        letters = np.hstack([self._letters[:, slice(*self._spans.get(name, (0, 0)))] for name in names])
        encoded = pa.FixedSizeBinaryArray.from_buffers(
            pa.binary(letters.shape[1]), len(letters), [None, pa.py_buffer(letters)]
        ).dictionary_encode()
        found = [convert(text.decode(errors="replace")) for text in encoded.dictionary.to_pylist()]
        return np.array(found, np.int64).take(encoded.indices)


def _layouts(texts: Any) -> Iterator[tuple[Ints, NDArray[np.uint8]]]:
    """Group the texts by layout. Yield each group's row numbers and bytes, in order of first appearance."""
    if not len(texts):
        return
    offsets, data = contents(texts)
    digits, width = data - np.uint8(ord("0")), int(offsets[1])
    digits *= digits < 10
    zeroed = np.subtract(data, digits, out=digits)
    if (np.diff(offsets) == width).all() and np.array_equal(zeroed[width:], zeroed[: len(zeroed) - width]):
        yield np.arange(len(texts)), data.reshape(len(texts), width)
        return
    shapes = pa.Array.from_buffers(pa.large_binary(), len(texts), [None, pa.py_buffer(offsets), pa.py_buffer(zeroed)])
    encoded = shapes.dictionary_encode()
    for _, rows in groups(encoded.indices.to_numpy().astype(np.min_scalar_type(len(encoded.dictionary)))):
        offsets, data = contents(texts.take(rows))
        yield rows, data.reshape(len(rows), int(offsets[1]))


def contents(texts: Any) -> tuple[Ints, NDArray[np.uint8]]:
    """Return the offsets, starting at zero, and the bytes of an Arrow array of large strings."""
    _, offsets, data = texts.buffers()
    ends = np.frombuffer(offsets, np.int64, len(texts) + 1, texts.offset * 8)
    return ends - ends[0], np.frombuffer(data or b"", np.uint8)[ends[0] : ends[-1]]


def as_texts(column: Any) -> Any:
    """Convert any Arrow array to what `read_texts` takes: trimmed large strings, with "" for null."""
    return trimmed(decoded_column(column).cast(pa.large_string()).fill_null(""), string.whitespace)


def trimmed(texts: Any, padding: str) -> Any:
    """Strip the characters in `padding` from both ends of each text.

    It first checks whether any text needs it, which costs much less than the copy that trimming makes.
    """
    if isinstance(texts, pa.Array):
        offsets, data = contents(texts)
        if len(data):
            ends = data.take(offsets[:-1], mode="clip").tobytes() + data.take(offsets[1:] - 1).tobytes()
            if not any(letter in ends for letter in padding.encode()):
                return texts
    return pc.ascii_trim(texts, padding)
