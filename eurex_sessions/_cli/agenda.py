"""`agenda`."""

from typing import Any

import click

from eurex_sessions._agenda.event import COLUMNS
from eurex_sessions._agenda.finding import agenda_of
from eurex_sessions._cli import options
from eurex_sessions._cli.output import clocks, table, tell
from eurex_sessions._cli.publishing import Subject, calendar_options, days_asked, kind_option, publish, tell_of_lives
from eurex_sessions._engine.units import to_date
from eurex_sessions._export.csv_and_json import Row

_WIDEST_PRODUCTS = 40


@click.command()
@options.span_options("DAY", "today", "two weeks on")
@kind_option
@click.option("--roll-days", type=int, metavar="N", help="Also list rolls, this many trading days before expiry.")
@calendar_options
def agenda(
    products: tuple[str, ...],
    first: str | None,
    last: str | None,
    kind: str,
    roll_days: int | None,
    tz: str | None,
    as_if_listed: bool,
    **how: Any,
) -> None:
    """What is out of the ordinary in the coming days.

    Holidays, early closes, hours that move, last trades, last exercise and deliveries, in order of time.
    """
    chosen, format_ = options.products_of(products, as_if_listed), options.chosen_format(how["format_"], how["output"])
    subject = Subject(chosen, days_asked("agenda", first, last, format_), kind, roll_days)
    local = options.local_zone(tz, subject.products[0])
    events, remarks = agenda_of(subject.products, *subject.days, kind, roll_days)

    def lines() -> list[str]:
        if not events:
            return ["Nothing is out of the ordinary from {} to {}.".format(*map(to_date, subject.days))]
        # Products and event share a column, so that one long list does not widen every line.
        width = min(max(len(" ".join(event.products)) for event in events), _WIDEST_PRODUCTS)
        width = max(width, len("products"))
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

    rows: list[Row] = [event.row for event in events]
    publish("agenda", subject, COLUMNS, rows, lines, events, **how)
    tell_of_lives(subject)
    for remark in remarks:
        tell(remark)
