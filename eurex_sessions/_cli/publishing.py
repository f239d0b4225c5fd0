"""What the commands with calendars share: their options, and the choice between a table, iCalendar and HTML."""

from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from typing import NamedTuple

import click

from eurex_sessions._agenda.event import Event
from eurex_sessions._agenda.finding import USUAL_DAYS
from eurex_sessions._cli import options
from eurex_sessions._cli.output import tell, write, write_rows
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._parse.span import expiry_span, open_span
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._vocabulary import Kind

kind_option = click.option(
    "--kind",
    type=click.Choice([*map(str, Kind), "all"], case_sensitive=False),
    default="monthly",
    help="Which contracts. Default: monthly.",
)
calendar_options = options.together(
    click.argument("products", nargs=-1, required=True),
    options.format_options("ics", "html"),
    options.remind_option,
    options.tz_option,
    options.as_if_listed_option,
    options.rules_option,
)


class Subject(NamedTuple):
    """What was asked about."""

    products: list[Product]
    days: tuple[int, int]
    kind: str = "monthly"
    roll_days: int | None = None


def days_asked(command: str, first: str | None, last: str | None, format_: str | None) -> tuple[int, int]:
    """The span of one of these commands. The service judges a request's size by it too."""
    if command == "expiries":
        return expiry_span(first, last)
    return open_span(first, last, 365 if command == "holidays" or format_ == "html" else USUAL_DAYS)


def publish(
    title: str,
    subject: Subject,
    columns: Sequence[str],
    rows: list[Row],
    lines: Callable[[], Iterable[str]],
    events: Iterable[Event] | None,
    format_: str | None,
    output: str | None,
    remind: list[timedelta],
) -> None:
    """Without `events`, the rows are sessions."""
    format_ = options.chosen_format(format_, output)
    if format_ == "html":
        from eurex_sessions._export.page import to_html

        write(to_html(subject.products, *subject.days, subject.kind, subject.roll_days), output)
    elif format_ == "ics":
        from eurex_sessions._export.ics import entry_of, session_entry, to_ics

        names = {product.id: product.name for product in subject.products}
        entries = (
            (session_entry(row, names[row["product"]]) for row in rows) if events is None else map(entry_of, events)
        )
        write(to_ics(f"{', '.join(names)}: {title}", entries, calendar_of(subject.products[0]).book, remind), output)
    else:
        write_rows(format_, output, columns, rows, lines)


def tell_of_lives(subject: Subject) -> None:
    first, last = subject.days
    for calendar in map(calendar_of, subject.products):
        if first < calendar.first or last > calendar.last:
            reason = calendar.why_closed(first if first < calendar.first else last)
            tell(f"{calendar.id} is {reason}; --as-if-listed applies its rules to other days.")
