"""The records that queries return.

Asked about many values at once, a query returns one record whose fields are columns in the form of the
question. Its `notes` and `sources` then cover all rows.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from eurex_sessions._vocabulary import Basis, Kind, Phase

__all__ = ["Contract", "Interval", "ResolvedWindow", "Session", "Status"]


class Interval(NamedTuple):
    """Two UTC instants: the start is inside, the end is not."""

    start: datetime
    end: datetime


@dataclass(frozen=True)
class ResolvedWindow:
    """A window on a day. `disagreed` is true where a boundary given in two zones named two instants."""

    start: datetime
    end: datetime
    disagreed: bool


@dataclass(frozen=True, kw_only=True)
class WithBasis:
    """What an answer rests on. It takes no part in comparisons."""

    basis: Basis = field(compare=False)
    notes: tuple[str, ...] = field(compare=False, repr=False)
    sources: tuple[str, ...] = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Status(WithBasis):
    """A product at an instant. `next_change` is when the order book enters `next_phase`.

    `halted` is true during a recorded outage. The other fields keep to the schedule.
    """

    product: str
    at: datetime
    is_open: bool
    phase: Phase
    trading_day: date | None
    reason: str
    next_change: datetime | None
    next_phase: Phase | None
    halted: bool = False

    def __bool__(self) -> bool:
        raise TypeError("a Status is neither true nor false: use its is_open")


@dataclass(frozen=True, kw_only=True)
class Session(WithBasis):
    """One trading day. `phases` holds those whose hours are known."""

    product: str
    trading_day: date
    open: datetime
    close: datetime
    phases: Mapping[Phase, Interval] = field(hash=False)


@dataclass(frozen=True, kw_only=True)
class Contract(WithBasis):
    """One expiry of a product. `month` is text such as 2026-03, and `code` adds what else names it: 2026-03-W2.

    `delivery_day` is the day of delivery or cash payment. `exercise_until` is the last exercise, or a bond future's
    notice. What no source gives is None.
    """

    product: str
    code: str
    month: str = field(repr=False)
    kind: Kind = field(repr=False)
    last_trading_day: date
    last_trade_time: datetime
    final_settlement_day: date | None
    delivery_day: date | None
    exercise_until: datetime | None = field(default=None, compare=False, repr=False)
