"""Labels as the cells that follow each record."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from eurex_sessions._arrays.text_columns import contents
from eurex_sessions._engine.units import Bools, Ints
from eurex_sessions._labels.added_columns import Labels
from eurex_sessions._labels.arrow_columns import distinct_values, in_arrow
from eurex_sessions._tag.csv_header import Header
from eurex_sessions._tag.csv_records import Records
from eurex_sessions._text.display import as_text


class CsvLabelWriter:
    """Rows mostly end alike, so each distinct ending of a block is written out once."""

    def __init__(self, header: Header, line_end: bytes, names: list[str]) -> None:
        self._delimiter, self._width, self._line_end = header.delimiter, len(header.names), line_end.decode()
        self._names = "".join(map(self._cell, names))
        self._no_labels = self._delimiter * len(names) * (self._width > 1)

    def padded(self, text: bytes) -> bytes:
        """Return a title or a footer. A line that is as wide as the table stays so, since readers may insist on it."""
        delimiter, newline = self._delimiter.encode(), self._line_end[-1:].encode()
        lines = []
        for line in text.split(newline)[:-1]:
            cells = line.removesuffix(b"\r")
            is_as_wide = Records(cells + newline, delimiter, newline).widths.tolist() == [self._width]
            lines.append(cells + self._no_labels.encode() * is_as_wide + line[len(cells) :] + newline)
        return b"".join(lines)

    def labelled_bytes(self, records: Records, labels: Labels, skipped: Bools, has_header: bool) -> Any:
        """Return the records' bytes with their labels. Short rows are padded, so that the labels line up."""
        padding = (self._width - records.widths[~skipped]).clip(0)
        columns = [(padding, [self._delimiter * count for count in range(self._width + 1)])]
        columns += map(self._cells, in_arrow(labels).columns)
        places, examples = _distinct_rows(columns)
        cells = [_texts(texts).take(codes[examples]) for codes, texts in columns]
        endings = pc.binary_join_element_wise(*cells, *_texts([self._line_end, ""]))
        others = [cells + self._line_end for cells in ("", self._no_labels, self._names)]
        by_record = len(endings) + (records.widths >= self._width)
        by_record[~skipped] = places
        if has_header:
            by_record[0] = len(endings) + 2
        return contents(records.followed_by(self._width, pa.concat_arrays([endings, _texts(others)]), by_record))[1]

    def _cells(self, column: Any) -> tuple[NDArray[Any], list[str]]:
        """Return each row's place among a column's distinct cells, and those cells."""
        codes, values = distinct_values(column)
        return codes, [self._cell(as_text(value)) for value in values]

    def _cell(self, text: str) -> str:
        needs_quotes = any(mark in text for mark in (self._delimiter, '"', "\n", "\r"))
        return self._delimiter + ('"' + text.replace('"', '""') + '"' if needs_quotes else text)


def _distinct_rows(columns: list[tuple[NDArray[Any], list[str]]]) -> tuple[NDArray[Any], Ints]:
    """Return each row's place among the distinct rows, and a row that has each."""
    numbers, count = np.zeros(len(columns[0][0]), np.int64), 1
    for codes, texts in columns:
        if count * len(texts) >= 2**63:
            numbers, count = np.unique(numbers, return_inverse=True)[1], len(numbers)
        numbers, count = numbers * len(texts) + codes, count * len(texts)
    encoded = pa.array(numbers).dictionary_encode()
    places, examples = encoded.indices.to_numpy(), np.zeros(len(encoded.dictionary), np.int64)
    examples[places] = np.arange(len(places))
    return places, examples


def _texts(texts: list[str]) -> Any:
    return pa.array(texts, pa.large_string())
