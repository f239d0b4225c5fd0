"""`sessions`, `holidays` and `agenda`."""

from typing import Any

from eurex_sessions._agenda.event import COLUMNS, Event
from eurex_sessions._agenda.finding import agenda_of, holiday
from eurex_sessions._catalog.catalog import Catalog
from eurex_sessions._engine.units import to_date
from eurex_sessions._errors import Arg, Message
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._product import tables
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._reports.arguments import days_asked, local_zone
from eurex_sessions._reports.for_people import clocks, span_texts, table
from eurex_sessions._reports.product_tables import ProductTable, shared_lines
from eurex_sessions._reports.report import CalendarView, Report
from eurex_sessions._reports.selection import Selection

_WIDEST_PRODUCTS = 40


def sessions(
    catalog: Catalog,
    selection: Selection,
    first: str | None = None,
    last: str | None = None,
    tz: str | None = None,
    format_: str = "table",
) -> Report:
    days = days_asked("sessions", first, last, format_)
    chosen = selection.chosen(catalog, *days)
    found = ProductTable(chosen, lambda calendar: [tables.sessions(calendar, *days)], "trading_day")
    local = local_zone(tz, None if selection.is_broad else chosen[0])

    def cells(row: Row) -> tuple[Any, ...]:
        day, opens, closes = row["trading_day"], row["open"], row["close"]
        return day, *(span_texts(opens, closes, day, local) if opens < closes else (None, None)), row["basis"]

    def lines() -> list[str]:
        return found.lines(["trading day", "UTC", local.place, "basis"], cells, selection.is_broad)

    view = CalendarView("session calendar", chosen, days, None)
    return Report("sessions", found.columns, found.rows(), lines, _outside_lives(selection, chosen, *days), tz, view)


def holidays(
    catalog: Catalog,
    selection: Selection,
    first: str | None = None,
    last: str | None = None,
    tz: str | None = None,
    format_: str = "table",
) -> Report:
    days = days_asked("holidays", first, last, format_)
    chosen = selection.chosen(catalog, *days)
    local_zone(tz)  # A wrong zone is refused, although holidays have no times.
    found = ProductTable(chosen, lambda calendar: [tables.holidays(calendar, *days)], "day")
    rows, by_id = found.rows(), {product.id: product for product in chosen}

    def lines() -> list[str]:
        if selection.is_broad and not len(rows):
            return ["No holiday falls on a weekday from {} to {}.".format(*map(to_date, days))]
        headers = ["day", "holiday", "whose", "clearing", "basis"]
        return found.lines(headers, lambda row: tuple(row.values())[1:], selection.is_broad)

    view = CalendarView("holiday calendar", chosen, days, (holiday(row, by_id[row["product"]]) for row in rows))
    return Report("holidays", found.columns, rows, lines, _outside_lives(selection, chosen, *days), tz, view)


def agenda(
    catalog: Catalog,
    selection: Selection,
    first: str | None = None,
    last: str | None = None,
    kind: str = "monthly",
    roll_days: int | None = None,
    tz: str | None = None,
    format_: str = "table",
) -> Report:
    days = days_asked("agenda", first, last, format_)
    chosen = selection.chosen(catalog, *days)
    local = local_zone(tz, None if selection.is_broad else chosen[0])
    events, remarks = agenda_of(chosen, *days, kind, roll_days)

    def when(event: Event) -> tuple[Any, ...]:
        return event.day, *(clocks(event.time, local, event.day) if event.time else (None, None)), event.basis

    def lines() -> list[str]:
        if not events:
            return ["Nothing is out of the ordinary from {} to {}.".format(*map(to_date, days))]
        if selection.is_broad:
            rows = (((*when(one), one.text), one.products) for one in events)
            return shared_lines(["day", "UTC", local.place, "basis", "event"], rows, chosen)
        # Products and event share a column, so that one long list does not widen every line.
        width = max(min(max(len(" ".join(event.products)) for event in events), _WIDEST_PRODUCTS), len("products"))
        cells = ((*when(one), f"{' '.join(one.products):{width}}  {one.text}") for one in events)
        return table(["day", "UTC", local.place, "basis", f"{'products':{width}}  event"], cells)

    view, rows = CalendarView("agenda", chosen, days, events, kind, roll_days), [event.row for event in events]
    return Report("agenda", COLUMNS, rows, lines, [*_outside_lives(selection, chosen, *days), *remarks], tz, view)


def _outside_lives(selection: Selection, products: list[Product], first: int, last: int) -> list[Message]:
    """Return a remark for each named product that is not listed on some of these days."""
    advice = Message(Arg("as_if_listed", True), " applies its rules to other days.")
    return [
        Message(f"{calendar.id} is {calendar.why_not_listed(first < calendar.first)}; ", advice)
        for calendar in map(calendar_of, products)
        if not selection.is_broad and (first < calendar.first or last > calendar.last)
    ]
