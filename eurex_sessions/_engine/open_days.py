"""Which days are open, why the others are not, and arithmetic on the open ones."""

from functools import lru_cache

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from eurex_sessions._engine.cache import TableOwner, cached_table
from eurex_sessions._engine.date_rules import DateRule
from eurex_sessions._engine.one_or_many import IntOrArray, clamp, pick
from eurex_sessions._engine.units import (
    WIDE_DAYS,
    WIDE_FIRST_DAY,
    WIDE_LAST_DAY,
    Bools,
    Ints,
    month_of,
    one,
    weekday_of,
)

UNNAMED = "Special closure"
_IS_WEEKEND = weekday_of(WIDE_DAYS) >= 5
_JANUARIES = np.arange(month_of(one(WIDE_FIRST_DAY))[0], month_of(one(WIDE_LAST_DAY))[0], 12)


class Holiday(Struct, frozen=True):
    name: str
    owner: str
    stops_clearing: bool = False

    def __str__(self) -> str:
        return f"{self.name} ({self.owner})"


class Closure(Struct, frozen=True, cache_hash=True):
    """The days that a holiday closes, as a list or an annual rule. Days in `lifted` stay open."""

    holiday: Holiday
    when: tuple[int, ...] | DateRule
    first: int = WIDE_FIRST_DAY
    last: int = WIDE_LAST_DAY
    lifted: tuple[int, ...] = ()

    def days(self) -> Ints:
        days = self.when.in_years_of(_JANUARIES) if isinstance(self.when, DateRule) else np.array(self.when, np.int64)
        if self.lifted:
            days = days[~np.isin(days, self.lifted)]
        return days[(days >= self.first) & (days <= self.last)]


class Days(TableOwner):
    """A calendar of open days: Monday to Friday, except closures.

    If several closures fall on one day, the first that has a name is reported.
    """

    def __init__(self, closures: tuple[Closure, ...]) -> None:
        self._closures = sorted(closures, key=lambda closure: closure.holiday.name == UNNAMED)
        self.holidays = [closure.holiday for closure in self._closures]

    @cached_table
    def _cause(self) -> NDArray[np.int16]:
        cause = np.full(len(WIDE_DAYS), -1, np.int16)
        for place, closure in reversed(list(enumerate(self._closures))):
            cause[closure.days() - WIDE_FIRST_DAY] = place
        cause[_IS_WEEKEND] = -1
        return cause

    @cached_table
    def _open(self) -> Bools:
        return ~_IS_WEEKEND & (self._cause < 0)

    @cached_table
    def _before(self) -> Ints:
        """How many open days there are before each day."""
        return np.append(0, np.cumsum(self._open))

    @cached_table
    def open_days(self) -> Ints:
        return WIDE_DAYS[self._open]

    def is_open(self, days: IntOrArray) -> IntOrArray:
        return pick(self._open, days - WIDE_FIRST_DAY)

    def holiday_on(self, days: IntOrArray) -> IntOrArray:
        """Return each day's index into `holidays`, or -1 for an open day or a weekend."""
        return pick(self._cause, days - WIDE_FIRST_DAY)

    def between(self, first: int, last: int) -> Ints:
        return self.open_days[self.open_days.searchsorted(first) : self.open_days.searchsorted(last, "right")]

    def roll_back(self, days: Ints) -> Ints:
        rolled: Ints = self.add(days + 1, -1)
        return rolled

    def add(self, days: IntOrArray, count: IntOrArray) -> IntOrArray:
        """Move each day by `count` open days, backwards if it is negative. A count of 0 rolls a closed day forward."""
        onward = count > 0
        places = pick(self._before, clamp(days + onward - WIDE_FIRST_DAY, 0, len(WIDE_DAYS))) + count - onward
        return pick(self.open_days, clamp(places, 0, len(self.open_days) - 1))


@lru_cache(maxsize=256)
def days_for(closures: tuple[Closure, ...]) -> Days:
    return Days(closures)
