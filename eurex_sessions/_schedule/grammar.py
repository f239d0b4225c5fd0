"""Parsing a schedule's text: a product, an event, and optionally `on` and its days."""

import re

from msgspec.structs import replace

from eurex_sessions._engine.units import DAY, HOUR, SECOND
from eurex_sessions._engine.windows import Clock
from eurex_sessions._engine.zones import FRANKFURT
from eurex_sessions._errors import InputError, Message
from eurex_sessions._parse.duration import parse_duration
from eurex_sessions._parse.window import clock_text, parse_clock, parse_window
from eurex_sessions._schedule.plan import CONTRACT_EVENTS, PERIODS, SERIES, WEEKDAYS, DayFilter, End, Plan, SessionTime
from eurex_sessions._schedule.words import WordReader
from eurex_sessions._vocabulary import PHASES, Kind

_EDGES = "|".join(rf"{phase}\.(start|end)" for phase in PHASES)
_SERIES = "|".join((*SERIES, "month-end"))
_WEEKDAY = "(" + "|".join(f"{name[:3]}({name[3:]}s?)?" for name in WEEKDAYS).lower() + "|tues|thurs?)"
_RUN = f"{_WEEKDAY}(-{_WEEKDAY})?"
_WEEKDAYS = f"{_RUN}(,{_RUN})*,?"
_SESSION_EVENTS = f"open|close|settlement|{_EDGES}"
_TRADING = "trading|business"
_ORDINALS = {"1st": "first", "2nd": "second", "3rd": "third", "4th": "fourth"}
_A_WEEKDAY = "Monday, Tuesday, Wednesday, Thursday or Friday"
_A_TIME = "a time, such as 17:00 CET"
_LONGEST = 366 * DAY
_MOST_DAYS = 250


def parse(words: WordReader) -> Plan:
    product = words.require(".+", "a product and an event, such as 'close -5m'").strip("\"'“”").upper()
    plan = _event(words, product)
    if words.accept("on", "on DAYS, as in on last trading day of month"):
        plan = replace(plan, days=_days(words))
        if re.fullmatch(r"[+-]\d+ ?[hms].*", f"{words.peek()} {words.peek(1)}"):
            raise words.error_at("an offset in time follows the event, before on", words.taken + 1)
    words.finish()
    return plan


def _event(words: WordReader, product: str) -> Plan:
    if words.peek()[:1].isdigit() and (text := words.accept_length()):
        length, side = _length(words, text), words.require("before|after", "before", "after")
        words.accept("the")
        plan = _timed_event(words, product)
        if plan.offset or plan.at:
            raise words.error_at(f"the time is already given by {text} {side}")
        return replace(plan, offset=-length if side == "before" else length)
    if words.accept("every", "every LENGTH"):
        return _every(words, product)
    if words.peek() == "at" or (words.peek(1) not in CONTRACT_EVENTS and words.accept("daily", "daily at TIME")):
        words.require("at", "at TIME", "expiry")
        return Plan(product, "daily", at=_clock(words))
    return _timed_event(words, product)


def _timed_event(words: WordReader, product: str) -> Plan:
    """Parse an event of each session or of each contract, with what moves it."""
    if time := _session_time(words):
        return Plan(product, time.event, offset=time.offset)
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


def _session_time(words: WordReader) -> SessionTime | None:
    if (phase := words.peek().partition(".")[0].replace("-", "_")) in PHASES and not re.fullmatch(_EDGES, words.peek()):
        raise words.error_at(f"write {phase}.start or {phase}.end", words.taken + 1)
    if not (event := words.accept(_SESSION_EVENTS, "open", "close", "PHASE.start", "PHASE.end", "settlement")):
        return None
    if re.fullmatch(r"[+-]\d+d", words.peek()):
        cause = f"{event} comes on every trading day, so count them from an expiry, or put this after on DAYS"
        raise words.error_at(cause, words.taken + 1)
    return SessionTime(event, _offset(words))


def _every(words: WordReader, product: str) -> Plan:
    unit = words.accept("hour|minute|second")
    text = f"1 {unit}" if unit else words.accept_length() or words.require(".+", "an interval, such as 15m")
    plan = Plan(product, "every", step=_length(words, text))
    if not plan.step:
        raise words.error_at("the interval must be above zero")
    if re.fullmatch(r"\d+ ?M", text):
        words.doubts.append(
            f"{text} is read as minutes, not months; for those write open on first trading day of month"
        )
    if plan.step > DAY:
        words.doubts.append(
            f"every {text} is counted anew each session, so it fires on every trading day; for fewer, write open on "
            "Monday or the like"
        )
    if words.accept("from", "from TIME to TIME"):
        window = _window(words)
        return plan if window == (SessionTime("open"), SessionTime("close")) else replace(plan, window=window)
    says_clock = words.peek(1) == "clock" or (words.peek(1), words.peek(2)) == ("the", "clock")
    if words.accept("on" if says_clock else "", "on the clock"):
        _phrase(words, "clock")
        return replace(plan, on_the_clock=True)
    return plan


def _window(words: WordReader) -> tuple[End, End]:
    """Parse `TIME to TIME` as a start and an end. A start without a zone takes that of the end."""
    start = _session_time(words) or _clock(words, "to", "until")
    words.require("to|until", "to TIME")
    end = _session_time(words) or _clock(words)
    if not (isinstance(start, Clock) and isinstance(end, Clock)):
        return start, end
    is_bare = re.fullmatch(r"(?i)[\d:.]+ ?([ap]\.? ?m\.?)?", start.text) and not re.search(r"[/(] ?\d", end.text)
    try:
        window = parse_window(f"{start.text}{f' {end.zone}' if is_bare and end.zone != FRANKFURT else ''} - {end.text}")
    except InputError as error:
        raise words.error_at(error) from None
    if window.start == window.end:
        raise words.error_at("the window must end at another time than it starts")
    in_the_afternoon = window.end.time + 12 * HOUR
    if HOUR <= window.end.time < window.start.time < in_the_afternoon < DAY and not re.search(r"(?i)a\.? ?m", end.text):
        words.doubts.append(
            f"from {start.text} to {end.text} runs overnight; for the afternoon write {clock_text(in_the_afternoon)}"
        )
    return window.start, window.end


def _days(words: WordReader) -> DayFilter | None:
    """Parse what follows `on`. None means every trading day."""
    words.accept("the|a|every|each")
    if re.fullmatch(_WEEKDAY, words.peek(1)) and (
        nth := words.accept("|".join((*_ORDINALS, *_ORDINALS.values(), "last")))
    ):
        [weekday] = _weekdays_in(words.require(_WEEKDAY))
        if words.accept("of", "of month"):
            words.accept("the|each|every")
            words.require("month", "month")
        return DayFilter("monthly", f"{_ORDINALS.get(nth, nth)} {WEEKDAYS[weekday]}", shift=_shift(words))
    if edge := words.accept("first|last", "first or last trading day of week, month, quarter or year"):
        words.accept("the|an?")
        words.require(_TRADING, "trading day of week, month, quarter or year", "a weekday, as in last Friday of month")
        _phrase(words, "day of", " week, month, quarter or year")
        words.accept("the|each|every")
        return DayFilter(
            "first" if edge == "first" else "last", words.require("|".join(PERIODS), *PERIODS), (), _shift(words)
        )
    if re.fullmatch(_WEEKDAYS, words.peek()):
        return DayFilter("weekdays", weekdays=_weekdays(words))
    words.accept("", _A_WEEKDAY, "third Friday of month")
    is_trading = words.accept(_TRADING)
    if words.accept("days?", "day before holiday", "day after holiday"):
        if is_trading and not words.peek():
            return None
        side = words.require("before|after", "before holiday", "after holiday")
        _phrase(words, "holiday")
        return DayFilter("before" if side == "before" else "after", shift=_shift(words))
    series = _series(words, "expiry day")
    _phrase(words, "expiry day")
    return DayFilter("expiry", series, shift=_shift(words))


def _weekdays(words: WordReader) -> tuple[int, ...]:
    names = words.require(_WEEKDAYS)
    while True:
        if words.accept("-|to|through"):
            names += "-" + words.require(_WEEKDAYS, _A_WEEKDAY)
        elif words.accept("and") or names.endswith(",") or re.fullmatch(_WEEKDAYS, words.peek()):
            names += "," + words.require(_WEEKDAYS, _A_WEEKDAY)
        else:
            break
    words.accept("", _A_WEEKDAY)
    runs = [_weekdays_in(run) for run in names.split(",") if run]
    if any(run != sorted(run) for run in runs):
        raise words.error_at("a run of weekdays goes forward, as in Mon-Thu")
    return tuple(sorted({day for run in runs for day in range(run[0], run[-1] + 1)}))


def _weekdays_in(run: str) -> list[int]:
    return [[name[:3].lower() for name in WEEKDAYS].index(part[:3]) for part in run.split("-") if part]


def _phrase(words: WordReader, phrase: str, then: str = "") -> None:
    """Consume the words of `phrase`, or raise ScheduleError. A leading article and plurals are accepted."""
    words.accept("the|an?")
    parts = phrase.split()
    for place, part in enumerate(parts):
        words.require(f"{part}s?", " ".join(parts[place:]) + then)


def _series(words: WordReader, of: str) -> str:
    return words.accept(_SERIES, f"quarterly, weekly, month_end, daily or all {of}").replace("-", "_") or Kind.MONTHLY


def _shift(words: WordReader) -> int:
    shift = int(words.accept("[+-][0-9]{1,9}d", "trading days, such as -2d")[:-1] or 0)
    if abs(shift) > _MOST_DAYS:
        raise words.error_at(f"an offset may be {_MOST_DAYS} trading days at most")
    return shift


def _offset(words: WordReader) -> int:
    text = words.accept_length() if words.peek()[:1] in ("+", "-") else ""
    text = text or words.accept("[+-].*", "an offset, which has a sign, as in -5m or +30s")
    return _length(words, text[1:]) * int(f"{text[0]}1") if text else 0


def _length(words: WordReader, text: str) -> int:
    length = parse_duration(text)
    if length is None or length % SECOND or length > _LONGEST:
        raise words.error_at("write hours, minutes and whole seconds, up to a year, as in 30s, 5 minutes or 1h30m")
    return length


def _clock(words: WordReader, *stops: str) -> Clock:
    first, text = words.taken + 1, words.require_until(("on", *stops), _A_TIME)
    if not stops and text.split()[-1][0] in "+-":
        raise words.error_at("a time takes no offset after it")
    if re.search(r"(?i)(?<![a-z/])GMT\b", text):
        words.doubts.append(f"{text} is UTC all year; for London's clock, which changes in summer, write Europe/London")
    try:
        return parse_clock(text)
    except InputError as error:
        raise words.error_at(Message(error, "; a window is from TIME to TIME") if stops else error, first) from None
