"""Tagging CSV: each record keeps its bytes and gains cells, in the file's own delimiter, line end and encoding."""

import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from eurex_sessions._arrays.text_columns import contents
from eurex_sessions._engine.units import Bools
from eurex_sessions._errors import InputError
from eurex_sessions._labels.added_columns import Labels
from eurex_sessions._labels.labeller import Labeller
from eurex_sessions._labels.row_reader import Cells, RowReader
from eurex_sessions._tag.csv_footer import footer_start
from eurex_sessions._tag.csv_header import find_header
from eurex_sessions._tag.csv_label_writer import CsvLabelWriter
from eurex_sessions._tag.csv_records import Records
from eurex_sessions._tag.csv_source import CsvSource
from eurex_sessions._text.display import counted

_LONGEST_RECORD, _TAIL = 1 << 24, 1 << 14


class Block(NamedTuple):
    """Some whole records. `skipped` are those that are not data: the header, and empty rows.

    `columns` has the chosen columns' cells in the other records, and `place` gives the line of one of those.
    """

    records: Records
    skipped: Bools
    has_header: bool
    footer: bytes
    columns: dict[int, Any]
    place: Callable[[int], str]


class CsvTable:
    """A CSV file whose header is found and whose columns are chosen, ready to be read a block at a time."""

    def __init__(self, source: CsvSource, reader: RowReader) -> None:
        self._source, self._reader, blocks = source, reader, source.blocks()
        first = next(blocks, b"")
        if not first.strip():
            raise InputError("it is empty")
        line_end = re.search(b"\r\n|\n", first) or re.search(b"\r", first)
        self.line_end = line_end[0] if line_end else b"\n"
        newline = self.line_end[-1:]
        lines = first.split(newline, 2000)[:2000]
        self.header = find_header([line.decode(source.encoding, "replace") + "\n" for line in lines], reader.options)
        reader.choose(self.header.names, self.header.samples)
        self.title = b"".join(line + newline for line in lines[: self.header.lines_before])
        self._blocks = chain([first], blocks)
        if reader.needs_survey and source.can_rewind:
            reader.survey(records.cells(reader.chosen.time) for records, _, _ in self._whole_records())
            self._blocks = chain(source.blocks())

    def records_of(self, data: bytes, end: int | None = None) -> Records:
        return Records(data, self.header.delimiter.encode(), self.line_end[-1:], end)

    def blocks(self) -> Iterator[Block]:
        time = self._reader.chosen.time
        for number, (records, line, is_last) in enumerate(self._whole_records()):
            header_rows, footer = self.header.rows * (number == 0), b""
            if is_last and (footer := records.data[footer_start(records, time, header_rows) : records.size]):
                lines = counted(footer.count(self.line_end[-1:]), "line")
                self._reader.remarks.append(f"The footer of {lines} was kept.")
                records = self.records_of(records.data, records.size - len(footer))
            yield self._block(records, line, header_rows, footer)

    def _whole_records(self) -> Iterator[tuple[Records, int, bool]]:
        """Yield blocks cut at the ends of records, each with its first line's number and whether it is the last.

        The last is long enough to hold a whole footer.
        """
        rest, line, newline = b"", self.header.lines_before + 1, self.line_end[-1:]
        for block in chain([next(self._blocks)[len(self.title) :]], self._blocks, [None]):
            data = rest + (block if block is not None else b"" if rest.endswith(newline) else newline)
            records = self.records_of(data, None if block is None else -_TAIL)
            if len(records):
                yield records, line, block is None
            rest, line = data[records.size :], line + records.lines
            if len(rest) > (0 if block is None else _LONGEST_RECORD):
                raise InputError(f"line {line}: the row never ends; is a quotation mark not closed?")

    def _block(self, records: Records, line: int, header_rows: int, footer: bytes) -> Block:
        chosen, width = self._reader.chosen, len(self.header.names)
        if len(overfull := records.overfull(width)):
            row = int(overfull[0])
            raise InputError(
                f"line {line + records.lines_before(row)} has {records.widths[row]} cells and the header "
                f"{width}: quote cells that hold the delimiter, or set --delimiter or --header-line"
            )
        columns = {place: records.cells(place) for place in chosen.places}
        untimed = np.flatnonzero(np.diff(contents(columns[chosen.time])[0]) == 0)
        skipped = np.zeros(len(records), bool)
        skipped[untimed[records.is_blank(untimed, records.starts)]] = True
        skipped[:header_rows] = True
        rows = np.flatnonzero(~skipped)
        if len(rows) < len(skipped):
            columns = {place: cells.take(rows) for place, cells in columns.items()}
        return Block(
            records,
            skipped,
            header_rows > 0,
            footer,
            columns,
            lambda row: f"line {line + records.lines_before(rows[row])}",
        )


def tag_csv(source: CsvSource, target: BinaryIO, labeller: Labeller) -> Iterator[float]:
    table = CsvTable(source, labeller)
    writer, footer = CsvLabelWriter(table.header, table.line_end, list(labeller.added)), b""
    write = source.writer(target)

    def write_block(block: Block, labels: Labels) -> object:
        return write(writer.labelled_bytes(block.records, labels, block.skipped, block.has_header))

    # One thread reads and labels a block while another formats and writes the one before.
    with ThreadPoolExecutor(1) as helper:
        written = helper.submit(write, writer.padded(table.title))
        for block in table.blocks():
            labels, footer = labeller.label(block.columns, block.place), block.footer
            written.result()
            written = helper.submit(write_block, block, labels)
            yield source.share_read
        written.result()
        write(writer.padded(footer))


def csv_blocks(source: CsvSource, reader: RowReader) -> Iterator[Cells]:
    for block in CsvTable(source, reader).blocks():
        yield Cells(block.columns, block.place, source.share_read)
