"""Writing a fit as eras of expiry and listing. Products that had the same rule, and change alike, share the new one."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from eurex_sessions._engine.date_rules import MONTHS
from eurex_sessions._engine.last_trading_days import Expiry
from eurex_sessions._engine.listing import UNKNOWN
from eurex_sessions._engine.provenance import rule_on
from eurex_sessions._engine.units import first_day_of, month_of, one, to_date
from eurex_sessions._engine.windows import Clock
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._reference.candidates import Candidate
from eurex_sessions._reference.draft import Draft, EraKeys
from eurex_sessions._reference.fitting import Fit
from eurex_sessions._rules.files.records import rule_key
from eurex_sessions._vocabulary import Kind

_FITTED = "This rule was fitted to the last trading days in the data of one day."
_ONE_DAY = timedelta(days=1)
_LONGEST_SETTLEMENT = 7  # Days after the last trading day.


class ContractEras:
    """Adds to `draft` the eras that change one product's contracts from `day` on."""

    def __init__(self, draft: Draft, calendar: ProductCalendar, day: int) -> None:
        self._draft, self._calendar, self._day, self._cite = draft, calendar, day, draft.cite(day)
        self._rules = calendar.rules.shared.contracts

    def add(self, fit: Fit) -> None:
        if rule := fit.rules.get(Kind.MONTHLY):
            self._lay_over("expiry", Kind.MONTHLY, [self._monthly_rule(rule, *fit.shown)])
        elif fit.moved:
            self._lay_over("expiry", Kind.MONTHLY, list(self._moved_days(fit.moved)))
        for kind in (Kind.WEEKLY, Kind.MONTH_END, Kind.DAILY):
            eras = [self._other_rule(kind, fit.rules[kind])] if kind in fit.rules else []
            if kind is Kind.WEEKLY and fit.skips_this_week:
                eras = self._without_this_week(eras[0] if eras else None)
            if eras:
                self._lay_over("expiry", kind, eras)
        for kind, text in fit.listings.items():
            day = to_date(self._day)
            eras = [{"from": day, "published_until": day, "contracts": text, **self._cite}]
            if kind is not Kind.MONTHLY and not self._name("listing", kind):
                eras.insert(0, {"until": day - _ONE_DAY, "contracts": "none"})
            self._lay_over("listing", kind, eras)

    def _name(self, section: str, kind: Kind) -> str | None:
        name: str | None = getattr(self._calendar.rules.entry, rule_key(section, kind))
        return name

    def _lay_over(self, section: str, kind: Kind, eras: list[EraKeys]) -> None:
        """Give the product these eras, which are in order, and its old rule on all other days."""
        book, old = self._calendar.book, self._name(section, kind)
        # A user's eras under the name of the product, its group or its family would win over a rule that it names.
        if kind is Kind.MONTHLY and any(book.user_holders(section, label) for label in self._calendar.rules.labels):
            for era in eras:
                self._draft.add_era(section, self._calendar.id, era)
        else:
            name = self._draft.shared_rule(section, *(_filled(eras, old) if old else eras))
            self._draft.amend(self._calendar.id, **{rule_key(section, kind): name})

    def _monthly_rule(self, rule: Candidate, first: int, shown_until: int) -> EraKeys:
        old = rule_on(self._rules[Kind.MONTHLY].expiry, self._day)
        return {
            "from": _first_of(first),
            "published_until": _first_of(shown_until + 1) - _ONE_DAY,
            "like": self._name("expiry", Kind.MONTHLY),
            "last_trading_day": rule.text,
            **self._unknown_days(old, rule.days),
            **({"also_closed": self._calendar.rules.entry.exchange} if old.also_closed else {}),
            **({"other_months": {}} if old.other_months else {}),
            **self._cite,
            "notes": _FITTED,
        }

    def _moved_days(self, moved: dict[int, int]) -> Iterator[EraKeys]:
        """Yield an era for each moved day, or one for all of them if the product has no known day."""
        is_dated = Kind.MONTHLY in self._calendar.dated_kinds
        for days in [{month: day} for month, day in moved.items()] if is_dated else [moved]:
            first, last = _first_of(min(days)), _first_of(max(days))
            old, dates = rule_on(self._rules[Kind.MONTHLY].expiry, min(days.values())), [*map(to_date, days.values())]
            keys: EraKeys = {"dates": dates}
            if dates[0] < first:  # `dates` would name the contract for the month in which it ends.
                keys = {"last_trading_day": f"day 1, -{(first - dates[0]).days} days"}
            like = self._name("expiry", Kind.MONTHLY)
            yield {"from": first, "until": last, "like": like, **keys, **self._unknown_days(old, days), **self._cite}

    def _unknown_days(self, old: Expiry, last_days: dict[int, int]) -> dict[str, str]:
        """Return as unknown the days of settlement and delivery that no longer follow soon after the last trade."""
        months, ends, days = np.array([*last_days]), np.array([*last_days.values()]), self._calendar.days
        unknown = {}
        for name, rule in old.days:
            if name == "last_trading_day":
                continue
            if rule.anchor.field:
                is_lost = rule.anchor.field in unknown
            else:
                later = rule.walk(rule.anchor_in(months), {"trading": days, "exchange": days})[0] - ends
                is_lost = bool(((later < 0) | (later > _LONGEST_SETTLEMENT)).any())
            if is_lost:
                unknown[name] = UNKNOWN
        return unknown

    def _other_rule(self, kind: Kind, rule: Candidate) -> EraKeys:
        """Return the era of a new weekly, month-end or daily rule. It is inferred, since the data has only its days."""
        era: EraKeys = {}
        if name := self._name("expiry", kind):
            this_month = int(month_of(one(self._day))[0])
            era["from"] = _first_of(this_month) if kind is Kind.MONTH_END else to_date(min(self._day, *rule.days))
        old = rule_on(self._rules[kind if kind in self._rules else Kind.MONTHLY].expiry, self._day)
        if kind in self._rules and not old.except_week_of and sum(not one.anchor.field for _, one in old.days) == 1:
            era["like"] = name
        else:
            era["last_trade"] = old.last_trade.text if isinstance(old.last_trade, Clock) else old.last_trade
        days = {"last_trading_day": rule.text, "final_settlement_day": "last_trading_day"}
        return {**era, **days, **self._cite, "basis": "inferred", "notes": _FITTED}

    def _without_this_week(self, new: EraKeys | None) -> list[EraKeys]:
        """Return eras of the new weekly rule, or else of the old, that leave out the week of the data."""
        day = to_date(self._day)
        rule = new or {"from": day, "like": self._name("expiry", Kind.WEEKLY)}
        sunday = day + timedelta(days=6 - day.weekday())
        inside = sunday - _ONE_DAY if (sunday.month, sunday.day) == (2, 29) else sunday
        gap = {"from": day, "until": sunday, "except_week_of": f"{inside.day} {MONTHS[inside.month - 1].title()}"}
        before = [] if "from" in rule else [rule | {"until": day - _ONE_DAY}]
        return [*before, rule | gap | self._cite, rule | {"from": sunday + _ONE_DAY}]


def _filled(eras: list[EraKeys], old: str) -> Iterator[EraKeys]:
    """Yield the eras, and before, between and after them eras that are like the rule `old`."""
    start: EraKeys = {}
    for era in eras:
        if start.get("from") != era["from"]:
            yield {**start, "until": era["from"] - _ONE_DAY, "like": old}
        yield era
        if "until" not in era:
            return
        start = {"from": era["until"] + _ONE_DAY}
    yield {**start, "like": old}


def _first_of(month: int) -> date:
    return to_date(int(first_day_of(one(month))[0]))
