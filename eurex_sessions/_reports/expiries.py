"""`expiries`."""

from collections.abc import Iterable, Sequence

from eurex_sessions._agenda.finding import last_trade
from eurex_sessions._arrays.frames import Table, joined, table_rows
from eurex_sessions._catalog.catalog import Catalog
from eurex_sessions._engine.units import to_date, to_datetime
from eurex_sessions._errors import Arg, InputError, Message, NoContractError, Part
from eurex_sessions._parse.span import days_in_months, expiry_span, today, whole_months
from eurex_sessions._product import tables
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._reports.arguments import instant_at, local_zone, products_of
from eurex_sessions._reports.for_people import clocks, note_lines, table
from eurex_sessions._reports.report import CalendarView, Report


def expiries(
    catalog: Catalog,
    products: Sequence[str],
    first: str | None = None,
    last: str | None = None,
    by: str | None = None,
    kind: str = "monthly",
    tz: str | None = None,
    as_if_listed: bool = False,
    format_: str = "table",
) -> Report:
    chosen, days = products_of(catalog, products, as_if_listed), expiry_span(first, last)
    local, by_id = (
        local_zone(tz, chosen[0]),
        {one.id: catalog.product(one.id, as_if_listed=as_if_listed) for one in chosen},
    )
    if (format_, by) == ("html", "month"):
        raise InputError("the page is a grid of days, so it cannot go by month: leave out ", Arg("by"), argument="by")
    is_calendar = format_ in ("ics", "html")
    by = by or ("month" if days == days_in_months(*whole_months(*days)) and not is_calendar else "day")
    found, lacking = _expiry_table(chosen, days, kind, by)
    rows = list(table_rows(found))
    if not first and (not last or (by == "day" and not is_calendar and days[0] <= today() <= days[1])):
        now = to_datetime(instant_at(None, None))
        rows = [row for row in rows if row["last_trade_time"] > now]

    def lines() -> Iterable[str]:
        cells = (
            (
                *(r["product"], r["contract"], r["last_trading_day"]),
                *clocks(r["last_trade_time"], local, r["last_trading_day"]),
                *(r["final_settlement_day"], r["delivery_day"], r["basis"]),
            )
            for r in rows
        )
        yield from table(
            ["product", "contract", "last trading day", "UTC", local.place, "final settlement", "delivery", "basis"],
            cells,
        )
        if notes := [note for row in rows for note in by_id[row["product"]].contract(row["contract"]).notes]:
            yield from ("", *note_lines(dict.fromkeys(notes)))

    events = (last_trade(row, by_id[row["product"]]) for row in rows)
    remarks: list[Part] = [Message("Left out: ", error, ".") for error in lacking]
    if not rows and format_ == "table":
        remarks.insert(0, "No contract is found from {} to {}.".format(*map(to_date, days)))
        if kind != "all" and any(len(product.kinds) > 1 for product in chosen):
            remarks.append(Message(Arg("kind", "all"), " adds the other kinds of contract."))
    view = CalendarView("expiry calendar", chosen, days, events, kind)
    return Report("expiries", list(found), rows, lines, remarks, tz, view)


def _expiry_table(
    products: list[Product], days: tuple[int, int], kind: str, by: str
) -> tuple[Table, list[NoContractError]]:
    found, lacking = [], []
    for calendar in map(calendar_of, products):
        for one in kinds_of(calendar, kind):
            try:
                found.append(tables.expiries(calendar, *days, [one], by))
            except NoContractError as error:
                lacking.append(error)
    if not found:
        raise lacking[0]
    return joined(found, "last_trade_time"), lacking
