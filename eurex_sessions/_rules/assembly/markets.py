"""Other exchanges' full closures: those kept in calendars/markets/, and any that exchange-calendars has."""

from collections import defaultdict
from datetime import date
from functools import cache
from typing import Any, TypeAlias

from eurex_sessions._engine.open_days import UNNAMED
from eurex_sessions._engine.provenance import Era, Provenance
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, WIDE_FIRST_DAY, WIDE_LAST_DAY, day_number, to_date
from eurex_sessions._errors import RulesError, did_you_mean, quoted
from eurex_sessions._rules.assembly.eras import span
from eurex_sessions._rules.files.built_in import FOLDER, built_in_table
from eurex_sessions._vocabulary import Basis

MARKETS = FOLDER / "markets"
ByName: TypeAlias = dict[str, tuple[int, ...]]


@cache
def kept_closures(code: str) -> ByName:
    """Return a market's closed days by holiday name, from the copy in calendars/markets/.

    The built-in calendars use the copy, so that neither an upgrade of exchange-calendars nor a calendar that a user
    registers with it can change them.
    """
    found = defaultdict(list)
    for row in built_in_table(f"markets/{code}.csv"):
        found[row["holiday"]].append(day_number(date.fromisoformat(row["day"])))
    return {name: tuple(days) for name, days in found.items()}


@cache
def _library_calendar(code: str) -> Any:
    """Return a market's calendar from exchange-calendars, which is imported late because it imports pandas."""
    import exchange_calendars

    names = exchange_calendars.get_calendar_names()
    if code not in names:
        hint = did_you_mean(code, names, "use a code such as XLON")
        raise RulesError(f"exchange-calendars has no market {quoted(code)}: {hint}")
    # Only the holiday rules are read, so the sessions that come with the calendar are kept to a month.
    return exchange_calendars.get_calendar(code, start="2024-03-01", end="2024-03-31")


def library_bounds(code: str) -> tuple[int, int]:
    """Return the first and last day for which exchange-calendars knows a market's holidays."""
    calendar = _library_calendar(code)
    return span(*(bound and bound.date() for bound in (calendar.bound_min(), calendar.bound_max())))


@cache
def library_closures(code: str) -> ByName:
    """Return a market's closed days by holiday name, from exchange-calendars."""
    import pandas as pd

    calendar = _library_calendar(code)
    first, last = pd.Timestamp(to_date(WIDE_FIRST_DAY)), pd.Timestamp(to_date(WIDE_LAST_DAY))
    found: dict[str, list[int]] = defaultdict(list)
    for rule in getattr(calendar.regular_holidays, "rules", ()):
        found[rule.name or "Holiday"] += [day_number(day) for day in rule.dates(first, last)]
    found[UNNAMED] += [day_number(pd.Timestamp(day)) for day in calendar.adhoc_holidays]
    return {name: tuple(days) for name, days in found.items()}


def beyond_bounds(code: str) -> list[Era[None]]:
    first, last = library_bounds(code)
    known = " ".join(
        [*([f"from {to_date(first)}"] * (first > FIRST_DAY)), *([f"until {to_date(last)}"] * (last < LAST_DAY))]
    )
    always = Era(
        None, Provenance(Basis.INFERRED, notes=(f"exchange-calendars knows the holidays of {code} only {known}.",))
    )
    return [*always.within(WIDE_FIRST_DAY, first - 1), *always.within(last + 1, WIDE_LAST_DAY)]
