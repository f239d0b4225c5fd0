"""Saving the reference data in a folder, all of it or none."""

from collections.abc import Callable
from contextlib import ExitStack
from datetime import date
from pathlib import Path

from eurex_sessions._errors import InputError, quoted
from eurex_sessions._export.csv_and_json import Row, to_csv
from eurex_sessions._reference.api_tables import DAY_TABLE, FIELDS
from eurex_sessions._reference.client import Client
from eurex_sessions._text.whole_files import whole_file


def fetch(folder: Path, client: Client, progress: Callable[[str, int, bool], None]) -> date:
    """Download every table into `folder` as CSV, and return the data's date.

    `progress` is called after each page with the table's name, its rows so far, and whether it is complete.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{quoted(str(folder))} is a file, not a folder")
    files, days = {}, set()
    for table, fields in FIELDS.items():
        rows: list[Row] = []
        for page in client.pages(table, fields):
            rows += page.data
            days.add(page.date)
            progress(table, len(rows), not page.page_info.has_next_page)
        if not rows and table in ("ProductInfos", "TradingHours"):
            raise InputError(f"{table}: the service has no rows; try again later")
        if len(days) > 1:
            raise InputError(f"{table}: some data is of {min(days)} and some of {max(days)}; try again later")
        files[table] = to_csv(fields, sorted(rows, key=lambda row: [str(row[field]) for field in fields]))
    [day] = days
    files[DAY_TABLE] = to_csv([DAY_TABLE], [{DAY_TABLE: day}])
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:  # No file takes its name until all are written.
        for table, content in files.items():
            file = stack.enter_context(whole_file(str(folder / f"{table}.csv")))
            file.write(content)
            file.flush()
    return day
