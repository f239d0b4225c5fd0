"""Limits on the size of a request, which are checked before any work is done."""

from collections.abc import Mapping
from typing import Any

from eurex_sessions._errors import Arg, InputError, TooLargeError
from eurex_sessions._reports.arguments import days_asked

MOST_PRODUCTS, MOST_DAYS, MOST_ROWS, MOST_REMINDERS, MOST_PARTS = 100, 3660, 30_000, 3, 4
MOST_LABELS, MOST_BODY_BYTES = 100_000, 20_000_000
_LARGE_ROWS = 1000


def rows_within_limits(name: str, arguments: Mapping[str, Any], products: int | None = None) -> int:
    """Return how many rows a report may have. A request past any limit is refused.

    `products` is how many its families have, once that is known.
    """
    days, products = _days(name, arguments), products or len(arguments.get("products", ()))
    if not 1 <= arguments.get("count", 1) <= MOST_ROWS:
        error = InputError if arguments["count"] < 1 else TooLargeError
        raise error(Arg("count"), f" must be from 1 to {MOST_ROWS:,}, and asks for {arguments['count']:,} rows")
    # Estimate for each product: a row every weekday for sessions and daily contracts, and otherwise one a week.
    rows_a_week = 5 if name == "sessions" or arguments.get("kind") in ("daily", "all") else 1
    rows: int = arguments.get("count", products * days * rows_a_week // 7)
    for count, limit, what, parameter in (
        (products, MOST_PRODUCTS, "products", "family" if "family" in arguments else "product"),
        (len(arguments.get("remind", ())), MOST_REMINDERS, "reminders", "remind"),
        (len(arguments.get("during", ())), MOST_PARTS, "parts of the day", "during"),
        (days, MOST_DAYS, "days", "to"),
        (rows, MOST_ROWS, "rows", "to"),
    ):
        if count > limit:
            raise past_limit(f"{count:,}", what, limit, parameter)
    return rows


def past_limit(count: str, what: str, limit: int, parameter: str | None = None) -> TooLargeError:
    return TooLargeError(f"that may be {count} {what}, and the limit for one request is {limit:,}", argument=parameter)


def is_large(name: str, arguments: Mapping[str, Any], rows: int) -> bool:
    if "family" in arguments:  # Its size is known only in the worker.
        return name != "status"
    return rows > _LARGE_ROWS or (name == "products" and not "".join(arguments.get("text", ())))


def _days(name: str, arguments: Mapping[str, Any]) -> int:
    if name not in ("sessions", "expiries", "holidays", "agenda"):
        return 0
    first, last = days_asked(name, arguments.get("first"), arguments.get("last"), arguments.get("format_", "json"))
    return last - first + 1
