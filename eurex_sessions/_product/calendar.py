"""One product's rules joined to the engine. It speaks in int64 arrays; Product puts users' types around it."""

from functools import cached_property

import numpy as np

from eurex_sessions._boundary.instants import instant_text
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.days import Days, days_for
from eurex_sessions._engine.last_trading_days import Calendars
from eurex_sessions._engine.sessions import SessionRules, Sessions, sessions_for
from eurex_sessions._engine.timeline import Intervals, Steps
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    FIRST_DAY,
    FIRST_INSTANT,
    LAST_DAY,
    MISSING,
    SECOND,
    Bools,
    Ints,
    one,
    to_date,
)
from eurex_sessions._errors import NoContractError, UnknownHoursError
from eurex_sessions._product.basis import Evidence
from eurex_sessions._rules.product_rules import ProductRules
from eurex_sessions._vocabulary import Kind, Phase

LIFE_HINT = "as_if_listed=True applies the rules anyway"


class ProductCalendar:
    def __init__(self, spec: ProductRules, as_if_listed: bool) -> None:
        self.spec, self.id, self.as_if_listed = spec, spec.id, as_if_listed
        self.first, self.last = (FIRST_DAY, LAST_DAY) if as_if_listed else (spec.first, spec.last)
        self._contracts: dict[Kind, Contracts] = {}
        self.evidence = Evidence(spec, as_if_listed, self.contracts)
        self._fronts: dict[int, Steps] = {}

    @cached_property
    def days(self) -> Days:
        """The product's calendar, whatever its life."""
        return days_for(self.spec.trading.closures)

    @cached_property
    def clearing_days(self) -> Days:
        return days_for(tuple(closure for closure in self.spec.exchange.closures if closure.holiday.stops_clearing))

    @cached_property
    def sessions(self) -> Sessions:
        return self._sessions(self.first, self.last)

    def _sessions(self, first: int, last: int) -> Sessions:
        spec = self.spec
        hours = tuple((era.first, era.last, era.rule) for era in spec.hours)
        early = tuple((close.day, close.at) for close in spec.early_closes if close.at)
        return sessions_for(SessionRules(spec.trading.closures, first, last, hours, early, spec.zone))

    @cached_property
    def open_seconds(self) -> list[float]:
        """Opens and closes in turn, in the form that is quickest to search for one instant."""
        return list(map(float, (self.sessions.open.edges // SECOND).tolist()))

    def trades_on(self, days: Ints) -> Bools:
        return self.days.is_open(days) & (days >= self.first) & (days <= self.last)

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
        if (place := self.days.holiday_on(one(day))[0]) >= 0:
            holiday = self.days.holidays[place]
            return f"{holiday.name} ({holiday.owner})"
        return None if self.days.is_open(one(day))[0] else "weekend"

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

    def is_open(self, instants: Ints, phase: Phase | None = None) -> Bools:
        periods, unknown = self.periods(phase)
        inside = periods.contains(instants)
        if unknown is not None and (doubt := unknown.contains(instants) & ~inside).any():
            known = self.sessions.days[self.sessions.bounds(phase or Phase.CONTINUOUS)[0] != MISSING]
            hint = f"; the first day with them is {to_date(known[0])}" if len(known) else ""
            raise UnknownHoursError(
                f"no source gives the {phase} hours of {self.id} at {instant_text(instants[doubt][0])}{hint}"
            )
        return inside

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return tuple(self.spec.contracts)

    def contracts(self, kind: Kind = Kind.MONTHLY) -> Contracts:
        if kind not in self._contracts:
            if kind not in self.spec.contracts:
                cause = f"has no {kind} contracts" if self.spec.contracts else "is perpetual: it has no expiry"
                raise NoContractError(f"{self.id} {cause}")
            spec = self.spec
            calendars = Calendars(spec.exchange.closures, spec.trading.closures, self._sessions(FIRST_DAY, LAST_DAY))
            monthly = self.contracts() if kind is Kind.WEEKLY else None
            self._contracts[kind] = Contracts(spec.contracts[kind], calendars, monthly)
        return self._contracts[kind]

    @cached_property
    def life(self) -> tuple[int, int]:
        """From the start of the first day, or of its session, to the end of the last."""
        start, end = self.sessions.zone.to_utc(np.array([self.first, self.last + 1]) * DAY).tolist()
        start = int(self.sessions.extent[0].min(initial=start))
        return FIRST_INSTANT if self.first == FIRST_DAY else start, END_INSTANT if self.last == LAST_DAY else end

    def is_listed(self, kind: Kind, rows: Ints, instants: Ints) -> Bools:
        return self.contracts(kind).is_listed(rows, instants) & (instants >= self.life[0]) & (instants < self.life[1])

    def front_months(self, roll_days: int) -> Steps:
        if roll_days not in self._fronts:
            steps, (start, end) = self.contracts().front_months(roll_days), self.life
            edges = np.concatenate([[start], steps.edges[(steps.edges > start) & (steps.edges < end)]])
            self._fronts[roll_days] = Steps(
                np.append(edges, end), np.concatenate([[MISSING], steps.at(edges), [MISSING]])
            )
        return self._fronts[roll_days]
