"""Excel workbooks. Text is always written as text, so it is never run as a formula or made a link."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from io import BytesIO
from typing import Any, TypeAlias

import xlsxwriter

from eurex_sessions._errors import TooLargeError

MOST_ROWS, _LONGEST_TEXT, _WIDEST = 1_048_576, 32_767, 80
_FORMATS = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}
Cell: TypeAlias = tuple[Any, str | None]  # A value, and its number format if it has one of its own.


def to_workbook(title: str, rows: Sequence[Iterable[Cell]], header_row: int | None = 0) -> bytes:
    """One sheet, with fitted columns and a frozen header. Times must have no zone."""
    if len(rows) > MOST_ROWS:
        raise TooLargeError(f"that is {len(rows):,} rows, and a sheet holds {MOST_ROWS:,}: write CSV")
    file, widths = BytesIO(), defaultdict[int, int](int)
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        sheet = book.add_worksheet(re.sub(r"[][:*?/\\']", " ", title)[:31])
        style = cache(lambda shown, bold: book.add_format({"num_format": shown or "General", "bold": bold}))
        for row, cells in enumerate(rows):
            for column, (value, number_format) in enumerate(cells):
                if value is None:
                    continue
                usual = next((text for kind, text in _FORMATS.items() if isinstance(value, kind)), None)
                look = style(number_format or usual, row == header_row)
                if isinstance(value, str):
                    if len(value) > _LONGEST_TEXT:
                        raise TooLargeError(f"row {row + 1} has a text longer than a cell holds: write CSV")
                    sheet.write_string(row, column, str(value), look)
                else:
                    sheet.write(row, column, value, look)
                if row >= (header_row or 0):
                    widths[column] = max(widths[column], len(usual or str(value)))
        for column, width in widths.items():
            sheet.set_column(column, column, min(width, _WIDEST) + 2)
        if header_row is not None:
            sheet.freeze_panes(header_row + 1, 0)
    return file.getvalue()
