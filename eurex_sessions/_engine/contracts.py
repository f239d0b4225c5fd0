"""Every contract of one kind that a product lists in the range, and when it is listed."""

from functools import cached_property

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from eurex_sessions._engine.contract_names import DATE, MONTH_ALONE, NAMES, SLOTS, name_of, names_of
from eurex_sessions._engine.last_trading_days import Calendars, ContractDays, Expiry, days_of_era
from eurex_sessions._engine.listing import Listing
from eurex_sessions._engine.one_or_many import IntOrArray, pick
from eurex_sessions._engine.provenance import Era
from eurex_sessions._engine.timeline import Edges, Steps
from eurex_sessions._engine.units import (
    DAY,
    FIRST_DAY,
    FIRST_INSTANT,
    LAST_DAY,
    MISSING,
    NEVER,
    Bools,
    Ints,
    first_day_of,
    month_of,
    week_of,
    weekday_of,
)
from eurex_sessions._vocabulary import Kind


class ContractRules(Struct, frozen=True):
    expiry: tuple[Era[Expiry], ...]
    listing: tuple[Era[Listing], ...]


class Contracts:
    """Rows are in order of expiry. Weekly and daily contracts need the monthly ones, which take their place."""

    def __init__(self, kind: Kind, rules: ContractRules, calendars: Calendars, monthly: "Contracts | None") -> None:
        self.kind, self.rules, self._calendars = kind, rules, calendars
        self._monthly: ContractDays | None = monthly.rows if monthly else None
        columns = np.concatenate([days_of_era(era, kind, calendars, self._monthly) for era in rules.expiry], axis=1)
        self.rows: ContractDays = ContractDays(*columns)
        last_days, keys = self.rows.last_trading_day, self._keys()
        kept = np.any([era.covers(last_days) & era.rule.ever_lists(keys) for era in rules.listing], axis=0)
        self._keep(kept & (last_days >= FIRST_DAY) & (last_days <= LAST_DAY))
        for era in rules.listing:
            if era.rule.no_new_after is not None:
                self._keep(self._listed_from(era.rule) < era.rule.no_new_after * DAY)
        self.months, self.names = month_of(self.rows.named_day), names_of(kind, self.rows.named_day)

    def _keep(self, rows: Bools) -> None:
        self.rows = ContractDays(*(column[rows] for column in self.rows))

    def _keys(self) -> Ints:
        named = self.rows.named_day
        return month_of(named) if self.kind is Kind.MONTHLY else np.arange(len(named))

    @cached_property
    def row_by_name(self) -> NDArray[np.int16]:
        """Each contract's row, under its own name and those of the dates that mean it; -1 for all other names."""
        rows, named = np.full(NAMES, -1, np.int16), self.rows.named_day
        rows[self.names] = every = np.arange(len(self.names))
        if self.kind in (Kind.WEEKLY, Kind.DAILY):
            days = (named - weekday_of(named))[:, None] + np.arange(7) if self.kind is Kind.WEEKLY else named[:, None]
            months, in_range = month_of(days), (days >= FIRST_DAY) & (days <= LAST_DAY)
            dated = name_of(months, DATE + 1 + days - first_day_of(months))
            rows[dated[in_range]] = np.broadcast_to(every[:, None], days.shape)[in_range]
        else:
            by_month = rows.reshape(-1, SLOTS)
            by_month[:, MONTH_ALONE] = by_month.max(axis=1)
            by_month[:, DATE:] = by_month[:, :1]
        return rows

    @cached_property
    def row_by_last_day(self) -> NDArray[np.int16]:
        """By a day's place in the range; -1 where none ends."""
        return _rows_by_day(self.rows.last_trading_day)

    @cached_property
    def row_by_settlement_day(self) -> NDArray[np.int16]:
        return _rows_by_day(self.rows.final_settlement_day)

    @cached_property
    def expiries(self) -> Edges:
        return Edges(np.maximum.accumulate(self.rows.last_trade))

    @cached_property
    def listing_starts(self) -> Edges:
        firsts = np.array([era.first for era in self.rules.listing[1:]], np.int64)
        return Edges(self._calendars.sessions.zone.to_utc(firsts * DAY))

    def listing_at(self, instant: int) -> Era[Listing]:
        era: int = self.listing_starts.count(instant)
        return self.rules.listing[era]

    def is_listed(self, rows: IntOrArray, instants: IntOrArray) -> IntOrArray:
        """Whether each contract is listed and has not had its last trade. One of the two may be a single item."""
        return (instants >= self.listed_from(rows, instants)) & (instants < pick(self.expiries.edges, rows))

    def listed_from(self, rows: IntOrArray, instants: IntOrArray) -> IntOrArray:
        """When each contract is first listed, by the rule that holds at the instant."""
        if len(self.rules.listing) > 1:
            rows = rows + self.listing_starts.count(instants) * len(self.names)
        return pick(self.first_listed, rows)

    @cached_property
    def first_listed(self) -> Ints:
        """For each era of the listing in turn, and each row: the expiry that makes room for it, or NEVER."""
        return np.concatenate([self._listed_from(era.rule) for era in self.rules.listing])

    def listed_spans(self, rows: Ints) -> tuple[Ints, Ints]:
        """When these contracts are listed: a start and an end for each in each era, of which many are empty."""
        bounds = np.concatenate([[0], self.listing_starts.edges, [NEVER]])[:, None]
        starts = self.first_listed.reshape(len(bounds) - 1, -1)[:, rows].clip(bounds[:-1])
        return starts.ravel(), np.minimum(self.expiries.edges[rows], bounds[1:]).ravel()

    def _listed_from(self, listing: Listing) -> Ints:
        keys, named, ends = self._keys(), self.rows.named_day, self.rows.last_trade
        if listing.in_weeks and self._monthly:
            weeks = week_of(np.append(named, self._monthly.last_trading_day))
            ends, back = np.sort(np.append(ends, self._monthly.last_trade)), week_of(named) - listing.runs[0][0]
            found: Ints = np.append(0, ends)[np.sort(weeks).searchsorted(back, "right")]
            return found.clip(back * 7 * DAY)  # In a week without an expiry, on its Thursday.
        leads = listing.leads(keys)
        return np.where(leads < 0, NEVER, np.append(0, np.maximum.accumulate(ends))[keys.searchsorted(keys - leads)])

    def front_months(self, roll_days: int, nth: int, step: int) -> Steps:
        """The nth month through time, of those that are a multiple of `step` into the year.

        It changes at a last trade, or as the session `roll_days` before starts.
        """
        rolls = self.expiries.edges
        if roll_days:
            sessions = self._calendars.sessions
            places = sessions.days.searchsorted(self.rows.last_trading_day) - roll_days
            rolls = np.where(places < 0, FIRST_INSTANT, sessions.extent[0].take(places, mode="clip"))
        edges = np.sort(np.concatenate([rolls, self.listing_starts.edges, *([self.expiries.edges] if nth > 1 else [])]))
        from_on = np.append(FIRST_INSTANT - 1, edges)
        rolled, eras = rolls.searchsorted(from_on, "right"), self.listing_starts.count(from_on)
        months = np.full(len(from_on), MISSING)
        for place, era in enumerate(self.rules.listing):
            rows = np.flatnonzero(era.rule.ever_lists(self.months) & ((self.months + 1) % step == 0))
            places = rows.searchsorted(rolled[eras == place])
            if nth > 1:
                since = self.first_listed.reshape(len(self.rules.listing), -1)[place, rows]
                counted = (since <= from_on[eras == place, None]) & (np.arange(len(rows)) >= places[:, None])
                places = (counted.cumsum(axis=1, dtype=np.int16) < nth).sum(axis=1)
            months[eras == place] = np.append(self.months[rows], MISSING)[places]
        return Steps.of(edges, months)


def _rows_by_day(days: Ints) -> NDArray[np.int16]:
    rows, known = np.full(LAST_DAY + 1 - FIRST_DAY, -1, np.int16), (days >= FIRST_DAY) & (days <= LAST_DAY)
    rows[days[known] - FIRST_DAY] = np.flatnonzero(known)
    return rows
