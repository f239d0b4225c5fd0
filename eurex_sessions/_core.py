"""One product's rules joined to the engine. It speaks in int64 arrays; Product puts users' types around it."""

from functools import cached_property

import numpy as np

from eurex_sessions._boundary.instants import instant_text
from eurex_sessions._engine.days import Days, days_for
from eurex_sessions._engine.expiry import Calendars, Contracts
from eurex_sessions._engine.provenance import HYPOTHETICAL, INFERRED, Era, History, Provenance, combined
from eurex_sessions._engine.sessions import MOVED_BY_EARLY_CLOSE, SessionRules, Sessions, sessions_for
from eurex_sessions._engine.timeline import Intervals, Steps
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    FIRST_DAY,
    FIRST_INSTANT,
    LAST_DAY,
    MISSING,
    SECOND,
    WIDE_FIRST_DAY,
    WIDE_LAST_DAY,
    Bools,
    Ints,
    day_number,
    one,
    to_date,
)
from eurex_sessions._errors import NoContractError, UnknownHoursError
from eurex_sessions._rules.spec import Spec
from eurex_sessions._vocabulary import BASES, Basis, Kind, Phase

_MOVED = Provenance(Basis.INFERRED, notes=("The phases after the early close are moved up with it.",))


class Core:
    def __init__(self, spec: Spec, as_if_listed: bool) -> None:
        self.spec, self.id, self.as_if_listed = spec, spec.id, as_if_listed
        self.first, self.last = (FIRST_DAY, LAST_DAY) if as_if_listed else (spec.first, spec.last)
        self._contracts: dict[Kind, Contracts] = {}
        self._grounds: dict[Kind, list[tuple[History, Ints, Ints]]] = {}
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

    @cached_property
    def history(self) -> History:
        """What each day's session, or its lack of one, rests on."""
        spec = self.spec
        eras: list[Era[object]] = [*spec.hours, *spec.trading.history]
        for close in spec.early_closes:
            hours = next(era.rule for era in spec.hours if era.first <= close.day <= era.last)
            moves = close.at and MOVED_BY_EARLY_CLOSE & dict(hours).keys()
            eras.append(Era(None, close.provenance | _MOVED if moves else close.provenance, close.day, close.day))
        if self.as_if_listed:
            return History([*self.own_history, *eras, *self._hypothetical_days])
        lived = [part for era in eras for part in era.within(*self._open_life)]
        return History(
            [
                *self.own_history,
                *lived,
                *self._outside_life(INFERRED if "life" in spec.entry.inferred else Provenance()),
            ]
        )

    @cached_property
    def calendar_history(self) -> History:
        return History([*self.spec.trading.history, *self._hypothetical_days])

    def holiday_basis(self, days: Ints) -> Ints:
        """A holiday of the whole exchange does not rest on a home market's calendar."""
        exchange = self.spec.exchange
        own = History([*exchange.history, *self._hypothetical_days]).basis(days)
        return np.where(days_for(exchange.closures).is_open(days), self.calendar_history.basis(days), own)

    def contract_basis(self, kind: Kind, rows: Ints) -> Ints:
        """Each contract's basis, as its place in BASES."""
        bases = [history.basis(first, last) for history, first, last in self._contract_grounds(kind)]
        guessed = self.contracts(kind).rows.guessed * BASES.index(Basis.INFERRED)
        weakest: Ints = np.max([*bases, guessed], axis=0)
        return weakest[rows]

    def contract_provenance(self, kind: Kind, rows: Ints) -> Provenance:
        parts = [history.behind(first[rows], last[rows]) for history, first, last in self._contract_grounds(kind)]
        return combined([*parts, INFERRED] if self.contracts(kind).rows.guessed[rows].any() else parts)

    def _contract_grounds(self, kind: Kind) -> list[tuple[History, Ints, Ints]]:
        """What contracts rest on, and on which days: the rule, the last day's circumstances, and the calendar."""
        if kind not in self._grounds:
            spec, expiry, table = self.spec, self.spec.contracts[kind].expiry, self.contracts(kind).rows
            eras: list[Era[object]] = [*self.own_history, *self._hypothetical_days]
            eras += [Era(None, close.provenance, close.day, close.day) for close in spec.early_closes]
            if any(era.rule.last_trade == "close" for era in expiry):
                eras += spec.hours
            self._grounds[kind] = [
                (History(expiry), table.named_day, table.named_day),
                (History(eras), table.last_trading_day, table.last_trading_day),
                (History(spec.trading.history), table.counted_from, table.counted_until),
            ]
        return self._grounds[kind]

    @property
    def _open_life(self) -> tuple[int, int]:
        first, last = self.spec.first, self.spec.last
        return WIDE_FIRST_DAY if first == FIRST_DAY else first, WIDE_LAST_DAY if last == LAST_DAY else last

    @property
    def _hypothetical_days(self) -> list[Era[object]]:
        return self._outside_life(HYPOTHETICAL)

    def _outside_life(self, provenance: Provenance) -> list[Era[object]]:
        always, (first, last) = Era(None, provenance), self._open_life
        return [*always.within(WIDE_FIRST_DAY, first - 1), *always.within(last + 1, WIDE_LAST_DAY)]

    @cached_property
    def own_history(self) -> list[Era[object]]:
        entry = self.spec.entry
        eras: list[Era[object]] = [Era(None, self.spec.provenance)]
        if entry.delisted:
            eras.append(
                Era(None, Provenance(Basis.HYPOTHETICAL, notes=("It was delisted, on a date that is not known.",)))
            )
        if entry.listed_by and not entry.first_day:
            note = f"Its first day is not known; it was listed by {entry.listed_by}."
            eras.append(Era(None, Provenance(Basis.INFERRED, notes=(note,)), last=day_number(entry.listed_by) - 1))
        return eras
