"""Adding labels to files, a block at a time."""

import os
import sys
import zipfile
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path
from typing import BinaryIO, cast

from eurex_sessions._errors import InputError, amended, quoted
from eurex_sessions._labels.labeller import Labeller
from eurex_sessions._tag.compression import ENDINGS, ZIP, packing, unpacked
from eurex_sessions._tag.csv_file import tag_csv
from eurex_sessions._text.whole_files import whole_file

_OLD_WORKBOOK, _PARQUET = b"\xd0\xcf\x11\xe0", (".parquet", ".pq")


def tag_file(path: str, output: str | None, labeller: Labeller) -> Iterator[float]:
    """Does the work as it is iterated, and yields the share that is done."""
    # The input is closed before the output takes its name, which may be the input's.
    with whole_file(output) as target, _opened(path) as source:
        try:
            is_in_place = bool(
                output and os.path.exists(output) and os.path.samestat(os.stat(output), os.fstat(source.fileno()))
            )
            yield from _tag(source, target, output or "", is_in_place, labeller)
        except InputError as error:
            raise amended(error, before=f"{Path(path).name}: ") from None


def _opened(path: str) -> BufferedReader:
    try:
        return cast(BufferedReader, sys.stdin.buffer) if path == "-" else Path(path).expanduser().open("rb")
    except OSError as error:
        raise InputError(f"cannot read {quoted(path)}: {error.strerror}") from None


def _tag(
    source: BufferedReader, target: BinaryIO, output: str, is_in_place: bool, labeller: Labeller
) -> Iterator[float]:
    start, ending = source.peek(8), Path(output).suffix.lower()
    if start.startswith((b"PAR1", ZIP)) and not source.seekable():
        raise InputError("Parquet, zip files and workbooks cannot come through a pipe: name the file")
    if start.startswith(b"PAR1"):
        from eurex_sessions._tag.parquet_file import tag_parquet

        if not output or ending in (".csv", ".tsv", ".txt", ".xlsx", *ENDINGS):
            raise InputError("Parquet is written as Parquet: name the new file with --output NAME.parquet")
        yield from tag_parquet(source, target, labeller)
    elif _is_workbook(source, start):
        from eurex_sessions._tag.workbook_file import tag_workbook

        if is_in_place or ending in (*_PARQUET, ".xlsm"):
            raise InputError(
                "a workbook is never overwritten, and comes out as CSV or a new one: use --output NEW.xlsx"
            )
        with packing(target, output) as packed:
            yield from tag_workbook(source, packed, labeller, ending == ".xlsx")
    elif ending in (*_PARQUET, ".xlsx"):
        raise InputError("CSV is written as CSV, so that its cells stay as they are: use --output NAME.csv")
    else:
        size = os.fstat(source.fileno()).st_size if source.seekable() else 0
        with packing(target, output) as packed:
            yield from tag_csv(
                unpacked(source, start),
                packed,
                labeller,
                lambda: 1 if source.closed or not size else source.tell() / size,
            )


def _is_workbook(source: BinaryIO, start: bytes) -> bool:
    names = zipfile.ZipFile(source).namelist() if start.startswith(ZIP) and zipfile.is_zipfile(source) else []
    if start.startswith(_OLD_WORKBOOK) or "content.xml" in names or "xl/workbook.bin" in names:
        raise InputError("of workbooks, only .xlsx without a password is read: save it so, or as CSV")
    return "xl/workbook.xml" in names
