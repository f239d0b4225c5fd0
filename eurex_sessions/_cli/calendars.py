"""`sessions`, `expiries`, `holidays` and `resolve`."""

from collections.abc import Callable, Iterable
from typing import Any

import click
import numpy as np

from eurex_sessions._boundary.spans import days_in_months
from eurex_sessions._boundary.tables import Table, joined, picked, table_rows
from eurex_sessions._cli import options
from eurex_sessions._cli.output import clocks, note_lines, place, table, tell, write, write_rows
from eurex_sessions._engine.zones import Zone
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._product import tables
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.windows import resolve as resolve_window
from eurex_sessions._vocabulary import Kind

_UTC = "UTC"
_calendar_options = options.together(
    click.argument("products", nargs=-1, required=True),
    options.format_options("ics", "html"),
    options.tz_option,
    options.as_if_listed_option,
    options.rules_option,
)


@click.command()
@options.span_options("DAY", "today", "two weeks on")
@_calendar_options
def sessions(
    products: tuple[str, ...], first: str | None, last: str | None, tz: str | None, as_if_listed: bool, **how: Any
) -> None:
    """Each trading day's open and close; in CSV and JSON, every phase."""
    chosen, days = options.products_of(products, as_if_listed), options.days_of(first, last, _length(how, 14))
    local = options.local_zone(tz, chosen[0])

    def lines(rows: list[Row]) -> list[str]:
        cells = (
            (r["product"], r["trading_day"], *_spans(r["open"], r["close"], r["trading_day"], local), r["basis"])
            for r in rows
        )
        return table(["product", "trading day", _UTC, place(local), "basis"], cells)

    found = joined([tables.sessions(calendar_of(product), *days) for product in chosen], "trading_day")
    _publish("session", chosen, days, found, lines, **how)


@click.command()
@options.span_options("DAY", "today", "a year on")
@_calendar_options
def holidays(
    products: tuple[str, ...], first: str | None, last: str | None, tz: str | None, as_if_listed: bool, **how: Any
) -> None:
    """Weekdays without trading: which holiday, and whose."""
    chosen, days = options.products_of(products, as_if_listed), options.days_of(first, last, 365)
    options.local_zone(tz)

    def lines(rows: list[Row]) -> list[str]:
        return table(["product", "day", "holiday", "whose", "clearing", "basis"], (list(row.values()) for row in rows))

    _publish(
        "holiday",
        chosen,
        days,
        joined([tables.holidays(calendar_of(one), *days) for one in chosen], "day"),
        lines,
        **how,
    )


@click.command()
@options.span_options("MONTH", "the next to expire", "twelve months on")
@click.option(
    "--kind",
    type=click.Choice([*map(str, Kind), "all"], case_sensitive=False),
    default="monthly",
    help="Default: monthly.",
)
@_calendar_options
def expiries(
    products: tuple[str, ...],
    first: str | None,
    last: str | None,
    kind: str,
    tz: str | None,
    as_if_listed: bool,
    **how: Any,
) -> None:
    """Last trading, settlement and delivery days, by contract month."""
    chosen, months = options.products_of(products, as_if_listed), options.months_of(first, last)
    local = options.local_zone(tz, chosen[0])
    found = joined(
        [tables.expiries(calendar_of(one), *months, kinds_of(calendar_of(one), kind)) for one in chosen],
        "last_trade_time",
    )
    if first is last is None:
        found = picked(found, np.asarray(found["last_trade_time"]).view(np.int64) > options.instant(None, None))

    def lines(rows: list[Row]) -> Iterable[str]:
        cells = (
            (
                *(r["product"], r["contract"], r["last_trading_day"]),
                *clocks(r["last_trade_time"], local, r["last_trading_day"]),
                *(r["final_settlement_day"], r["delivery_day"], r["basis"]),
            )
            for r in rows
        )
        yield from table(
            ["product", "contract", "last trading day", _UTC, place(local), "final settlement", "delivery", "basis"],
            cells,
        )
        notes = [
            note
            for one in chosen
            for row in rows
            if row["product"] == one.id
            for note in one.contract(row["contract"]).notes
        ]
        if notes:
            yield from ("", *note_lines(dict.fromkeys(notes)))

    _publish("expiry", chosen, days_in_months(*months), found, lines, kind=kind, **how)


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
    (low, high), local = options.days_of(first, last, 7), options.local_zone(tz)
    days = np.arange(low, high + 1).view("M8[D]")
    found: dict[str, Any] = {"day": days, **vars(resolve_window(window, days))}
    rows: list[Row] = list(table_rows(found))

    def lines() -> list[str]:
        cells = (
            (r["day"], *_spans(r["start"], r["end"], r["day"], local), "yes: CET decides" if r["disagreed"] else "no")
            for r in rows
        )
        return table(["day", _UTC, place(local), "clocks disagreed"], cells)

    write_rows(options.chosen_format(format_, output), output, list(found), rows, lines)


def _length(how: dict[str, Any], days: int) -> int:
    return 365 if options.chosen_format(**how) == "html" else days


def _spans(start: Any, end: Any, day: Any, local: Zone) -> list[str]:
    return [" - ".join(ends) for ends in zip(clocks(start, local, day), clocks(end, local, day), strict=True)]


def _publish(
    what: str,
    products: list[Product],
    days: tuple[int, int],
    found: Table,
    lines: Callable[[list[Row]], Iterable[str]],
    format_: str | None,
    output: str | None,
    kind: str = "monthly",
) -> None:
    format_, rows = options.chosen_format(format_, output), list[Row](table_rows(found))
    if format_ == "html":
        from eurex_sessions._export.page import to_html

        write(to_html(products, *days, kind), output)
    elif format_ == "ics":
        from eurex_sessions._export import ics

        names, make = {product.id: product.name for product in products}, ics.EVENTS[what]
        events = (make(row, names[row["product"]]) for row in rows)
        write(ics.to_ics(f"{', '.join(names)}: {what} calendar", events, calendar_of(products[0]).book), output)
    else:
        write_rows(format_, output, list(found), rows, lambda: lines(rows))
    for calendar in (calendar_of(product) for product in products if what != "expiry"):
        if days[0] < calendar.first or days[1] > calendar.last:
            reason = calendar.why_closed(days[0] if days[0] < calendar.first else days[1])
            tell(f"{calendar.id} is {reason}; --as-if-listed applies its rules to other days.")
