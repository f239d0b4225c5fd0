"""Which sessions and expiries differ between two catalogs."""

import itertools
from collections.abc import Hashable, Iterator
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from eurex_sessions._arrays.frames import table_rows
from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._engine.provenance import Era
from eurex_sessions._engine.units import MISSING, WIDE_DAYS, WIDE_FIRST_DAY, Ints, to_date, to_datetime
from eurex_sessions._product import tables
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._rules.assembly.product_rules import RuleSet
from eurex_sessions._text.display import as_text
from eurex_sessions._vocabulary import PHASES, Kind

_CONTRACT_FIELDS = ("last_trading_day", "last_trade_time", "final_settlement_day", "delivery_day", "exercise_until")


class Change(NamedTuple):
    """One difference between two catalogs. Consecutive days that change alike are one, described by the first."""

    product: str
    what: str
    first: date | None
    last: date | None
    days: int
    before: str
    after: str


def changes(old: ProductIndex, new: ProductIndex, first: int, last: int) -> Iterator[Change]:
    """Yield what differs between two catalogs from `first` to `last`. Products that share rules are compared once."""
    known, found = set(old.book.names("products", "groups")), dict[Hashable, list[Change]]()
    for name in new.book.names("products", "groups"):
        if name not in known:
            yield Change(name.upper(), "product", None, None, 0, "unknown", "added")
            continue
        rules = old.rules(name), new.rules(name)
        pair = rules[0].shared, rules[1].shared
        if pair not in found:
            before, after = (ProductCalendar(one, False) for one in rules)
            contracts = _contract_rules(pair[0]), _contract_rules(pair[1])
            if contracts not in found:
                found[contracts] = list(_expiries(before, after, first, last)) if contracts[0] != contracts[1] else []
            found[pair] = [*_sessions(before, after, first, last), *found[contracts]]
        yield from (change._replace(product=rules[1].id) for change in found[pair])


def _contract_rules(shared: RuleSet) -> Hashable:
    """Return a hashable key of everything that decides the contracts' dates and listing, without provenance."""
    eras: list[Era[object]] = [era for rules in shared.contracts.values() for era in (*rules.expiry, *rules.listing)]
    if any(getattr(era.rule, "last_trade", None) == "close" for era in eras):
        eras += shared.hours
    early = tuple((close.day, close.at) for close in shared.early_closes)
    return shared.exchange.closures, shared.trading.closures, early, *((era.first, era.last, era.rule) for era in eras)


def _expiries(before: ProductCalendar, after: ProductCalendar, first: int, last: int) -> Iterator[Change]:
    for kind in Kind:
        yield from _contracts(before, after, kind, first, last)
        yield from _listings(before, after, kind, first, last)


def _days_in_doubt(before: ProductCalendar, after: ProductCalendar) -> Ints:
    """Return the days whose session may differ."""
    differs, old, new = (
        before.trades_on(WIDE_DAYS) != after.trades_on(WIDE_DAYS),
        before.rules.shared,
        after.rules.shared,
    )
    for one, other in itertools.product(old.hours, new.hours):
        first, last = max(one.first, other.first), min(one.last, other.last)
        if first <= last and one.rule != other.rule:
            differs[first - WIDE_FIRST_DAY : last + 1 - WIDE_FIRST_DAY] = True
    early = [{(close.day, close.at, close.stops_off_book) for close in one.early_closes} for one in (old, new)]
    differs[[day - WIDE_FIRST_DAY for day, _, _ in early[0] ^ early[1]]] = True
    return np.extract(differs, WIDE_DAYS)


def _sessions(before: ProductCalendar, after: ProductCalendar, first: int, last: int) -> Iterator[Change]:
    doubted = _days_in_doubt(before, after)
    days = np.arange(max(first, doubted.min(initial=last + 1)), min(last, doubted.max(initial=first - 1)) + 1)
    days = days[before.trades_on(days) | after.trades_on(days)]
    if not len(days):
        return
    old, new = _edges(before, days), _edges(after, days)
    moved = (old != new).any(axis=1)
    ways = (
        (moved * 2 ** np.arange(len(PHASES))[:, None]).sum(axis=0) * 4
        + before.trades_on(days)
        + 2 * after.trades_on(days)
    )
    starts = np.flatnonzero(np.diff(ways, prepend=-1, append=-1))
    for start, end in zip(starts[:-1].tolist(), starts[1:].tolist(), strict=True):
        if moved[:, start].any():
            day = int(days[start])
            whole = before.why_closed(day) or after.why_closed(day)
            texts = (
                _describe(calendar, day, edges[:, :, start], None if whole else moved[:, start])
                for calendar, edges in ((before, old), (after, new))
            )
            yield Change(after.id, "session", to_date(day), to_date(days[end - 1]), end - start, *texts)


def _edges(calendar: ProductCalendar, days: Ints) -> Ints:
    """Return the phases' instants, indexed by [phase, start or end, day]. They are MISSING on a closed day."""
    return np.where(calendar.trades_on(days), [calendar.timetable.bounds(phase, days) for phase in PHASES], MISSING)


def _describe(calendar: ProductCalendar, day: int, edges: Ints, moved: Any) -> str:
    if moved is None:
        reason = calendar.why_closed(day)
        return f"closed: {reason}" if reason else "trades"
    spans = (
        "unknown" if start == MISSING else f"{to_datetime(start):%H:%M}-{to_datetime(end):%H:%M}Z"
        for start, end in edges
    )
    return ", ".join(f"{phase} {span}" for phase, span, differs in zip(PHASES, spans, moved, strict=True) if differs)


def _contracts(before: ProductCalendar, after: ProductCalendar, kind: Kind, first: int, last: int) -> Iterator[Change]:
    old, new = _moved_contracts(before, after, kind), _moved_contracts(after, before, kind)
    for code in sorted(old | new):
        pair = old.get(code), new.get(code)
        days = [row["last_trading_day"] for row in pair if row]
        if any(to_date(first) <= day <= to_date(last) for day in days):
            fields = [name for name in _CONTRACT_FIELDS if not (pair[0] and pair[1]) or pair[0][name] != pair[1][name]]
            texts = (
                ", ".join(f"{name} {as_text(row[name]) or 'unknown'}" for name in fields) if row else "not listed"
                for row in pair
            )
            yield Change(after.id, f"expiry {code}", days[0], days[0], 1, *texts)


def _moved_contracts(calendar: ProductCalendar, other: ProductCalendar, kind: Kind) -> dict[str, dict[str, Any]]:
    """The contracts that the other product lacks, or has with other dates."""
    if kind not in calendar.dated_kinds:
        return {}
    mine = calendar.contracts(kind)
    same = np.zeros(len(mine.months), bool)
    if kind in other.dated_kinds and len((theirs := other.contracts(kind)).months):
        rows = theirs.row_by_name[mine.names]
        same = (rows >= 0) & (mine.rows.dates == theirs.rows.dates[:, rows]).all(axis=0)
    if same.all():
        return {}
    return {row["contract"]: row for row in table_rows(tables.contracts(calendar, kind, np.flatnonzero(~same)))}


def _listings(before: ProductCalendar, after: ProductCalendar, kind: Kind, first: int, last: int) -> Iterator[Change]:
    if kind not in before.kinds or kind not in after.kinds:
        return
    for old, new in itertools.product(
        before.rules.shared.contracts[kind].listing, after.rules.shared.contracts[kind].listing
    ):
        start, end = max(old.first, new.first, first), min(old.last, new.last, last)
        if start <= end and replace(old.rule, text="", no_new_after=None) != replace(
            new.rule, text="", no_new_after=None
        ):
            days = len(after.days.between(start, end))
            yield Change(after.id, "listing", to_date(start), to_date(end), days, old.rule.text, new.rule.text)
