"""A product's hours on any day, as if that day traded: its windows resolved to UTC, cut short by any early close."""

from collections import defaultdict
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from eurex_sessions._engine.cache import TableOwner, cached_table, cached_tables
from eurex_sessions._engine.one_or_many import IntOrArray, pick, where
from eurex_sessions._engine.units import DAY, MISSING, NEVER, WIDE_FIRST_DAY, WIDE_LAST_DAY, Ints, weekday_of
from eurex_sessions._engine.windows import Clock, Window
from eurex_sessions._engine.zones import zone
from eurex_sessions._vocabulary import OFF_BOOK, PHASES, Phase

Hours: TypeAlias = tuple[tuple[Phase, Window], ...]
Bounds: TypeAlias = tuple[Ints, Ints]

# A phase that follows trading, and the phase that it follows.
_FOLLOWS = {
    Phase.CLOSING_AUCTION: Phase.CONTINUOUS,
    Phase.POST_TRADING: Phase.CONTINUOUS,
    Phase.OFF_BOOK_POST_TRADING: Phase.OFF_BOOK,
}
MOVED_BY_EARLY_CLOSE = frozenset(_FOLLOWS)
_OPEN_EDGES = "open", "close", "usual_close"


class TimetableRules(Struct, frozen=True):
    """Everything that a Timetable is built from. Products with equal rules share one."""

    hours: tuple[tuple[int, int, Hours], ...]  # Each era's first day, last day and hours.
    early_closes: tuple[tuple[int, Clock, bool], ...]  # The day, the time, and whether off-book trading stops too.
    zone: str
    windows: tuple[Window, ...] = ()  # Each session is cut to all of these.
    open_phases: tuple[Phase, ...] = ()  # The phases that count as open, if they are not the usual ones.


class Timetable(TableOwner):
    """Gives each day's edges by name. An edge that a day lacks, or that no source gives, is MISSING.

    - `open` and `close`; `usual_close` is the close without an early close, and `early_close` the time of one.
    - `PHASE_start` and `PHASE_end`, for each phase.
    - `first` and `last`: the start of the first phase and the end of the last, off-book trading included.
    - `day_start` and `day_end`: the local day, widened to hold the session.
    - `window_start` and `window_end`, where sessions are cut to windows. A phase with nothing left is then MISSING, and
      a session with nothing left opens as it closes.
    """

    def __init__(self, rules: TimetableRules) -> None:
        self.rules, self.zone = rules, zone(rules.zone)
        known = {phase for _, _, hours in rules.hours for phase, _ in hours}
        self.phases = tuple(phase for phase in PHASES if phase in known)

    def edge(self, name: str, days: IntOrArray) -> IntOrArray:
        """Return the instant of one edge on each weekday."""
        shape_by_day, offsets = self.shapes
        offset = pick(offsets[name], pick(shape_by_day, days - WIDE_FIRST_DAY))
        return where(offset == MISSING, MISSING, days * DAY + offset)

    def edges(self, names: tuple[str, ...], days: IntOrArray) -> list[IntOrArray]:
        """Return the instants of several edges."""
        if type(days) is not int:
            return [self.edge(name, days) for name in names]
        midnight, offsets = days * DAY, self._offsets(names, self.shapes[0].item(days - WIDE_FIRST_DAY))
        return [MISSING if offset == MISSING else midnight + offset for offset in offsets]

    @cached_tables
    def _offsets(self, names: tuple[str, ...], shape: int) -> list[int]:
        return [self.shapes[1][name].item(shape) for name in names]

    def bounds(self, phase: Phase, days: Ints) -> Bounds:
        return self.edge(f"{phase}_start", days), self.edge(f"{phase}_end", days)

    def before_early_close(self, instants: Ints, days: Ints) -> Ints:
        """Return each instant, or its day's early close if that comes first."""
        early = self.edge("early_close", days)
        return np.where(early == MISSING, instants, np.minimum(instants, early))

    @cached_table
    def shapes(self) -> tuple[NDArray[Any], dict[str, Ints]]:
        """The shape number of each of WIDE_DAYS; and for each edge name, its nanoseconds from UTC midnight by shape.

        Days have the same shape if their edges have the same times in UTC.
        """
        days = self._days_of_change()
        edges = self._edges_on(days)
        instants = np.column_stack(list(edges.values()))
        offsets = np.where(instants == MISSING, MISSING, instants - days[:, None] * DAY)
        numbers: dict[bytes, int] = {}
        shapes = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in offsets])
        lengths = np.diff(days[1:], prepend=WIDE_FIRST_DAY, append=WIDE_LAST_DAY + 1)
        distinct = np.frombuffer(b"".join(numbers), np.int64).reshape(len(numbers), -1)
        return shapes.astype(np.min_scalar_type(len(numbers))).repeat(lengths), dict(
            zip(edges, distinct.T.copy(), strict=True)
        )

    def _days_of_change(self) -> Ints:
        """Return the weekdays whose shape may differ from that of the weekday before."""
        rules = self.rules
        windows = (*rules.windows, *(window for _, _, hours in rules.hours for _, window in hours))
        clocks = (clock for window in windows for clock in (window.start, window.end))
        zones = {rules.zone, *(clock.zone for clock in clocks)} - {"UTC"}
        # A session lies between two days before its own and one day after, wherever its clocks are.
        parts = [(zone(name).offsets.edges[:, None] // DAY + np.arange(-1, 4)).ravel() for name in zones]
        parts.append(np.array([first for first, _, _ in rules.hours]))
        parts.append(np.array([day + after for day, _, _ in rules.early_closes for after in (0, 1)], np.int64))
        days = np.concatenate(parts)
        days += np.array([0, 0, 0, 0, 0, 2, 1]).take(weekday_of(days))
        return np.unique(days[(days >= WIDE_FIRST_DAY) & (days <= WIDE_LAST_DAY)])

    def _edges_on(self, days: Ints) -> dict[str, Ints]:
        usual = {phase: np.full((2, len(days)), MISSING) for phase in PHASES}
        for first, last, hours in self.rules.hours:
            rows = slice(*days.searchsorted([first, last + 1]))
            for phase, window in hours:
                usual[phase][:, rows] = window.on(days[rows])
        early, early_off_book = self._early_closes(days, off_book=False), self._early_closes(days, off_book=True)
        edges = {}
        for phase in PHASES:
            bounds = _closed_early(phase, usual, early_off_book if phase in OFF_BOOK else early)
            edges[f"{phase}_start"], edges[f"{phase}_end"] = bounds
        starts, ends = (np.array([edges[f"{phase}_{side}"] for phase in PHASES]) for side in ("start", "end"))
        first_edge, last_edge = np.where(starts == MISSING, NEVER, starts).min(axis=0), ends.max(axis=0)
        auction = usual[Phase.OPENING_AUCTION][0]
        opens = np.where(auction == MISSING, edges["continuous_start"], auction)
        edges |= {
            "open": opens,
            # An early close may come before continuous trading starts.
            "close": np.minimum(edges["continuous_end"], np.maximum(early, opens)),
            "usual_close": usual[Phase.CONTINUOUS][1],
            "early_close": np.where(early == NEVER, MISSING, early),
            "first": first_edge,
            "last": last_edge,
            "day_start": np.minimum(self.zone.to_utc(days * DAY), first_edge),
            "day_end": np.maximum(self.zone.to_utc((days + 1) * DAY), last_edge),
        }
        if phases := self.rules.open_phases:
            edges |= _open_in(phases, edges, usual)
        return _cut(edges, [window.on(days) for window in self.rules.windows]) if self.rules.windows else edges

    def shapes_without(self, phases: tuple[Phase, ...]) -> set[int]:
        """Return the shapes of the days on which no source gives the hours of any of these phases."""
        offsets = self.shapes[1]
        starts = [offsets.get(f"{phase}_uncut", offsets[f"{phase}_start"]) for phase in phases]
        return set(np.flatnonzero(np.max(starts, axis=0) == MISSING).tolist())

    def _early_closes(self, days: Ints, off_book: bool) -> Ints:
        closes, by_clock = np.full(len(days), NEVER), defaultdict(list)
        for day, clock, stops_off_book in self.rules.early_closes:
            if stops_off_book or not off_book:
                by_clock[clock].append(day)
        for clock, early_days in by_clock.items():
            rows = np.isin(days, early_days)
            closes[rows] = clock.on(days[rows])
        return closes


def _open_in(phases: tuple[Phase, ...], edges: dict[str, Ints], usual: dict[Phase, Ints]) -> dict[str, Ints]:
    """Return the open and the close if `phases` count as open. On a day with none of them, it opens as it closes."""
    starts, ends = (np.array([edges[f"{phase}_{side}"] for phase in phases]) for side in ("start", "end"))
    has_any, usual_ends = ends.max(axis=0) != MISSING, np.max([usual[phase][1] for phase in phases], axis=0)
    found = np.where(starts == MISSING, NEVER, starts).min(axis=0), ends.max(axis=0), usual_ends
    return dict(zip(_OPEN_EDGES, np.where(has_any, found, edges["open"]), strict=True))


def _cut(edges: dict[str, Ints], windows: list[Bounds]) -> dict[str, Ints]:
    start = np.max([starts for starts, _ in windows], axis=0)
    end = np.maximum(np.min([ends for _, ends in windows], axis=0), start)
    cut = {name: edges[name].clip(start, end) for name in (*_OPEN_EDGES, "first", "last")}
    for phase in PHASES:
        names = f"{phase}_start", f"{phase}_end"
        bounds = np.clip([edges[name] for name in names], start, end)
        cut |= zip(names, np.where(bounds[0] < bounds[1], bounds, MISSING), strict=True)
        cut[f"{phase}_uncut"] = edges[names[0]]
    return edges | cut | {"window_start": start, "window_end": end}


def _closed_early(phase: Phase, usual: dict[Phase, Ints], early: Ints) -> Bounds:
    """Return a phase's starts and ends after early closes. Trading stops, and later phases move up by as much."""
    start, end = usual[phase].copy()
    usual_end = usual[_FOLLOWS.get(phase, phase)][1]
    cut = (usual_end > early) & (end != MISSING)
    lost = usual_end[cut] - early[cut]
    start[cut] -= lost * (phase in _FOLLOWS)
    end[cut] = np.maximum(end[cut] - lost, start[cut])
    return start, end


_IN_USE: WeakValueDictionary[TimetableRules, Timetable] = WeakValueDictionary()


def timetable_for(rules: TimetableRules) -> Timetable:
    """Return the one Timetable that all products with these rules share."""
    return _IN_USE.setdefault(rules, Timetable(rules))
