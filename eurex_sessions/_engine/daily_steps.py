"""A value that changes during the day, stored once for each pattern of day instead of once for each day.

A century has only some dozens of patterns: a summer day, a winter day, the day before a holiday, and so on. So all of a
product's phases take some 60 KB, where a list of their edges takes over a megabyte.
"""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.cache import cached_table
from eurex_sessions._engine.one_or_many import IntOrArray, pick, where
from eurex_sessions._engine.timeline import Edges, Intervals, Steps
from eurex_sessions._engine.units import DAY, END_INSTANT, MISSING, WIDE_DAYS, WIDE_FIRST_DAY, Ints, ragged

Span: TypeAlias = tuple[int, int, int]  # A start and an end in nanoseconds from UTC midnight, and the value between.

# Building `unfolded` takes about as long as answering this many rows without it. Waiting for that many rows keeps it
# from being rebuilt over and over when more products are in use than the cache has room for.
_WORTH_UNFOLDING = 1 << 21


class DailySteps:
    """Looks up the value at any instant in range.

    `patterns` has each pattern's spans, which may reach outside the day, and `pattern_by_day` the pattern of each of
    WIDE_DAYS, as days in UTC. Outside every span the value is `otherwise`. With `counts_days` a value is a number of
    days from the instant's own, and what is returned is that day.
    """

    def __init__(
        self, pattern_by_day: NDArray[Any], patterns: Sequence[list[Span]], otherwise: int, *, counts_days: bool = False
    ) -> None:
        self._pattern_by_day, self._counts_days, self._rows_answered = pattern_by_day.data, counts_days, 0
        self._changes = [_changes_in_day(spans, otherwise) for spans in patterns]
        width = max(len(times) for times, _ in self._changes)
        self._times = np.array([times + [DAY] * (width - len(times)) for times, _ in self._changes])
        self._values = np.array([values + [otherwise] * (width - len(values)) for _, values in self._changes])

    def at(self, instants: IntOrArray) -> IntOrArray:
        if type(instants) is int:
            day, time = divmod(instants, DAY)
            times, values = self._changes[self._pattern_by_day[day - WIDE_FIRST_DAY]]
            value = values[bisect_right(times, time)]
            return value + day if self._counts_days and value != MISSING else value
        if self._is_worth_unfolding(instants):
            return self.unfolded.at(instants)
        days = instants // DAY
        return self._values_at(self._places(days, instants - days * DAY), days)

    def next_change(self, instants: IntOrArray) -> IntOrArray:
        """Return the first instant after each at which the value changes, or MISSING if the range ends first."""
        if type(instants) is not int and self._is_worth_unfolding(instants):
            return self.unfolded.changes.next_edge.at(instants)
        days = instants // DAY
        today = self._next_time(days, instants - days * DAY)
        later = days + pick(self._days_to_next_change, days - WIDE_FIRST_DAY)
        found = where(today < DAY, days * DAY + today, later * DAY + self._next_time(later, -1))
        return where(found < END_INSTANT, found, MISSING)

    @cached_table
    def unfolded(self) -> Steps:
        """The same values with an edge for every change in the range, which is faster for very many rows."""
        self._rows_answered = 0
        patterns = np.asarray(self._pattern_by_day).astype(np.intp)
        days, changes = ragged((self._times < DAY).sum(axis=1)[patterns])
        places = patterns[days] * self._times.shape[1] + changes
        days += WIDE_FIRST_DAY
        edges = days * DAY + self._times.take(places)
        if self._values.dtype == bool:
            return Intervals(edges[::2], edges[1::2]).with_pivots()
        return Steps(Edges(edges), np.append(self._values[patterns[0], 0], self._values_at(places + 1, days)))

    def _is_worth_unfolding(self, instants: Ints) -> bool:
        if "unfolded" in vars(self):
            return True
        self._rows_answered += len(instants)
        return self._rows_answered > _WORTH_UNFOLDING

    def _places(self, days: Ints, times: IntOrArray) -> Ints:
        """Return where each time's stretch of its day is in the flattened `_times` and `_values`."""
        patterns = np.asarray(self._pattern_by_day).take(days - WIDE_FIRST_DAY).astype(np.int64)
        places: Ints = patterns * self._times.shape[1]
        for changes in self._times.T[:-1]:
            places += times >= changes.take(patterns, mode="clip")
        return places

    def _values_at(self, places: Ints, days: Ints) -> NDArray[Any]:
        values = self._values.take(places, mode="clip")
        return np.where(values == MISSING, MISSING, values + days) if self._counts_days else values

    def _next_time(self, days: IntOrArray, times: IntOrArray) -> IntOrArray:
        """Return the time of the next change on the same day, or DAY if there is none."""
        if type(days) is not int:
            return self._times.take(self._places(days, times))
        changes = self._changes[self._pattern_by_day[days - WIDE_FIRST_DAY]][0]
        return changes[bisect_right(changes, times)]

    @cached_table
    def _days_to_next_change(self) -> NDArray[np.uint16]:
        """For each day, the number of days to the next day that has a change, or to the last day if none has."""
        places, last = np.arange(len(WIDE_DAYS)), len(WIDE_DAYS) - 1
        changing = np.where((self._times[:, 0] < DAY).take(np.asarray(self._pattern_by_day)), places, last)
        return (np.minimum.accumulate(np.append(changing[1:], last)[::-1])[::-1] - places).astype(np.uint16)


def _changes_in_day(spans: list[Span], otherwise: int) -> tuple[list[int], list[int]]:
    """Return the times at which the value changes, then DAY; and the value before each of those times."""

    def value_at(time: int) -> int:
        for start, end, value in spans:
            if start <= time < end:
                return value
        return otherwise

    times, values = [], [value_at(-1)]
    for time in sorted({edge for start, end, _ in spans for edge in (start, end) if 0 <= edge < DAY}):
        if (value := value_at(time)) != values[-1]:
            times.append(time)
            values.append(value)
    return [*times, DAY], values
