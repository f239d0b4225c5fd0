"""`sessions`, `holidays` and `resolve`."""

from typing import Any

import click
import numpy as np

from eurex_sessions._agenda.finding import holiday
from eurex_sessions._arrays.frames import joined, table_rows
from eurex_sessions._cli import options
from eurex_sessions._cli.output import clocks, table, write_rows
from eurex_sessions._cli.publishing import Subject, calendar_options, days_asked, publish, tell_of_lives
from eurex_sessions._engine.zones import Zone
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._parse.span import open_span
from eurex_sessions._product import tables
from eurex_sessions._product.product import calendar_of
from eurex_sessions._product.windows import resolve as resolve_window


@click.command()
@options.span_options("DAY", "today", "two weeks on")
@calendar_options
def sessions(
    products: tuple[str, ...], first: str | None, last: str | None, tz: str | None, as_if_listed: bool, **how: Any
) -> None:
    """Each trading day's open and close; in CSV and JSON, every phase."""
    chosen, format_ = options.products_of(products, as_if_listed), options.chosen_format(how["format_"], how["output"])
    subject = Subject(chosen, days_asked("sessions", first, last, format_))
    local = options.local_zone(tz, subject.products[0])
    found = joined([tables.sessions(calendar_of(one), *subject.days) for one in subject.products], "trading_day")
    rows = list[Row](table_rows(found))

    def lines() -> list[str]:
        cells = (
            (r["product"], r["trading_day"], *_spans(r["open"], r["close"], r["trading_day"], local), r["basis"])
            for r in rows
        )
        return table(["product", "trading day", "UTC", local.place, "basis"], cells)

    publish("session calendar", subject, list(found), rows, lines, None, **how)
    tell_of_lives(subject)


@click.command()
@options.span_options("DAY", "today", "a year on")
@calendar_options
def holidays(
    products: tuple[str, ...], first: str | None, last: str | None, tz: str | None, as_if_listed: bool, **how: Any
) -> None:
    """Weekdays without trading: which holiday, and whose."""
    subject = Subject(options.products_of(products, as_if_listed), days_asked("holidays", first, last, None))
    options.local_zone(tz)
    found = joined([tables.holidays(calendar_of(one), *subject.days) for one in subject.products], "day")
    rows, by_id = list[Row](table_rows(found)), {product.id: product for product in subject.products}

    def lines() -> list[str]:
        return table(["product", "day", "holiday", "whose", "clearing", "basis"], (list(row.values()) for row in rows))

    events = (holiday(row, by_id[row["product"]]) for row in rows)
    publish("holiday calendar", subject, list(found), rows, lines, events, **how)
    tell_of_lives(subject)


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
    (low, high), local = open_span(first, last, 7), options.local_zone(tz)
    days = np.arange(low, high + 1).view("M8[D]")
    found: dict[str, Any] = {"day": days, **vars(resolve_window(window, days))}
    rows: list[Row] = list(table_rows(found))

    def lines() -> list[str]:
        cells = (
            (r["day"], *_spans(r["start"], r["end"], r["day"], local), "yes: CET decides" if r["disagreed"] else "no")
            for r in rows
        )
        return table(["day", "UTC", local.place, "clocks disagreed"], cells)

    write_rows(options.chosen_format(format_, output), output, list(found), rows, lines)


def _spans(start: Any, end: Any, day: Any, local: Zone) -> list[str]:
    return [" - ".join(ends) for ends in zip(clocks(start, local, day), clocks(end, local, day), strict=True)]
