"""`expiries`."""

from collections.abc import Iterable
from typing import Any

import click

from eurex_sessions._agenda.finding import last_trade
from eurex_sessions._arrays.frames import Table, joined, table_rows
from eurex_sessions._cli import options
from eurex_sessions._cli.output import clocks, note_lines, table, tell
from eurex_sessions._cli.publishing import Subject, calendar_options, kind_option, publish
from eurex_sessions._engine.units import to_date, to_datetime
from eurex_sessions._errors import InputError, NoContractError
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._parse.span import days_in_months, expiry_span, today, whole_months
from eurex_sessions._product import tables
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.product import Product, calendar_of


@click.command()
@options.span_options("MONTH", "the next to expire", "twelve months on")
@click.option(
    "--by",
    type=click.Choice(["month", "day"], case_sensitive=False),
    help="By contract month or by last trading day. Default: month, but day for parts of months and for ics.",
)
@kind_option
@calendar_options
def expiries(
    products: tuple[str, ...],
    first: str | None,
    last: str | None,
    by: str | None,
    kind: str,
    tz: str | None,
    as_if_listed: bool,
    **how: Any,
) -> None:
    """Last trading, settlement and delivery days."""
    chosen, days = options.products_of(products, as_if_listed), expiry_span(first, last)
    local, by_id = options.local_zone(tz, chosen[0]), {product.id: product for product in chosen}
    format_ = options.chosen_format(how["format_"], how["output"])
    if (format_, by) == ("html", "month"):
        raise InputError("the page is a grid of days, so it cannot go by month: leave out --by")
    is_calendar = format_ in ("ics", "html")
    by = by or ("month" if days == days_in_months(*whole_months(*days)) and not is_calendar else "day")
    found, lacking = _of_those_that_have_them(chosen, days, kind, by)
    rows = list[Row](table_rows(found))
    if not first and (not last or (by == "day" and not is_calendar and days[0] <= today() <= days[1])):
        now = to_datetime(options.instant(None, None))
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
    publish("expiry calendar", Subject(chosen, days, kind), list(found), rows, lines, events, **how)
    if not rows and format_ == "table":
        tell("No contract is found from {} to {}.".format(*map(to_date, days)))
    for error in lacking:
        tell(f"Left out: {error}.")


def _of_those_that_have_them(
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
