"""Reading windows and clock times as Eurex prints them, with the CET-decisive rule."""

import re
import unicodedata
from functools import lru_cache

from msgspec import Struct

from eurex_sessions._engine.units import DAY, HOUR, SECOND
from eurex_sessions._engine.windows import Clock, Window
from eurex_sessions._engine.zones import FRANKFURT, SUMMER_NAMES, WINTER_NAMES, zone_name
from eurex_sessions._errors import TimeZoneError, WindowError, quoted
from eurex_sessions._parse.failures import ParseFailure
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_of_day import TIME_OF_DAY, time_of_day

_STARTS_TIME = r"(?=\d{1,2}(?:[:.]\d\d| ?[ap]\.? ?m| ?uhr))"
_BETWEEN_ENDS = re.compile(rf"(?: ?-+ ?| (?:until|to|bis) ){_STARTS_TIME}", re.I)
_BETWEEN_READINGS = re.compile(rf" ?[/(] ?{_STARTS_TIME}", re.I)
_READING = re.compile(rf"{TIME_OF_DAY} ?(?P<zone>[a-z].*)?", re.I | re.A)
# Rule texts also write 9.30, 5 p.m. and 17 Uhr. Among timestamps those could be prices, so only windows take them.
_SHORT_FORMS = re.compile(r"^(\d\d?)(?:\.(\d\d)|(?= ?(?:[ap]\.? ?m\b|uhr)))", re.I | re.A)


class _Reading(Struct, frozen=True):
    clock: Clock
    label: str
    has_half: bool


@lru_cache(maxsize=1024)
def parse_window(text: str) -> Window:
    try:
        ends = _BETWEEN_ENDS.split(_tidy(text))
        if len(ends) != 2:
            raise WindowError("write a start and an end, as in '01:00 CET - 17:00 ET'")
        start, end = (_readings(part) for part in ends)
        _refuse_ambiguity(start, end)
        return Window(_decide(start), _decide(end), text)
    except (WindowError, TimeZoneError) as error:
        raise WindowError(f"cannot read the window {quoted(text)}: {error}") from None


@lru_cache(maxsize=1024)
def parse_clock(text: str) -> Clock:
    try:
        return _decide(_readings(_tidy(text)))
    except (WindowError, TimeZoneError) as error:
        raise WindowError(f"cannot read the time {quoted(text)}: {error}") from None


def clock_text(time: int) -> str:
    """Format nanoseconds since midnight as 09:02 or 09:02:45.

    Seconds below 15 are dropped, since Eurex staggers its times by a few seconds.
    """
    minutes, seconds = divmod(time % DAY // SECOND, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds}" if seconds >= 15 else "")


def _tidy(text: str) -> str:
    letters = ("-" if c == "−" or unicodedata.category(c) == "Pd" else c for c in unicodedata.normalize("NFKC", text))
    return " ".join("".join(letters).split())


def _readings(text: str) -> list[_Reading]:
    parts = _BETWEEN_READINGS.split(text)
    if len(parts) > 2:
        raise WindowError(f"{quoted(text)} gives more than two times for one boundary")
    if parts[-1].count(")") > parts[-1].count("("):
        parts[-1] = parts[-1].removesuffix(")").rstrip()
    return [_reading(part) for part in parts]


def _reading(text: str) -> _Reading:
    layout = Layout(_SHORT_FORMS.sub(lambda match: f"{match[1]}:{match[2] or '00'}", text))
    if not layout.matches([_READING]) or layout.text("fraction"):
        raise WindowError(f"{quoted(text)} is not a time such as 17:00 ET or 5:15 p.m. CT")
    try:
        time = time_of_day(layout, allow_24=True)
    except ParseFailure as failure:
        raise WindowError(failure.error_for(text)) from None
    label = layout.text("zone").upper()
    names = [name.strip() for name in label.split("/")]
    if all(name in WINTER_NAMES + SUMMER_NAMES for name in names):  # "MEZ / CET" is one zone in two languages.
        label = names[0]
    name = zone_name(layout.text("zone") if label not in WINTER_NAMES + SUMMER_NAMES else label) if label else FRANKFURT
    return _Reading(Clock(time, name, text), label, bool(layout.text("half")))


def _decide(readings: list[_Reading]) -> Clock:
    """Combine the one or two times printed for a boundary, such as `01:10 CET / 02:10 CEST`, into one Clock."""
    if len(readings) == 1:
        return readings[0].clock
    first, second = readings
    text = f"{first.clock.text} / {second.clock.text}"
    if not (first.label and second.label):
        raise WindowError(f"{quoted(text)} gives two times, so each needs its zone")
    home, other = sorted(readings, key=lambda one: (one.clock.zone != FRANKFURT, one.label in SUMMER_NAMES))
    if home.clock.zone != FRANKFURT:
        raise WindowError(f"neither time in {quoted(text)} is CET, so nothing says which one decides: keep one")
    if other.clock.zone != FRANKFURT:
        return Clock(home.clock.time, FRANKFURT, text, other.clock)
    gap = (other.clock.time - home.clock.time) % DAY
    if gap == 0:
        return Clock(home.clock.time, FRANKFURT, text)
    if gap == HOUR and home.label in WINTER_NAMES and other.label in SUMMER_NAMES:
        return Clock(home.clock.time - HOUR, "UTC", text)
    raise WindowError(
        f"in {quoted(text)} the summer time must be an hour after the winter time: 01:10 CET / 02:10 CEST"
    )


def _refuse_ambiguity(start: list[_Reading], end: list[_Reading]) -> None:
    for mine, theirs in ((start, end), (end, start)):
        bare, beside = mine[0], theirs[0]
        if not bare.label and all(reading.clock.zone != FRANKFURT for reading in theirs):
            time, label = bare.clock.text, beside.label if "/" not in beside.label else beside.clock.zone
            raise WindowError(f"{time} could be {time} CET or {time} {label}: write the zone that you mean")
        if beside.has_half and not bare.has_half and re.match(r"[1-9]\b|1[0-2]", bare.clock.text):
            raise WindowError(f"{bare.clock.text} could be a.m. or p.m.: write the one that you mean")
