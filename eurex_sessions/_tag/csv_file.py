"""Tagging CSV: each record keeps its bytes and gains cells, in the file's own delimiter, line end and encoding."""

import codecs
import os
import re
from collections.abc import Callable, Iterator
from io import BufferedReader
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import FIRST_DAY, FIRST_MONTH, LAST_DAY, LAST_MONTH, MISSING, Bools, Ints
from eurex_sessions._errors import InputError
from eurex_sessions._export.files import whole_file
from eurex_sessions._tag.choosing import Chosen, Request, choose
from eurex_sessions._tag.csv_header import Header, find_header
from eurex_sessions._tag.csv_records import Records
from eurex_sessions._tag.labels import IS_OPEN, Labeller, Tags
from eurex_sessions._tag.times import contents
from eurex_sessions._text import encoding_of, printable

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
    chosen = choose(request, header.names, header.samples, labeller.names)
    title = b"".join(line + newline for line in lines[: header.lines_before])
    tagger = _Tagger(header, chosen, request, labeller, ending)
    with whole_file(output) as file:
        write = encoding.writer(file)
        write(title)
        data = data[len(title) :]
        for block in blocks:
            data = tagger.feed(data, write) + block
            yield source.tell() / size if size else 0
        if tagger.feed(data + newline if data and not data.endswith(newline) else data, write):
            raise tagger.unclosed()
    yield 1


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
            raise InputError("it is neither text nor Parquet")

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


class _Tagger:
    def __init__(self, header: Header, chosen: Chosen, request: Request, labeller: Labeller, ending: bytes) -> None:
        self._chosen, self._times, self._labeller = chosen, request.times, labeller
        self._delimiter, self._ending, self._width = header.delimiter, ending, len(header.names)
        self._line, self._header_done = header.lines_before + 1, False
        # Each added cell is taken from a table of all that it can be. The last item is for rows left as they are.
        phases = [
            f"{str(is_open).lower()}{self._delimiter}{phase}"
            for is_open, phase in zip(IS_OPEN, [*PHASE_LABELS, ""], strict=True)
        ]
        self._phases = self._table(phases)
        self._days = self._table([*np.arange(FIRST_DAY, LAST_DAY + 1).view("M8[D]").astype(str).tolist(), ""])
        self._months = self._table([*np.arange(FIRST_MONTH, LAST_MONTH + 1).view("M8[M]").astype(str).tolist(), ""])

    def _table(self, texts: list[str]) -> Any:
        return pa.array([*(self._delimiter + text for text in texts), ""], pa.large_string())

    def feed(self, data: bytes, write: Callable[[Any], object]) -> bytes:
        """Writes the whole records in `data`, and returns the bytes left over."""
        newline = self._ending[-1:]
        records = Records(data, self._delimiter.encode(), newline)
        if len(records):
            write(self._tagged(records, lambda row: f"line {self._line + data.count(newline, 0, records.starts[row])}"))
            self._line += data.count(newline, 0, records.size)
        if len(data) - records.size > _LONGEST_RECORD:
            raise self.unclosed()
        return data[records.size :]

    def unclosed(self) -> InputError:
        return InputError(f"line {self._line}: the row never ends; is a quotation mark not closed?")

    def _tagged(self, records: Records, place: Callable[[int], str]) -> Any:
        chosen, ends = self._chosen, records.text_ends(self._width)
        wide = np.flatnonzero(records.widths > self._width)
        if len(overfull := wide[~records.is_blank(wide, ends)]):
            row = int(overfull[0])
            raise InputError(
                f"{place(row)} has {records.widths[row]} cells and the header {self._width}: "
                "quote cells that hold the delimiter, or set --delimiter or --header-line"
            )
        times = records.cells(chosen.time)
        untimed = np.flatnonzero(np.diff(contents(times)[0]) == 0)
        skipped = np.zeros(len(records), bool)
        skipped[untimed[records.is_blank(untimed, records.starts)]] = True
        skipped[0] |= not self._header_done
        tags = self._label(records, times, skipped, place)
        cells = [
            self._picked(self._phases, tags.phases, skipped),
            self._picked(
                self._days, np.where(tags.days == MISSING, len(self._days) - 2, tags.days - FIRST_DAY), skipped
            ),
        ]
        if len(chosen.added) > 3:
            cells.append(
                self._picked(
                    self._months,
                    np.where(tags.months == MISSING, len(self._months) - 2, tags.months - FIRST_MONTH),
                    skipped,
                )
            )
        if (short := (records.widths < self._width) & ~skipped).any():
            cells.insert(0, pc.binary_repeat(_scalar(self._delimiter), (self._width - records.widths) * short))
        if not self._header_done:
            names = self._delimiter.join(["", *chosen.added])
            cells[0] = pa.concat_arrays([pa.array([names], pa.large_string()), cells[0][1:]])
            self._header_done = True
        return contents(
            pc.binary_join_element_wise(records.texts(ends), *cells, _scalar(self._ending.decode()), _scalar(""))
        )[1]

    def _label(self, records: Records, times: Any, skipped: Bools, place: Callable[[int], str]) -> Tags:
        chosen, rows = self._chosen, np.flatnonzero(~skipped)

        def kept(cells: Any) -> Any:
            return cells.take(rows) if len(rows) < len(skipped) else cells

        def place_kept(row: int) -> str:
            return place(int(rows[row]))

        dates = None if chosen.date is None else kept(records.cells(chosen.date))
        products = None if chosen.product is None else kept(records.cells(chosen.product))
        return self._labeller.label(self._times.read(kept(times), place_kept, dates), products, place_kept)

    @staticmethod
    def _picked(table: Any, places: Any, skipped: Bools) -> Any:
        every: Ints = np.full(len(skipped), len(table) - 1)
        every[~skipped] = places
        return table.take(every)


def _scalar(text: str) -> Any:
    return pa.scalar(text, pa.large_string())
