"""Saving the reference data in a folder, all of it or none."""

from collections.abc import Callable
from contextlib import ExitStack
from datetime import date
from pathlib import Path

from eurex_sessions._errors import InputError, quoted
from eurex_sessions._export.csv_and_json import Row, to_csv
from eurex_sessions._reference.api_tables import DAY_TABLE, FIELDS, TABLE_COLUMN
from eurex_sessions._reference.client import Client
from eurex_sessions._text.whole_files import whole_file


def fetch(folder: Path, client: Client, progress: Callable[[str, int, bool], None]) -> dict[str, date]:
    """Download every table into `folder` as CSV, and return the date of each table that has one.

    `progress` is called after each page with the table's name, its rows so far, and whether it is complete.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{quoted(str(folder))} is a file, not a folder")
    files, days = {}, dict[str, date]()
    for table, fields in FIELDS.items():
        rows: list[Row] = []
        for page in client.pages(table, fields):
            rows += page.data
            if page.date and days.setdefault(table, page.date) != page.date:
                raise InputError(f"{table}: some data is of {days[table]} and some of {page.date}; try again later")
            progress(table, len(rows), page.is_last)
        if not rows and table in ("ProductInfos", "TradingHours"):
            raise InputError(f"{table}: the service has no rows; try again later")
        files[table] = to_csv(fields, sorted(rows, key=lambda row: [str(row[field]) for field in fields]))
    files[DAY_TABLE] = _dates_csv(days)
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:  # No file takes its name until all are written.
        for table, content in files.items():
            file = stack.enter_context(whole_file(str(folder / f"{table}.csv")))
            file.write(content)
            file.flush()
    return days


def _dates_csv(days: dict[str, date]) -> bytes:
    """Return Date.csv: the one date if all tables share it, and otherwise a row for each table, the products' first."""
    if len(set(days.values())) > 1:
        return to_csv([DAY_TABLE, TABLE_COLUMN], [{DAY_TABLE: day, TABLE_COLUMN: name} for name, day in days.items()])
    return to_csv([DAY_TABLE], [{DAY_TABLE: day} for day in set(days.values())])
