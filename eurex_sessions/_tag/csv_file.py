"""Tagging CSV: each record keeps its bytes and gains cells, in the file's own delimiter, line end and encoding."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import Any, BinaryIO

import numpy as np

from eurex_sessions._arrays.text_columns import contents
from eurex_sessions._engine.units import Bools
from eurex_sessions._errors import InputError
from eurex_sessions._labels.labeller import Labeller, Labels
from eurex_sessions._tag.csv_footer import footer_start
from eurex_sessions._tag.csv_header import Header, find_header
from eurex_sessions._tag.csv_label_writer import CsvLabelWriter
from eurex_sessions._tag.csv_records import Records
from eurex_sessions._text.display import counted, printable
from eurex_sessions._text.encodings import encoding_of

_BLOCK = 1 << 21
_LONGEST_RECORD, _TAIL = 1 << 24, 1 << 14


def tag_csv(
    read: Callable[[int], bytes], target: BinaryIO, labeller: Labeller, done: Callable[[], float]
) -> Iterator[float]:
    first = read(_BLOCK)
    encoding = _Encoding(first)
    blocks = encoding.blocks(first, read)
    data = next(blocks, b"")
    if not data.strip():
        raise InputError("it is empty")
    line_end = re.search(b"\r\n|\n", data) or re.search(b"\r", data)
    ending = line_end[0] if line_end else b"\n"
    newline = ending[-1:]
    lines = data.split(newline, 2000)
    header = find_header([line.decode(encoding.inner, "replace") + "\n" for line in lines[:2000]], labeller.options)
    chosen = labeller.choose(header.names, header.samples)
    title = b"".join(line + newline for line in lines[: header.lines_before])
    pieces = _whole_records(chain([data[len(title) :]], blocks), header, newline)
    label_writer, footer = CsvLabelWriter(header, ending), b""
    # One thread reads and labels a block while another spells and writes the one before.
    with ThreadPoolExecutor(1) as helper:
        write = encoding.writer(target)
        written = helper.submit(write, title)
        for number, (records, line, is_last) in enumerate(pieces):
            has_header = number == 0 and header.has_names
            if is_last and (footer := records.data[footer_start(records, chosen.time, has_header) : records.size]):
                labeller.remarks.append(f"The footer of {counted(footer.count(newline), 'line')} was kept.")
                records = Records(records.data, header.delimiter.encode(), newline, records.size - len(footer))
            labels, skipped = _label(records, line, len(header.names), has_header, labeller)
            written.result()
            written = helper.submit(
                lambda *block: write(label_writer.labelled_bytes(*block)), records, labels, skipped, has_header
            )
            yield done()
        written.result()
        write(footer)


def _whole_records(blocks: Iterable[bytes], header: Header, newline: bytes) -> Iterator[tuple[Records, int, bool]]:
    """Blocks cut at the ends of records, each with its first line's number. The last can hold a whole footer."""
    rest, line = b"", header.lines_before + 1
    for block in chain(blocks, [None]):
        data = rest + (block if block is not None else b"" if rest.endswith(newline) else newline)
        records = Records(data, header.delimiter.encode(), newline, None if block is None else -_TAIL)
        if len(records):
            yield records, line, block is None
        rest, line = data[records.size :], line + records.lines
        if len(rest) > (0 if block is None else _LONGEST_RECORD):
            raise InputError(f"line {line}: the row never ends; is a quotation mark not closed?")


def _label(records: Records, line: int, width: int, has_header: bool, labeller: Labeller) -> tuple[Labels, Bools]:
    """The labels of the data rows, and which records are not data: the header and empty rows."""
    if len(overfull := records.overfull(width)):
        row = int(overfull[0])
        raise InputError(
            f"line {line + records.lines_before(row)} has {records.widths[row]} cells and the header "
            f"{width}: quote cells that hold the delimiter, or set --delimiter or --header-line"
        )
    columns = {place: records.cells(place) for place in labeller.chosen.places}
    untimed = np.flatnonzero(np.diff(contents(columns[labeller.chosen.time])[0]) == 0)
    skipped = np.zeros(len(records), bool)
    skipped[untimed[records.is_blank(untimed, records.starts)]] = True
    skipped[0] |= has_header
    rows = np.flatnonzero(~skipped)
    if len(rows) < len(skipped):
        columns = {place: cells.take(rows) for place, cells in columns.items()}
    return labeller.label(columns, lambda row: f"line {line + records.lines_before(int(rows[row]))}"), skipped


class _Encoding:
    """UTF-16 and UTF-32 are worked on as UTF-8. Other encodings keep ASCII's bytes, so they pass through."""

    def __init__(self, head: bytes) -> None:
        name = encoding_of(head)
        marks = {"utf-8-sig": 3, "utf-16": 2, "utf-32": 4}
        self._mark = head[: marks.get(name, 0)]
        if name in ("utf-16", "utf-32"):
            name += "-le" if head.startswith(codecs.BOM_UTF16_LE) else "-be"
        self._wide = name if name.endswith(("-le", "-be")) else None
        self.inner = "cp1252" if name == "cp1252" else "utf-8"
        if not self._wide and b"\0" in head[:4096]:
            raise InputError("it has NUL bytes, so it is neither text nor plain Parquet")

    def blocks(self, head: bytes, read: Callable[[int], bytes]) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self._wide)() if self._wide else None
        block = head[len(self._mark) :]
        while block:
            following = read(_BLOCK)
            try:
                yield decoder.decode(block, not following).encode() if decoder else block
            except UnicodeDecodeError:
                raise InputError(f"it starts as {self._wide} but is damaged further on") from None
            block = following

    def writer(self, file: BinaryIO) -> Callable[[Any], object]:
        if file.isatty():
            return lambda data: file.writelines(
                printable(line).replace("\\t", "\t").encode() + b"\n"
                for line in re.split("\r\n?|\n", bytes(data).decode(self.inner, "replace"))[:-1]
            )
        file.write(self._mark)
        if wide := self._wide:
            return lambda data: file.write(bytes(data).decode().encode(wide))
        return file.write
