"""Lengths of time, read from text and put into words."""

import re
from datetime import timedelta
from typing import Any

import numpy as np

from eurex_sessions._engine.units import DAY, HOUR, MINUTE, SECOND
from eurex_sessions._errors import InputError, shown

_SIZES = {"h": HOUR, "m": MINUTE, "s": SECOND}
_PART = r"(\d{1,9}) ?(ms|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)"


def parse_duration(text: str) -> int | None:
    """Nanoseconds for text such as `5min`, `90s` or `1h30m`."""
    text = text.strip().lower()
    if not re.fullmatch(rf"(?:{_PART} ?)+", text, re.A):
        return None
    return sum(int(number) * (10**6 if unit == "ms" else _SIZES[unit[0]]) for number, unit in re.findall(_PART, text))


def read_duration(value: Any, name: str) -> int:
    """A length above zero, from text or a timedelta of any library."""
    length = None
    if type(value).__module__.startswith("pandas") and hasattr(value, "freqstr"):
        value = f"{value.n}{value.base.freqstr}"
    if (
        isinstance(value, np.timedelta64)
        and not np.isnat(value)
        and np.datetime_data(value.dtype)[0] not in ("Y", "M", "generic")
    ):
        length = int(value.astype("m8[us]").astype(np.int64)) * 1000
    elif isinstance(value, timedelta):
        length = ((value.days * 86400 + value.seconds) * 10**6 + value.microseconds) * 1000
    elif isinstance(value, str) and not re.search(r"\d ?MS?\b", value):  # To pandas, these are months.
        length = parse_duration(value)
    if not length or not 0 < length <= 366 * DAY:
        raise InputError(
            f"{name} must be hours, minutes or seconds, as in 24h, 5min or 30s, "
            f"above zero and up to a year, not {shown(value)}"
        )
    return length


def read_grace(value: Any) -> timedelta:
    """How late a fire may be acted on: seconds, text or a timedelta."""
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 < value < 1e9:
        value = timedelta(seconds=value)
    return timedelta(microseconds=read_duration(value, "grace") // 1000)


def duration_text(length: int) -> str:
    """Whole seconds as `1h30m`."""
    parts = ((length // HOUR, "h"), (length % HOUR // MINUTE, "m"), (length % MINUTE // SECOND, "s"))
    return "".join(f"{count}{unit}" for count, unit in parts if count)


def duration_words(length: int) -> str:
    """The largest unit and the next, as in `2 days 3 h`."""
    days, hours, minutes, seconds = (
        length // DAY,
        length % DAY // HOUR,
        length % HOUR // MINUTE,
        length % MINUTE // SECOND,
    )
    parts = [(days, "day" if days == 1 else "days"), (hours, "h"), (minutes, "min"), (seconds, "s")]
    first = next((place for place, (count, _) in enumerate(parts) if count), None)
    if first is None:
        return "under a second"
    return " ".join(f"{count:,} {unit}" for count, unit in parts[first : first + 2] if count)
