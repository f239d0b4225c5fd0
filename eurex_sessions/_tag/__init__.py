"""Adding labels to files of ticks, a block at a time."""

import sys
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path
from typing import cast

from eurex_sessions._errors import InputError, shown
from eurex_sessions._labels.choosing import Request
from eurex_sessions._labels.labels import Labeller
from eurex_sessions._tag.csv_file import tag_csv

__all__ = ["Labeller", "Request", "tag_file"]

_OTHER_FORMATS = {b"PK\x03\x04": "a workbook or zip file", b"\xd0\xcf\x11\xe0": "a workbook", b"\x1f\x8b": "compressed"}


def tag_file(path: str, output: str | None, request: Request, labeller: Labeller) -> Iterator[float]:
    """Does the work as it is iterated, and yields the share that is done."""
    try:
        source = cast(BufferedReader, sys.stdin.buffer) if path == "-" else Path(path).expanduser().open("rb")
    except OSError as error:
        raise InputError(f"cannot read {shown(path)}: {error.strerror}") from None
    with source:
        try:
            start, ending = source.peek(4), Path(output or "").suffix.lower()
            if other := next((kind for mark, kind in _OTHER_FORMATS.items() if start.startswith(mark)), None):
                raise InputError(f"it is {other}: save it as CSV or Parquet")
            if start.startswith(b"PAR1"):
                from eurex_sessions._tag.parquet_file import tag_parquet

                if output is None or ending in (".csv", ".tsv", ".txt"):
                    raise InputError("Parquet is written as Parquet: name the new file with --output NAME.parquet")
                yield from tag_parquet(source, output, request, labeller)
            elif ending in (".parquet", ".pq"):
                raise InputError("CSV is written as CSV, so that its cells stay as they are: use --output NAME.csv")
            else:
                yield from tag_csv(source, output, request, labeller)
        except InputError as error:
            raise type(error)(f"{Path(path).name}: {error}") from None
