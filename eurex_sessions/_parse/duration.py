"""Parsing and formatting durations."""

import re
from contextlib import suppress
from datetime import timedelta
from typing import Any

import numpy as np

from eurex_sessions._engine.units import DAY, HOUR, MINUTE, SECOND
from eurex_sessions._errors import InputError, amended, quoted

_SIZES = {"h": HOUR, "m": MINUTE, "s": SECOND}
_PART = r"(\d{1,9}) ?(ms|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)"
_OLD_PANDAS_UNITS = {"T": "min", "L": "ms"}
_PERIODS = {
    "day": "(?i)1? ?d(ay)?|P1D",
    "week": "(?i)1? ?w(eek|-sun|-fri)?|P1W",
    "month": "(?i:1? ?mo(nth)?|P1M)",
}


def iso_duration(text: str) -> Any:
    """Parse an ISO 8601 duration as a pendulum Duration, or return None if the text is not one."""
    import pendulum

    with suppress(ValueError, OverflowError):
        if isinstance(found := pendulum.parse(text.strip().upper()), pendulum.Duration) and len(text) < 30:
            return found
    return None


def parse_duration(text: str) -> int | None:
    """Parse text such as `5min`, `90s`, `1h30m` or `PT15M` as nanoseconds. None if it is not a fixed duration."""
    text = text.strip().lower()
    if text.startswith("p"):
        duration = iso_duration(text)
        is_fixed = duration is not None and not (duration.years or duration.months)
        return round(duration.total_seconds() * 10**6) * 1000 if is_fixed else None
    if not re.fullmatch(rf"(?:{_PART} ?)+", text, re.A):
        return None
    return sum(int(number) * (10**6 if unit == "ms" else _SIZES[unit[0]]) for number, unit in re.findall(_PART, text))


def read_duration(value: Any, name: str) -> int:
    """Return the nanoseconds in a text or in a timedelta of any library. It must be above zero and at most a year."""
    length = None
    if type(value).__module__.startswith("pandas") and hasattr(value, "freqstr"):
        unit = value.base.freqstr
        value = f"{value.n}{_OLD_PANDAS_UNITS.get(unit, unit)}"
    if (
        isinstance(value, np.timedelta64)
        and not np.isnat(value)
        and np.datetime_data(value.dtype)[0] not in ("Y", "M", "generic")
    ):
        length = int(value.astype("m8[us]").astype(np.int64)) * 1000
    elif isinstance(value, timedelta):
        length = ((value.days * 86400 + value.seconds) * 10**6 + value.microseconds) * 1000
    elif isinstance(value, str) and not re.search(r"^[^Pp]*\d ?MS?\b", value):  # To pandas, these are months.
        length = parse_duration(value)
    if not length or not 0 < length <= 366 * DAY:
        raise InputError(
            f"{name} must be hours, minutes or seconds, as in 24h, 5min, 30s or PT15M, "
            f"above zero and up to a year, not {quoted(value)}"
        )
    return length


def read_bar_size(value: Any, argument: str = "size", suggested: str = "1D, 1W or 1mo") -> int | str:
    """Return a bar's size in nanoseconds, or "day", "week" or "month" for bars of whole sessions."""
    text = value.freqstr if hasattr(value, "freqstr") else value
    for period, pattern in _PERIODS.items():
        if isinstance(text, str) and re.fullmatch(pattern, text.strip()):
            return period
    try:
        return read_duration(value, "the size of a bar")
    except InputError as error:
        raise amended(error, after=f"; for whole sessions write {suggested}", argument=argument) from None


def read_grace(value: Any) -> timedelta:
    """Parse `grace`, how late a fire may still be acted on, from a number of seconds, a text or a timedelta."""
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 < value < 1e9:
        value = timedelta(seconds=value)
    return timedelta(microseconds=read_duration(value, "grace") // 1000)


def duration_text(length: int) -> str:
    """Format nanoseconds as text such as `1h30m`, dropping any fraction of a second."""
    parts = ((length // HOUR, "h"), (length % HOUR // MINUTE, "m"), (length % MINUTE // SECOND, "s"))
    return "".join(f"{count}{unit}" for count, unit in parts if count)


def duration_words(length: int) -> str:
    """Format nanoseconds in words, rounded down to the largest unit and the next, as in `2 days 3 hours`."""
    import pendulum

    step = next((small for large, small in ((7 * DAY, DAY), (DAY, HOUR), (HOUR, MINUTE)) if length >= large), SECOND)
    return (
        pendulum.duration(seconds=length // step * step // SECOND).in_words("en")
        if length >= SECOND
        else "under a second"
    )
