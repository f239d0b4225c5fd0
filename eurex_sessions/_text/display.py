"""Values as text that is safe to show."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Escape control characters, so that the text cannot send commands to a terminal or break a line."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def as_text(value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat().replace("+00:00", "Z") if isinstance(value, datetime) else value.isoformat()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return " | ".join(map(as_text, value))
    return "" if value is None else format(value, "f") if isinstance(value, Decimal) else str(value)


def some_of(names: Sequence[str], most: int = 4) -> str:
    return " ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
