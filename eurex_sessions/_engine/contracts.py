"""Every contract of one kind that a product lists in the range, and when it is listed."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from eurex_sessions._engine.cache import TableOwner, cached_table, cached_tables
from eurex_sessions._engine.contract_names import DATE, MONTH_ALONE, NAMES, SLOTS, name_of, names_of, slot_in
from eurex_sessions._engine.last_trading_days import Calendars, ContractDays, Expiry, days_of_era
from eurex_sessions._engine.listing import Listing
from eurex_sessions._engine.one_or_many import IntOrArray, pick
from eurex_sessions._engine.open_days import days_for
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

    @property
    def only_may_exist(self) -> bool:
        """Whether no source names the product for these contracts, though its family has them."""
        rules = [era.rule for era in self.listing if not era.rule.is_none]
        return bool(rules) and all(rule.may_exist for rule in rules)


class Contracts(TableOwner):
    """A product's contracts of one kind, as a table with one row for each, in order of expiry.

    Weekly and daily contracts need `monthly`, since there is none in a week or on a day in which a monthly one expires.
    """

    def __init__(self, kind: Kind, rules: ContractRules, calendars: Calendars, monthly: "Contracts | None") -> None:
        self.kind, self.rules, self.calendars, self._monthly = kind, rules, calendars, monthly
        self.shown_kind = kind

    @cached_table
    def rows(self) -> ContractDays:
        monthly = self._monthly.rows if self._monthly else None
        columns = np.hstack([days_of_era(era, self.kind, self.calendars, monthly) for era in self.rules.expiry])
        every = ContractDays(*columns)
        last_days, keys = every.last_trading_day, self._keys(every)
        kept = np.any([era.covers(last_days) & era.rule.ever_lists(keys) for era in self.rules.listing], axis=0)
        columns = columns.compress(kept & (last_days >= FIRST_DAY) & (last_days <= LAST_DAY), axis=1)
        for era in self.rules.listing:
            if era.rule.no_new_after is not None:
                listed_from = self._listed_from(era.rule, ContractDays(*columns))
                columns = columns.compress(listed_from < era.rule.no_new_after * DAY, axis=1)
        return ContractDays(*columns)

    @cached_table
    def months(self) -> Ints:
        return month_of(self.rows.named_day)

    @cached_table
    def names(self) -> Ints:
        return names_of(self.kind, self.rows.named_day)

    @cached_table
    def is_confirmed(self) -> Bools:
        """Whether each contract ends at a time for which a source gives the product this kind."""
        days = self.rows.last_trading_day
        return np.asarray(np.any([era.covers(days) & (not era.rule.may_exist) for era in self.rules.listing], axis=0))

    def _keys(self, rows: ContractDays) -> Ints:
        named = rows.named_day
        return month_of(named) if self.kind is Kind.MONTHLY else np.arange(len(named))

    @cached_table
    def row_by_name(self) -> NDArray[np.int16]:
        """The row for each contract name, or -1. The name of a date maps to the contract that the date stands for."""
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

    @cached_table
    def row_by_last_day(self) -> NDArray[np.int16]:
        """The row of the contract that last trades on each day, or -1. Indexed by `day - FIRST_DAY`."""
        return _rows_by_day(self.rows.last_trading_day)

    @cached_table
    def row_by_settlement_day(self) -> NDArray[np.int16]:
        return _rows_by_day(self.rows.final_settlement_day)

    @cached_table
    def expiries(self) -> Edges:
        return Edges(np.maximum.accumulate(self.rows.last_trade))

    @cached_table
    def listing_starts(self) -> Edges:
        firsts = np.array([era.first for era in self.rules.listing[1:]], np.int64)
        return Edges(self.calendars.timetable.zone.to_utc(firsts * DAY))

    def listing_at(self, instant: int) -> Era[Listing]:
        era: int = self.listing_starts.count(instant)
        return self.rules.listing[era]

    def is_listed(self, rows: IntOrArray, instants: IntOrArray) -> IntOrArray:
        """Whether each contract is listed and has not had its last trade. One of the two may be a single item."""
        return (instants >= self.listed_from(rows, instants)) & (instants < pick(self.expiries.edges, rows))

    def listed_from(self, rows: IntOrArray, instants: IntOrArray) -> IntOrArray:
        """Return the instant at which each contract is first listed, under the listing rule in force at `instants`."""
        if len(self.rules.listing) > 1:
            rows = rows + self.listing_starts.count(instants) * len(self.names)
        return pick(self.first_listed, rows)

    @cached_table
    def first_listed(self) -> Ints:
        """The instant at which each row is first listed, or NEVER, with the rows repeated for each listing era.

        A contract is listed at the expiry that makes room for it.
        """
        return np.concatenate([self._listed_from(era.rule, self.rows) for era in self.rules.listing])

    def listed_spans(self, rows: Ints) -> tuple[Ints, Ints]:
        """Return the starts and ends of the spans in which these rows are listed: one per row and era, many empty."""
        bounds = np.concatenate([[0], self.listing_starts.edges, [NEVER]])[:, None]
        starts = self.first_listed.reshape(len(bounds) - 1, -1)[:, rows].clip(bounds[:-1])
        return starts.ravel(), np.minimum(self.expiries.edges[rows], bounds[1:]).ravel()

    def _listed_from(self, listing: Listing, rows: ContractDays) -> Ints:
        keys, named, ends = self._keys(rows), rows.named_day, rows.last_trade
        if listing.in_weeks and self._monthly:
            weeks = week_of(np.append(named, self._monthly.rows.last_trading_day))
            ends, back = (
                np.sort(np.append(ends, self._monthly.rows.last_trade)),
                week_of(named) - listing.chains[0][0].size,
            )
            found: Ints = np.append(0, ends)[np.sort(weeks).searchsorted(back, "right")]
            return found.clip(back * 7 * DAY)  # In a week without an expiry, on its Thursday.
        leads = listing.leads(keys)
        return np.where(leads < 0, NEVER, np.append(0, np.maximum.accumulate(ends))[keys.searchsorted(keys - leads)])

    @cached_property
    def unknown_spans(self) -> tuple[tuple[int, int], ...]:
        """The starts and ends of the times for which no source says which contracts are listed."""
        bounds = pairwise([0, *self.listing_starts.edges.tolist(), NEVER])
        return tuple(span for span, era in zip(bounds, self.rules.listing, strict=True) if era.rule.is_unknown)

    @property
    def is_listing_ever_known(self) -> bool:
        return len(self.unknown_spans) < len(self.rules.listing)

    @cached_tables
    def front_months(self, roll_days: int, nth: int, step: int, life: tuple[int, int]) -> Steps:
        """Return the nth listed month through time, counting only those that are a multiple of `step` into the year.

        It changes at a last trade, or as the session `roll_days` before starts. It is MISSING outside the instants of
        `life`, and while the listing is unknown.
        """
        rolls = self.expiries.edges
        if roll_days:
            days = days_for(self.calendars.trading).add(self.rows.last_trading_day, -roll_days)
            rolls = np.where(days < FIRST_DAY, FIRST_INSTANT, self.calendars.timetable.edge("first", days))
        edges = np.sort(np.concatenate([rolls, life, self.listing_starts.edges, self.expiries.edges]))
        from_on = np.append(FIRST_INSTANT - 1, edges)
        rolled, eras = rolls.searchsorted(from_on, "right"), self.listing_starts.count(from_on)
        months = np.full(len(from_on), MISSING)
        for place, era in enumerate(self.rules.listing):
            if era.rule.is_unknown:
                continue
            rows = np.flatnonzero(era.rule.ever_lists(self.months) & ((self.months + 1) % step == 0))
            places = rows.searchsorted(rolled[eras == place])
            if nth > 1:
                since = self.first_listed.reshape(len(self.rules.listing), -1)[place, rows]
                counted = (since <= from_on[eras == place, None]) & (np.arange(len(rows)) >= places[:, None])
                places = (counted.cumsum(axis=1, dtype=np.int16) < nth).sum(axis=1)
            months[eras == place] = np.append(self.months[rows], MISSING)[places]
        return Steps.of(edges, np.where((from_on >= life[0]) & (from_on < life[1]), months, MISSING))


class OneEachMonth(Contracts):
    """One contract of each month from another table, such as each second week's. It stands in for the monthly ones."""

    def __init__(self, whole: Contracts, slot: int) -> None:
        super().__init__(Kind.MONTHLY, whole.rules, whole.calendars, None)
        self._whole, self._slot, self.shown_kind = whole, slot, whole.kind

    @cached_table
    def _places(self) -> Ints:
        return np.flatnonzero(slot_in(self._whole.names) == self._slot)

    @cached_table
    def rows(self) -> ContractDays:
        return ContractDays(*(column[self._places] for column in self._whole.rows))

    @cached_table
    def names(self) -> Ints:
        return self._whole.names[self._places]

    @cached_table
    def first_listed(self) -> Ints:
        return self._whole.first_listed.reshape(len(self.rules.listing), -1)[:, self._places].ravel()


def _rows_by_day(days: Ints) -> NDArray[np.int16]:
    rows, known = np.full(LAST_DAY + 1 - FIRST_DAY, -1, np.int16), (days >= FIRST_DAY) & (days <= LAST_DAY)
    rows[days[known] - FIRST_DAY] = np.flatnonzero(known)
    return rows
