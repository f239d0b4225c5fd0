"""A product's internal calendar, which works on the engine's integers. Product converts users' types for it.

This is the inner interface: what the layers above need beyond Product, they ask of `calendar_of(product)`.
"""

import dataclasses
from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache
from typing import TypeVar
from weakref import WeakValueDictionary

import numpy as np
from msgspec.structs import replace

from eurex_sessions._engine.cache import TableOwner
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.daily_steps import DailySteps
from eurex_sessions._engine.one_or_many import IntOrArray, any_of, pick
from eurex_sessions._engine.open_days import Days, days_for
from eurex_sessions._engine.sessions import Sessions, sessions_for
from eurex_sessions._engine.timeline import Steps
from eurex_sessions._engine.timetable import Timetable, timetable_for
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, WIDE_FIRST_DAY, to_date
from eurex_sessions._engine.zones import zone
from eurex_sessions._errors import InputError, NoContractError, UnknownHoursError, UnknownRuleError
from eurex_sessions._parse.day_part import DayPart, parse_day_part
from eurex_sessions._parse.instant import instant_text
from eurex_sessions._parse.span import days_in_months, whole_months
from eurex_sessions._product.basis import Evidence, own_history
from eurex_sessions._product.halts import Halts
from eurex_sessions._rules.assembly.halts import halts_for
from eurex_sessions._rules.assembly.product_rules import ProductRules
from eurex_sessions._vocabulary import Kind, Phase

T = TypeVar("T")
_NOTICE_DAYS = 90
_WHOLE_DAY = DayPart()

_TWINS: WeakValueDictionary[Hashable, "ProductCalendar"] = WeakValueDictionary()


class ProductCalendar(TableOwner):
    """One product's days, sessions and contracts. Its tables belong to the rules or to its `twin`, and are shared.

    `symbol` is the ID by which it is found again: its own, or a former one that stands for some of its contracts.
    `part` is the part of the day to which its sessions are cut.
    """

    def __init__(self, rules: ProductRules, as_if_listed: bool, part: DayPart = _WHOLE_DAY) -> None:
        self.part = part
        self.rules, self.id, self.as_if_listed = rules, rules.id, as_if_listed
        self.symbol = rules.former_id or rules.id
        self.book, self.is_delisted = rules.book, bool(rules.entry.delisted)
        self.first, self.last = (FIRST_DAY, LAST_DAY) if as_if_listed else (rules.shared.first, rules.shared.last)
        self.zone = zone(rules.shared.zone)

    @cached_property
    def twin(self) -> "ProductCalendar":
        """The first calendar in use that gives the same answers as this one, apart from the product's ID."""
        entry = self.rules.entry
        own = own_history(self.rules), halts_for(self.book, self.rules.labels), entry.inferred
        return _TWINS.setdefault((self.rules.shared, self.as_if_listed, self.part.texts, *own), self)

    def shared(self, build: Callable[..., T], *arguments: Hashable) -> T:
        """Call a `@cached_tables` function on the twin, so that one table serves all the products that have it."""
        try:
            return build(self.twin, *arguments)
        except InputError:
            pass
        return build(self, *arguments)  # It fails again, and now names this product.

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.rules, self.as_if_listed, self.part.phases) if self.twin is self else self.twin.evidence

    @cached_property
    def halts(self) -> Halts:
        if self.twin is not self:
            return self.twin.halts
        return Halts(halts_for(self.book, self.rules.labels), self.sessions, self.rules.shared.timetable)

    @cached_property
    def whole(self) -> "ProductCalendar":
        """This calendar with its whole sessions, which its contracts and its life go by."""
        return ProductCalendar(self.rules, self.as_if_listed) if self.part else self

    def during(self, texts: tuple[str, ...]) -> "ProductCalendar":
        """Return this calendar cut to more windows, or with other phases counting as open."""
        return _cut_calendar(self.whole, parse_day_part(self.part.texts + texts))

    @cached_property
    def always_listed(self) -> "ProductCalendar":
        """This calendar with its rules applied outside the product's life too."""
        return ProductCalendar(self.rules, True, self.part)

    @cached_property
    def ignoring_gone_by(self) -> "ProductCalendar":
        """This calendar with `gone_by` ignored, so that clearing calculations still work after a delisting."""
        if not self.rules.entry.gone_by or self.rules.entry.last_day or self.as_if_listed:
            return self.whole
        shared = dataclasses.replace(self.rules.shared, last=LAST_DAY)
        return ProductCalendar(replace(self.rules, shared=shared), False)

    @cached_property
    def days(self) -> Days:
        """The product's trading calendar, ignoring its launch and delisting."""
        return self.rules.shared.days

    @cached_property
    def clearing_days(self) -> Days:
        closures = self.rules.shared.exchange.closures
        return days_for(tuple(closure for closure in closures if closure.holiday.stops_clearing))

    @cached_property
    def sessions(self) -> Sessions:
        return sessions_for(self.timetable, self.days, self.first, self.last)

    @cached_property
    def timetable(self) -> Timetable:
        whole, part = self.rules.shared.timetable, self.part
        return timetable_for(replace(whole.rules, windows=part.windows, open_phases=part.phases)) if part else whole

    @cached_property
    def may_lack_hours(self) -> bool:
        """Whether there are days on which no source gives the hours of any phase that counts as open."""
        phases = self.part.phases
        return bool(phases) and Phase.CONTINUOUS not in phases and bool(self.timetable.shapes_without(phases))

    @property
    def life(self) -> tuple[int, int]:
        return self.whole.sessions.life

    def trades_on(self, days: IntOrArray) -> IntOrArray:
        return pick(self.sessions.trades, days - WIDE_FIRST_DAY)

    def count_trading_days(self, start: IntOrArray, end: IntOrArray) -> IntOrArray:
        """Count the trading days from `start` to `end`. `start` counts and `end` does not, whichever is earlier."""
        before, shift = self.sessions.days_before, (end < start) - WIDE_FIRST_DAY
        return pick(before, end + shift) - pick(before, start + shift)

    def open_on(self, days: IntOrArray) -> IntOrArray:
        """Return the instant that each day stands for: the open of its session, or of the next."""
        return pick(self.whole.sessions.instant_by_day, days - WIDE_FIRST_DAY)

    def is_alive(self, day: int) -> bool:
        """Return whether a day is in the product's life. A local day just past the range counts as its end."""
        return self.first <= min(max(day, FIRST_DAY), LAST_DAY) <= self.last

    def lives_at(self, instant: int) -> bool:
        return self.life[0] <= instant < self.life[1]

    def why_closed(self, day: int) -> str | None:
        """Return why a whole day has no session, or None if it has one."""
        if not self.is_alive(day):
            return self.why_not_listed(day < self.first)
        if (place := self.days.holiday_on(day)) >= 0:
            return str(self.days.holidays[place])
        return None if self.days.is_open(day) else "weekend"

    def why_not_listed(self, is_early: bool) -> str:
        entry = self.rules.entry
        if is_early:
            return f"not listed {'until' if entry.first_day else 'before'} {to_date(self.first)}"
        if entry.gone_by and not entry.last_day:
            return f"no longer listed: it was gone from Eurex's list by {entry.gone_by}"
        return f"not listed after {to_date(self.last)}"

    def periods(self, phase: Phase | None) -> tuple[DailySteps, DailySteps | None]:
        """Return two look-ups by instant: whether the product is open (or in `phase`), and whether that is unknown.

        The second is None if it is always known.
        """
        if phase is None:
            return self.sessions.open, self.sessions.without(self.part.phases) if self.may_lack_hours else None
        if phase not in self.sessions.phases:
            known = ", ".join(self.sessions.phases)
            if phase is Phase.CLOSED:
                cause = f"closed has no hours: ask phase() or status(), or name one of {known}"
            else:
                cause = f"no source gives the {phase} hours of {self.id}; those known are {known}"
            raise UnknownHoursError(cause, argument="phase")
        return self.sessions.in_phase(phase)

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        """The kinds of contract for which a source names the product."""
        return tuple(kind for kind, rules in self.rules.shared.contracts.items() if not rules.only_may_exist)

    @cached_property
    def dated_kinds(self) -> tuple[Kind, ...]:
        """Those of `kinds` whose last trading days are known."""
        return tuple(kind for kind in self.kinds if kind in self.rules.shared.dated_contracts)

    @cached_property
    def possible_kinds(self) -> tuple[Kind, ...]:
        """The kinds of contract that the product's family has, and that the product may have too."""
        return tuple(kind for kind in self.rules.shared.dated_contracts if kind not in self.kinds)

    def contracts(self, kind: Kind = Kind.MONTHLY) -> Contracts:
        """Return the contracts of a kind for which a source names the product."""
        if kind in self.possible_kinds:
            raise NoContractError(
                f"no source says whether {self.id} has {kind} contracts, so they are not listed; one that you ask for "
                "by its code or expiry day follows the family's rule"
            )
        return self.possible_contracts(kind)

    def possible_contracts(self, kind: Kind) -> Contracts:
        """Return the contracts of a kind, even if they only may exist."""
        shared = self.rules.shared
        if contracts := shared.dated_contracts.get(kind):
            return contracts
        if kind in shared.contracts:
            raise UnknownRuleError(f"no source gives the last trading days of {self.id}; a rules file can add them")
        if not shared.contracts:
            raise NoContractError(f"{self.id} is perpetual: it has no expiry")
        doubt = "" if kind in shared.denied_kinds else " that a source names; a rules file can add them"
        raise NoContractError(f"{self.id} has no {kind} contracts{doubt}")

    def lacks_dates(self, kind: Kind, first: int, last: int) -> bool:
        """Return whether no source gives the last trading days for some of these days of its life."""
        for era in self.rules.shared.contracts[kind].expiry:
            low, high, table = max(first, era.first, self.first), min(last, era.last, self.last), era.rule.table
            if table is not None and low <= high:
                start, end = days_in_months(*whole_months(min(table), max(table))) if table else (0, 0)
                if low < start or high > end:
                    return True
        return False

    def end_of_dates(self, day: int) -> int | None:
        """Return the last date of a table of last trading days that nothing continues, if it is near `day` or past."""
        eras = self.rules.shared.contracts[Kind.MONTHLY].expiry if self.dated_kinds else ()
        for end in (era.rule.table[-1] for era in eras if era.rule.table):
            if end - _NOTICE_DAYS <= day <= self.last and end < self.last:
                later = (days := self.contracts().rows.last_trading_day)[days > end]
                if not len(later) or (later[0] > end + 366 and day < later[0]):
                    return end
        return None

    def knows_listing(self, kind: Kind, first: int, last: int) -> bool:
        """Return whether a source says which contracts are listed on all of these days."""
        eras = self.rules.shared.contracts[kind].listing if kind in self.dated_kinds else ()
        return bool(eras) and not any(era.rule.is_unknown and era.within(first, last) for era in eras)

    @cached_property
    def listed_kinds(self) -> tuple[Kind, ...]:
        """Those of `dated_kinds` whose listing is known, at least for some days."""
        return tuple(kind for kind in self.dated_kinds if self.contracts(kind).is_listing_ever_known)

    def listed_contracts(self, kind: Kind = Kind.MONTHLY, instants: IntOrArray = None) -> Contracts:
        """Return the contracts of a kind whose listing is known: at all of `instants`, if they are given."""
        contracts = self.contracts(kind)
        if not contracts.is_listing_ever_known:
            raise self.unknown_listing()
        for start, end in () if instants is None else contracts.unknown_spans:
            if any_of(unknown := (instants >= start) & (instants < end)):
                raise self.unknown_listing(int(np.extract(unknown, instants)[0]))
        return contracts

    def unknown_listing(self, instant: int | None = None) -> UnknownRuleError:
        when = "" if instant is None else f" at {instant_text(instant)}"
        return UnknownRuleError(
            f"no source says which contracts of {self.id} are listed{when}; a rules file can add that"
        )

    def front_months(self, roll_days: int, nth: int = 1, step: int = 1) -> Steps:
        return self.listed_contracts().front_months(roll_days, nth, step, self.life)


@lru_cache(maxsize=1 << 13)  # Enough for every product to be cut in two ways.
def _cut_calendar(whole: ProductCalendar, part: DayPart) -> ProductCalendar:
    if part.phases and not set(part.phases) & set(whole.timetable.phases):
        known = ", ".join(whole.timetable.phases)
        raise UnknownHoursError(
            f"no source gives the {part.texts[0]} hours of {whole.id}; those known are {known}", argument="during"
        )
    return ProductCalendar(whole.rules, whole.as_if_listed, part) if part else whole
