"""`agenda`, `expiries`, `sessions`, `holidays` and `resolve`."""

from collections.abc import Callable, Sequence
from typing import Any

import click
import numpy as np

from eurex_sessions._arrays.frames import table_rows
from eurex_sessions._cli import options
from eurex_sessions._cli.output import write_report
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._parse.span import open_span
from eurex_sessions._product.windows import resolve as resolve_window
from eurex_sessions._reports import calendars
from eurex_sessions._reports.arguments import KINDS_TO_ASK, local_zone, reminders_of
from eurex_sessions._reports.expiries import expiries as expiries_report
from eurex_sessions._reports.for_people import span_texts, table
from eurex_sessions._reports.report import Report
from eurex_sessions._reports.selection import with_selection

_kind_option = click.option(
    "--kind",
    type=click.Choice(KINDS_TO_ASK, case_sensitive=False),
    default="monthly",
    help="Which contracts. Default: monthly.",
)
_calendar_options = options.together(
    options.products_options,
    options.format_options("ics", "html"),
    options.remind_option,
    options.tz_option,
    options.as_if_listed_option,
    options.rules_option,
)


def _publish(
    report: Callable[..., Report], format_: str | None, output: str | None, remind: Sequence[str], **arguments: Any
) -> None:
    format_ = options.chosen_format(format_, output)
    reminders = reminders_of(remind, format_)
    write_report(
        report(options.catalog(), **with_selection(arguments | {"format_": format_})), format_, output, reminders
    )


@click.command()
@options.span_options("DAY", "today", "two weeks on")
@_kind_option
@click.option("--roll-days", type=int, metavar="N", help="Also list rolls, this many trading days before expiry.")
@_calendar_options
def agenda(**arguments: Any) -> None:
    """What is out of the ordinary in the coming days.

    Holidays, early closes, hours that move, last trades, last exercise and deliveries, in order of time.
    """
    _publish(calendars.agenda, **arguments)


@click.command()
@options.span_options("MONTH", "the next to expire", "twelve months on")
@click.option(
    "--by",
    type=click.Choice(["month", "day"], case_sensitive=False),
    help="By contract month or by last trading day. Default: month, but day for parts of months and for ics.",
)
@_kind_option
@_calendar_options
def expiries(**arguments: Any) -> None:
    """Last trading, settlement and delivery days."""
    _publish(expiries_report, **arguments)


@click.command()
@options.span_options("DAY", "today", "two weeks on")
@options.during_option
@_calendar_options
def sessions(**arguments: Any) -> None:
    """Each trading day's open and close; in CSV and JSON, every phase."""
    _publish(calendars.sessions, **arguments)


@click.command()
@options.span_options("DAY", "today", "a year on")
@_calendar_options
def holidays(**arguments: Any) -> None:
    """Weekdays without trading: which holiday, and whose."""
    _publish(calendars.holidays, **arguments)


@click.command()
@click.argument("window")
@options.span_options("DAY", "today", "a week on")
@options.format_options()
@options.tz_option
def resolve(
    window: str, first: str | None, last: str | None, format_: str | None, output: str | None, tz: str | None
) -> None:
    """A window as UTC intervals.

    WINDOW is text such as "01:00 CET - 17:00 ET". It is read on every calendar day.
    """
    (low, high), local = open_span(first, last, 7), local_zone(tz)
    days = np.arange(low, high + 1).view("M8[D]")
    found: dict[str, Any] = {"day": days, **vars(resolve_window(window, days))}
    rows: list[Row] = list(table_rows(found))

    def lines() -> list[str]:
        cells = (
            (
                r["day"],
                *span_texts(r["start"], r["end"], r["day"], local),
                "yes: CET decides" if r["disagreed"] else "no",
            )
            for r in rows
        )
        return table(["day", "UTC", local.place, "clocks disagreed"], cells)

    write_report(Report("resolve", list(found), rows, lines, (), tz), options.chosen_format(format_, output), output)
