"""Where the rules differ from a snapshot. Products that differ in the same way are one difference."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.provenance import rule_on
from eurex_sessions._engine.units import DAY, day_number, to_date
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import calendar_of
from eurex_sessions._reference.boundaries import agree, clocks_of, frankfurt_seconds, seconds_on, time_text
from eurex_sessions._reference.snapshot import Sighting, Snapshot


class Difference(NamedTuple):
    what: str
    day: date | None
    rules: str
    eurex: str
    products: tuple[str, ...] = ()


class ListedDays(NamedTuple):
    """The last trading days that the data must have, and those that it may have.

    A contract that ends on the data's day, or was only just listed, may or may not be in the data.
    """

    sure: set[int]
    possible: set[int]


class Comparison:
    """Compares the rules with a snapshot, each table as of its own day.

    A snapshot without a date is taken to be of `today`, and its times may be those of either summer or winter.
    """

    def __init__(self, index: ProductIndex, snapshot: Snapshot, today: int) -> None:
        self.snapshot, self.day = snapshot, today if snapshot.day is None else snapshot.day
        self.hours_day, self.holidays_day, self.contracts_day = (
            snapshot.other_days.get(subject, self.day) for subject in ("hours", "holidays", "contracts")
        )
        self._seasons = [self.hours_day + step for step in ((0, -182, -91) if snapshot.day is None else (0,))]
        every = (calendar_of(index.product(name.upper())) for name in index.book.names("products"))
        self.known = {one.id: one for one in every}
        self.listed = {id: one for id, one in self.known.items() if one.last >= self.day and not one.is_delisted}
        self.compared = {id: seen for id, seen in snapshot.products.items() if id in self.listed}
        self.is_whole = 2 * len(self.compared) >= len(self.listed)
        self._last_holiday = max((max(seen.holidays) for seen in self.compared.values() if seen.holidays), default=0)

    def differences(self) -> list[Difference]:
        return [*self.products(), *self.hours(), *self.holidays(), *self.last_trades(), *self.contracts()]

    def products(self) -> list[Difference]:
        return _grouped(self._products())

    def _products(self) -> Iterator[tuple[str, Difference]]:
        for id, seen in self.snapshot.products.items():
            if id not in self.listed:
                yield id, Difference("new product", None, "gone" if id in self.known else "unknown", seen.kind.lower())
            elif seen.group and (group := self.listed[id].rules.entry.group) and group != seen.group:
                yield id, Difference("group", None, group, seen.group)
        for id, one in self.listed.items() if self.is_whole else ():
            entry = one.rules.entry
            since = entry.first_day or entry.listed_by
            is_eurexs = (
                one.book.is_built_in(id.lower())
                or entry.isin
                or any(link.layer.is_product_list for link in one.rules.line)
            )
            if id not in self.snapshot.named and is_eurexs and not (since and day_number(since) > self.day):
                yield id, Difference("vanished", None, "listed", "not listed")

    def hours(self) -> list[Difference]:
        return self._each(self._hours, lambda seen: tuple(seen.hours.items()))

    def _hours(self, calendar: ProductCalendar, seen: Sighting) -> Iterator[Difference]:
        clocks, said = clocks_of(rule_on(calendar.rules.shared.hours, self.hours_day)), times_to_check(calendar, seen)
        wrong = min(
            (
                [name for name in said if name not in clocks or not agree(seconds_on(clocks[name], day), said[name])]
                for day in self._seasons
            ),
            key=len,
        )
        if wrong:
            ours = (
                f"{name} {time_text(seconds_on(clocks[name], self.hours_day)) if name in clocks else 'unknown'}"
                for name in wrong
            )
            yield Difference(
                "hours", None, ", ".join(ours), ", ".join(f"{name} {time_text(said[name])}" for name in wrong)
            )

    def holidays(self) -> list[Difference]:
        return sorted(self._each(self._holidays, attrgetter("holidays")))

    def _holidays(self, calendar: ProductCalendar, seen: Sighting) -> Iterator[Difference]:
        for day in seen.holidays or ():
            if day >= self.holidays_day and calendar.trades_on(day):
                yield Difference("holiday", to_date(day), "trades", "closed")

    def lacking_holidays(self) -> list[Difference]:
        """Return the rules' holidays that the data lacks.

        They are reported but never opened, since Eurex's data has been seen to omit real holidays.
        """
        return sorted(self._each(self._lacking_holidays, attrgetter("holidays")))

    def _lacking_holidays(self, calendar: ProductCalendar, seen: Sighting) -> Iterator[Difference]:
        days = np.arange(self.holidays_day, self._last_holiday + 1)
        for day in (
            sorted(set(days[calendar.days.holiday_on(days) >= 0].tolist()) - seen.holidays) if seen.holidays else ()
        ):
            yield Difference("holiday", to_date(day), "closed", "trades")

    def last_trades(self) -> list[Difference]:
        return self._each(self._last_trades, attrgetter("last_trade"))

    def _last_trades(self, calendar: ProductCalendar, seen: Sighting) -> Iterator[Difference]:
        """Yield a difference if the data's time of last trade matches none of the next three contracts.

        The data has one time even where months differ, so any of them may be meant.
        """
        if seen.last_trade is not None and calendar.dated_kinds:
            rows = calendar.contracts().rows
            ours = frankfurt_seconds(rows.last_trade[rows.last_trading_day >= self.hours_day][:3]).tolist()
            if ours and not any(agree(time, seen.last_trade) for time in ours):
                yield Difference("last trade", None, time_text(ours[0]), time_text(seen.last_trade))

    def contracts(self) -> list[Difference]:
        return self._contract_differences

    @cached_property
    def _contract_differences(self) -> list[Difference]:
        """Kept, since a mend asks several times, and it needs a table of contracts for every set of rules."""
        return self._each(self._contracts, attrgetter("last_days"))

    def _contracts(self, calendar: ProductCalendar, seen: Sighting) -> Iterator[Difference]:
        """Yield a difference if the listed contracts differ from the data's. One that only may exist is not listed."""
        if seen.last_days is None:
            return
        day = self.contracts_day
        theirs, sure, possible = {one for one in seen.last_days if one > day}, set[int](), set[int]()
        for contracts in map(calendar.contracts, calendar.listed_kinds):
            if not rule_on(contracts.rules.listing, day).may_exist:
                listed = listed_days(calendar, contracts, day)
                sure, possible = sure | listed.sure, possible | listed.possible
        if sure - theirs or theirs - possible:
            yield Difference("contracts", None, _only(sure - theirs), _only(theirs - possible))

    def _each(
        self, find: Callable[[ProductCalendar, Sighting], Iterator[Difference]], said: Callable[[Sighting], Hashable]
    ) -> list[Difference]:
        """Run `find` on the compared products and group the results. It runs once for equal rules and equal `said`."""
        found: dict[Hashable, list[Difference]] = {}
        pairs = []
        for id, seen in self.compared.items():
            key = self.listed[id].rules.shared, said(seen)
            if key not in found:
                found[key] = list(find(self.listed[id], seen))
            pairs += [(id, difference) for difference in found[key]]
        return _grouped(pairs)


def listed_days(calendar: ProductCalendar, contracts: Contracts, day: int) -> ListedDays:
    """Return the last trading days that the rules expect in the data of `day`."""
    days = contracts.rows.last_trading_day
    since = contracts.listed_from(np.arange(len(days)), day * DAY + DAY // 2)
    return ListedDays(
        set(days[(days > day) & (since < calendar.days.add(day, -1) * DAY)].tolist()),
        set(days[(days >= day) & (since < (day + 1) * DAY)].tolist()),
    )


def times_to_check(calendar: ProductCalendar, seen: Sighting) -> dict[str, int]:
    unchecked = ["auction end"] if calendar.rules.entry.unchecked else []
    return {name: time for name, time in seen.hours.items() if name not in unchecked}


def _only(days: set[int]) -> str:
    return f"also {' '.join(str(to_date(day)) for day in sorted(days))}" if days else ""


def _grouped(pairs: Iterable[tuple[str, Difference]]) -> list[Difference]:
    products = defaultdict(list)
    for id, difference in pairs:
        products[difference].append(id)
    return [difference._replace(products=tuple(sorted(ids))) for difference, ids in products.items()]
