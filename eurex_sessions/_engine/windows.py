"""Resolving a window, or a time of day, to UTC instants on given days."""

from dataclasses import dataclass, field

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.units import DAY, HOUR, Bools, Ints
from eurex_sessions._engine.zones import zone

EARLIEST_LOCAL_START = 5 * HOUR  # An earlier start is meant for Asian hours, and may be fixed in UTC.


@dataclass(frozen=True)
class Clock:
    """A time of day in one zone. `second` is the same time as printed for another zone; it is only cross-checked."""

    time: int
    zone: str
    text: str = field(compare=False)
    second: "Clock | None" = None

    def on(self, days: Ints) -> Ints:
        walls = days * DAY + self.time
        return walls if self.zone == "UTC" else zone(self.zone).to_utc(walls)

    def disagrees_on(self, days: Ints) -> Bools:
        if self.second is None:
            return np.zeros(days.shape, bool)
        # The second clock may show another date: 01:00 in Frankfurt is the evening before in New York.
        instants = self.on(days)
        shows: Ints = (instants + zone(self.second.zone).offset_at(instants)) % DAY
        return np.asarray(shows != self.second.time % DAY)


class Window(Struct, frozen=True):
    start: Clock
    end: Clock
    text: str

    def on(self, days: Ints) -> tuple[Ints, Ints]:
        end, overnight = self.end.on(days), self._is_overnight(days)
        start = self.start.on(days - overnight)
        if (overtaken := start >= end).any():
            start[overtaken] = self._start_in_order((days - overnight)[overtaken])
        return start, end

    def _start_in_order(self, days: Ints) -> Ints:
        return zone(self.start.zone).to_utc_in_order(days * DAY + self.start.time)

    def _is_overnight(self, days: Ints) -> Bools:
        """Return whether the window starts on the day before each day. A skipped hour does not make it overnight."""
        if self.start.zone == self.end.zone:
            return np.full(len(days), self.start.time >= self.end.time)
        end = self.end.on(days)
        overnight: Bools = self.start.on(days) >= end
        if overnight.any():
            overnight[overnight] = self._start_in_order(days[overnight]) >= end[overnight]
        return overnight

    def disagrees_on(self, days: Ints) -> Bools:
        overnight = self._is_overnight(days)
        return self.start.disagrees_on(days - overnight) | self.end.disagrees_on(days)
