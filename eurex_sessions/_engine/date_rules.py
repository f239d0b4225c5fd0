"""Dates in words, for holidays and expiries alike: an anchor, then steps, separated by commas.

`third Wednesday, -2 exchange days` and `4 July, nearest weekday` are both date rules.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Protocol

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.units import Bools, Ints, first_day_of, month_of, weekday_of
from eurex_sessions._errors import RulesError, quoted

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
CONTRACT_DAYS = ("last_trading_day", "final_settlement_day", "delivery_day")
_ORDINALS = ("first", "second", "third", "fourth", "last")
_WEEKDAY, _MONTH = f"(?P<weekday>{'|'.join(WEEKDAYS)})", f"(?P<month>{'|'.join(MONTHS)})"
_OF = rf"(?: of (?:the )?(?:(?P<shift>next|previous) month|{_MONTH}))?"
_ANCHORS = {
    "weekday": rf"(?P<nth>{'|'.join(_ORDINALS)}) {_WEEKDAY}{_OF}",
    "weekly": rf"every {_WEEKDAY}",
    "daily": "every trading day",
    "day": rf"day (?P<number>[1-9]|1\d|2[0-8]){_OF}",
    "date": rf"(?P<number>[1-9]|[12]\d|3[01]) {_MONTH}",
    "easter": "easter",
    "field": f"(?P<field>{'|'.join(CONTRACT_DAYS)})",
}
_CALENDAR, _WITHIN = "(?P<calendar>trading|exchange)", "(?P<within> within the month)?"
_STEPS = {
    "add": rf"(?P<number>[+-]\d{{1,2}}) (?:{_CALENDAR} )?days?(?(calendar){_WITHIN})",
    "roll": rf"roll (?P<way>back|forward){_WITHIN}(?: on {_CALENDAR} days)?",
    "previous": rf"previous {_WEEKDAY}",
    "nearest": "nearest weekday",
}
_GUESS = " (inferred)"


class Calendar(Protocol):
    def add(self, days: Ints, count: Ints | int) -> Ints: ...
    def roll_back(self, days: Ints) -> Ints: ...


class Term(Struct, frozen=True):
    """One anchor or step of a date rule. An `inferred` step makes only the dates that it moves inferred."""

    kind: str
    inferred: bool = False
    number: int = 0
    weekday: int = 0
    month: int | None = None
    shift: int = 0
    nth: str = ""
    way: str = ""
    within: bool = False
    calendar: str = ""
    field: str = ""


class DateRule(Struct, frozen=True):
    anchor: Term
    steps: tuple[Term, ...]
    text: str

    @property
    def is_annual(self) -> bool:
        """Whether it names one day a year without the help of a calendar."""
        dated = self.anchor.kind == "easter" or self.anchor.month is not None
        return dated and not any(step.calendar for step in self.steps)

    def anchor_in(self, months: Ints) -> Ints:
        """Return the anchor day for each month. Easter, or an anchor that names its own month, uses only the year."""
        anchor = self.anchor
        if anchor.kind == "easter":
            return _easter(months // 12 + 1970)
        months = months + anchor.shift if anchor.month is None else months // 12 * 12 + anchor.month
        if anchor.kind != "weekday":
            return first_day_of(months) + anchor.number - 1
        if anchor.nth == "last":
            return _previous(first_day_of(months + 1), anchor.weekday)
        return _previous(first_day_of(months) + 7 * (_ORDINALS.index(anchor.nth) + 1), anchor.weekday)

    def walk(self, days: Ints, calendars: Mapping[str, Calendar]) -> tuple[Ints, Bools]:
        """Apply the steps to `days`. Return the resulting days, and a mask of those that an inferred step moved."""
        guessed = np.zeros(days.shape, bool)
        for step in self.steps:
            moved = _take(step, days, calendars)
            if step.inferred:
                guessed |= moved != days
            days = moved
        return days, guessed

    def in_years_of(self, months: Ints) -> Ints:
        """Return the day that this rule gives in the year of each month. The rule must be annual."""
        return self.walk(self.anchor_in(months), {})[0]


@lru_cache(maxsize=512)
def parse_date_rule(text: str) -> DateRule:
    first, *rest = (" ".join(part.lower().split()) for part in text.split(","))
    anchor = _term(first, _ANCHORS, "a date such as 'third Friday', 'day 10', '25 December' or 'last_trading_day'")
    if anchor.kind == "date" and anchor.number > (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)[anchor.month or 0]:
        raise RulesError(f"{quoted(first)} does not come every year")
    example = "a step such as '-2 exchange days', '+1 trading day', 'roll back' or 'previous Friday'"
    return DateRule(anchor, tuple(_term(part, _STEPS, example) for part in rest), text)


def _term(text: str, patterns: Mapping[str, str], expected: str) -> Term:
    for kind, pattern in patterns.items():
        if match := re.fullmatch(pattern, text.removesuffix(_GUESS) if patterns is _STEPS else text):
            said = {name: word for name, word in match.groupdict().items() if word}
            return Term(
                kind,
                inferred=text.endswith(_GUESS),
                number=int(said.get("number", 0)),
                weekday=WEEKDAYS.index(said.get("weekday", "monday")),
                month=MONTHS.index(said["month"]) if "month" in said else None,
                shift={"next": 1, "previous": -1}.get(said.get("shift", ""), 0),
                nth=said.get("nth", ""),
                way=said.get("way", ""),
                within="within" in said,
                calendar=said.get("calendar", "trading" if kind == "roll" else ""),
                field=said.get("field", ""),
            )
    raise RulesError(f"{quoted(text)} is not {expected}")


def _take(step: Term, days: Ints, calendars: Mapping[str, Calendar]) -> Ints:
    match step.kind:
        case "add" if step.within:
            calendar, months = calendars[step.calendar], month_of(days)
            first, last = calendar.add(first_day_of(months), 0), calendar.add(first_day_of(months + 1), -1)
            return calendar.add(days, step.number).clip(first, last)
        case "add":
            return calendars[step.calendar].add(days, step.number) if step.calendar else days + step.number
        case "previous":
            return _previous(days, step.weekday)
        case "nearest":
            return days + np.array([0, 0, 0, 0, 0, -1, 1], np.int64).take(weekday_of(days))
    back, forward = calendars[step.calendar].roll_back(days), calendars[step.calendar].add(days, 0)
    wanted, other = (back, forward) if step.way == "back" else (forward, back)
    return np.where(month_of(wanted) == month_of(days), wanted, other) if step.within else wanted


def _previous(days: Ints, weekday: int) -> Ints:
    """The last such weekday strictly before each day."""
    return days - 1 - (weekday_of(days) - 1 - weekday) % 7


def _easter(years: Ints) -> Ints:
    """Easter Sunday by the Gregorian computus: the Sunday after the paschal full moon."""
    golden, century = years % 19, years // 100
    moon = (19 * golden + 15 + century - century // 4 - (8 * century + 13) // 25) % 30
    moon -= (moon == 29) | ((moon == 28) & (golden > 10))
    march_21 = first_day_of((years - 1970) * 12 + 2) + 20
    return _previous(march_21 + moon + 8, WEEKDAYS.index("sunday"))
