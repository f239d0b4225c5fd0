"""`is-open` and `status`."""

import shutil
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime, time, timedelta

import click
import numpy as np

from eurex_sessions._answers import PHASE_WORDS
from eurex_sessions._boundary.durations import duration_words
from eurex_sessions._boundary.instants import aware_nanoseconds
from eurex_sessions._cli import options
from eurex_sessions._cli.output import clock, place, stamp, tell, write, write_rows
from eurex_sessions._engine.units import SECOND, day_number
from eurex_sessions._engine.zones import Zone
from eurex_sessions._product import Product
from eurex_sessions._results import Session, Status
from eurex_sessions._text import printable
from eurex_sessions._vocabulary import BASES, OFF_BOOK, ORDER_BOOK, Basis, Phase

# For each phase: its mark on a terminal, its mark in a pipe, and its colour.
_LOOKS = {
    Phase.PRE_TRADING: ("░", "p", "yellow"),
    Phase.OPENING_AUCTION: ("▓", "a", "magenta"),
    Phase.CONTINUOUS: ("█", "#", "green"),
    Phase.CLOSING_AUCTION: ("▓", "a", "magenta"),
    Phase.POST_TRADING: ("▒", "t", "blue"),
    Phase.OFF_BOOK: ("━", "=", "cyan"),
    Phase.OFF_BOOK_POST_TRADING: ("─", "-", "blue"),
    Phase.CLOSED: ("·", ".", "bright_black"),
}
_INDENT = 10
_AS_IF = "--as-if-listed applies its hours anyway"


@click.command("is-open")
@click.argument("product")
@options.at_option
@options.tz_option
@click.option("--phase", metavar="PHASE", help="Ask about one phase, such as off_book.")
@click.option("--contract", metavar="MONTH", help="Ask about one contract, such as 2026-03.")
@click.option("--quiet", "-q", is_flag=True, help="Print nothing but errors.")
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
    """Exit 0 if open, 1 if closed, and 255 on any error."""
    [one], instant = options.products_of([product], as_if_listed), options.instant(at, tz)
    answer = one.is_open(instant, unit="ns", phase=phase, contract=contract)
    if not quiet:
        write(["open" if answer else "closed"])
        core = one._core
        day = core.sessions.local_days(np.array([instant]))
        if not (answer or core.is_alive(int(day[0]))):
            tell(f"{one.id} is {core.why_closed(int(day[0]))}; {_AS_IF}")
        elif (basis := BASES[core.history.basis(day)[0]]) is not Basis.PUBLISHED:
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
    ]
    rows = [{name: fields[name] for name in columns} for fields in (asdict(answer) for _, answer in found)]

    def lines() -> list[str]:
        fancy = output is None and sys.stdout.isatty() and "utf" in (sys.stdout.encoding or "").lower()
        return [
            line for one, answer in found for line in (*_card(one, answer, options.local_zone(tz, one), fancy), "")
        ][:-1]

    write_rows(options.chosen_format(format_, output), output, columns, list(rows), lines)


def _outside_life(product: Product, found: Status) -> bool:
    return not product._core.life[0] <= aware_nanoseconds(found.at) < product._core.life[1]


def _card(product: Product, found: Status, zone: Zone, fancy: bool) -> Iterator[str]:
    width = max(40, min(shutil.get_terminal_size().columns if fancy else 100, 100) - _INDENT)

    def labelled(label: str, text: str, dim: bool = False) -> Iterator[str]:
        for number, line in enumerate(textwrap.wrap(printable(text), width)):
            yield click.style(f"  {'' if number else label:{_INDENT - 2}}", dim=True) + click.style(
                line, dim=dim or None
            )

    def soon(moment: datetime) -> str:
        return f"in {duration_words(aware_nanoseconds(moment) - aware_nanoseconds(found.at))}: {stamp(moment, zone)}"

    word, colour = ("OPEN", "green") if found.is_open else ("CLOSED", "red")
    basis = click.style(f"[{found.basis}]", fg=None if found.basis is Basis.PUBLISHED else "yellow")
    yield f"{click.style(product.id, bold=True)}  {printable(product.name)}"
    yield f"  {click.style(f'{word:{_INDENT - 2}}', fg=colour, bold=True)}{printable(found.reason)}  {basis}"
    yield from labelled("At", stamp(found.at, zone))
    turn = product.next_close(found.at) if found.is_open else product.next_open(found.at)
    if found.next_change and found.next_phase and found.next_change != turn:
        yield from labelled("Next", f"{PHASE_WORDS[found.next_phase]} {soon(found.next_change)}")
    if turn:
        yield from labelled("Closes" if found.is_open else "Opens", soon(turn))
    if _outside_life(product, found):
        yield from labelled("Hint", _AS_IF)
    elif session := _session_to_show(product, found):
        yield ""
        yield from _day(session, found.at, zone, width, fancy)
    if found.notes:
        yield ""
    for note in found.notes:
        yield from labelled("Note", note, dim=True)


def _session_to_show(product: Product, found: Status) -> Session | None:
    """The one under way, else today's, else the next."""
    today = found.at.astimezone(product._core.sessions.zone.info).date()
    day = found.trading_day or (today if product._core.why_closed(day_number(today)) is None else None)
    if day is None and found.next_change:
        day = product.trading_day(found.next_change)
    return product.session(day) if day and day_number(day) <= product._core.last else None


def _day(session: Session, now: datetime, zone: Zone, width: int, fancy: bool) -> Iterator[str]:
    midnight = datetime.combine(session.trading_day, time(), zone.info).astimezone(now.tzinfo)
    edges = [midnight, midnight + timedelta(days=1), *(edge for span in session.phases.values() for edge in span)]
    start, end, width = min(edges), max(edges), min(width, 72)
    margin = " " * _INDENT

    def column(moment: datetime) -> int:
        return min(int((moment - start) / (end - start) * width), width - 1)

    def mark(phase: Phase) -> str:
        return click.style(_LOOKS[phase][0 if fancy else 1], fg=_LOOKS[phase][2])

    yield f"  {click.style('Session', dim=True)} {session.trading_day:%a %Y-%m-%d}, {place(zone)} time"
    lanes = []
    for track in (ORDER_BOOK, OFF_BOOK):
        cells, free = [Phase.CLOSED] * (width + len(track)), 0
        for phase in (phase for phase in track if phase in session.phases):
            first = max(column(session.phases[phase].start), free)  # Even the shortest phase gets a cell.
            free = max(column(session.phases[phase].end), first + 1)
            cells[first:free] = [phase] * (free - first)
        lanes += [cells[: max(width, free)]] if free else []
    if start <= now < end:
        current = next(
            (p for p in ORDER_BOOK if p in session.phases and session.phases[p].start <= now < session.phases[p].end),
            Phase.CLOSED,
        )
        spots = [spot for spot, phase in enumerate(lanes[0]) if phase is current] or [column(now)]
        spot = min(spots, key=lambda spot: abs(spot - column(now)))
        yield margin + " " * spot + click.style("▼ now" if fancy else "v now", bold=True)
    yield from (margin + "".join(map(mark, lane)) for lane in lanes)
    axis = ""
    for tick in (midnight + timedelta(hours=hour) for hour in range(-18, 48, 6)):
        if start <= tick < end:
            axis = axis.ljust(column(tick)) + f"{tick.astimezone(zone.info):%H:%M}"
    yield margin + click.style(axis, dim=True)
    for phase, span in session.phases.items():
        times = " - ".join(clock(edge, zone, session.trading_day) for edge in span)
        line = f"{PHASE_WORDS[phase]:22}{times}"
        yield f"{margin}{mark(phase)} {click.style(line, bold=True) if span.start <= now < span.end else line}"
