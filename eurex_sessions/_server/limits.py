"""What a request may ask for. It is judged before any work is done."""

from contextlib import suppress

from eurex_sessions._boundary.spans import expiry_span, open_span
from eurex_sessions._errors import TooLargeError
from eurex_sessions._server.parameters import Query, value_of

MOST_PRODUCTS, MOST_DAYS, MOST_ROWS, MOST_REMINDERS = 100, 3660, 30_000, 3
_LARGE_ROWS = 1000
_USUAL_DAYS = {"sessions": 14, "agenda": 14, "holidays": 365}


def refuse_past_limits(command: str, query: Query) -> None:
    for count, limit, what in (
        (len(query.get("product", ())), MOST_PRODUCTS, "products"),
        (len(query.get("remind", ())), MOST_REMINDERS, "reminders"),
        (_days(command, query), MOST_DAYS, "days"),
        (_rows(command, query), MOST_ROWS, "rows"),
    ):
        if count > limit:
            raise TooLargeError(f"that may be {count:,} {what}, and the limit for one request is {limit:,}")


def is_large(command: str, query: Query) -> bool:
    return _rows(command, query) > _LARGE_ROWS or (command == "products" and not "".join(query.get("text", ())))


def _days(command: str, query: Query) -> int:
    ends = value_of(query, "from"), value_of(query, "to")
    if command == "expiries":
        first, last = expiry_span(*ends)
    elif command in _USUAL_DAYS:
        first, last = open_span(*ends, 365 if _says(query, "format", "html") else _USUAL_DAYS[command])
    else:
        return 0
    return last - first + 1


def _rows(command: str, query: Query) -> int:
    """For each product, a row a weekday where there can be one, and else a row a week."""
    if command == "next":
        with suppress(ValueError):  # The command refuses it.
            return int(value_of(query, "count") or 0)
    a_week = 5 if command == "sessions" or _says(query, "kind", "daily", "all") else 1
    return len(query.get("product", ())) * _days(command, query) * a_week // 7


def _says(query: Query, name: str, *words: str) -> bool:
    return (value_of(query, name) or "").casefold() in words
