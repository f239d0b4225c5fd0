"""`is-open` and `status`."""

import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import click

from eurex_sessions._catalog.catalog import Catalog, index_of
from eurex_sessions._engine.units import DAY, SECOND, day_number, to_date
from eurex_sessions._engine.zones import Zone
from eurex_sessions._errors import AS_IF_LISTED, Arg, Message, Part, in_python
from eurex_sessions._parse.duration import duration_words
from eurex_sessions._parse.instant import aware_nanoseconds
from eurex_sessions._product import open_rows
from eurex_sessions._product.instrument import Instrument
from eurex_sessions._product.instrument_status import InstrumentStatus, basis_of, status_of
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._reports.arguments import instant_at, local_zone
from eurex_sessions._reports.day_bar import INDENT, day_bar
from eurex_sessions._reports.for_people import clock, stamp
from eurex_sessions._reports.product_tables import shared_lines
from eurex_sessions._reports.report import Report
from eurex_sessions._reports.selection import Selection
from eurex_sessions._results import Session, Status
from eurex_sessions._rules.files.built_in import checked_day
from eurex_sessions._text.display import printable, some_of
from eurex_sessions._vocabulary import PHASE_WORDS, Basis

_FIELDS = (
    *("product", "at", "is_open", "phase", "trading_day", "reason", "next_change", "next_phase"),
    *("basis", "notes", "sources", "halted"),
)


class OpenOrClosed(NamedTuple):
    instrument: Instrument
    instant: int
    is_open: bool

    @property
    def basis(self) -> Basis:
        return basis_of(self.instrument, self.instant)

    @property
    def remarks(self) -> list[Part]:
        calendar = self.instrument.calendar
        day = calendar.zone.days_of(self.instant)
        if not (self.is_open or calendar.is_alive(day)):
            return [Message(f"{calendar.id} is {calendar.why_closed(day)}; ", AS_IF_LISTED)]
        return [] if self.basis is Basis.PUBLISHED else [f"This answer is {self.basis}; `status` says more."]


def is_open(
    catalog: Catalog,
    product: str,
    at: str | None = None,
    tz: str | None = None,
    phase: str | None = None,
    contract: str | None = None,
    during: Sequence[str] = (),
    as_if_listed: bool = False,
) -> OpenOrClosed:
    instrument = index_of(catalog).resolve(product, as_if_listed).during(during).instrument()
    instant = instant_at(at, tz)
    return OpenOrClosed(instrument, instant, open_rows.is_open(instrument, instant, phase, contract, None, "ns"))


def status(
    catalog: Catalog,
    selection: Selection,
    at: str | None = None,
    tz: str | None = None,
    terminal_width: int | None = None,
    spell: Callable[[Arg], str] = in_python,
) -> Report:
    """Return the status report of each symbol. With a `terminal_width`, its lines use Unicode and fit that width."""
    instant, checked = instant_at(at, tz) // SECOND * SECOND, checked_day()
    today = local_zone(None).days_of(instant)
    found = statuses(selection.symbols(catalog, today, today), instant)
    rows = [
        {name: getattr(answer.status, name) for name in _FIELDS}
        | {"product": product.id, "checked": checked, "name": product.name, "contract": answer.contract}
        for product, answer in found
    ]

    def lines() -> Iterator[str]:
        if selection.is_broad:
            yield from (*_shared_lines(found, local_zone(tz)), "")
        for product, answer in () if selection.is_broad else found:
            yield from (*_card(product, answer, local_zone(tz, product), terminal_width, spell), "")
        yield click.style(f"The built-in data was last checked against Eurex's on {checked}.", dim=True)

    stale = f"This is over a year after the data was checked, on {checked}; `fetch` and `verify` check it again."
    remarks: list[Part] = [stale] * (instant // DAY - day_number(checked) > 365)
    remarks += ends_of_dates((product for product, _ in found), instant // DAY)
    return Report("status", list(rows[0]), rows, lines, remarks, tz)


def statuses(symbols: Iterable[ResolvedSymbol], instant: int) -> list[tuple[Product, InstrumentStatus]]:
    """Return each symbol's product and status. Twins share one status, which has the ID of the first."""
    known, found = {}, []
    for symbol in symbols:
        if (key := (calendar_of(symbol.product).twin, symbol.contract)) not in known:
            known[key] = status_of(symbol.instrument(), instant)
        found.append((symbol.product, known[key]))
    return found


def _shared_lines(found: list[tuple[Product, InstrumentStatus]], zone: Zone) -> Iterator[str]:
    """Yield a line for each answer: the open first, by their close, and then the closed, by their open."""
    at = found[0][1].status.at

    def cells(answer: InstrumentStatus) -> tuple[Any, ...]:
        status, turn = answer.status, answer.turn and answer.turn.replace(second=0)
        until = turn and clock(turn, zone, at.astimezone(zone.info).date())
        return "halted" if status.halted else "open" if status.is_open else "closed", status.reason, until, status.basis

    in_order = sorted(found, key=lambda pair: (not pair[1].status.is_open, pair[1].turn or at))
    yield f"At {stamp(at, zone)}: {sum(answer.status.is_open for _, answer in found):,} of {len(found):,} are open."
    rows = ((cells(answer), [product.id]) for product, answer in in_order)
    yield from shared_lines(["is", "why", f"until ({zone.place})", "basis"], rows, [product for product, _ in found])


def ends_of_dates(products: Iterable[Product], day: int) -> list[str]:
    """Return a remark for each table of last trading days that runs out soon after `day`, or has run out."""
    ids = defaultdict(list)
    for calendar in map(calendar_of, products):
        if end := calendar.end_of_dates(day):
            ids[end].append(calendar.id)
    return [
        f"The table of last trading days of {some_of(sorted(set(ids[end])))} {'ends' if end >= day else 'ended'} on "
        f"{to_date(end)}; upgrade, or add later `dates` in a rules file."
        for end in sorted(ids)
    ]


def _card(
    product: Product, answer: InstrumentStatus, zone: Zone, terminal_width: int | None, spell: Callable[[Arg], str]
) -> Iterator[str]:
    found, turn, width = answer.status, answer.turn, max(40, min(terminal_width or 100, 100) - INDENT)

    def labelled(label: str, text: str, dim: bool = False) -> Iterator[str]:
        for number, line in enumerate(textwrap.wrap(printable(text), width)):
            yield click.style(f"  {'' if number else label:{INDENT - 2}}", dim=True) + click.style(
                line, dim=dim or None
            )

    def soon(moment: datetime) -> str:
        return f"in {duration_words(aware_nanoseconds(moment) - aware_nanoseconds(found.at))}: {stamp(moment, zone)}"

    word, colour = ("OPEN", "green") if found.is_open else ("CLOSED", "red")
    basis = click.style(f"[{found.basis}]", fg=None if found.basis is Basis.PUBLISHED else "yellow")
    yield f"{click.style(product.id, bold=True)}  {printable(product.name)}" + (
        f", {answer.contract}" if answer.contract else ""
    )
    yield f"  {click.style(f'{word:{INDENT - 2}}', fg=colour, bold=True)}{printable(found.reason)}  {basis}"
    if found.halted:
        yield from labelled("Halted", "by a recorded outage; the rest is what was scheduled")
    yield from labelled("At", stamp(found.at, zone))
    if found.next_change and found.next_phase and found.next_change != turn:
        yield from labelled("Next", f"{PHASE_WORDS[found.next_phase]} {soon(found.next_change)}")
    if turn:
        yield from labelled("Closes" if found.is_open else "Opens", soon(turn))
    if not calendar_of(product).lives_at(aware_nanoseconds(found.at)):
        yield from labelled("Hint", f"{spell(Arg('as_if_listed', True))} applies its hours anyway")
    elif (turn or not answer.contract) and (session := _session_to_show(product, found)):
        yield ""
        yield from day_bar(session, found.at, zone, width, fancy=terminal_width is not None)
    if found.notes:
        yield ""
    for note in found.notes:
        yield from labelled("Note", note, dim=True)


def _session_to_show(product: Product, found: Status) -> Session | None:
    """Return the session under way, else today's, else the next. None if there is none."""
    calendar = calendar_of(product)
    today = found.at.astimezone(calendar.zone.info).date()
    day = found.trading_day or (today if calendar.why_closed(day_number(today)) is None else None)
    if day is None and found.next_change:
        day = product.trading_day(found.next_change)
    return product.session(day) if day and day_number(day) <= calendar.last else None
