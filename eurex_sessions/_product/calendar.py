"""One product's rules joined to the engine, in the engine's numbers. Product puts users' types around it.

This is the inner interface: what the layers above need beyond Product, they ask of `calendar_of(product)`.
"""

import dataclasses
from collections.abc import Callable
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from eurex_sessions._engine.contract_names import KIND_BY_SLOT, KINDS, slot_in
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.last_trading_days import Calendars
from eurex_sessions._engine.one_or_many import IntOrArray, any_of, pick
from eurex_sessions._engine.open_days import Days, days_for
from eurex_sessions._engine.sessions import SessionRules, Sessions, sessions_for
from eurex_sessions._engine.timeline import Intervals, Steps
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    FIRST_DAY,
    FIRST_INSTANT,
    HOUR,
    LAST_DAY,
    MISSING,
    WIDE_DAYS,
    WIDE_FIRST_DAY,
    Bools,
    Ints,
    to_date,
)
from eurex_sessions._engine.zones import Zone, zone
from eurex_sessions._errors import NoContractError, UnknownHoursError, UnknownRuleError
from eurex_sessions._parse.instant import instant_text
from eurex_sessions._parse.span import days_in_months, whole_months
from eurex_sessions._product.basis import Evidence
from eurex_sessions._product.halts import Halts
from eurex_sessions._rules.assembly.halts import halts_for
from eurex_sessions._rules.assembly.product_rules import ProductRules
from eurex_sessions._vocabulary import BASES, Basis, Kind, Phase


class ProductCalendar:
    """Each part is built on first use."""

    def __init__(self, rules: ProductRules, as_if_listed: bool) -> None:
        self.rules, self.id, self.as_if_listed = rules, rules.id, as_if_listed
        self.book, self.is_delisted = rules.book, bool(rules.entry.delisted)
        self.first, self.last = (FIRST_DAY, LAST_DAY) if as_if_listed else (rules.shared.first, rules.shared.last)
        self._contracts: dict[Kind, Contracts] = {}
        self._fronts: dict[tuple[int, int, int], Steps] = {}

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.rules, self.as_if_listed, self.contracts)

    @cached_property
    def halts(self) -> Halts:
        return Halts(halts_for(self.book, self.rules.labels), self.sessions)

    @cached_property
    def ignoring_gone_by(self) -> "ProductCalendar":
        """For calculations whose rule text outlives a product that has gone. Its later days are hypothetical."""
        if not self.rules.entry.gone_by or self.rules.entry.last_day or self.as_if_listed:
            return self
        shared = dataclasses.replace(self.rules.shared, last=LAST_DAY)
        return ProductCalendar(replace(self.rules, shared=shared), False)

    @cached_property
    def days(self) -> Days:
        """The product's calendar, whatever its life."""
        return days_for(self.rules.shared.trading.closures)

    @cached_property
    def clearing_days(self) -> Days:
        return days_for(
            tuple(closure for closure in self.rules.shared.exchange.closures if closure.holiday.stops_clearing)
        )

    @cached_property
    def sessions(self) -> Sessions:
        return self._sessions(self.first, self.last)

    def _sessions(self, first: int, last: int) -> Sessions:
        built = self.rules.shared.built
        found: Sessions = built.get((first, last)) or built.setdefault(
            (first, last), sessions_for(self.session_rules(first, last))
        )
        return found

    def session_rules(self, first: int, last: int) -> SessionRules:
        shared = self.rules.shared
        hours = tuple((era.first, era.last, era.rule) for era in shared.hours)
        early = tuple((close.day, close.at, close.stops_off_book) for close in shared.early_closes if close.at)
        return SessionRules(shared.trading.closures, first, last, hours, early, shared.zone)

    @cached_property
    def zone(self) -> Zone:
        return zone(self.rules.shared.zone)

    @cached_property
    def _trades(self) -> Bools:
        trades: Bools = self.days.is_open(WIDE_DAYS) & (self.first <= WIDE_DAYS) & (self.last >= WIDE_DAYS)
        return trades

    def trades_on(self, days: IntOrArray) -> IntOrArray:
        return pick(self._trades, days - WIDE_FIRST_DAY)

    @cached_property
    def _trading_days_before(self) -> Ints:
        return np.append(0, self._trades.cumsum())

    def count_trading_days(self, start: IntOrArray, end: IntOrArray) -> IntOrArray:
        """`start` counts and `end` does not, whichever is earlier."""
        shift = (end < start) - WIDE_FIRST_DAY
        return pick(self._trading_days_before, end + shift) - pick(self._trading_days_before, start + shift)

    @cached_property
    def _next_opens(self) -> Ints:
        opens = np.append(self.sessions.opens.clip(FIRST_INSTANT), self.life[1] - 1)[
            self.sessions.days.searchsorted(WIDE_DAYS)
        ]
        return np.where(
            (self.first <= WIDE_DAYS) & (self.last >= WIDE_DAYS), opens, (WIDE_DAYS * DAY + 12 * HOUR).clip(0)
        )

    def open_on(self, days: IntOrArray) -> IntOrArray:
        """The instant that a day stands for: the open of its session, or of the next. Outside the life, its noon."""
        return pick(self._next_opens, days - WIDE_FIRST_DAY)

    def is_alive(self, day: int) -> bool:
        """A local day may lie just past the range, which does not end a life."""
        return self.first <= min(max(day, FIRST_DAY), LAST_DAY) <= self.last

    def why_closed(self, day: int) -> str | None:
        """Why a whole day has no session."""
        if not self.is_alive(day):
            return self._why_not_listed(day < self.first)
        if (place := self.days.holiday_on(day)) >= 0:
            holiday = self.days.holidays[place]
            return f"{holiday.name} ({holiday.owner})"
        return None if self.days.is_open(day) else "weekend"

    def _why_not_listed(self, is_early: bool) -> str:
        entry = self.rules.entry
        if is_early:
            return f"not listed {'until' if entry.first_day else 'before'} {to_date(self.first)}"
        if entry.gone_by and not entry.last_day:
            return f"no longer listed: it was gone from Eurex's list by {entry.gone_by}"
        return f"not listed after {to_date(self.last)}"

    @cached_property
    def open_at(self) -> Callable[[IntOrArray], IntOrArray]:
        return self.sessions.open.at

    def periods(self, phase: Phase | None) -> tuple[Intervals, Intervals | None]:
        """When the product is open, or in a phase; and when that is not known."""
        if phase is None:
            return self.sessions.open, None
        if phase not in self.sessions.phases:
            known = ", ".join(self.sessions.phases)
            if phase is Phase.CLOSED:
                raise UnknownHoursError(
                    f"closed has no hours: ask phase() or status(), or name one of {known}", argument="phase"
                )
            raise UnknownHoursError(
                f"no source gives the {phase} hours of {self.id}; those known are {known}", argument="phase"
            )
        return self.sessions.intervals(phase)

    def is_open(self, instants: IntOrArray, phase: Phase | None = None) -> IntOrArray:
        periods, unknown = self.periods(phase)
        inside = periods.at(instants)
        if unknown is not None and any_of(doubt := unknown.at(instants) > inside):
            known = self.sessions.days[self.sessions.bounds(phase or Phase.CONTINUOUS)[0] != MISSING]
            at = instant_text(int(np.extract(doubt, instants)[0]))
            hint = f"; the first day with them is {to_date(known[0])}" if len(known) else ""
            raise UnknownHoursError(f"no source gives the {phase} hours of {self.id} at {at}{hint}", argument="phase")
        return inside

    def basis_at(self, instant: int) -> Basis:
        """Of the local day."""
        place: int = self.evidence.history.basis(self.zone.days_of(instant))
        return BASES[place]

    def lives_at(self, instants: IntOrArray) -> IntOrArray:
        start, end = self.life
        return (instants >= start) & (instants < end)

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return tuple(self.rules.shared.contracts)

    def contracts(self, kind: Kind = Kind.MONTHLY) -> Contracts:
        if kind not in self._contracts:
            shared = self.rules.shared
            if kind not in shared.contracts:
                cause = f"has no {kind} contracts" if shared.contracts else "is perpetual: it has no expiry"
                raise NoContractError(f"{self.id} {cause}")
            if kind not in self.dated_kinds:
                raise UnknownRuleError(f"no source gives the last trading days of {self.id}; a rules file can add them")
            self._contracts[kind] = shared.built.get(kind) or shared.built.setdefault(kind, self._make_contracts(kind))
        return self._contracts[kind]

    def _make_contracts(self, kind: Kind) -> Contracts:
        shared = self.rules.shared
        calendars = Calendars(shared.exchange.closures, shared.trading.closures, self._sessions(FIRST_DAY, LAST_DAY))
        return Contracts(kind, shared.contracts[kind], calendars, None if kind is Kind.MONTHLY else self.contracts())

    @cached_property
    def dated_kinds(self) -> tuple[Kind, ...]:
        """The kinds of contract whose last trading days are known."""
        rules = self.rules.shared.contracts
        return tuple(kind for kind in rules if any(era.rule.table != () for era in rules[kind].expiry))

    @cached_property
    def listed_kinds(self) -> tuple[Kind, ...]:
        """Those of which it is also known when they are listed."""
        rules = self.rules.shared.contracts
        return tuple(kind for kind in self.dated_kinds if not any(era.rule.is_unknown for era in rules[kind].listing))

    def lacks_dates(self, kind: Kind, first: int, last: int) -> bool:
        """Whether no source gives the last trading days for some of these days of its life."""
        for era in self.rules.shared.contracts[kind].expiry:
            low, high, table = max(first, era.first, self.first), min(last, era.last, self.last), era.rule.table
            if table is not None and low <= high:
                start, end = days_in_months(*whole_months(min(table), max(table))) if table else (0, 0)
                if low < start or high > end:
                    return True
        return False

    def listed_contracts(self, kind: Kind = Kind.MONTHLY) -> Contracts:
        contracts = self.contracts(kind)
        if kind not in self.listed_kinds:
            raise UnknownRuleError(f"no source says which contracts of {self.id} are listed; a rules file can add that")
        return contracts

    def place_of(self, name: int) -> tuple[Kind, int]:
        """The kind of contract that a name means, and its row, or -1."""
        kind = KINDS[KIND_BY_SLOT.item(slot_in(name))]
        return kind, self.contracts(kind).row_by_name.item(name)

    @cached_property
    def life(self) -> tuple[int, int]:
        """From the start of the first day, or of its session, to the end of the last."""
        start, end = self.zone.to_utc(np.array([self.first, self.last + 1]) * DAY).tolist()
        start = int(self.sessions.extent[0].min(initial=start))
        return FIRST_INSTANT if self.first == FIRST_DAY else start, END_INSTANT if self.last == LAST_DAY else end

    def is_listed(self, kind: Kind, rows: IntOrArray, instants: IntOrArray) -> IntOrArray:
        start, end = self.life
        return self.listed_contracts(kind).is_listed(rows, instants) & (instants >= start) & (instants < end)

    def front_months(self, roll_days: int, nth: int = 1, step: int = 1) -> Steps:
        key = roll_days, nth, step
        if key not in self._fronts:
            steps, (start, end) = self.listed_contracts().front_months(*key), self.life
            edges = np.concatenate([[start], steps.edges[(steps.edges > start) & (steps.edges < end)]])
            self._fronts[key] = Steps.of(np.append(edges, end), np.concatenate([[MISSING], steps.at(edges), [MISSING]]))
        return self._fronts[key]
