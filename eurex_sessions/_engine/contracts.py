"""Every contract of one kind that a product lists in the range, and when it is listed."""

from functools import cached_property

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from eurex_sessions._engine.contract_names import DATE, NAMES, SLOTS, name_of
from eurex_sessions._engine.last_trading_days import Calendars, ContractDays, Expiry, days_of_era
from eurex_sessions._engine.listing import Listing
from eurex_sessions._engine.one_or_many import Some, pick
from eurex_sessions._engine.provenance import Era
from eurex_sessions._engine.timeline import Edges, Steps
from eurex_sessions._engine.units import (
    DAY,
    FIRST_DAY,
    FIRST_INSTANT,
    LAST_DAY,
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
        skipped = monthly.rows if monthly else None
        rows = np.concatenate([days_of_era(era, calendars, skipped) for era in rules.expiry], axis=1)
        named_day, last_day = rows[:2]
        keys = month_of(named_day) if monthly is None else np.zeros_like(named_day)
        kept = np.zeros(len(keys), bool)
        for era in rules.listing:
            kept |= era.covers(last_day) & era.rule.ever_lists(keys)
        self.rows: ContractDays = ContractDays(*rows[:, kept & (last_day >= FIRST_DAY) & (last_day <= LAST_DAY)])
        self.months = month_of(self.rows.named_day)
        self.keys = self.months if monthly is None else np.arange(len(self.months))
        self._is_weekly = monthly is not None
        self.names = name_of(
            self.months, ((self.rows.named_day - first_day_of(self.months)) // 7 + 1) * self._is_weekly
        )

    @cached_property
    def row_by_name(self) -> NDArray[np.int16]:
        """Each contract's row, under its own name and those of the dates that mean it; -1 for all other names."""
        rows = np.full(NAMES, -1, np.int16)
        rows[self.names] = every = np.arange(len(self.names))
        if self._is_weekly:
            days = ((self.rows.named_day - weekday_of(self.rows.named_day))[:, None] + np.arange(7)).ravel()
            months, in_range = month_of(days), (days >= FIRST_DAY) & (days <= LAST_DAY)
            rows[name_of(months, DATE + 1 + days - first_day_of(months))[in_range]] = every.repeat(7)[in_range]
        else:
            by_month = rows.reshape(-1, SLOTS)
            by_month[:, DATE:] = by_month[:, :1]
        return rows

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
        era: int = self.listing_starts.count(instant)
        return self.rules.listing[era]

    def is_listed(self, rows: Some, instants: Some) -> Some:
        """Whether each contract is listed and has not had its last trade. One of the two may be a single item."""
        zeros, listed = self._listed
        return pick(listed, zeros.at(instants) + pick(self.keys, rows))

    @cached_property
    def _listed(self) -> tuple[Steps, Bools]:
        """A flat table, and through time the place in it of the key 0.

        What is listed depends only on the era, the front's place in the year, and a key's distance from the front.
        """
        period, reach = 1 if self._is_weekly else 12, int(np.ptp(self._front_keys)) + 1
        fronts = np.arange(period)[:, None]
        listed = [era.rule.lists(fronts + np.arange(-reach, reach), fronts) for era in self.rules.listing]
        edges = np.sort(np.concatenate([self.expiries.edges, self.listing_starts.edges]))
        from_on = np.append(0, edges)
        front, eras = self._front_keys[self.expiries.count(from_on)], self.listing_starts.count(from_on)
        return Steps(Edges(edges), ((eras * period + front % period) * 2 + 1) * reach - front), np.ravel(listed)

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
        return Steps.of(edges, np.where(np.isin(months, self.months), months, MISSING))
