"""A product's events on a span of days."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from eurex_sessions._agenda.event import Event, EventKind, shared
from eurex_sessions._agenda.moved_hours import moves_of_hours
from eurex_sessions._arrays.frames import table_rows
from eurex_sessions._engine.provenance import INFERRED
from eurex_sessions._engine.units import MICROSECOND, MISSING, Ints, day_number, to_date, to_datetime
from eurex_sessions._parse.day import read_roll_days
from eurex_sessions._parse.duration import duration_text
from eurex_sessions._product import tables
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.resolved_symbol import twins
from eurex_sessions._text.display import some_of
from eurex_sessions._vocabulary import BASES, Basis, Kind

USUAL_DAYS = 14
_GONE = "Gone from Eurex's list by this day; its last day is not known"


class Agenda(NamedTuple):
    """The events, and `remarks` that name what could not be listed, since no source gives it."""

    events: list[Event]
    remarks: list[str]


def agenda_of(products: Sequence[Product], first: int, last: int, kind: str, roll_days: int | None = None) -> Agenda:
    events, undated, unrolled, kind = list[Event](), list[str](), list[str](), str(kind).lower()
    roll_days = None if roll_days is None else read_roll_days(roll_days)
    for alike in twins(products):
        product, ids = alike[0], tuple(one.id for one in alike)
        calendar = calendar_of(product)
        found = list(events_of(product, first, last, dated_kinds_of(calendar, kind)))
        if any(calendar.lacks_dates(one, first, last) for one in kinds_of(calendar, kind) if one in calendar.kinds):
            undated += ids
        if roll_days is not None and calendar.knows_listing(Kind.MONTHLY, first, last):
            found += _own(product, _rolls(calendar, first, last, roll_days))
        elif roll_days is not None and calendar.kinds:
            unrolled += ids
        # Contracts are computed for the whole range, but those outside the product's life never existed.
        found = [
            one for one in found if product.as_if_listed or not one.contract or one.basis is not Basis.HYPOTHETICAL
        ]
        has_one_name = len({one.name for one in alike}) == 1  # It is the first of an event's details.
        events += [replace(one, products=ids, details=one.details[not has_one_name :]) for one in found]
    gaps = {"last trading days": undated, "rolls": unrolled}
    remarks = [
        f"No source gives the {what} of {some_of(ids)}, so the agenda lacks them." for what, ids in gaps.items() if ids
    ]
    if kind not in (Kind.MONTHLY, "all") and not any(Kind(kind) in product.kinds for product in products):
        remarks.append(f"No source says that any of these products has {kind} contracts.")
    places = {product.id: place for place, product in enumerate(products)}
    in_order = (
        replace(one, products=tuple(sorted(set(one.products), key=places.__getitem__))) for one in shared(events)
    )
    return Agenda(list(in_order), remarks)


def dated_kinds_of(calendar: ProductCalendar, kind: str) -> list[Kind]:
    return [one for one in kinds_of(calendar, kind) if one in calendar.dated_kinds]


def events_of(product: Product, first: int, last: int, kinds: Sequence[Kind]) -> Iterator[Event]:
    calendar = calendar_of(product)
    yield from (holiday(row, product) for row in table_rows(tables.holidays(calendar, first, last)))
    for find in (_ends_of_life, moves_of_hours, _early_closes, _halts):
        yield from _own(product, find(calendar, first, last))
    for kind in kinds:
        rows = table_rows(tables.contracts(calendar, kind, contracts_met(calendar, kind, first, last)))
        events = (event for row in rows for event in _of_contract(row, product))
        yield from (event for event in events if first <= day_number(event.day) <= last)


def contracts_met(calendar: ProductCalendar, kind: Kind, first: int, last: int) -> Ints:
    """Return the rows of the contracts that last trade, or are delivered, from `first` to `last`."""
    table = calendar.contracts(kind)
    days = np.stack([table.rows.last_trading_day, table.rows.delivery_day])
    return np.flatnonzero(((days >= first) & (days <= last)).any(axis=0) & table.is_confirmed)


def holiday(row: Mapping[str, Any], product: Product) -> Event:
    return Event(
        EventKind.HOLIDAY,
        row["day"],
        f"Closed: {row['name']} ({row['whose']})",
        row["basis"],
        title=f"closed: {row['name']}",
        details=(
            product.name,
            f"Holiday of: {row['whose']}",
            "Clearing is open" if row["is_clearing_day"] else "No clearing",
        ),
        products=(product.id,),
    )


def last_trade(row: Mapping[str, Any], product: Product) -> Event:
    days = {"Final settlement": row["final_settlement_day"], "Delivery or payment": row["delivery_day"]}
    event = _contract_event(
        EventKind.LAST_TRADE, "last trade", row, product, row["last_trading_day"], row["last_trade_time"]
    )
    return replace(event, details=(*event.details, *(f"{label}: {day}" for label, day in days.items() if day)))


def _of_contract(row: Mapping[str, Any], product: Product) -> Iterator[Event]:
    yield last_trade(row, product)
    if time := row["exercise_until"]:
        yield _contract_event(
            EventKind.LAST_EXERCISE, "last exercise or notice", row, product, row["last_trading_day"], time
        )
    if day := row["delivery_day"]:
        words = {"cash": "payment", None: "delivery or payment"}.get(product.terms.settlement, "delivery")
        yield _contract_event(EventKind.DELIVERY, words, row, product, day, None)


def _contract_event(
    kind: EventKind, words: str, row: Mapping[str, Any], product: Product, day: date, time: datetime | None
) -> Event:
    code = row["contract"]
    text, title = f"{words.capitalize()} of {code}", f"{code}: {words}"
    return Event(kind, day, text, row["basis"], time, code, title, (product.name,), (product.id,))


def _own(product: Product, events: Iterable[Event]) -> Iterator[Event]:
    return (replace(event, products=(product.id,), details=(product.name, *event.details)) for event in events)


def _ends_of_life(calendar: ProductCalendar, first: int, last: int) -> Iterator[Event]:
    entry = calendar.rules.entry
    for kind, day, text in (
        (EventKind.FIRST_DAY, entry.first_day, "First day of trading"),
        (EventKind.LAST_DAY, entry.last_day, "Last day of trading"),
        (EventKind.LAST_DAY, None if entry.last_day else entry.gone_by, _GONE),
    ):
        if day and first <= day_number(day) <= last:
            is_inferred = "life" in entry.inferred or text == _GONE
            own = calendar.rules.provenance
            yield Event(kind, day, text, (own | INFERRED if is_inferred else own).basis)


def _early_closes(calendar: ProductCalendar, first: int, last: int) -> Iterator[Event]:
    days = {close.day for close in calendar.rules.shared.early_closes if first <= close.day <= last}
    for day in filter(calendar.trades_on, days):
        early, close, usual = calendar.timetable.edges(("early_close", "close", "usual_close"), day)
        basis = BASES[calendar.evidence.history.basis(day)]
        if early == MISSING:
            yield Event(EventKind.EARLY_CLOSE, to_date(day), "May close early: the time is not known", basis)
        elif close < usual:
            yield Event(EventKind.EARLY_CLOSE, to_date(day), "Early close", basis, to_datetime(close))


def _halts(calendar: ProductCalendar, first: int, last: int) -> Iterator[Event]:
    for day, rows in groupby(table_rows(tables.halts(calendar, first, last)), itemgetter("trading_day")):
        for number, row in enumerate(rows):
            text = f"Halted for {duration_text((row['end'] - row['start']) // MICROSECOND * 1000)}: {row['name']}"
            yield Event(EventKind.HALT, day, text, row["basis"], row["start"], number=number)


def _rolls(calendar: ProductCalendar, first: int, last: int, roll_days: int) -> Iterator[Event]:
    for row in table_rows(tables.rolls(calendar, first, last, roll_days)):
        text = f"Roll from {row['from_month']} to {row['to_month']}"
        yield Event(EventKind.ROLL, row["roll_day"], text, row["basis"], row["roll_time"], row["from_month"])
