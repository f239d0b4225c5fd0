"""Windows laid on trading days: every session of a product, as arrays with a row a day."""

from collections import defaultdict
from functools import cached_property
from typing import TypeAlias
from weakref import WeakValueDictionary

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.open_days import Closure, days_for
from eurex_sessions._engine.timeline import Edges, Intervals, Steps
from eurex_sessions._engine.units import DAY, MISSING, NEVER, WIDE_DAYS, WIDE_FIRST_DAY, Ints
from eurex_sessions._engine.windows import Clock, Window
from eurex_sessions._engine.zones import zone
from eurex_sessions._vocabulary import OFF_BOOK, ORDER_BOOK, PHASES, Phase

Hours: TypeAlias = tuple[tuple[Phase, Window], ...]
Bounds: TypeAlias = tuple[Ints, Ints]

PHASE_LABELS = (*ORDER_BOOK, Phase.CLOSED)
_FOLLOWS = {
    Phase.CLOSING_AUCTION: Phase.CONTINUOUS,
    Phase.POST_TRADING: Phase.CONTINUOUS,
    Phase.OFF_BOOK_POST_TRADING: Phase.OFF_BOOK,
}
MOVED_BY_EARLY_CLOSE = frozenset(_FOLLOWS)


class SessionRules(Struct, frozen=True):
    """All that decides the sessions. Products with equal rules share one set of arrays."""

    closures: tuple[Closure, ...]
    first: int
    last: int
    hours: tuple[tuple[int, int, Hours], ...]
    early_closes: tuple[tuple[int, Clock, bool], ...]  # The day, the time, and whether off-book trading stops too.
    zone: str


class Sessions:
    """The whole range at once, each part built on first use. A phase's bounds are MISSING where unknown."""

    def __init__(self, rules: SessionRules) -> None:
        self._rules = rules
        self.zone = zone(rules.zone)
        self.days = days_for(rules.closures).between(rules.first, rules.last)
        known = {phase for _, _, hours in rules.hours for phase, _ in hours}
        self.phases = tuple(phase for phase in PHASES if phase in known)
        self._bounds: dict[Phase, Bounds] = {}
        self._intervals: dict[Phase, tuple[Intervals, Intervals | None]] = {}

    def rows(self, first: int, last: int) -> slice:
        return slice(int(self.days.searchsorted(first)), int(self.days.searchsorted(last, "right")))

    def bounds(self, phase: Phase) -> Bounds:
        if phase not in self._bounds:
            self._bounds[phase] = self._closed_early(phase)
        return self._bounds[phase]

    def usual_bounds(self, phase: Phase) -> Bounds:
        """The bounds as the hours give them, before any early close."""
        start, end = np.full((2, len(self.days)), MISSING)
        for first, last, hours in self._rules.hours:
            if window := dict(hours).get(phase):
                rows = self.rows(first, last)
                start[rows], end[rows] = window.on(self.days[rows])
        return start, end

    def _closed_early(self, phase: Phase) -> Bounds:
        """Trading stops at an early close, and the phases that follow it move up by as much."""
        start, end = self.usual_bounds(phase)
        if self._rules.early_closes:
            usual_end = self.usual_bounds(_FOLLOWS[phase])[1] if phase in _FOLLOWS else end
            early = self._early_closes(off_book=True) if phase in OFF_BOOK else self.early_close
            cut = (usual_end > early) & (end != MISSING)
            lost = usual_end[cut] - early[cut]
            start[cut] -= lost * (phase in _FOLLOWS)
            end[cut] = np.maximum(end[cut] - lost, start[cut])
        return start, end

    @cached_property
    def early_close(self) -> Ints:
        return self._early_closes(off_book=False)

    def _early_closes(self, off_book: bool) -> Ints:
        closes, by_clock = np.full(len(self.days), NEVER), defaultdict(list)
        for day, clock, stops_off_book in self._rules.early_closes:
            if stops_off_book or not off_book:
                by_clock[clock].append(day)
        for clock, days in by_clock.items():
            rows = np.isin(self.days, days)
            closes[rows] = clock.on(self.days[rows])
        return closes

    @cached_property
    def opens(self) -> Ints:
        auction, continuous = self.usual_bounds(Phase.OPENING_AUCTION)[0], self.bounds(Phase.CONTINUOUS)[0]
        return np.where(auction == MISSING, continuous, auction)

    @cached_property
    def closes(self) -> Ints:
        ends = self.bounds(Phase.CONTINUOUS)[1]  # An early close may come before continuous trading starts.
        return np.minimum(ends, np.maximum(self.early_close, self.opens)) if self._rules.early_closes else ends

    @cached_property
    def table(self) -> Ints:
        """A row a day: the open, the close, and each phase's start and end. One more row stands for no session."""
        columns = [self.opens, self.closes, *(edge for phase in self.phases for edge in self.bounds(phase))]
        return np.vstack([np.column_stack(columns), np.full(len(columns), MISSING)])

    @cached_property
    def extent(self) -> Bounds:
        """From each session's first phase to its last, off-book included."""
        starts, ends = np.stack([self.bounds(phase) for phase in self.phases], axis=1)
        return np.where(starts == MISSING, NEVER, starts).min(axis=0), ends.max(axis=0)

    @cached_property
    def open(self) -> Intervals:
        return Intervals(self.opens, self.closes)

    @cached_property
    def open_edges(self) -> Edges:
        return Edges(self.opens)

    @cached_property
    def close_edges(self) -> Edges:
        return Edges(self.closes)

    def intervals(self, phase: Phase) -> tuple[Intervals, Intervals | None]:
        """When a phase runs, and the trading days on which its hours are unknown, if there are any."""
        if phase not in self._intervals:
            start, end = self.bounds(phase)
            runs, unknown = start < end, start == MISSING
            doubt = None
            if unknown.any():
                days, (first, last) = self.days[unknown], self.extent
                doubt = Intervals(
                    np.minimum(self.zone.to_utc(days * DAY), first[unknown]),
                    np.maximum(self.zone.to_utc((days + 1) * DAY), last[unknown]),
                )
            self._intervals[phase] = Intervals(start[runs], end[runs]), doubt
        return self._intervals[phase]

    @cached_property
    def phase_steps(self) -> Steps:
        """The order book's phase, as its place in PHASE_LABELS."""
        phases = [phase for phase in self.phases if phase not in OFF_BOOK]
        starts, ends = np.stack([self.bounds(phase) for phase in phases], axis=2).reshape(2, -1)
        labels = np.tile([PHASE_LABELS.index(phase) for phase in phases], len(self.days))
        return Steps.of_intervals(starts, ends, labels, PHASE_LABELS.index(Phase.CLOSED))

    @cached_property
    def day_steps(self) -> Steps:
        """The trading day whose session is under way; MISSING between sessions."""
        return Steps.of_intervals(*self.extent, self.days, MISSING)

    @cached_property
    def row_by_day(self) -> Ints:
        """By a day's place in WIDE_DAYS: the row of its session, or -1."""
        rows = np.full(len(WIDE_DAYS), -1)
        rows[self.days - WIDE_FIRST_DAY] = np.arange(len(self.days))
        return rows


_IN_USE: WeakValueDictionary[SessionRules, Sessions] = WeakValueDictionary()


def sessions_for(rules: SessionRules) -> Sessions:
    return _IN_USE.setdefault(rules, Sessions(rules))
