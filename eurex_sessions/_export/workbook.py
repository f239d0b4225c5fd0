"""Excel workbooks. Text is always written as text, so it is never run as a formula or made a link."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from io import BytesIO
from typing import Any, TypeAlias

import xlsxwriter

from eurex_sessions._engine.zones import Zone
from eurex_sessions._errors import TooLargeError
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._text.display import as_text, printable

MOST_ROWS, _LONGEST_TEXT, _WIDEST = 1_048_576, 32_767, 80
_FORMATS = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}
_CREATED = datetime(2000, 1, 1)  # So that the same table always gives the same bytes.
Cell: TypeAlias = tuple[Any, str | None]  # A value, and its number format if it has one of its own.


def table_to_workbook(title: str, columns: Sequence[str], rows: Sequence[Row], zone: Zone) -> bytes:
    """Return a table as an Excel workbook. Cells have no time zone, so instants are in `zone`, named in the header."""

    def cell(value: Any) -> Cell:
        if isinstance(value, datetime):
            return value.astimezone(zone.info).replace(tzinfo=None), None
        return printable(as_text(value)) or None if isinstance(value, str | tuple | list) else value, None

    timed = {name for name in columns if any(isinstance(row[name], datetime) for row in rows)}
    header: list[Cell] = [(f"{name} ({zone.info})" if name in timed else name, None) for name in columns]
    return to_workbook(title, [header, *([cell(row[name]) for name in columns] for row in rows)], is_table=True)


def to_workbook(
    title: str, rows: Sequence[Iterable[Cell]], header_row: int | None = 0, *, is_table: bool = False
) -> bytes:
    """Return a workbook of one sheet, with fitted columns and a frozen header. Datetimes must be naive.

    One that `is_table` also gets a filter, and prints one page wide, with its header on every page.
    """
    if len(rows) > MOST_ROWS:
        raise TooLargeError(f"that is {len(rows):,} rows, and a sheet holds {MOST_ROWS:,}: write CSV")
    file, widths = BytesIO(), defaultdict[int, int](int)
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"created": _CREATED})
        sheet = book.add_worksheet(re.sub(r"[][:*?/\\']", " ", title)[:31])
        style = cache(lambda pattern, bold: book.add_format({"num_format": pattern or "General", "bold": bold}))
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
        if is_table:
            sheet.autofilter(0, 0, len(rows) - 1, max(widths))
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
    return file.getvalue()
