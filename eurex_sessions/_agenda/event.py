"""An agenda event, and merging the same event of several products into one."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from enum import auto
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from eurex_sessions._vocabulary import Basis, Word


class EventKind(Word):
    """The kinds of event, in the order in which a day's events without a time are listed."""

    FIRST_DAY = auto()
    HOLIDAY = auto()
    HOURS_MOVE = auto()
    EARLY_CLOSE = auto()
    HALT = auto()
    ROLL = auto()
    LAST_TRADE = auto()
    LAST_EXERCISE = auto()
    DELIVERY = auto()
    LAST_DAY = auto()


class Event(Struct, frozen=True):
    """One event of the agenda. `day` is a trading day or a holiday.

    In an iCalendar file, `title` follows the products in the summary, and `details` are the description.
    """

    kind: EventKind
    day: date
    text: str
    basis: Basis
    time: datetime | None = None
    contract: str | None = None
    title: str = ""
    details: tuple[str, ...] = ()
    products: tuple[str, ...] = ()
    number: int = 0  # Tells a day's outages apart.

    @property
    def row(self) -> dict[str, Any]:
        values = self.day, self.time, self.kind, self.products, self.contract, self.text, self.basis
        return dict(zip(COLUMNS, values, strict=True))


COLUMNS = ("day", "time", "event", "products", "contract", "description", "basis")


def in_order(events: Iterable[Event]) -> list[Event]:
    kinds = list(EventKind)
    return sorted(events, key=lambda one: (one.day, one.time.timestamp() if one.time else 0, kinds.index(one.kind)))


def shared(events: Iterable[Event]) -> list[Event]:
    """Sort events by time, and merge those that differ only in their product."""
    alike = defaultdict(list)
    for event in in_order(events):
        alike[replace(event, products=(), details=())].append(event)
    return [
        replace(
            first,
            products=tuple(id for event in (first, *others) for id in event.products),
            details=tuple(line for line in first.details if all(line in other.details for other in others)),
        )
        for first, *others in alike.values()
    ]
