"""Bars: a table of them, and the one that holds an instant."""

from functools import cached_property

import numpy as np

from eurex_sessions._arrays.frames import Table
from eurex_sessions._engine.bars import cut
from eurex_sessions._engine.one_or_many import IntOrArray, pick, where
from eurex_sessions._engine.units import DAY, MISSING, Ints, month_of, week_of
from eurex_sessions._errors import Arg, InputError, quoted
from eurex_sessions._product.calendar import ProductCalendar


class Bars:
    """`size` is nanoseconds, or `day`, `week` or `month` for whole sessions."""

    def __init__(self, calendar: ProductCalendar, size: int | str, label: str, align: str) -> None:
        for name, value, choices in (("label", label, ("left", "right")), ("align", align, ("open", "clock"))):
            if value not in choices:
                raise InputError(Arg(name), f" must be {' or '.join(choices)}, not {quoted(value)}")
        self._sessions = sessions = calendar.sessions
        self._size, self._is_right = size, label == "right"
        self._origins = (
            sessions.opens if align == "open" else sessions.days * DAY - sessions.zone.offset_at(sessions.opens)
        )

    @cached_property
    def _periods(self) -> tuple[Ints, Ints]:
        """For each session: the rows of the first and the last in its period."""
        days = self._sessions.days
        periods = {"week": week_of, "month": month_of}.get(str(self._size), np.copy)(days)
        return periods.searchsorted(periods), periods.searchsorted(periods, "right") - 1

    def table(self, first: int, last: int) -> Table:
        sessions, span = self._sessions, self._sessions.rows(first, last)
        if isinstance(self._size, str):
            rows, ends = (np.unique(column[span]) for column in self._periods)
            starts, ends = sessions.opens[rows], sessions.closes[ends]
        else:
            rows, starts, ends = cut(sessions.opens[span], sessions.closes[span], self._origins[span], self._size)
            rows += span.start
        return {
            "label": (ends if self._is_right else starts).view("M8[ns]"),
            "start": starts.view("M8[ns]"),
            "end": ends.view("M8[ns]"),
            "trading_day": sessions.days[rows].view("M8[D]"),
        }

    @cached_property
    def _by_count(self) -> tuple[Ints, Ints]:
        """By how many sessions have opened: the last one's close, and its origin or its period's label."""
        sessions, values = self._sessions, self._origins
        if isinstance(self._size, str):
            values = sessions.closes[self._periods[1]] if self._is_right else sessions.opens[self._periods[0]]
        return np.append(0, sessions.closes), np.append(0, values)

    def label_at(self, instants: IntOrArray) -> IntOrArray:
        counts, (all_closes, values) = self._sessions.open_edges.count(instants), self._by_count
        closes, labels = pick(all_closes, counts), pick(values, counts)
        if not isinstance(self._size, str):
            labels += (instants - labels) // self._size * self._size
            if self._is_right:
                labels = where(labels + self._size < closes, labels + self._size, closes)
            elif self._origins is not self._sessions.opens:
                opens = pick(self._sessions.open_edges.last_edge.values, counts)
                labels = where(labels < opens, opens, labels)
        return where(instants < closes, labels, MISSING)
