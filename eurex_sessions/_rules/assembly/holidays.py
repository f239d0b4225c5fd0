"""Holiday calendars and dated notices, gathered for one product."""

from functools import cached_property
from typing import Any

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from eurex_sessions._engine.date_rules import parse_date_rule
from eurex_sessions._engine.open_days import Closure, Holiday, days_for
from eurex_sessions._engine.provenance import Era, Provenance
from eurex_sessions._engine.units import FIRST_MONTH, LAST_MONTH, first_day_of
from eurex_sessions._engine.windows import Clock
from eurex_sessions._errors import RulesError, quoted
from eurex_sessions._parse.window import parse_clock
from eurex_sessions._rules.assembly.eras import by_publication, in_range, span
from eurex_sessions._rules.assembly.markets import beyond_bounds, kept_closures, library_closures
from eurex_sessions._rules.files.records import CalendarRecord, Notice
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.files.rules_file import RulesFile, errors_in


class Closures(Struct, frozen=True):
    """Closed days, with their provenance in `history`."""

    closures: tuple[Closure, ...] = ()
    history: tuple[Era[None], ...] = ()

    def __add__(self, other: "Closures") -> "Closures":
        return Closures(self.closures + other.closures, self.history + other.history)

    def since(self, day: int) -> "Closures":
        return Closures(tuple(replace(one, first=max(one.first, day)) for one in self.closures), self.history)


class EarlyClose(Struct, frozen=True):
    """An early close on one day. `at` is None if the day is known to end early, but the time is not known."""

    day: int
    at: Clock | None
    provenance: Provenance
    where: str
    stops_off_book: bool


class HolidayReader:
    def __init__(self, book: RuleBook) -> None:
        self._book = book
        self._calendars: dict[str, Closures] = {}

    def calendar(self, name: str) -> Closures:
        """A named calendar, with the closures and openings addressed to it."""
        name = name.lower()
        if name not in self._calendars:
            layer = self._book.require("holidays", name)[-1]
            record = layer.get("holidays", name)
            with errors_in(layer.where("holidays", name)):
                history = by_publication(Era(None, self._book.provenance(record)), record)
                history += beyond_bounds(record.market) if record.market and layer in self._book.layers else []
                regular = Closures(_regular_closures(record, layer in self._book.layers), tuple(history))
                for model in self.likes(name)[1:2]:
                    regular = self.calendar(model) + regular
            self._calendars[name] = self.with_notices(regular, {name}, record.title)
        return self._calendars[name]

    def of_currency(self, code: str) -> Closures:
        """Return the days on which a currency is not paid."""
        name = f"currency/{code.lower()}"
        if not self._book.holders("holidays", name):
            raise RulesError(f'paid_in: the holidays of {quoted(code)} are not known: add [holidays."{name}"]')
        return self.calendar(name)

    def likes(self, name: str) -> list[str]:
        """Return a calendar's name, followed by the names of those that it inherits closures from through `like`."""
        names = [name.lower()]
        while like := self._book.require("holidays", names[-1])[-1].get("holidays", names[-1]).like:
            if like.lower() in names:
                raise RulesError(f"it refers to itself: {' -> '.join([*names, like])}")
            names.append(like.lower())
        return names

    def home_of(self, cash_market: str | None) -> str | None:
        return self._homes.get(cash_market or "")

    @cached_property
    def _homes(self) -> dict[str, str]:
        names = reversed(self._book.names("holidays"))
        records = ((name, self._book.holders("holidays", name)[-1].get("holidays", name)) for name in names)
        return {market: name for name, record in records for market in record.cash_markets}

    def addressed(self) -> set[str]:
        """Every name that a closure, an opening or an early close applies to."""
        notices = (
            notice for section in ("closures", "openings", "early_closes") for _, notice in self._book.notices(section)
        )
        return {label.lower() for notice in notices for label in notice.applies_to}

    def with_notices(self, base: Closures, labels: set[str], owner: str = "") -> Closures:
        """Return `base` with the closures and openings that apply to any of `labels`, applied file by file."""
        for layer in dict.fromkeys([*self._book.layers_with("closures"), *self._book.layers]):
            for where, notice, label in notices_for(layer, "closures", labels):
                days = notice_days(where, notice)
                holiday = Holiday(notice.name, notice.whose or owner or self._spelt(label), not notice.clearing)
                base += Closures((Closure(holiday, days),), self._history(notice, days))
            for where, notice, _ in notices_for(layer, "openings", labels):
                days = notice_days(where, notice)
                lifted = tuple(replace(closure, lifted=closure.lifted + days) for closure in base.closures)
                base = Closures(lifted, base.history + self._history(notice, days))
        return base

    def early_closes(self, labels: set[str], exchange: Closures) -> list[EarlyClose]:
        found: dict[int, EarlyClose] = {}
        for layer in self._book.layers_with("early_closes"):
            for where, notice, _ in notices_for(layer, "early_closes", labels):
                days = notice_days(where, notice)
                if notice.year_end:
                    days += year_ends(exchange)
                with errors_in(where):
                    at, provenance = parse_clock(notice.at) if notice.at else None, self._book.provenance(notice)
                found |= {day: EarlyClose(day, at, provenance, where, notice.off_book) for day in days}
        return list(found.values())

    def _spelt(self, label: str) -> str:
        return label.lower() if self._book.holders("families", label) else label.upper()

    def _history(self, notice: Notice, days: tuple[int, ...]) -> tuple[Era[None], ...]:
        provenance = self._book.provenance(notice)
        return tuple(Era(None, provenance, day, day) for day in days)


def year_ends(exchange: Closures) -> tuple[int, ...]:
    """Each year's last exchange day."""
    new_years = first_day_of(np.arange(FIRST_MONTH + 12, LAST_MONTH + 2, 12))
    return tuple(days_for(exchange.closures).add(new_years, -1).tolist())


def notice_days(where: str, notice: Notice) -> tuple[int, ...]:
    with errors_in(where):
        if not notice.days and not getattr(notice, "year_end", False):
            raise RulesError("the key days is missing: write days = [2027-06-04]")
        return tuple(in_range(day) for day in notice.days)


def notices_for(layer: RulesFile, section: str, labels: set[str]) -> list[tuple[str, Any, str]]:
    found = []
    for where, notice in layer.notices(section):
        if label := next((label for label in notice.applies_to if label.lower() in labels), None):
            found.append((where, notice, label))
    return found


def _regular_closures(record: CalendarRecord, is_users: bool) -> tuple[Closure, ...]:
    closures = []
    for annual in record.annual:
        rule = parse_date_rule(annual.on)
        if not rule.is_annual:
            raise RulesError(f"{quoted(annual.on)} is not a day of the year, such as '1 May' or 'Easter, -2 days'")
        holiday = Holiday(annual.name, record.title, not annual.clearing)
        closures.append(Closure(holiday, rule, *span(annual.start, annual.until)))
    if record.market:
        by_name = (library_closures if is_users else kept_closures)(record.market)
        closures += [Closure(Holiday(name, record.title, stops_clearing=True), days) for name, days in by_name.items()]
    return tuple(closures)
