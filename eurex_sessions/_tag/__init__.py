"""Reading files of market data a block at a time, and adding labels to them."""

import os
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import BufferedReader
from pathlib import Path
from typing import BinaryIO, cast

from eurex_sessions._errors import InputError, amended, quoted
from eurex_sessions._labels.labeller import Labeller
from eurex_sessions._labels.row_reader import Cells, RowReader
from eurex_sessions._tag.compression import ENDINGS, ZIP, compression_of, packing
from eurex_sessions._tag.csv_file import csv_blocks, tag_csv
from eurex_sessions._tag.csv_source import CsvSource
from eurex_sessions._tag.table_folders import refuse_managed_file, remove_stale_checksum
from eurex_sessions._text.whole_files import whole_file

_OLD_WORKBOOK, _PARQUET = b"\xd0\xcf\x11\xe0", (".parquet", ".pq")


def tag_file(path: str, output: str | None, labeller: Labeller) -> Iterator[float]:
    """Label a file while the result is iterated, and yield the share that is done."""
    output = None if output == "-" else output
    if output:
        refuse_managed_file(output)
    # The input is closed before the output takes its name, which may be the input's.
    with whole_file(output) as target, _opened(path) as source:
        try:
            yield from _tag(source, target, Path(output).expanduser() if output else None, labeller)
        except InputError as error:
            raise amended(error, before=f"{Path(path).name}: ") from None
    if output:
        remove_stale_checksum(output)


def read_file(path: str, reader: RowReader, take: Callable[[Cells], None]) -> Iterator[float]:
    """Give each block of a file to `take` while the result is iterated, and yield the share that is done."""
    with _opened(path) as source:
        try:
            for cells in _blocks(source, reader):
                take(cells)
                yield cells.share_read
        except InputError as error:
            raise amended(error, before=f"{Path(path).name}: ") from None


def _blocks(source: BufferedReader, reader: RowReader) -> Iterator[Cells]:
    start = _first_bytes(source)
    if start.startswith(b"PAR1"):
        from eurex_sessions._tag.parquet_file import parquet_blocks

        return parquet_blocks(source, reader)
    if _is_workbook(source, start):
        from eurex_sessions._tag.workbook_file import sheet_as_csv

        return csv_blocks(sheet_as_csv(source, reader)[2], reader)
    return csv_blocks(CsvSource(source, compression_of(start)), reader)


def _first_bytes(source: BufferedReader) -> bytes:
    start = source.peek(8)
    if start.startswith((b"PAR1", ZIP)) and not source.seekable():
        raise InputError("Parquet, zip files and workbooks cannot come through a pipe: name the file")
    return start


def _opened(path: str) -> BufferedReader:
    if path != "-" and Path(path).expanduser().is_dir():
        raise InputError(f"{quoted(path)} is a folder: tag each file in it, or read it as one table and use es.label")
    try:
        return cast(BufferedReader, sys.stdin.buffer) if path == "-" else Path(path).expanduser().open("rb")
    except OSError as error:
        raise InputError(f"cannot read {quoted(path)}: {error.strerror}") from None


def _tag(source: BufferedReader, target: BinaryIO, output: Path | None, labeller: Labeller) -> Iterator[float]:
    start, ending = _first_bytes(source), output.suffix.lower() if output else ""
    is_in_place = bool(output and output.exists() and os.path.samestat(output.stat(), os.fstat(source.fileno())))
    member = (output.stem if "." in output.stem else f"{output.stem}.csv") if output else ""
    if start.startswith(b"PAR1"):
        from eurex_sessions._tag.parquet_file import tag_parquet

        if not output or (ending in (".csv", ".tsv", ".txt", ".xlsx", *ENDINGS) and not is_in_place):
            raise InputError("Parquet is written as Parquet: name the new file with --output NAME.parquet")
        yield from tag_parquet(source, target, labeller)
    elif _is_workbook(source, start):
        from eurex_sessions._tag.workbook_file import tag_workbook

        if is_in_place or ending in (*_PARQUET, ".xlsm"):
            raise InputError(
                "a workbook is never overwritten, and comes out as CSV or a new one: use --output NEW.xlsx"
            )
        with packing(target, ending, member) as packed:
            yield from tag_workbook(source, packed, labeller, ending == ".xlsx")
    else:
        compression = compression_of(start)
        contents = CsvSource(source, compression)
        if ending in (*_PARQUET, ".xlsx"):
            raise InputError("CSV is written as CSV, so that its cells stay as they are: use --output NAME.csv")
        # Tagged in place, a file keeps its compression whatever its name, and a zip file its member's name.
        ending, member = (compression, contents.member) if is_in_place else (ending, member)
        with packing(target, ending, member) as packed:
            yield from tag_csv(contents, packed, labeller)


def _is_workbook(source: BinaryIO, start: bytes) -> bool:
    names = []
    if start.startswith(ZIP):
        with suppress(Exception):  # Unpacking it will say how it is damaged.
            names = zipfile.ZipFile(source).namelist()
        source.seek(0)
    if start.startswith(_OLD_WORKBOOK) or "content.xml" in names or "xl/workbook.bin" in names:
        raise InputError("of workbooks, only .xlsx without a password is read: save it so, or as CSV")
    return "xl/workbook.xml" in names
