"""`sessions`, `holidays` and `agenda`."""

from collections.abc import Sequence

from eurex_sessions._agenda.event import COLUMNS
from eurex_sessions._agenda.finding import agenda_of, holiday
from eurex_sessions._arrays.frames import joined, table_rows
from eurex_sessions._catalog.catalog import Catalog
from eurex_sessions._engine.units import to_date
from eurex_sessions._errors import Arg, Message
from eurex_sessions._product import tables
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._reports.arguments import days_asked, local_zone, products_of
from eurex_sessions._reports.for_people import clocks, span_texts, table
from eurex_sessions._reports.report import CalendarView, Report

_WIDEST_PRODUCTS = 40


def sessions(
    catalog: Catalog,
    products: Sequence[str],
    first: str | None = None,
    last: str | None = None,
    tz: str | None = None,
    as_if_listed: bool = False,
    format_: str = "table",
) -> Report:
    chosen, days = products_of(catalog, products, as_if_listed), days_asked("sessions", first, last, format_)
    found = joined([tables.sessions(calendar_of(one), *days) for one in chosen], "trading_day")
    rows, local = list(table_rows(found)), local_zone(tz, chosen[0])

    def lines() -> list[str]:
        cells = (
            (r["product"], r["trading_day"], *span_texts(r["open"], r["close"], r["trading_day"], local), r["basis"])
            for r in rows
        )
        return table(["product", "trading day", "UTC", local.place, "basis"], cells)

    view = CalendarView("session calendar", chosen, days, None)
    return Report("sessions", list(found), rows, lines, _outside_lives(chosen, *days), tz, view)


def holidays(
    catalog: Catalog,
    products: Sequence[str],
    first: str | None = None,
    last: str | None = None,
    tz: str | None = None,
    as_if_listed: bool = False,
    format_: str = "table",
) -> Report:
    chosen, days = products_of(catalog, products, as_if_listed), days_asked("holidays", first, last, format_)
    local_zone(tz)  # A wrong zone is refused, although holidays have no times.
    found = joined([tables.holidays(calendar_of(one), *days) for one in chosen], "day")
    rows, by_id = list(table_rows(found)), {product.id: product for product in chosen}

    def lines() -> list[str]:
        return table(["product", "day", "holiday", "whose", "clearing", "basis"], (list(row.values()) for row in rows))

    view = CalendarView("holiday calendar", chosen, days, (holiday(row, by_id[row["product"]]) for row in rows))
    return Report("holidays", list(found), rows, lines, _outside_lives(chosen, *days), tz, view)


def agenda(
    catalog: Catalog,
    products: Sequence[str],
    first: str | None = None,
    last: str | None = None,
    kind: str = "monthly",
    roll_days: int | None = None,
    tz: str | None = None,
    as_if_listed: bool = False,
    format_: str = "table",
) -> Report:
    chosen, days = products_of(catalog, products, as_if_listed), days_asked("agenda", first, last, format_)
    local, (events, remarks) = local_zone(tz, chosen[0]), agenda_of(chosen, *days, kind, roll_days)

    def lines() -> list[str]:
        if not events:
            return ["Nothing is out of the ordinary from {} to {}.".format(*map(to_date, days))]
        # Products and event share a column, so that one long list does not widen every line.
        width = max(min(max(len(" ".join(event.products)) for event in events), _WIDEST_PRODUCTS), len("products"))
        cells = (
            (
                one.day,
                *(clocks(one.time, local, one.day) if one.time else (None, None)),
                one.basis,
                f"{' '.join(one.products):{width}}  {one.text}",
            )
            for one in events
        )
        return table(["day", "UTC", local.place, "basis", f"{'products':{width}}  event"], cells)

    view, rows = CalendarView("agenda", chosen, days, events, kind, roll_days), [event.row for event in events]
    return Report("agenda", COLUMNS, rows, lines, [*_outside_lives(chosen, *days), *remarks], tz, view)


def _outside_lives(products: list[Product], first: int, last: int) -> list[Message]:
    """Return a remark for each product that is not listed on some of these days."""
    advice = Message(Arg("as_if_listed", True), " applies its rules to other days.")
    return [
        Message(f"{calendar.id} is {calendar.why_not_listed(first < calendar.first)}; ", advice)
        for calendar in map(calendar_of, products)
        if first < calendar.first or last > calendar.last
    ]
