"""`expiries`."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from eurex_sessions._agenda.finding import last_trade
from eurex_sessions._arrays.frames import Table, picked, table_rows
from eurex_sessions._catalog.catalog import Catalog
from eurex_sessions._engine.units import to_date
from eurex_sessions._errors import Arg, InputError, Message, NoContractError, Part, UnknownRuleError
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._parse.span import days_in_months, expiry_span, today, whole_months
from eurex_sessions._product import tables
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.product import calendar_of
from eurex_sessions._product.resolved_symbol import twins
from eurex_sessions._reports.arguments import instant_at, local_zone
from eurex_sessions._reports.for_people import clocks, note_lines
from eurex_sessions._reports.product_tables import ProductTable
from eurex_sessions._reports.report import CalendarView, Report
from eurex_sessions._reports.selection import Selection
from eurex_sessions._text.display import some_of


def expiries(
    catalog: Catalog,
    selection: Selection,
    first: str | None = None,
    last: str | None = None,
    by: str | None = None,
    kind: str = "monthly",
    tz: str | None = None,
    format_: str = "table",
) -> Report:
    days = expiry_span(first, last)
    chosen = selection.chosen(catalog, *days)
    local = local_zone(tz, None if selection.is_broad else chosen[0])
    if (format_, by) == ("html", "month"):
        raise InputError("the page is a grid of days, so it cannot go by month: leave out ", Arg("by"), argument="by")
    is_calendar = format_ in ("ics", "html")
    by = by or ("month" if days == days_in_months(*whole_months(*days)) and not is_calendar else "day")
    is_from_now = not first and (not last or (by == "day" and not is_calendar and days[0] <= today() <= days[1]))
    after, lacking = instant_at(None, None) if is_from_now else 0, dict[str, list[NoContractError]]()

    def tables_of(calendar: ProductCalendar) -> Iterator[Table]:
        for one in kinds_of(calendar, kind):
            try:
                table = tables.expiries(calendar, *days, [one], by)
            except NoContractError as error:
                lacking.setdefault(calendar.id, []).append(error)
            else:
                yield picked(table, np.asarray(table["last_trade_time"]).view(np.int64) > after)

    found = ProductTable(chosen, tables_of, "last_trade_time")
    if not found.parts:
        raise next(iter(lacking.values()))[0]
    for one, *others in twins(chosen):
        for other in others if one.id in lacking else ():
            list(tables_of(calendar_of(other)))  # So that each gets an error in its own name.
    rows = found.rows()

    def cells(row: Row) -> tuple[Any, ...]:
        times = clocks(row["last_trade_time"], local, row["last_trading_day"])
        return (
            row["contract"],
            row["last_trading_day"],
            *times,
            row["final_settlement_day"],
            row["delivery_day"],
            row["basis"],
        )

    def lines() -> Iterable[str]:
        headers = ["contract", "last trading day", "UTC", local.place, "final settlement", "delivery", "basis"]
        yield from found.lines(headers, cells, selection.is_broad)
        described = (alike[0].contract(row["contract"]) for part, alike in found.parts for row in table_rows(part))
        if not selection.is_broad and (notes := [note for contract in described for note in contract.notes]):
            yield from ("", *note_lines(dict.fromkeys(notes)))

    by_id, remarks = {product.id: product for product in chosen}, _left_out(selection, lacking)
    if not len(rows) and format_ == "table":
        remarks.insert(0, "No contract is found from {} to {}.".format(*map(to_date, days)))
    if (
        format_ == "table"
        and kind != "all"
        and (selection.is_broad or not len(rows))
        and any(len(one.kinds) > 1 for one in chosen)
    ):
        remarks.append(Message(Arg("kind", "all"), " adds the other kinds of contract."))
    view = CalendarView("expiry calendar", chosen, days, (last_trade(row, by_id[row["product"]]) for row in rows), kind)
    return Report("expiries", found.columns, rows, lines, remarks, tz, view)


def _left_out(selection: Selection, errors: dict[str, list[NoContractError]]) -> list[Part]:
    """Return remarks on the products without such contracts. Among many, only those whose days are unknown count."""
    if not selection.is_broad:
        return [Message("Left out: ", error, ".") for own in errors.values() for error in own]
    ids = [id for id, own in errors.items() if any(isinstance(error, UnknownRuleError) for error in own)]
    return [f"Left out: no source gives the last trading days of {some_of(ids, 12)}."] if ids else []
