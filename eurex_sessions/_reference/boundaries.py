"""Converting between a day's windows and the boundaries (open, close and so on) that Eurex's data gives."""

from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.timetable import Hours
from eurex_sessions._engine.units import DAY, HOUR, SECOND, one
from eurex_sessions._engine.windows import EARLIEST_LOCAL_START, Clock
from eurex_sessions._engine.zones import FRANKFURT, zone, zone_word
from eurex_sessions._parse.window import clock_text
from eurex_sessions._vocabulary import Phase

_BOUNDARIES = {
    "pre-trading": (Phase.PRE_TRADING, 0),
    "auction end": (Phase.OPENING_AUCTION, 1),
    "close": (Phase.CONTINUOUS, 1),
    "closing auction end": (Phase.CLOSING_AUCTION, 1),
    "off-book start": (Phase.OFF_BOOK, 0),
    "off-book end": (Phase.OFF_BOOK, 1),
}


def clocks_of(hours: Hours) -> dict[str, Clock]:
    windows = dict(hours)
    found = {
        name: (windows[phase].start, windows[phase].end)[end]
        for name, (phase, end) in _BOUNDARIES.items()
        if phase in windows
    }
    return {"open": windows.get(Phase.OPENING_AUCTION, windows[Phase.CONTINUOUS]).start, **found}


def frankfurt_seconds(instants: IntOrArray) -> IntOrArray:
    return (instants + zone(FRANKFURT).offsets.at(instants)) % DAY // SECOND


def seconds_on(clock: Clock, day: int) -> int:
    return int(frankfurt_seconds(int(clock.on(one(day))[0])))


def agree(ours: int, theirs: int) -> bool:
    """Whether two times in seconds are less than a minute apart. Eurex staggers its times by a few seconds."""
    return abs(ours - theirs) < 60


def time_text(seconds: int) -> str:
    return clock_text(seconds * SECOND)


def mended_hours(hours: Hours, said: dict[str, int], day: int) -> tuple[dict[str, str], bool]:
    """Return each phase's window, corrected to the times in `said`, and whether a time zone had to be guessed.

    A time that agrees keeps its rule. One that moved by two hours at most keeps its zone. Any other is put in Frankfurt
    time, or in UTC if it is before 05:00. A changed time in any zone but Frankfurt's counts as a guess.
    """
    clocks, is_guess = clocks_of(hours), False
    changed = {name for name in said if name not in clocks or not agree(seconds_on(clocks[name], day), said[name])}
    for name in changed:
        old, seconds = clocks.get(name), said[name]
        is_near = old is not None and abs(seconds_on(old, day) - seconds) <= 2 * 3600
        where = old.zone if old and is_near else "UTC" if seconds * SECOND < EARLIEST_LOCAL_START else FRANKFURT
        shift = seconds_on(Clock(12 * HOUR, where, ""), day) - 12 * 3600
        clocks[name], is_guess = Clock((seconds - shift) * SECOND, where, ""), is_guess or where != FRANKFURT
    if "auction end" in clocks and not seconds_on(clocks["open"], day) < seconds_on(
        clocks["auction end"], day
    ) < seconds_on(clocks["close"], day):
        del clocks["auction end"]
    if "close" in changed and "closing auction end" not in said:
        clocks.pop("closing auction end", None)
    spans = {
        Phase.PRE_TRADING: ("pre-trading", "open"),
        Phase.OPENING_AUCTION: ("open", "auction end"),
        Phase.CONTINUOUS: ("auction end" if "auction end" in clocks else "open", "close"),
        Phase.CLOSING_AUCTION: ("close", "closing auction end"),
        Phase.OFF_BOOK: ("off-book start", "off-book end"),
    }
    windows = {
        str(phase): f"{_text(clocks[start])} - {_text(clocks[end])}"
        for phase, (start, end) in spans.items()
        if start in clocks and end in clocks and seconds_on(clocks[start], day) < seconds_on(clocks[end], day)
    }
    after = {Phase.POST_TRADING: {"close", "closing auction end"}, Phase.OFF_BOOK_POST_TRADING: {"off-book end"}}
    return windows | {
        str(phase): window.text for phase, window in hours if phase in after and not after[phase] & changed
    }, is_guess


def _text(clock: Clock) -> str:
    return f"{clock_text(clock.time)} {zone_word(clock.zone)}"
