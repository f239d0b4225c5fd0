"""Finding the days on which a product's hours differ from the trading day before, in UTC or Frankfurt, and why."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eurex_sessions._agenda.event import Event, EventKind
from eurex_sessions._engine.provenance import rule_on
from eurex_sessions._engine.units import DAY, Ints, one, to_date
from eurex_sessions._engine.windows import Clock
from eurex_sessions._engine.zones import FRANKFURT, zone
from eurex_sessions._parse.duration import duration_text
from eurex_sessions._parse.window import clock_text
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._vocabulary import BASES, PHASE_WORDS, Phase

_CLOCKS = {"UTC": "UTC", "Frankfurt": FRANKFURT}
_MAIN = ("open", "close")
# The product is open on both sides of these, and they mostly move because the auction's length has become known.
_WITHIN_OPEN = (f"{PHASE_WORDS[Phase.OPENING_AUCTION]} end", f"{PHASE_WORDS[Phase.CONTINUOUS]} start")


class _Edge(NamedTuple):
    """A phase's start or end on one day, before any early close."""

    clock: Clock
    instant: int
    day: int

    def offset(self, zone_name: str) -> int:
        return int(zone(zone_name).offset_at(one(self.instant))[0])

    def time_in(self, zone_name: str) -> int:
        return self.instant + self.offset(zone_name) - self.day * DAY


def moves_of_hours(calendar: ProductCalendar, first: int, last: int) -> Iterator[Event]:
    days = calendar.sessions.between(calendar.days.add(first, -1), last)
    for place in _places_of_moves(calendar, days):
        before, after = (_edges(calendar, int(day)) for day in days[place : place + 2])
        pairs = {name: (before[name], after[name]) for name in before if name in after and name not in _WITHIN_OPEN}
        main = {name: pairs[name] for name in _MAIN}
        if text := _described(main) or _described(pairs):
            basis = BASES[calendar.evidence.history.basis(days[place : place + 2]).max()]
            details = tuple(f"{name}: {_hours(after, key)}, was {_hours(before, key)}" for name, key in _CLOCKS.items())
            yield Event(EventKind.HOURS_MOVE, to_date(days[place + 1]), text, basis, details=details)


def _places_of_moves(calendar: ProductCalendar, days: Ints) -> Ints:
    """Return the indexes of the `days` after which the hours may have moved."""
    eras = calendar.rules.shared.hours
    marks = [np.array([era.first for era in eras]).searchsorted(days, "right")]
    for window in {window for era in eras for _, window in era.rule}:
        for instants in window.on(days):
            marks += [instants - days * DAY, zone(FRANKFURT).offset_at(instants)]
    return np.flatnonzero(np.diff(marks).any(axis=0))


def _edges(calendar: ProductCalendar, day: int) -> dict[str, _Edge]:
    hours = dict(rule_on(calendar.rules.shared.hours, day))
    edges = {}
    for phase, window in hours.items():
        for side, clock, instants in zip(
            ("start", "end"), (window.start, window.end), window.on(one(day)), strict=True
        ):
            edges[f"{PHASE_WORDS[phase]} {side}"] = _Edge(clock, int(instants[0]), day)
    opening = PHASE_WORDS[Phase.OPENING_AUCTION if Phase.OPENING_AUCTION in hours else Phase.CONTINUOUS]
    return {"open": edges[f"{opening} start"], "close": edges[f"{PHASE_WORDS[Phase.CONTINUOUS]} end"], **edges}


def _described(pairs: dict[str, tuple[_Edge, _Edge]]) -> str:
    """Describe how the edges moved and why, or return "" if none did.

    The text gives shifts ("1h later") rather than times, so that products with other hours can share the line.
    """
    moves, causes = defaultdict(list), []
    for name, (old, new) in pairs.items():
        shifts = {label: new.time_in(key) - old.time_in(key) for label, key in _CLOCKS.items()}
        if not any(shifts.values()):
            continue
        if (old.clock.time, old.clock.zone) != (new.clock.time, new.clock.zone):
            causes.append("New hours")
        changed = (key for key in (FRANKFURT, new.clock.zone) if old.offset(key) != new.offset(key))
        causes += [f"{zone(key).place}'s clock change" for key in changed]
        if len(set(shifts.values())) == 1:
            shifts = {" and ".join(shifts): shifts["UTC"]}
        for label, shift in shifts.items():
            if shift:
                moves[f"{duration_text(abs(shift))} {'later' if shift > 0 else 'earlier'} in {label}"].append(name)
    text = ", ".join(f"{' and '.join(names)} {move}" for move, names in moves.items())
    return text and f"{' and '.join(dict.fromkeys(causes))}: {text}"


def _hours(edges: dict[str, _Edge], zone_name: str) -> str:
    return "-".join(clock_text(edges[name].time_in(zone_name)) for name in _MAIN)
