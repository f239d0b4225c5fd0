"""`is-open` and `status`."""

import shutil
import sys
import textwrap
from collections.abc import Iterator
from datetime import datetime

import click

from eurex_sessions._catalog.catalog import index_of
from eurex_sessions._cli import options
from eurex_sessions._cli.day_bar import INDENT, day_bar
from eurex_sessions._cli.output import stamp, tell, write, write_rows
from eurex_sessions._engine.units import DAY, SECOND, day_number
from eurex_sessions._engine.zones import Zone
from eurex_sessions._parse.duration import duration_words
from eurex_sessions._parse.instant import aware_nanoseconds
from eurex_sessions._product import open_rows
from eurex_sessions._product.instrument_status import status_of
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._results import Session, Status
from eurex_sessions._rules.files.built_in import checked_day
from eurex_sessions._text.display import printable
from eurex_sessions._vocabulary import PHASE_WORDS, Basis

_AS_IF = "--as-if-listed applies its hours anyway"


@click.command("is-open")
@click.argument("product")
@options.at_option
@options.tz_option
@click.option("--phase", metavar="PHASE", help="Ask about one phase, such as off_book.")
@click.option("--contract", metavar="MONTH", help="Ask about one contract, such as 2026-03.")
@options.quiet_option
@options.as_if_listed_option
@options.rules_option
def is_open(
    product: str,
    at: str | None,
    tz: str | None,
    phase: str | None,
    contract: str | None,
    quiet: bool,
    as_if_listed: bool,
) -> int:
    """Exit 0 if open, 1 if closed, and 255 on any error. A symbol with a contract asks about that contract."""
    resolved, instant = index_of(options.catalog()).resolve(product, as_if_listed), options.instant(at, tz)
    one, answer = resolved.product, open_rows.is_open(resolved.instrument(), instant, phase, contract, None, "ns")
    if not quiet:
        write(["open" if answer else "closed"])
        calendar = calendar_of(one)
        day = calendar.zone.days_of(instant)
        if not (answer or calendar.is_alive(day)):
            tell(f"{one.id} is {calendar.why_closed(day)}; {_AS_IF}")
        elif (basis := status_of(resolved.instrument(), instant).status.basis) is not Basis.PUBLISHED:
            tell(f"This answer is {basis}; `status` says more.")
    return 0 if answer else 1


@click.command()
@click.argument("products", nargs=-1, required=True)
@options.at_option
@options.tz_option
@options.format_options()
@options.as_if_listed_option
@options.rules_option
def status(
    products: tuple[str, ...],
    at: str | None,
    tz: str | None,
    format_: str | None,
    output: str | None,
    as_if_listed: bool,
) -> None:
    """Open or not, why, what comes next, and the day's phases."""
    instant = options.instant(at, tz) // SECOND * SECOND
    found = [(one, one.status(instant, unit="ns")) for one in options.products_of(products, as_if_listed)]
    columns = [
        "product",
        "at",
        "is_open",
        "phase",
        "trading_day",
        "reason",
        "next_change",
        "next_phase",
        "basis",
        "notes",
        "sources",
        "halted",
    ]
    rows = [
        {name: getattr(answer, name) for name in columns} | {"checked": checked_day(), "name": one.name}
        for one, answer in found
    ]

    def lines() -> list[str]:
        fancy = output is None and sys.stdout.isatty() and "utf" in (sys.stdout.encoding or "").lower()
        cards = [
            line for one, answer in found for line in (*_card(one, answer, options.local_zone(tz, one), fancy), "")
        ]
        return [
            *cards,
            click.style(f"The built-in data was last checked against Eurex's on {checked_day()}.", dim=True),
        ]

    write_rows(options.chosen_format(format_, output), output, list(rows[0]), list(rows), lines)
    if instant // DAY - day_number(checked_day()) > 365:
        tell(
            f"This is over a year after the data was checked, on {checked_day()}; `fetch` and `verify` check it again."
        )


def _card(product: Product, found: Status, zone: Zone, fancy: bool) -> Iterator[str]:
    width = max(40, min(shutil.get_terminal_size().columns if fancy else 100, 100) - INDENT)

    def labelled(label: str, text: str, dim: bool = False) -> Iterator[str]:
        for number, line in enumerate(textwrap.wrap(printable(text), width)):
            yield click.style(f"  {'' if number else label:{INDENT - 2}}", dim=True) + click.style(
                line, dim=dim or None
            )

    def soon(moment: datetime) -> str:
        return f"in {duration_words(aware_nanoseconds(moment) - aware_nanoseconds(found.at))}: {stamp(moment, zone)}"

    word, colour = ("OPEN", "green") if found.is_open else ("CLOSED", "red")
    basis = click.style(f"[{found.basis}]", fg=None if found.basis is Basis.PUBLISHED else "yellow")
    yield f"{click.style(product.id, bold=True)}  {printable(product.name)}"
    yield f"  {click.style(f'{word:{INDENT - 2}}', fg=colour, bold=True)}{printable(found.reason)}  {basis}"
    if found.halted:
        yield from labelled("Halted", "by a recorded outage; the rest is what was scheduled")
    yield from labelled("At", stamp(found.at, zone))
    turn = product.next_close(found.at) if found.is_open else product.next_open(found.at)
    if found.next_change and found.next_phase and found.next_change != turn:
        yield from labelled("Next", f"{PHASE_WORDS[found.next_phase]} {soon(found.next_change)}")
    if turn:
        yield from labelled("Closes" if found.is_open else "Opens", soon(turn))
    if not calendar_of(product).lives_at(aware_nanoseconds(found.at)):
        yield from labelled("Hint", _AS_IF)
    elif session := _session_to_show(product, found):
        yield ""
        yield from day_bar(session, found.at, zone, width, fancy)
    if found.notes:
        yield ""
    for note in found.notes:
        yield from labelled("Note", note, dim=True)


def _session_to_show(product: Product, found: Status) -> Session | None:
    """The one under way, else today's, else the next."""
    calendar = calendar_of(product)
    today = found.at.astimezone(calendar.zone.info).date()
    day = found.trading_day or (today if calendar.why_closed(day_number(today)) is None else None)
    if day is None and found.next_change:
        day = product.trading_day(found.next_change)
    return product.session(day) if day and day_number(day) <= calendar.last else None
