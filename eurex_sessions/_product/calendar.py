"""One product's rules joined to the engine, in the engine's numbers. Product puts users' types around it.

This is the inner interface: what the layers above need beyond Product, they ask of `calendar_of(product)`.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from eurex_sessions._boundary.one_instant import instant_text
from eurex_sessions._engine.contract_names import KIND_BY_SLOT, KINDS, slot_in
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.days import Days, days_for
from eurex_sessions._engine.last_trading_days import Calendars
from eurex_sessions._engine.one_or_many import Some, any_of, pick
from eurex_sessions._engine.sessions import SessionRules, Sessions, sessions_for
from eurex_sessions._engine.timeline import Intervals, Steps
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    FIRST_DAY,
    FIRST_INSTANT,
    LAST_DAY,
    MISSING,
    WIDE_DAYS,
    WIDE_FIRST_DAY,
    Bools,
    to_date,
)
from eurex_sessions._engine.zones import Zone, zone
from eurex_sessions._errors import NoContractError, UnknownHoursError
from eurex_sessions._product.basis import Evidence
from eurex_sessions._rules.product_rules import ProductRules
from eurex_sessions._vocabulary import BASES, Basis, Kind, Phase

LIFE_HINT = "as_if_listed=True applies the rules anyway"


class ProductCalendar:
    """Each part is built on first use."""

    def __init__(self, rules: ProductRules, as_if_listed: bool) -> None:
        self.rules, self.id, self.as_if_listed = rules, rules.id, as_if_listed
        self.book, self.is_delisted = rules.book, bool(rules.entry.delisted)
        self.first, self.last = (FIRST_DAY, LAST_DAY) if as_if_listed else (rules.first, rules.last)
        self._contracts: dict[Kind, Contracts] = {}
        self.evidence = Evidence(rules, as_if_listed, self.contracts)
        self._fronts: dict[int, Steps] = {}

    @cached_property
    def days(self) -> Days:
        """The product's calendar, whatever its life."""
        return days_for(self.rules.trading.closures)

    @cached_property
    def clearing_days(self) -> Days:
        return days_for(tuple(closure for closure in self.rules.exchange.closures if closure.holiday.stops_clearing))

    @cached_property
    def sessions(self) -> Sessions:
        return self._sessions(self.first, self.last)

    def _sessions(self, first: int, last: int) -> Sessions:
        rules = self.rules
        hours = tuple((era.first, era.last, era.rule) for era in rules.hours)
        early = tuple((close.day, close.at) for close in rules.early_closes if close.at)
        return sessions_for(SessionRules(rules.trading.closures, first, last, hours, early, rules.zone))

    @cached_property
    def zone(self) -> Zone:
        return zone(self.rules.zone)

    @cached_property
    def _trades(self) -> Bools:
        trades: Bools = self.days.is_open(WIDE_DAYS) & (self.first <= WIDE_DAYS) & (self.last >= WIDE_DAYS)
        return trades

    def trades_on(self, days: Some) -> Some:
        return pick(self._trades, days - WIDE_FIRST_DAY)

    def is_alive(self, day: int) -> bool:
        """A local day may lie just past the range, which does not end a life."""
        return self.first <= min(max(day, FIRST_DAY), LAST_DAY) <= self.last

    def why_closed(self, day: int) -> str | None:
        """Why a whole day has no session."""
        if not self.is_alive(day):
            return (
                f"not listed until {to_date(self.first)}"
                if day < self.first
                else f"not listed after {to_date(self.last)}"
            )
        if (place := self.days.holiday_on(day)) >= 0:
            holiday = self.days.holidays[place]
            return f"{holiday.name} ({holiday.owner})"
        return None if self.days.is_open(day) else "weekend"

    @cached_property
    def open_at(self) -> Callable[[Some], Some]:
        return self.sessions.open.at

    def periods(self, phase: Phase | None) -> tuple[Intervals, Intervals | None]:
        """When the product is open, or in a phase; and when that is not known."""
        if phase is None:
            return self.sessions.open, None
        if phase not in self.sessions.phases:
            known = ", ".join(self.sessions.phases)
            if phase is Phase.CLOSED:
                raise UnknownHoursError(f"closed has no hours: ask phase() or status(), or name one of {known}")
            raise UnknownHoursError(f"no source gives the {phase} hours of {self.id}; those known are {known}")
        return self.sessions.intervals(phase)

    def is_open(self, instants: Some, phase: Phase | None = None) -> Some:
        periods, unknown = self.periods(phase)
        inside = periods.at(instants)
        if unknown is not None and any_of(doubt := unknown.at(instants) > inside):
            known = self.sessions.days[self.sessions.bounds(phase or Phase.CONTINUOUS)[0] != MISSING]
            at = instant_text(int(np.extract(doubt, instants)[0]))
            hint = f"; the first day with them is {to_date(known[0])}" if len(known) else ""
            raise UnknownHoursError(f"no source gives the {phase} hours of {self.id} at {at}{hint}")
        return inside

    def basis_at(self, instant: int) -> Basis:
        """Of the local day."""
        place: int = self.evidence.history.basis(self.zone.days_of(instant))
        return BASES[place]

    def lives_at(self, instants: Some) -> Some:
        start, end = self.life
        return (instants >= start) & (instants < end)

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return tuple(self.rules.contracts)

    def contracts(self, kind: Kind = Kind.MONTHLY) -> Contracts:
        if kind not in self._contracts:
            if kind not in self.rules.contracts:
                cause = f"has no {kind} contracts" if self.rules.contracts else "is perpetual: it has no expiry"
                raise NoContractError(f"{self.id} {cause}")
            rules = self.rules
            calendars = Calendars(rules.exchange.closures, rules.trading.closures, self._sessions(FIRST_DAY, LAST_DAY))
            monthly = self.contracts() if kind is Kind.WEEKLY else None
            self._contracts[kind] = Contracts(rules.contracts[kind], calendars, monthly)
        return self._contracts[kind]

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

    def is_listed(self, kind: Kind, rows: Some, instants: Some) -> Some:
        start, end = self.life
        return self.contracts(kind).is_listed(rows, instants) & (instants >= start) & (instants < end)

    def front_months(self, roll_days: int) -> Steps:
        if roll_days not in self._fronts:
            steps, (start, end) = self.contracts().front_months(roll_days), self.life
            edges = np.concatenate([[start], steps.edges[(steps.edges > start) & (steps.edges < end)]])
            self._fronts[roll_days] = Steps.of(
                np.append(edges, end), np.concatenate([[MISSING], steps.at(edges), [MISSING]])
            )
        return self._fronts[roll_days]
