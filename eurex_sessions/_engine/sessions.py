"""Every session of a product: its timetable, applied to its trading days."""

from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.cache import TableOwner, cached_table, cached_tables
from eurex_sessions._engine.daily_steps import DailySteps
from eurex_sessions._engine.grouping import distinct_numbers
from eurex_sessions._engine.open_days import Days
from eurex_sessions._engine.timeline import Edges
from eurex_sessions._engine.timetable import Timetable
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    FIRST_DAY,
    FIRST_INSTANT,
    HOUR,
    LAST_DAY,
    MISSING,
    WIDE_DAYS,
    WIDE_FIRST_DAY,
    Bools,
    Ints,
)
from eurex_sessions._vocabulary import ORDER_BOOK, Phase

PHASE_LABELS = (*ORDER_BOOK, Phase.CLOSED)
CLOSED = PHASE_LABELS.index(Phase.CLOSED)


class Sessions(TableOwner):
    """The sessions on the open days of `calendar`, from the day `first` to the day `last`."""

    def __init__(self, timetable: Timetable, calendar: Days, first: int, last: int) -> None:
        self.timetable, self.calendar, self.first, self.last = timetable, calendar, first, last
        self.zone, self.phases = timetable.zone, timetable.phases

    def between(self, first: int, last: int) -> Ints:
        """Return the trading days from `first` to `last`, both included."""
        return self.calendar.between(max(first, self.first), min(last, self.last))

    @property
    def days(self) -> Ints:
        return self.between(self.first, self.last)

    @cached_table
    def trades(self) -> Bools:
        """Whether each of WIDE_DAYS is a trading day."""
        trades = np.zeros(len(WIDE_DAYS), bool)
        trades[self.days - WIDE_FIRST_DAY] = True
        return trades

    @cached_table
    def days_before(self) -> Ints:
        """How many trading days there are before each of WIDE_DAYS."""
        return np.append(0, self.trades.cumsum())

    @cached_table
    def open_days(self) -> Ints:
        """The trading days on which it is ever open, which a window may have left fewer."""
        shape_by_day, offsets = self.timetable.shapes
        opens_at_all = offsets["open"] < offsets["close"]
        return self.days if opens_at_all.all() else self.days[opens_at_all[shape_by_day[self.days - WIDE_FIRST_DAY]]]

    @cached_table
    def opens(self) -> Edges:
        return Edges(self.timetable.edge("open", self.open_days))

    @cached_table
    def closes(self) -> Edges:
        return Edges(self.timetable.edge("close", self.open_days))

    @cached_property
    def life(self) -> tuple[int, int]:
        """The product's life as two instants: the start of its first day or session, and the end of its last day."""
        start, end = self.zone.to_utc(np.array([self.first, self.last + 1]) * DAY).tolist()
        start = int(self.timetable.edge("first", self.days[:1]).min(initial=start))
        return FIRST_INSTANT if self.first == FIRST_DAY else start, END_INSTANT if self.last == LAST_DAY else end

    @cached_table
    def instant_by_day(self) -> Ints:
        """An instant to stand for each of WIDE_DAYS: the open of its session, or of the next one.

        For a day outside the product's life it is noon UTC.
        """
        opens = np.append(self.timetable.edge("open", self.days).clip(FIRST_INSTANT), self.life[1] - 1)
        is_alive = (self.first <= WIDE_DAYS) & (self.last >= WIDE_DAYS)
        return np.where(is_alive, opens[self.trades.cumsum() - self.trades], WIDE_DAYS * DAY + 12 * HOUR)

    @cached_table
    def open(self) -> DailySteps:
        """Whether the product is open."""
        return self._steps([("open", "close", True)], False)

    @cached_table
    def phase_steps(self) -> DailySteps:
        """The order book's phase, as an index into PHASE_LABELS."""
        return self._steps([(f"{one}_start", f"{one}_end", code) for code, one in enumerate(ORDER_BOOK)], CLOSED)

    @cached_table
    def day_steps(self) -> DailySteps:
        """The trading day whose session is under way; MISSING between sessions."""
        return self._steps([("first", "last", None)], MISSING)

    @cached_tables
    def in_phase(self, phase: Phase) -> tuple[DailySteps, DailySteps | None]:
        """Return two look-ups by instant: whether the phase is running, and whether its hours are unknown.

        The second is None if the hours are known on every day.
        """
        return self._steps([(f"{phase}_start", f"{phase}_end", True)], False), self.without((phase,))

    @cached_tables
    def without(self, phases: tuple[Phase, ...]) -> DailySteps | None:
        """Return a look-up of whether the hours of all these phases are unknown, or None if that is never so."""
        unknown = self.timetable.shapes_without(phases)
        return self._steps([("day_start", "day_end", True)], False, unknown) if unknown else None

    def _steps(
        self, spans: list[tuple[str, str, int | None]], otherwise: int, only_shapes: set[int] | None = None
    ) -> DailySteps:
        """Build a DailySteps from spans of (start edge, end edge, value). A value of None means the trading day."""
        pattern_by_day, patterns = self._patterns
        offsets = {name: self.timetable.shapes[1][name].tolist() for span in spans for name in span[:2]}
        laid = [
            [
                (
                    offsets[start][shape] + later * DAY,
                    offsets[end][shape] + later * DAY,
                    later if value is None else value,
                )
                for later, shape in pattern
                if only_shapes is None or shape in only_shapes
                for start, end, value in spans
                if offsets[start][shape] < offsets[end][shape]
            ]
            for pattern in patterns
        ]
        return DailySteps(pattern_by_day, laid, otherwise, counts_days=spans[0][2] is None)

    @cached_table
    def _patterns(self) -> tuple[NDArray[Any], list[list[tuple[int, int]]]]:
        """The pattern of each day in UTC; and for each pattern, the sessions that may reach into such a day.

        Each session is given by how many days later its trading day is, and by its shape.
        """
        shape_by_day, offsets = self.timetable.shapes
        shapes = (shape_by_day.astype(np.int64) + 1) * self.trades  # 0 where there is no session.
        count = len(offsets["open"]) + 1
        pattern_by_day: Ints = np.zeros(len(WIDE_DAYS), np.int64)
        patterns: list[list[tuple[int, int]]] = [[]]
        for later in range(-(offsets["day_end"].max() // DAY), 1 - offsets["day_start"].min() // DAY):
            pattern_by_day, pairs = distinct_numbers(pattern_by_day * count + np.roll(shapes, -later))
            patterns = [
                patterns[pair // count] + ([(later, pair % count - 1)] if pair % count else []) for pair in pairs
            ]
        return pattern_by_day.astype(np.min_scalar_type(len(patterns))), patterns


_IN_USE: WeakValueDictionary[tuple[Timetable, Days, int, int], Sessions] = WeakValueDictionary()


def sessions_for(timetable: Timetable, calendar: Days, first: int, last: int) -> Sessions:
    """Return the one Sessions that all products with these rules share."""
    return _IN_USE.setdefault((timetable, calendar, first, last), Sessions(timetable, calendar, first, last))
