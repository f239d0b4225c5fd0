"""Tagging CSV: each record keeps its bytes and gains cells, in the file's own delimiter, line end and encoding."""

import codecs
import os
import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from io import BufferedReader
from itertools import chain
from typing import Any, BinaryIO

import numpy as np

from eurex_sessions._boundary.text_columns import contents
from eurex_sessions._boundary.whole_files import whole_file
from eurex_sessions._engine.units import Bools
from eurex_sessions._errors import InputError
from eurex_sessions._labels.choosing import Chosen, Request, choose
from eurex_sessions._labels.labels import Labeller, Tags
from eurex_sessions._tag.csv_cells import Speller
from eurex_sessions._tag.csv_header import Header, find_header
from eurex_sessions._tag.csv_records import Records
from eurex_sessions._text.display import printable
from eurex_sessions._text.encodings import encoding_of

_BLOCK = 1 << 21
_LONGEST_RECORD = 1 << 24


def tag_csv(source: BufferedReader, output: str | None, request: Request, labeller: Labeller) -> Iterator[float]:
    size, first = os.fstat(source.fileno()).st_size, source.read(_BLOCK)
    encoding = _Encoding(first)
    blocks = encoding.blocks(first, source)
    data = next(blocks, b"")
    if not data.strip():
        raise InputError("it is empty")
    line_end = re.search(b"\r\n|\n", data) or re.search(b"\r", data)
    ending = line_end[0] if line_end else b"\n"
    newline = ending[-1:]
    lines = data.split(newline, 2000)
    header = find_header([line.decode(encoding.inner, "replace") + "\n" for line in lines[:2000]], request)
    chosen = choose(request, header.names, header.samples, labeller)
    title = b"".join(line + newline for line in lines[: header.lines_before])
    pieces = _whole_records(chain([data[len(title) :]], blocks), header, newline)
    reader, speller = _Reader(len(header.names), chosen, request, labeller), Speller(header, chosen.added, ending)
    # One thread reads and labels a block while another spells and writes the one before.
    with whole_file(output) as file, ThreadPoolExecutor(1) as helper:
        write = encoding.writer(file)
        written = helper.submit(write, title)
        for number, (records, line) in enumerate(pieces):
            tags, skipped = reader.label(records, line, has_header=number == 0)
            written.result()
            written = helper.submit(lambda *block: write(speller.spell(*block)), records, tags, skipped, number == 0)
            yield source.tell() / size if size else 0
        written.result()


def _whole_records(blocks: Iterable[bytes], header: Header, newline: bytes) -> Iterator[tuple[Records, int]]:
    """Blocks cut at the ends of records, each with the number of its first line."""
    rest, line = b"", header.lines_before + 1
    for block in chain(blocks, [None]):
        data = rest + (block if block is not None else newline if rest else b"")  # The last line may lack its end.
        records = Records(data, header.delimiter.encode(), newline)
        if len(records):
            yield records, line
        rest, line = data[records.size :], line + records.lines
        if len(rest) > (0 if block is None else _LONGEST_RECORD):
            raise InputError(f"line {line}: the row never ends; is a quotation mark not closed?")


class _Reader:
    def __init__(self, width: int, chosen: Chosen, request: Request, labeller: Labeller) -> None:
        self._width, self._chosen, self._times, self._labeller = width, chosen, request.times, labeller

    def label(self, records: Records, line: int, has_header: bool) -> tuple[Tags, Bools]:
        """The labels of the data rows, and which records are not data: the header and empty rows."""
        chosen = self._chosen
        if len(overfull := records.overfull(self._width)):
            row = int(overfull[0])
            raise InputError(
                f"line {line + records.lines_before(row)} has {records.widths[row]} cells and the header "
                f"{self._width}: quote cells that hold the delimiter, or set --delimiter or --header-line"
            )
        times = records.cells(chosen.time)
        untimed = np.flatnonzero(np.diff(contents(times)[0]) == 0)
        skipped = np.zeros(len(records), bool)
        skipped[untimed[records.is_blank(untimed, records.starts)]] = True
        skipped[0] |= has_header
        rows = np.flatnonzero(~skipped)

        def kept(cells: Any) -> Any:
            return cells.take(rows) if len(rows) < len(skipped) else cells

        def place(row: int) -> str:
            return f"line {line + records.lines_before(int(rows[row]))}"

        dates = None if chosen.date is None else kept(records.cells(chosen.date))
        products = None if chosen.product is None else kept(records.cells(chosen.product))
        return self._labeller.label(self._times.read(kept(times), place, dates), products, place), skipped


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
            raise InputError("it has NUL bytes, so it is neither text nor Parquet")

    def blocks(self, head: bytes, source: BinaryIO) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self._wide)() if self._wide else None
        block = head[len(self._mark) :]
        while block:
            following = source.read(_BLOCK)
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
