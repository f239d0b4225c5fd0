"""Limits on the size of a request, which are checked before any work is done."""

from collections.abc import Mapping
from typing import Any

from eurex_sessions._errors import TooLargeError
from eurex_sessions._reports.arguments import days_asked

MOST_PRODUCTS, MOST_DAYS, MOST_ROWS, MOST_REMINDERS = 100, 3660, 30_000, 3
_LARGE_ROWS = 1000


def rows_within_limits(name: str, arguments: Mapping[str, Any]) -> int:
    """Return how many rows a report may have. A request past any limit is refused."""
    days, products = _days(name, arguments), len(arguments.get("products", ()))
    # Estimate for each product: a row every weekday for sessions and daily contracts, and otherwise one a week.
    rows_a_week = 5 if name == "sessions" or arguments.get("kind") in ("daily", "all") else 1
    rows: int = arguments.get("count", products * days * rows_a_week // 7)
    for count, limit, what in (
        (products, MOST_PRODUCTS, "products"),
        (len(arguments.get("remind", ())), MOST_REMINDERS, "reminders"),
        (days, MOST_DAYS, "days"),
        (rows, MOST_ROWS, "rows"),
    ):
        if count > limit:
            raise TooLargeError(f"that may be {count:,} {what}, and the limit for one request is {limit:,}")
    return rows


def is_large(name: str, arguments: Mapping[str, Any], rows: int) -> bool:
    return rows > _LARGE_ROWS or (name == "products" and not "".join(arguments.get("text", ())))


def _days(name: str, arguments: Mapping[str, Any]) -> int:
    if name not in ("sessions", "expiries", "holidays", "agenda"):
        return 0
    first, last = days_asked(name, arguments.get("first"), arguments.get("last"), arguments.get("format_", "json"))
    return last - first + 1
