"""Which sessions and expiries differ between two catalogs."""

import itertools
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from eurex_sessions._boundary.tables import table_rows
from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._engine.units import MISSING, Ints, to_date, to_datetime
from eurex_sessions._product import tables
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import calendar_of
from eurex_sessions._text.display import spelt
from eurex_sessions._vocabulary import PHASES, Kind

_CONTRACT_FIELDS = ("last_trade_time", "final_settlement_day", "delivery_day")


class Change(NamedTuple):
    """Consecutive days that change in the same way are one change, described by the first of them."""

    product: str
    what: str
    first: date | None
    last: date | None
    days: int
    before: str
    after: str


def changes(old: ProductIndex, new: ProductIndex, first: int, last: int) -> Iterator[Change]:
    known = set(old.book.names("products", "groups"))
    for name in new.book.names("products", "groups"):
        after = calendar_of(new.product(name.upper()))
        if name not in known:
            yield Change(after.id, "product", None, None, 0, "unknown", "added")
            continue
        before = calendar_of(old.product(name.upper()))
        if _rules(before) != _rules(after):
            yield from _sessions(before, after, first, last)
            for kind in Kind:
                yield from _contracts(before, after, kind, first, last)
                yield from _listings(before, after, kind, first, last)


def _rules(calendar: ProductCalendar) -> tuple[Any, ...]:
    rules = calendar.rules
    return rules.first, rules.last, rules.exchange, rules.trading, rules.hours, rules.early_closes, rules.contracts


def _sessions(before: ProductCalendar, after: ProductCalendar, first: int, last: int) -> Iterator[Change]:
    days = np.arange(first, last + 1)
    days = days[before.trades_on(days) | after.trades_on(days)]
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
    """By phase, start or end, and day."""
    edges, trades = np.full((len(PHASES), 2, len(days)), MISSING), calendar.trades_on(days)
    rows = calendar.sessions.days.searchsorted(days[trades])
    edges[:, :, trades] = np.array([calendar.sessions.bounds(phase) for phase in PHASES])[:, :, rows]
    return edges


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
                ", ".join(f"{name} {spelt(row[name]) or 'unknown'}" for name in fields) if row else "not listed"
                for row in pair
            )
            yield Change(after.id, f"expiry {code}", days[0], days[0], 1, *texts)


def _moved_contracts(calendar: ProductCalendar, other: ProductCalendar, kind: Kind) -> dict[str, dict[str, Any]]:
    """The contracts that the other product lacks, or has with other dates."""
    if kind not in calendar.kinds:
        return {}
    mine = calendar.contracts(kind)
    same = np.zeros(len(mine.months), bool)
    if kind in other.kinds and len((theirs := other.contracts(kind)).months):
        rows = theirs.row_by_name[mine.names]
        same = (rows >= 0) & (mine.rows.dates == theirs.rows.dates[:, rows]).all(axis=0)
    return {row["contract"]: row for row in table_rows(tables.contracts(calendar, kind, np.flatnonzero(~same)))}


def _listings(before: ProductCalendar, after: ProductCalendar, kind: Kind, first: int, last: int) -> Iterator[Change]:
    if kind not in before.kinds or kind not in after.kinds:
        return
    for old, new in itertools.product(before.rules.contracts[kind].listing, after.rules.contracts[kind].listing):
        start, end = max(old.first, new.first, first), min(old.last, new.last, last)
        if start <= end and (old.rule.runs, old.rule.together) != (new.rule.runs, new.rule.together):
            days = len(after.days.between(start, end))
            yield Change(after.id, "listing", to_date(start), to_date(end), days, old.rule.text, new.rule.text)
