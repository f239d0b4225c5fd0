"""Other exchanges' full closures, from exchange-calendars. Importing it brings pandas, so that waits for need."""

from collections import defaultdict
from functools import cache

import numpy as np

from eurex_sessions._engine.units import WIDE_FIRST_DAY, WIDE_LAST_DAY, Ints, day_number, to_date
from eurex_sessions._errors import RulesError, did_you_mean, shown

UNNAMED = "Special closure"


@cache
def market_closures(code: str) -> dict[str, Ints]:
    """The days on which a market is closed, by the holiday's name."""
    import exchange_calendars
    import pandas as pd

    names = exchange_calendars.get_calendar_names()
    if code not in names:
        hint = did_you_mean(code, names, "use a code such as XLON")
        raise RulesError(f"exchange-calendars has no market {shown(code)}: {hint}")
    # Only the holiday rules are read, so the sessions that come with the calendar are kept to a month.
    calendar = exchange_calendars.get_calendar(code, start="2024-03-01", end="2024-03-31")
    first, last = pd.Timestamp(to_date(WIDE_FIRST_DAY)), pd.Timestamp(to_date(WIDE_LAST_DAY))
    found: dict[str, list[int]] = defaultdict(list)
    for rule in getattr(calendar.regular_holidays, "rules", ()):
        found[rule.name or "Holiday"] += [day_number(day) for day in rule.dates(first, last)]
    found[UNNAMED] += [day_number(pd.Timestamp(day)) for day in calendar.adhoc_holidays]
    return {name: np.array(days, np.int64) for name, days in found.items()}
