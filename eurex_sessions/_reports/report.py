"""A report, and the formats in which it can be written."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

import click

from eurex_sessions._agenda.event import Event
from eurex_sessions._errors import Part
from eurex_sessions._export.csv_and_json import Row, to_csv, to_json
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._reports.arguments import local_zone
from eurex_sessions._text.display import some_of

TABLE_FORMATS = ("table", "csv", "json", "xlsx")
CALENDAR_FORMATS = (*TABLE_FORMATS, "ics", "html")


@dataclass(frozen=True)
class Report:
    """A command's result: its rows, and remarks to show beside them.

    `lines` builds the table for people. In a workbook, `name` names the sheet and times are in the zone `tz`.
    """

    name: str
    columns: Sequence[str]
    rows: Collection[Row]
    lines: Callable[[], Iterable[str]]
    remarks: Sequence[Part] = ()
    tz: str | None = None
    calendar: "CalendarView | None" = None


class CalendarView(NamedTuple):
    """What iCalendar and the HTML page need beside the rows. Without `events`, the rows are sessions."""

    title: str
    products: list[Product]
    days: tuple[int, int]
    events: Iterable[Event] | None
    kind: str = "monthly"
    roll_days: int | None = None


def render(report: Report, format_: str, reminders: Sequence[timedelta] = ()) -> bytes | Iterable[str]:
    """Return a report's bytes in a format; or for `table`, its lines."""
    if format_ == "table":
        return report.lines()
    if format_ == "csv":
        return to_csv(report.columns, report.rows)
    if format_ == "json":
        return to_json(list(report.rows))
    if format_ == "xlsx":
        from eurex_sessions._export.workbook import table_to_workbook

        return table_to_workbook(report.name, report.columns, list(report.rows), local_zone(report.tz))
    view = report.calendar
    assert view
    if format_ == "html":
        from eurex_sessions._export.page import to_html

        return to_html(view.products, *view.days, view.kind, view.roll_days)
    from eurex_sessions._export.ics import entry_of, session_entry, to_ics

    names = {product.id: product.name for product in view.products}
    sessions = (session_entry(row, names[row["product"]]) for row in report.rows)
    entries = sessions if view.events is None else map(entry_of, view.events)
    return to_ics(
        f"{', '.join(names) if len(names) <= 100 else some_of(list(names))}: {view.title}",
        entries,
        calendar_of(view.products[0]).book,
        reminders,
    )


def plain_text(lines: Iterable[str]) -> bytes:
    return click.unstyle("".join(f"{line.rstrip()}\n" for line in lines)).encode(errors="replace")
