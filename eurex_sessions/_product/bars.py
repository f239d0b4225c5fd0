"""Bars: a table of them, and the one that holds an instant."""

import numpy as np

from eurex_sessions._arrays.frames import Table
from eurex_sessions._engine.bars import cut
from eurex_sessions._engine.cache import cached_tables
from eurex_sessions._engine.one_or_many import IntOrArray, pick, where
from eurex_sessions._engine.sessions import Sessions
from eurex_sessions._engine.units import DAY, MISSING, Ints, month_of, week_of
from eurex_sessions._errors import Arg, InputError, quoted


class Bars:
    """The bars of a product's sessions. `size` is nanoseconds, or "day", "week" or "month" for whole sessions."""

    def __init__(self, sessions: Sessions, size: int | str, label: str, align: str) -> None:
        for name, value, choices in (("label", label, ("left", "right")), ("align", align, ("open", "clock"))):
            if value not in choices:
                raise InputError(Arg(name), f" must be {' or '.join(choices)}, not {quoted(value)}")
        self._sessions, self._size, self._is_right, self._align = sessions, size, label == "right", align

    def table(self, first: int, last: int) -> Table:
        sessions, days = self._sessions, self._sessions.open_days
        opens, closes, span = sessions.opens.edges, sessions.closes.edges, slice(*days.searchsorted([first, last + 1]))
        if isinstance(self._size, str):
            rows, ends = (np.unique(column[span]) for column in _periods(sessions, self._size))
            starts, ends = opens[rows], closes[ends]
        else:
            rows, starts, ends = cut(opens[span], closes[span], _origins(sessions, self._align)[span], self._size)
            rows += span.start
        return {
            "label": (ends if self._is_right else starts).view("M8[ns]"),
            "start": starts.view("M8[ns]"),
            "end": ends.view("M8[ns]"),
            "trading_day": days[rows].view("M8[D]"),
        }

    def label_at(self, instants: IntOrArray) -> IntOrArray:
        sessions, size = self._sessions, self._size
        if not len(sessions.opens.edges):
            return instants * 0 + MISSING
        rows = sessions.opens.count(instants) - 1  # The session that opened last.
        opens, closes = sessions.opens.edges, pick(sessions.closes.edges, rows)
        if isinstance(size, str):
            first, last = _periods(sessions, size)
            labels = pick(sessions.closes.edges, pick(last, rows)) if self._is_right else pick(opens, pick(first, rows))
        else:
            labels = pick(_origins(sessions, self._align), rows)
            labels += (instants - labels) // size * size
            if self._is_right:
                labels = where(labels + size < closes, labels + size, closes)
            elif self._align == "clock":
                labels = where(labels < pick(opens, rows), pick(opens, rows), labels)
        return where((instants < closes) & (rows >= 0), labels, MISSING)


@cached_tables
def _origins(sessions: Sessions, align: str) -> Ints:
    """Return the instant from which each session's bars are counted."""
    opens = sessions.opens.edges
    return opens if align == "open" else sessions.open_days * DAY - sessions.zone.offset_at(opens)


@cached_tables
def _periods(sessions: Sessions, size: str) -> tuple[Ints, Ints]:
    """Return, for each session, the rows of the first and the last session of its day, week or month."""
    periods = {"week": week_of, "month": month_of}.get(size, np.copy)(sessions.open_days)
    return periods.searchsorted(periods), periods.searchsorted(periods, "right") - 1
