"""Every contract of one kind that a product lists in the range, and when it is listed."""

from functools import cached_property

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.last_trading_days import Calendars, ContractDays, Expiry, days_of_era
from eurex_sessions._engine.listing import Listing
from eurex_sessions._engine.provenance import Era
from eurex_sessions._engine.timeline import Edges, Steps
from eurex_sessions._engine.units import (
    DAY,
    FIRST_DAY,
    FIRST_INSTANT,
    FIRST_MONTH,
    LAST_DAY,
    LAST_MONTH,
    MISSING,
    Bools,
    Ints,
    first_day_of,
    month_of,
    weekday_of,
)


class ContractRules(Struct, frozen=True):
    expiry: tuple[Era[Expiry], ...]
    listing: tuple[Era[Listing], ...]


class Contracts:
    """Rows are in order of expiry. Weekly contracts need the monthly ones, whose weeks they skip."""

    def __init__(self, rules: ContractRules, calendars: Calendars, monthly: "Contracts | None" = None) -> None:
        self.rules, self._calendars = rules, calendars
        rows = np.concatenate([days_of_era(era, calendars, monthly and monthly.rows) for era in rules.expiry], axis=1)
        named_day, last_day = rows[:2]
        keys = month_of(named_day) if monthly is None else np.zeros_like(named_day)
        kept = np.zeros(len(keys), bool)
        for era in rules.listing:
            kept |= era.covers(last_day) & era.rule.ever_lists(keys)
        self.rows = ContractDays(*rows[:, kept & (last_day >= FIRST_DAY) & (last_day <= LAST_DAY)])
        self.months = month_of(self.rows.named_day)
        self.keys = self.months if monthly is None else np.arange(len(self.months))
        self.weeks = ((self.rows.named_day - first_day_of(self.months)) // 7 + 1) * (monthly is not None)
        self._row_of = np.full((LAST_MONTH + 1 - FIRST_MONTH, 6), -1)
        self._row_of[self.months - FIRST_MONTH, self.weeks] = np.arange(len(self.months))

    def find(self, months: Ints, weeks: Ints) -> Ints:
        """Each contract's row, or -1 if it is never listed. A monthly contract has week 0."""
        return self._row_of[months - FIRST_MONTH, weeks]

    def find_by_day(self, days: Ints) -> Ints:
        """The row of the weekly contract anchored in each day's week, or -1."""
        mondays = np.append(self.rows.named_day - weekday_of(self.rows.named_day), MISSING)
        rows = mondays[:-1].searchsorted(days - weekday_of(days))
        return np.where(mondays[rows] == days - weekday_of(days), rows, -1)

    @cached_property
    def expiries(self) -> Edges:
        return Edges(np.maximum.accumulate(self.rows.last_trade))

    @cached_property
    def listing_starts(self) -> Edges:
        firsts = np.array([era.first for era in self.rules.listing[1:]], np.int64)
        return Edges(self._calendars.sessions.zone.to_utc(firsts * DAY))

    @cached_property
    def _front_keys(self) -> Ints:
        """By how many contracts have expired: the key of the next one."""
        return np.append(self.keys, self.keys.max(initial=0) + 1)

    def listing_at(self, instant: int) -> Era[Listing]:
        return self.rules.listing[self.listing_starts.count_one(instant)]

    def is_listed(self, rows: Ints, instants: Ints) -> Bools:
        """Whether each contract is listed and has not had its last trade. One of the two may be a single item."""
        fronts, eras = self._front_keys[self.expiries.count(instants)], self.listing_starts.count(instants)
        keys = self.keys[rows]
        listed = np.zeros(np.broadcast_shapes(rows.shape, instants.shape), bool)
        for place in np.flatnonzero(np.bincount(eras)):
            listed |= (eras == place) & self.rules.listing[place].rule.lists(keys, fronts)
        return listed

    def front_months(self, roll_days: int) -> Steps:
        """The front month through time: it changes at a last trade, or as the session `roll_days` before starts."""
        rolls = self.expiries.edges
        if roll_days:
            sessions = self._calendars.sessions
            places = sessions.days.searchsorted(self.rows.last_trading_day) - roll_days
            rolls = np.where(places < 0, FIRST_INSTANT, sessions.extent[0].take(places, mode="clip"))
        edges = np.sort(np.concatenate([rolls, self.listing_starts.edges]))
        from_on = np.append(FIRST_INSTANT - 1, edges)
        months, eras = self._front_keys[rolls.searchsorted(from_on, "right")], self.listing_starts.count(from_on)
        for place, era in enumerate(self.rules.listing):
            months[eras == place] = era.rule.nearest(months[eras == place]) if era.rule.runs else MISSING
        return Steps(edges, np.where(np.isin(months, self.months), months, MISSING))
