"""Tagging a sheet of an Excel workbook. Its cells go through the CSV path as text, and come out as they were."""

import csv
import dataclasses
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time
from typing import Any, BinaryIO

import openpyxl

from eurex_sessions._errors import InputError, TooLargeError, quoted
from eurex_sessions._export.csv_and_json import without_formula
from eurex_sessions._export.workbook import Cell, to_workbook
from eurex_sessions._labels.labeller import Labeller
from eurex_sessions._labels.row_reader import RowReader
from eurex_sessions._tag.csv_file import tag_csv
from eurex_sessions._tag.csv_source import CsvSource
from eurex_sessions._text.display import as_text

_MOST_BYTES, _MOST_CELLS = 100_000_000, 3_000_000
_LIMIT = "a workbook cannot stream, and may have {} at most: save it as CSV"


def tag_workbook(source: BinaryIO, target: BinaryIO, labeller: Labeller, as_workbook: bool) -> Iterator[float]:
    (title, rows, text), labelled = sheet_as_csv(source, labeller), io.BytesIO()
    yield from tag_csv(text, labelled if as_workbook else target, labeller)
    labeller.remarks.append(
        f"The values of the sheet {quoted(title)} were copied; formulas, styles and other sheets were not."
    )
    if as_workbook:
        added = [record[len(rows[0]) :] for record in csv.reader(io.StringIO(labelled.getvalue().decode()))]
        header = next((number for number, cells in enumerate(added) if cells == list(labeller.added)), None)
        target.write(
            to_workbook(title, [[*row, *map(_label, cells)] for row, cells in zip(rows, added, strict=True)], header)
        )


def sheet_as_csv(source: BinaryIO, reader: RowReader) -> tuple[str, list[list[Cell]], CsvSource]:
    """Return the chosen sheet's title, its rows of cells, all of one width, and the same as CSV."""
    title, rows = _read(source, reader.options.sheet)
    width, text = max(map(len, rows), default=0), io.StringIO()
    rows = [row + [(None, None)] * (width - len(row)) for row in rows]
    timed = [any(map(_has_time, column)) for column in zip(*rows, strict=True)]
    csv.writer(text, lineterminator="\n").writerows(map(_text, row, timed) for row in rows)
    reader.options = dataclasses.replace(reader.options, delimiter=",")
    return title, rows, CsvSource(io.BytesIO(text.getvalue().encode()))


def _read(source: BinaryIO, name: str | None) -> tuple[str, list[list[Cell]]]:
    parts = zipfile.ZipFile(source).infolist()
    if sum(part.file_size for part in parts if part.filename.endswith(".xml")) > _MOST_BYTES:
        raise TooLargeError(_LIMIT.format(f"{_MOST_BYTES // 10**6} MB unpacked"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # They are about styles and extensions, which are not copied.
        try:
            sheet = _sheet(openpyxl.load_workbook(source, read_only=True, data_only=True).worksheets, name)
            rows, width = [], 0
            for row in sheet.iter_rows():
                rows.append([(cell.value, cell.number_format) for cell in row])
                while rows[-1] and rows[-1][-1][0] is None:
                    rows[-1].pop()
                if (width := max(width, len(rows[-1]))) * len(rows) > _MOST_CELLS and rows[-1]:
                    raise TooLargeError(_LIMIT.format(f"{_MOST_CELLS:,} cells"))
        except InputError:
            raise
        except Exception as error:  # A damaged workbook raises whatever its parser meets first.
            raise InputError(f"cannot read it as a workbook: {error}") from None
    while rows and not rows[-1]:
        rows.pop()
    return sheet.title, rows


def _sheet(sheets: list[Any], name: str | None) -> Any:
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs write wrong ones.
    if name is None:
        found = [sheet for sheet in sheets if any(map(any, sheet.iter_rows(max_row=50, values_only=True)))] or sheets[
            :1
        ]
    else:
        found = [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]
    if len(found) != 1:
        raise InputError(f"its sheets are {', '.join(quoted(sheet.title) for sheet in sheets)}: name one with --sheet")
    return found[0]


def _has_time(cell: Cell) -> bool:
    value, number_format = cell
    return isinstance(value, datetime) and (
        value.time() != time() or bool(re.search("h|:s", number_format or "", re.I))
    )


def _text(cell: Cell, is_timed: bool) -> str:
    """Return a cell as text. In a column that `is_timed`, midnight is a time like any other."""
    value = cell[0]
    if isinstance(value, datetime):
        return value.isoformat(" ") if is_timed else value.date().isoformat()
    if not isinstance(value, str):
        return as_text(value)
    # A sign is no danger unless a function, a reference or another formula may follow it, as none does in -2,49%.
    return (
        value
        if re.fullmatch(r"(?! *[=@]|.*; *[-+=@])(?: *[-+](?![A-Za-z$]+\d)[^(|!]*)", value)
        else without_formula(value)
    )


def _label(text: str) -> Cell:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text), None
    if re.fullmatch(r"-?\d+", text):
        return int(text), None
    return {"true": True, "false": False, "": None}.get(text, text), None
