"""A parsed schedule: one event, and the days on which it counts. `str(plan)` is its standard spelling."""

from typing import Literal, TypeAlias

from msgspec import Struct

from eurex_sessions._engine.units import SECOND
from eurex_sessions._engine.windows import Clock
from eurex_sessions._engine.zones import zone_word
from eurex_sessions._parse.duration import duration_text
from eurex_sessions._vocabulary import Kind

CONTRACT_EVENTS = ("expiry", "delivery", "exercise")
QUARTERLY = "quarterly"
ALL = "all"
SERIES = (*Kind, QUARTERLY, ALL)
PERIODS = ("week", "month", "quarter", "year")
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")


class DayFilter(Struct, frozen=True):
    """A schedule's `on DAYS` part.

    `of` is the period for "first" and "last", the series for "expiry", or a day such as `third Friday` for "monthly".
    `shift` is in trading days.
    """

    rule: Literal["first", "last", "weekdays", "before", "after", "expiry", "monthly"]
    of: str = ""
    weekdays: tuple[int, ...] = ()
    shift: int = 0

    def __str__(self) -> str:
        if self.rule == "weekdays":
            days = ", ".join(WEEKDAYS[day] for day in self.weekdays)
        elif self.rule == "monthly":
            days = f"{self.of} of month"
        elif self.rule == "expiry":
            days = _joined(_series_text(self.of), "expiry day")
        else:
            days = f"{self.rule} trading day of {self.of}" if self.of else f"day {self.rule} holiday"
        return _joined("on", days, _shift_text(self.shift))


class SessionTime(Struct, frozen=True):
    """A time that follows the session: `open`, `close`, `settlement` or a phase's edge, and an offset from it."""

    event: str
    offset: int = 0

    def __str__(self) -> str:
        return _joined(self.event, _offset_text(self.offset))


End: TypeAlias = Clock | SessionTime


class Plan(Struct, frozen=True):
    """A parsed schedule. Texts that mean the same give equal plans."""

    product: str
    event: str
    series: str = Kind.MONTHLY
    shift: int = 0
    at: Clock | None = None
    offset: int = 0
    step: int = 0
    window: tuple[End, End] | None = None
    on_the_clock: bool = False
    days: DayFilter | None = None

    def __str__(self) -> str:
        return _joined(
            self.product,
            _series_text(self.series),
            self.event,
            duration_text(self.step),
            _window_text(*self.window) if self.window else "",
            "on the clock" if self.on_the_clock else "",
            _shift_text(self.shift),
            _offset_text(self.offset),
            f"at {self.at.text if self._keeps_time_as_written else _clock_text(self.at)}" if self.at else "",
            str(self.days or ""),
        )

    @property
    def kinds(self) -> set[Kind]:
        """The kinds of contract that the event or the day filter refers to."""
        series = [self.series] if self.event in CONTRACT_EVENTS else []
        return set(map(kind_of, [*series, self.days.of] if self.days and self.days.rule == "expiry" else series))

    @property
    def _keeps_time_as_written(self) -> bool:
        """Whether `str(plan)` keeps the time as the user wrote it. Stored jobs are identified by these texts."""
        return self.event in ("daily", "expiry") and self.series in (Kind.MONTHLY, Kind.WEEKLY) and not self.days


def kind_of(series: str) -> Kind:
    return Kind.MONTHLY if series in (QUARTERLY, ALL) else Kind(series)


def _joined(*words: str) -> str:
    return " ".join(filter(None, words))


def _series_text(series: str) -> str:
    return "" if series == Kind.MONTHLY else series


def _shift_text(shift: int) -> str:
    return f"{shift:+}d" if shift else ""


def _offset_text(offset: int) -> str:
    return f"{'-' if offset < 0 else '+'}{duration_text(abs(offset))}" if offset else ""


def _clock_text(clock: Clock) -> str:
    if clock.second or clock.time < 0:  # It was given in two zones, and needs both.
        return clock.text
    minutes, seconds = divmod(clock.time // SECOND, 60)
    time = f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return f"{time} {zone_word(clock.zone)}"


def _window_text(start: End, end: End) -> str:
    first, last = (_clock_text(one) if isinstance(one, Clock) else str(one) for one in (start, end))
    if not (isinstance(start, Clock) and isinstance(end, Clock)):
        return f"from {first} to {last}"
    time, _, zone = first.partition(" ")
    return f"from {time if zone == last.partition(' ')[2] else first} to {last}"
