"""Finding the expiry and listing rules that give a set of last trading days.

The data does not say which day is of which kind of contract. So the candidate rules of all kinds are tried in
combination, and of those that give exactly the data's days, the one that changes the least is taken.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import product, takewhile
from typing import NamedTuple

import numpy as np

from eurex_sessions._engine.listing import parse_listing
from eurex_sessions._engine.provenance import rule_on
from eurex_sessions._engine.units import LAST_DAY, month_of, one, week_of
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._reference.candidates import EVERY_DAY, Candidate, Candidates, is_named_ahead
from eurex_sessions._reference.comparing import listed_days
from eurex_sessions._reference.listing_texts import narrow_listing, usual_listing
from eurex_sessions._vocabulary import Kind

_RUN_WORDS = {Kind.WEEKLY: "weekly", Kind.MONTH_END: "month-end", Kind.DAILY: "daily"}
_LONGEST_RUN = 999
# What each change costs. Two moved days are cheaper than a new monthly rule, and three are dearer.
_WIDER_CYCLE, _DROPPED_KIND, _CONFIRMED_KIND, _MOVED_DAY, _OTHER_WEEKDAY, _NEW_KIND, _NEW_RULE = 3, 4, 5, 11, 12, 20, 25


class Fit(NamedTuple):
    """The changes to a product's rules. Months are numbers, as are days.

    `rules` has the new rules for the last trading day, with only the contracts to come. `moved` has single months'
    days. `shown` has the first month of a new monthly rule, and the month up to which the data shows all its
    contracts. `skips_this_week` says that the data's week needs to be left without a weekly contract.
    """

    listings: dict[Kind, str]
    rules: dict[Kind, Candidate]
    moved: dict[int, int]
    shown: tuple[int, int]
    skips_this_week: bool


class _Choice(NamedTuple):
    """A candidate for one kind of contract, or None for no such contracts, and what it costs."""

    cost: int
    rule: Candidate | None


def fit(calendar: ProductCalendar, last_days: frozenset[int], day: int) -> Fit | None:
    """Return the least change after which the product lists `last_days` on `day`, or None if none is found."""
    later = [last for last in last_days if last > day]
    if not later or max(later) > LAST_DAY or not calendar.days.is_open(np.array(later)).all():
        return None
    return _Search(calendar, last_days, day).best() if calendar.rules.shared.contracts else None


class _Search:
    def __init__(self, calendar: ProductCalendar, last_days: frozenset[int], day: int) -> None:
        self._calendar, self._day, self._days = calendar, day, {last for last in last_days if last >= day}
        self._candidates = Candidates(calendar, day, max(last_days))
        shared = calendar.rules.shared
        self._listings = {kind: rule_on(rules.listing, day) for kind, rules in shared.contracts.items()}
        self._listed = {kind: listed_days(calendar, table, day) for kind, table in shared.dated_contracts.items()}
        self._own = self._candidates.own(Kind.MONTHLY) or Candidate(None, {})
        self._own_cycle = set(self._listings[Kind.MONTHLY].months)
        self._ahead = int(is_named_ahead(self._own))
        self._trading = list(filter(self._is_to_come, calendar.days.between(day, day + 366).tolist()))

    def best(self) -> Fit | None:
        choices = product(*map(self._choices, _RUN_WORDS))
        mixes = sorted(map(_mixed, choices), key=lambda mix: mix[0])
        best, least = None, 10**9
        for price, monthly in self._monthly_rules():
            for cost, others in mixes:
                if price + cost >= least:
                    break
                for extra, days, moved in self._variants(monthly, others):
                    if price + cost + extra < least and (
                        found := self._try(Candidate(monthly.text, days), moved, others)
                    ):
                        best, least = found, price + cost + extra
            if least <= _NEW_RULE:
                break
        return best

    def _is_to_come(self, day: int) -> bool:
        return day > self._day or day in self._days

    def _to_come(self, days: dict[int, int]) -> dict[int, int]:
        return {key: day for key, day in days.items() if self._is_to_come(day)}

    def _monthly_rules(self) -> Iterator[tuple[int, Candidate]]:
        """Yield the product's own rule, and then the others that give a day of the data, those with the most first."""
        yield 0, self._own
        if self._calendar.rules.entry.expiry:
            hits = [
                (len(self._days.intersection(rule.days.values())), rule)
                for rule in self._candidates.others(Kind.MONTHLY)
            ]
            yield from ((_NEW_RULE, rule) for count, rule in sorted(hits, key=lambda hit: -hit[0]) if count)

    def _choices(self, kind: Kind) -> list[_Choice]:
        listing = self._listings.get(kind)
        is_listed = bool(listing and listing.chains and not listing.may_exist)
        choices, cost = [_Choice(_DROPPED_KIND * is_listed, None)], 0 if is_listed else _CONFIRMED_KIND
        if kind is Kind.DAILY:
            rules = [Candidate(None if listing else EVERY_DAY, {day: day for day in self._trading})]
        else:
            rules = [rule for rule in (self._candidates.own(kind), *self._candidates.others(kind)) if rule]
        seen = set()
        for rule in rules:
            days = self._to_come(rule.days)
            shown = tuple(item for item in days.items() if item[1] in self._days)
            if shown and shown not in seen and not self._days.isdisjoint([*days.values()][:3]):
                seen.add(shown if rule.text else ())
                price = (cost + _OTHER_WEEKDAY * bool(rule.text)) if listing else _NEW_KIND
                choices.append(_Choice(price, Candidate(rule.text, days)))
        return choices

    def _variants(
        self, monthly: Candidate, others: dict[Kind, Candidate]
    ) -> Iterator[tuple[int, dict[int, int], dict[int, int]]]:
        """Yield a monthly rule's days in the product's cycle and in all months, each with its cost and moved days."""
        covered = {day for kind, rule in others.items() if kind is not Kind.DAILY for day in rule.days.values()}
        covered.update(self._daily_run(monthly.days) if Kind.DAILY in others else ())
        strays = self._days - covered - {self._day, *monthly.days.values()}
        moved = self._moves(strays) if strays and not monthly.text else {}
        if len(moved) == len(strays):
            days, cost = dict(sorted((monthly.days | moved).items())), _MOVED_DAY * len(moved)
            yield cost, {month: day for month, day in days.items() if month % 12 in self._own_cycle}, moved
            yield cost + _WIDER_CYCLE, days, moved

    def _moves(self, strays: set[int]) -> dict[int, int]:
        """Return the stray days by month, for the months whose own day is neither in the data nor past."""
        moved = {}
        for day in sorted(strays) if self._calendar.rules.entry.expiry else ():
            month = int(month_of(one(day))[0]) + self._ahead
            own = self._own.days.get(month, LAST_DAY)
            if own not in self._days and (own >= self._day or month % 12 not in self._own_cycle):
                moved[month] = day
        return moved

    def _daily_run(self, monthly: dict[int, int]) -> list[int]:
        """Return the next trading days up to the last that the data has without a gap, other than a monthly expiry."""
        expiries = set(monthly.values())
        run = list(takewhile(lambda day: day in self._days or day in expiries, self._trading))
        while run and run[-1] not in self._days:
            run.pop()
        return run

    def _try(self, monthly: Candidate, moved: dict[int, int], others: dict[Kind, Candidate]) -> Fit | None:
        """Return the fit by exactly these rules, or None if no listings make them give the data's days."""
        days = self._to_come(monthly.days)
        is_own = not (monthly.text or moved)
        first = min((*days, *(month for month, day in self._own.days.items() if day >= self._day)), default=0)
        # A month that has expired did so under the old listing, and its week has no weekly contract.
        ruled = self._own.days | {month: day for month, day in monthly.days.items() if month >= first}
        past = [day for month, day in ruled.items() if day < self._day and month % 12 in self._own_cycle]
        for text in self._monthly_listings(days, others):
            cycle, leads = _reach(text)
            rows = {month: day for month, day in days.items() if month % 12 in cycle}
            front = min(rows, default=0)
            shown = {day for month, day in rows.items() if month - front <= leads[month % 12]}
            if is_own and text == self._listings[Kind.MONTHLY].text and Kind.MONTHLY in self._listed:
                listed = self._listed[Kind.MONTHLY]
                shown = listed.sure | (listed.possible & self._days)
            if not shown <= self._days:
                continue
            today = [day for month, day in ruled.items() if day == self._day and month % 12 in cycle]
            runs, skips = self._runs(others, [*past, *today, *rows.values()])
            if all(runs.values()) and self._days <= shown.union([self._day], *(run.values() for run in runs.values())):
                listings = {Kind.MONTHLY: text}
                for kind in _RUN_WORDS:
                    is_same = is_own and cycle == self._own_cycle and not (kind in others and others[kind].text)
                    listings[kind] = self._run_listing(kind, runs.get(kind, {}), rows, is_same and not skips)
                rules = {Kind.MONTHLY: Candidate(monthly.text, days), **others}
                return Fit(
                    {kind: text for kind, text in listings.items() if self._is_news(kind, text)},
                    {kind: rule for kind, rule in rules.items() if rule.text},
                    moved,
                    (first, _shown_until(rows, shown) or first),
                    skips,
                )
        return None

    def _monthly_listings(self, days: dict[int, int], others: dict[Kind, Candidate]) -> Iterator[str]:
        """Yield the monthly listings that are worth trying, the product's own first."""
        own = self._listings[Kind.MONTHLY]
        if not own.is_unknown:
            yield own.text
        blocked, unlisted = self._months_by_other_kinds(days, others)
        months, ended = [], set()
        for month, day in days.items():  # No listing has a month without the same month of the years before.
            if day not in self._days or month in blocked:
                ended.add(month % 12)
            elif month % 12 not in ended:
                months.append(month)
        if months:
            filled = [month for month in range(months[0], months[-1] + 1) if month in months or month not in days]
            later = [month for month in unlisted if month > months[0]]
            texts = (usual_listing(months), narrow_listing(months, later), narrow_listing(filled, later))
            yield from filter(None, dict.fromkeys(texts))

    def _months_by_other_kinds(self, days: dict[int, int], others: dict[Kind, Candidate]) -> tuple[set[int], set[int]]:
        """Return the months that can have no monthly contract, and those that must have one though it is not listed.

        The first have a weekly contract in their week. The second leave a gap among the weekly or daily ones.
        """
        run = self._daily_run(days) if Kind.DAILY in others else []
        unlisted = {month for month, day in days.items() if day in run and day not in self._days}
        ends = others[Kind.MONTH_END].days.values() if Kind.MONTH_END in others else ()
        explained = {*run, *takewhile(self._days.__contains__, ends)}
        by_week, blocked, gaps = defaultdict(list), set(), list[int]()
        for month, day in days.items():
            by_week[week_of(day)].append(month)
        for named, day in others[Kind.WEEKLY].days.items() if Kind.WEEKLY in others else ():
            months = by_week.get(week_of(named), [])
            is_monthly = any(days[month] in self._days or month in unlisted for month in months)
            if day in self._days and not (is_monthly and (day in explained or day in days.values())):
                blocked.update(months)
                unlisted.update(gaps)
            elif months:
                gaps += months
            elif week_of(named) > week_of(self._day):
                break
        return blocked, unlisted

    def _runs(self, others: dict[Kind, Candidate], monthly: list[int]) -> tuple[dict[Kind, dict[int, int]], bool]:
        """Return each kind's next contracts as far as the data has them, and whether this week's weekly is left out."""
        runs, skips, weeks = {}, False, set(map(week_of, monthly))
        for kind, rule in others.items():
            rows = list(rule.days.items())
            if kind is Kind.DAILY:
                rows = [row for row in rows if row[1] not in monthly]
            elif kind is Kind.WEEKLY:
                rows = [row for row in rows if week_of(row[0]) not in weeks]
                skips = bool(rows) and week_of(rows[0][0]) == week_of(self._day) and rows[0][1] not in self._days
                rows = rows[skips:]
            runs[kind] = dict(takewhile(lambda row: row[1] in self._days, rows[:_LONGEST_RUN]))
        return runs, skips

    def _run_listing(self, kind: Kind, run: dict[int, int], monthly: dict[int, int], has_same_rows: bool) -> str:
        """Return the listing of a run of weekly, month-end or daily contracts: the product's own if that gives it."""
        if not run:
            return "none"
        own, listed = self._listings.get(kind), self._listed.get(kind)
        if own and listed and has_same_rows and listed.sure <= set(run.values()) <= listed.possible:
            return own.text
        if own and own.in_weeks:
            front = min(week_of(min([*run, *monthly.values()])), self._day // 7 + 1)
            if (weeks := week_of(max(run)) + 1 - front) > 0 and _is_unbroken(run, monthly):
                return f"{weeks} weeks"
        return f"{len(run)} {_RUN_WORDS[kind]}"

    def _is_news(self, kind: Kind, text: str) -> bool:
        """Return whether a listing needs to be written. That contracts which only may exist do not, is no news."""
        own = self._listings.get(kind)
        if own is None or own.may_exist or own.is_none:
            return text.lower() != "none"
        return text != own.text


def _mixed(choices: tuple[_Choice, ...]) -> tuple[int, dict[Kind, Candidate]]:
    """Return the cost of one choice for each kind, and the rules of the kinds that have contracts."""
    rules = {kind: choice.rule for kind, choice in zip(_RUN_WORDS, choices, strict=True) if choice.rule}
    return sum(choice.cost for choice in choices), rules


def _shown_until(monthly: dict[int, int], shown: set[int]) -> int | None:
    """Return the last month before the first one whose day is not in `shown`."""
    return max(takewhile(lambda month: monthly[month] in shown, monthly), default=None)


def _is_unbroken(weekly: dict[int, int], monthly: dict[int, int]) -> bool:
    """Return whether every week up to the last weekly contract has an expiry."""
    weeks = {week_of(day) for day in (*weekly, *monthly.values())}
    return weeks.issuperset(range(min(weeks), week_of(max(weekly))))


@lru_cache(maxsize=1024)
def _reach(text: str) -> tuple[set[int], list[int]]:
    """Return a monthly listing's months of the year, and how far ahead of the nearest contract each is listed."""
    listing = parse_listing(text)
    return set(listing.months), listing.leads(np.arange(12)).tolist()
