"""Parsing a schedule's text: a product, an event, and optionally `on` and its days."""

import re

from msgspec.structs import replace

from eurex_sessions._engine.units import DAY, SECOND
from eurex_sessions._engine.windows import Clock
from eurex_sessions._engine.zones import FRANKFURT
from eurex_sessions._errors import InputError, Message
from eurex_sessions._parse.duration import parse_duration
from eurex_sessions._parse.window import parse_clock, parse_window
from eurex_sessions._schedule.plan import CONTRACT_EVENTS, PERIODS, SERIES, WEEKDAYS, DayFilter, Plan
from eurex_sessions._schedule.words import WordReader
from eurex_sessions._vocabulary import PHASES, Kind

_EDGES = "|".join(rf"{phase}\.(start|end)" for phase in PHASES)
_SERIES = "|".join((*SERIES, "month-end"))
_WEEKDAY = "(" + "|".join(f"{name[:3]}({name[3:]}s?)?" for name in WEEKDAYS).lower() + ")"
_WEEKDAYS = f"{_WEEKDAY}(,{_WEEKDAY})*,?"
_A_WEEKDAY = "Monday, Tuesday, Wednesday, Thursday or Friday"
_A_TIME = "a time, such as 17:00 CET"
_LONGEST = 366 * DAY
_MOST_DAYS = 250


def parse(words: WordReader) -> Plan:
    product = words.require(".+", "a product and an event, such as 'close -5m'").strip("\"'“”").upper()
    plan = _event(words, product)
    if words.accept("on", "on DAYS, as in on last trading day of month"):
        plan = replace(plan, days=_days(words))
        if re.fullmatch(r"[+-]\d+[hms].*", words.peek()):
            raise words.error_at("an offset in time follows the event, before on", words.taken + 1)
    words.finish()
    return plan


def _event(words: WordReader, product: str) -> Plan:
    if (phase := words.peek().partition(".")[0].replace("-", "_")) in PHASES and not re.fullmatch(_EDGES, words.peek()):
        raise words.error_at(f"write {phase}.start or {phase}.end", words.taken + 1)
    if event := words.accept(
        f"open|close|settlement|{_EDGES}", "open", "close", "PHASE.start", "PHASE.end", "settlement"
    ):
        if re.fullmatch(r"[+-]\d+d", words.peek()):
            cause = f"{event} comes on every trading day, so count them from an expiry, or put this after on DAYS"
            raise words.error_at(cause, words.taken + 1)
        return Plan(product, event, offset=_offset(words))
    if words.accept("every", "every LENGTH"):
        return _every(words, product)
    if words.peek(1) not in CONTRACT_EVENTS and words.accept("daily", "daily at TIME"):
        words.require("at", "at TIME", "expiry")
        return Plan(product, "daily", at=_clock(words))
    series = _series(words, "expiry")
    if words.taken == 1 and words.peek() in ("comdty", "index", "curncy", "si"):
        raise words.error_at("put a symbol that has spaces in quotation marks", 2)
    event = words.require("|".join(CONTRACT_EVENTS), *CONTRACT_EVENTS)
    plan = Plan(product, event, series, _shift(words))
    if words.accept("at", "at TIME, as in at 09:00 CET"):
        return replace(plan, at=_clock(words))
    if event == "delivery":  # It has a day, and no hour of its own.
        raise words.unexpected_word()
    return replace(plan, offset=_offset(words))


def _every(words: WordReader, product: str) -> Plan:
    plan = Plan(product, "every", step=_length(words, words.require(".+", "an interval, such as 15m")))
    if not plan.step:
        raise words.error_at("the interval must be above zero")
    if words.accept("from", "from TIME to TIME"):
        return replace(plan, window=_window(words))
    says_clock = words.peek(1) == "clock" or (words.peek(1), words.peek(2)) == ("the", "clock")
    if words.accept("on" if says_clock else "", "on the clock"):
        _phrase(words, "clock")
        return replace(plan, on_the_clock=True)
    return plan


def _window(words: WordReader) -> tuple[Clock, Clock]:
    """Parse `TIME to TIME` as a start and an end. A start without a zone takes that of the end."""
    start = _clock(words, "to", "until")
    words.require("to|until", "to TIME")
    end = _clock(words)
    is_bare = re.fullmatch(r"(?i)[\d:.]+ ?([ap]\.? ?m\.?)?", start.text) and not re.search(r"[/(] ?\d", end.text)
    try:
        window = parse_window(f"{start.text}{f' {end.zone}' if is_bare and end.zone != FRANKFURT else ''} - {end.text}")
    except InputError as error:
        raise words.error_at(error) from None
    if window.start == window.end:
        raise words.error_at("the window must end at another time than it starts")
    return window.start, window.end


def _days(words: WordReader) -> DayFilter:
    words.accept("the|a")
    if edge := words.accept("first|last", "first or last trading day of week, month, quarter or year"):
        _phrase(words, "trading day of", " week, month, quarter or year")
        words.accept("the|each|every")
        return DayFilter(
            "first" if edge == "first" else "last", words.require("|".join(PERIODS), *PERIODS), (), _shift(words)
        )
    if names := words.accept(_WEEKDAYS, _A_WEEKDAY):
        while more := (words.require if names.endswith(",") or words.accept("and") else words.accept)(
            _WEEKDAYS, _A_WEEKDAY
        ):
            names += more
        return DayFilter(
            "weekdays", weekdays=tuple(day for day, name in enumerate(WEEKDAYS) if name[:3].lower() in names)
        )
    words.accept("trading")
    if words.accept("days?", "day before holiday", "day after holiday"):
        side = words.require("before|after", "before holiday", "after holiday")
        _phrase(words, "holiday")
        return DayFilter("before" if side == "before" else "after", shift=_shift(words))
    series = _series(words, "expiry day")
    _phrase(words, "expiry day")
    return DayFilter("expiry", series, shift=_shift(words))


def _phrase(words: WordReader, phrase: str, then: str = "") -> None:
    """Consume the words of `phrase`, or raise ScheduleError. A leading article and plurals are accepted."""
    words.accept("the|an?")
    parts = phrase.split()
    for place, part in enumerate(parts):
        words.require(f"{part}s?", " ".join(parts[place:]) + then)


def _series(words: WordReader, of: str) -> str:
    return words.accept(_SERIES, f"quarterly, weekly, month_end or daily {of}").replace("-", "_") or Kind.MONTHLY


def _shift(words: WordReader) -> int:
    shift = int(words.accept("[+-][0-9]{1,9}d", "trading days, such as -2d")[:-1] or 0)
    if abs(shift) > _MOST_DAYS:
        raise words.error_at(f"an offset may be {_MOST_DAYS} trading days at most")
    return shift


def _offset(words: WordReader) -> int:
    word = words.accept("[+-].*", "an offset, which has a sign, as in -5m or +30s")
    return _length(words, word[1:]) * int(f"{word[0]}1") if word else 0


def _length(words: WordReader, text: str) -> int:
    length = parse_duration(text)
    if length is None or length % SECOND or length > _LONGEST:
        raise words.error_at("write hours, minutes and whole seconds, up to a year, as one word: 30s, 15m or 1h30m")
    return length


def _clock(words: WordReader, *stops: str) -> Clock:
    first, text = words.taken + 1, words.require_until(("on", *stops), _A_TIME)
    if not stops and text.split()[-1][0] in "+-":
        raise words.error_at("a time takes no offset after it")
    try:
        return parse_clock(text)
    except InputError as error:
        raise words.error_at(Message(error, "; a window is from TIME to TIME") if stops else error, first) from None
