"""Texts near a refused schedule, of which the first that works is suggested. None of them is ever accepted."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from eurex_sessions._schedule.plan import CONTRACT_EVENTS, PERIODS, SERIES, WEEKDAYS
from eurex_sessions._vocabulary import PHASES

_KNOWN_WORDS = (
    *("open", "close", "settlement", "every", "before", "after", "holiday", "trading", "business", "clock", "from"),
    *("first", "second", "third", "fourth", "last", "hours", "minutes", "seconds", "days", "saturday", "sunday"),
    *CONTRACT_EVENTS,
    *SERIES,
    *PERIODS,
    *map(str.lower, WEEKDAYS),
)
_PHASE = "|".join(phase.replace("_", "[ _-]?") for phase in sorted(PHASES, key=len, reverse=True))
_PERIOD, _WEEKDAY = "|".join(PERIODS), r"(?:mon|tue|wed|thu|fri)(?!th)[a-z]*"
_DAYS = rf"(?:{_WEEKDAY}|first|second|third|fourth|last|day (?:before|after)|(?:quarterly )?expiry day)"
_COUNT = r"(\d+) ?(?:trading |business )?d(?:ays?)?"
_TIME = r"\d[\d:.]*(?: ?[ap]m)?"
_SIGNS = {"before": "-", "after": "+", "close": "-", "expiry": "-", "open": "+"}
_MOST_WORDS = 20


def _phase_edge(match: re.Match[str]) -> str:
    phase = next(phase for phase in PHASES if phase.replace("_", "") == re.sub("[ _-]", "", match["phase"]))
    return f"{phase}.{match['before'] or match['after'] or 'start'}"


def _other_weekdays(match: re.Match[str]) -> str:
    return "on " + ", ".join(name.lower() for name in WEEKDAYS if name[:3].lower() not in match[1])


# Each is applied to the result of those before it.
_REWRITES = (
    (r"\b(?:the|market|session|sharp|only)\b(?! clock)", ""),
    (r"\b(?:end of day|eod|closes|closing(?![ _-]?auc)|bell)\b", "close"),
    (r"\b(?:start of day|opens|opening(?![ _-]?auc))\b", "open"),
    (r"\b(?:expiration|expires|expiries|last trade)\b", "expiry"),
    (r"\beach\b", "every"),
    (r"^hourly", "every 1h"),
    (r"^(?:every (?:trading )?(?:day|1d)|daily)$", "open"),
    (rf"^every (?:1 ?)?({_PERIOD})$", r"open on first trading day of \1"),
    (r"\bhalf(?: an)? hour\b", "30m"),
    (r"^(?:every|daily) (?:at )?(?=open|close|expiry|settlement)|^(?:at|on) (?=open|close|settlement)", ""),
    (rf"(?:(?P<before>start|end) of )?\b(?P<phase>{_PHASE})\b(?:[ .](?P<after>start|end)s?)?", _phase_edge),
    (rf"\b(?:end of|last day of) ({_PERIOD})", r"last trading day of \1"),
    (rf"\b({_PERIOD})[ -]end\b(?! (?:{'|'.join(CONTRACT_EVENTS)}))", r"last trading day of \1"),
    (rf"\b(?:start of|first day of) ({_PERIOD})", r"first trading day of \1"),
    (r"\b(first|last) trading day$", r"\1 trading day of month"),
    (r"^(?:every (?:(?:trading |business |week)?day|1d)|weekdays)|^(?:daily )?(?=\d+:|\d+ ?[ap]m)", "daily at "),
    (r"^daily at +(?:at )?(?=open|close|settlement)|(?<=^daily at ) *at ", ""),
    (r" (?:on )?(?:every (?:week)?day|daily|weekdays)$", ""),
    (rf"^(?:every |on )?({_DAYS}.*?) at (?=open|close|settlement)(.*)", r"\2 on \1"),
    (rf"^(?:every |on )?({_DAYS}.*?) (at .*)", r"\2 on \1"),
    (r"^(?:on )?((?:first|last) trading day of \w+) (open|close)", r"\2 on \1"),
    (r"\bbetween (.+) and ", r"from \1 to "),
    (rf"^(every .*?) (?:from )?({_TIME}) ?-(?={_TIME})", r"\1 from \2 to "),
    (r"(?:on \S+ )?(?:except|but not|not) (?:on )?(.+)", _other_weekdays),
    (
        rf"(?<= ){_COUNT} (before|after) (\w+ )?expiry(?: day)?",
        lambda m: f"{m[3] or ''}expiry day {_SIGNS[m[2]]}{m[1]}d",
    ),
    (rf"^{_COUNT} (before|after) ((?:\w+ )?(?:expiry|delivery|exercise))", lambda m: f"{m[3]} {_SIGNS[m[2]]}{m[1]}d"),
    (r"(?<= )day (before|after) (\w+ )?expiry(?: day)?", lambda m: f"{m[2] or ''}expiry day {_SIGNS[m[1]]}1d"),
    (r"^day (before|after) ((?:\w+ )?expiry)", lambda m: f"{m[2]} {_SIGNS[m[1]]}1d"),
    (rf"([+-]){_COUNT}\b", r"\1\2d"),
    (rf"^(?:every |on )?(?={_DAYS})", "close on "),
    (r"\bon ((?:\w+ )?expiry)\b(?! day)", r"on \1 day"),
    (
        r"\b(?:on )?(before|after) holidays?",
        lambda m: m[0] if m.string[: m.start()].endswith("day ") else f"on day {m[1]} holiday",
    ),
    (rf"^((?:(?!\bon\b).)+?) (?:every |at )?(?={_DAYS})(?!last trade)", r"\1 on "),
    (r"^(open|close|expiry) (?=\d)", lambda m: f"{m[1]} {_SIGNS[m[1]]}"),
    (r"(^every |[+-])(\d+)(?=$| on| from)", r"\1\2m"),
    (r"( on .*?) ([+-]\d+ ?[hms]\w*)$", r" \2\1"),
    (r"(\bat \d\d?)(?=$| on| [a-z]+t\b)", r"\1:00"),
    (r"(delivery(?: [+-]\d+d)?)$", r"\1 at 09:00"),
    (r"\b(?:weekly|daily|month.end) (?=expiry)", ""),
)


def near_texts(words: Sequence[str]) -> Iterator[str]:
    """Yield schedules that the words may have meant, the nearest first. The product need not be the first word."""
    if len(words) == 1:
        yield f"{words[0]} open"
    if len(words) > _MOST_WORDS:
        return
    for place, product in enumerate(words):
        if place and not (product.isupper() and product.isalnum()):
            continue
        text = " ".join([*words[:place], *words[place + 1 :]]).lower()
        for attempt in (text, " ".join(map(_respelt, text.split()))):
            for pattern, replacement in _REWRITES:
                attempt = " ".join(re.sub(pattern, replacement, attempt).split())
                yield f"{product} {attempt}"
        for end in range(len(attempt.split()) - 1, 0, -1):
            yield " ".join([product, *attempt.split()[:end]])


def _respelt(word: str) -> str:
    is_plain = word.isalpha() and len(word) > 3
    return next(iter(get_close_matches(word, _KNOWN_WORDS, 1, 0.75)), word) if is_plain else word
