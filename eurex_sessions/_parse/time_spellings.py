"""The ways in which days and times are written, as patterns with a named group for each part."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

from eurex_sessions._engine.date_rules import MONTHS
from eurex_sessions._engine.units import END_INSTANT, FIRST_INSTANT
from eurex_sessions._errors import Arg, InputError, quoted
from eurex_sessions._parse.failures import UNITS
from eurex_sessions._parse.time_of_day import HALF, TIME_OF_DAY

FLAGS = re.I | re.A
MIDNIGHT = r"(?i)[T ](0?0:00(:00([.,]0+)?)?|12:00(:00)? ?AM)$"
_GERMAN_MONTHS = {
    "januar": 1,
    "februar": 2,
    "märz": 3,
    "maerz": 3,
    "mrz": 3,
    "mai": 5,
    "juni": 6,
    "juli": 7,
    "oktober": 10,
    "dezember": 12,
}
_MONTH_NAMES = {name: number for number, name in enumerate(MONTHS, 1)} | _GERMAN_MONTHS
_NOTHING = frozenset({"", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-"})

_NAME, _WEEKDAY = r"(?P<name>[a-z]{3,9})\.?", r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_ISO_DATE, _ISO_OTHER = (
    r"(?P<year>\d{4})(?P<mark>-?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)",
    r"(?P<iso>\d{4}-?W\d\d-?\d|\d{4}-\d{3})",
)
_DATES = (
    r"(?P<year>\d{4})(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d)",
    r"(?P<either>\d\d?)(?P<mark>[-/])(?P<other>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)",
    rf"{_WEEKDAY}(?P<day>\d\d?)\.?[- ]{_NAME}[- ](?P<year>\d{{4}}|\d\d)",
    rf"{_WEEKDAY}{_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
    _ISO_OTHER,
)
_OFFSET = (
    r"(?P<prefix>UTC|GMT|Etc/GMT)?(?P<sign>[+-])(?P<hours>(?(prefix)\d\d?|\d\d))(?::?(?P<minutes>\d\d))?"
    r"(?:\[[\w/+-]+\])?"
)
_LABEL = r"(?P<zone>(?![ap]m$)[a-z][\w/()+-]*)"
_ZONE = rf"(?: ?{_OFFSET}| ?{_LABEL})?"
_TIME = TIME_OF_DAY + _ZONE
_COMPACT = (
    r"(?:(?P<between>[T _;-]|, ?)|(?<=^20\d{6})(?=\d{6}$))"
    rf"(?P<hour>\d\d)(?:(?P<minute>\d\d)(?:(?P<second>\d\d)(?:[., ](?P<fraction>\d+))?)?)?{_ZONE}"
)
NUMBER = r"(?P<whole>\d{1,19})(?:[.,](?P<fraction>\d+))?"
_TIME_TOKENS = {
    **dict.fromkeys("Hh", r"(?P<hour>\d\d?)"),
    "m": r"(?P<minute>\d\d)",
    "s": r"(?P<second>\d\d)",
    "S": r"(?P<fraction>\d+)",
    "A": HALF,
    **dict.fromkeys("Zz", f"(?:{_OFFSET}|{_LABEL})"),
}
_PERCENT_CODES = dict(
    zip("YymdbBaAjHIMSfpzZ", ["YYYY", "YY", "MM", "DD", "MMM", "MMMM", "ddd", "dddd", "DDDD", *"HhmsSAZz"], strict=True)
)

Holds = Literal["instant", "date", "time", "number"]


def instant_patterns() -> Iterator[re.Pattern[str]]:
    """Yield the patterns of a date with a time, compiling each only when it is reached."""
    yield from (compiled(rf"{date}(?P<between>[TD]|[,;]? +|[-_;]){_TIME}") for date in _DATES)
    yield from (compiled(date + _COMPACT) for date in (_ISO_DATE, _ISO_OTHER))


def date_patterns() -> Iterator[re.Pattern[str]]:
    return map(compiled, _DATES)


@lru_cache(maxsize=64)
def compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, FLAGS)


def holds(text: str) -> Holds | None:
    """Classify a text by its spelling as "instant", "date", "time" or "number". None if it is none of these."""
    if any(pattern.fullmatch(text) for pattern in instant_patterns()):
        return "instant"
    if any(pattern.fullmatch(text) for pattern in date_patterns()) and (
        not text.isdigit() or re.match(r"20\d\d[01]\d[0-3]", text)
    ):
        return "date"
    return "time" if compiled(_TIME).fullmatch(text) else "number" if compiled(NUMBER).fullmatch(text) else None


def is_blank(text: str) -> bool:
    return text.lower() in _NOTHING


def fitting_unit(text: str) -> str | None:
    """Return the unit (s, ms, us or ns) in which this number is a Unix timestamp within the range, or None."""
    match = compiled(NUMBER).fullmatch(text)
    return match and next(
        (u for u, size in UNITS.items() if FIRST_INSTANT <= int(match["whole"]) * size < END_INSTANT), None
    )


def month_number(name: str) -> int:
    """Return 1 to 12 for an English or German month name, or its first three letters or more. Otherwise return 0."""
    return next(
        (number for month, number in _MONTH_NAMES.items() if len(name) > 2 and month.startswith(name.lower())), 0
    )


@lru_cache(maxsize=16)
def split_format(given: str) -> tuple[re.Pattern[str], str]:
    """Split a user's `time_format` into a regex for the time of day, and a pendulum format for the date around it.

    A file has few days and many times, so pendulum is asked once a day and never once a row.
    """
    text = given
    if "%" in text:
        text = re.sub(
            r"%(.)|([^%]+)", lambda match: _PERCENT_CODES.get(match[1], "\0") if match[1] else f"[{match[2]}]", text
        )
    tokens = [match[0] for match in re.finditer(r"\[.*?\]|([A-Za-z])\1*|.", text)]
    timed = [place for place, token in enumerate(tokens) if token[0] in _TIME_TOKENS] or [len(tokens), len(tokens) - 1]
    before, middle, after = tokens[: timed[0]], tokens[timed[0] : timed[-1] + 1], tokens[timed[-1] + 1 :]
    dated, firsts = (
        {token[0] for token in before + after},
        [token[0].upper() if token[0] in "hz" else token[0] for token in middle if token[0].isalpha()],
    )
    if (
        "\0" in text
        or not {"Y", "D"} <= dated
        or len(set(firsts)) < len(firsts)
        or not set(firsts) <= _TIME_TOKENS.keys()
    ):
        raise InputError(
            Arg("time_format"),
            f" needs a year and a day, and each part once, as in 'DD/MM/YYYY HH:mm:ss', not {quoted(given)}",
        )
    clock = "".join(
        _TIME_TOKENS.get(token[0]) or re.escape(token.removeprefix("[").removesuffix("]") or token) for token in middle
    )
    return compiled(f"(?P<before>{'.+?' * bool(before)}){clock}(?P<after>{'.+' * bool(after)})"), "".join(
        before + after
    )
