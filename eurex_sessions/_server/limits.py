"""What a request may ask for. It is judged before any work is done."""

from contextlib import suppress

from eurex_sessions._cli.publishing import days_asked
from eurex_sessions._errors import TooLargeError
from eurex_sessions._server.parameters import Query, value_of

MOST_PRODUCTS, MOST_DAYS, MOST_ROWS, MOST_REMINDERS = 100, 3660, 30_000, 3
_LARGE_ROWS = 1000


def rows_within_limits(command: str, query: Query) -> int:
    """How many rows the answer may have. A request past any limit is refused."""
    days = _days(command, query)
    rows = _rows(command, query, days)
    for count, limit, what in (
        (len(query.get("product", ())), MOST_PRODUCTS, "products"),
        (len(query.get("remind", ())), MOST_REMINDERS, "reminders"),
        (days, MOST_DAYS, "days"),
        (rows, MOST_ROWS, "rows"),
    ):
        if count > limit:
            raise TooLargeError(f"that may be {count:,} {what}, and the limit for one request is {limit:,}")
    return rows


def is_large(command: str, query: Query, rows: int) -> bool:
    return rows > _LARGE_ROWS or (command == "products" and not "".join(query.get("text", ())))


def _days(command: str, query: Query) -> int:
    if command not in ("sessions", "expiries", "holidays", "agenda"):
        return 0
    first, last = days_asked(command, value_of(query, "from"), value_of(query, "to"), _word(query, "format"))
    return last - first + 1


def _rows(command: str, query: Query, days: int) -> int:
    """For each product, a row a weekday where there can be one, and else a row a week."""
    if command == "next":
        with suppress(ValueError):  # The command refuses it.
            return int(value_of(query, "count") or 0)
    a_week = 5 if command == "sessions" or _word(query, "kind") in ("daily", "all") else 1
    return len(query.get("product", ())) * days * a_week // 7


def _word(query: Query, name: str) -> str:
    return (value_of(query, name) or "").casefold()
