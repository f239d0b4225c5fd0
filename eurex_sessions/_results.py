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
    """The time between two instants.

    Attributes:
        start: The start in UTC, which is included.
        end: The end in UTC, which is not included.
    """

    start: datetime
    end: datetime


@dataclass(frozen=True)
class ResolvedWindow:
    """A time window on one day, from `resolve`. For a column of days, each field is a column.

    Attributes:
        start: The start in UTC, which is included.
        end: The end in UTC, which is not included.
        disagreed: Whether a boundary that was given in two zones named two different instants. CET then decides.
    """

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
    """The state of a product at an instant, from `Product.status`.

    For a column of instants, each field but `product`, `notes` and `sources` is a column. Using a Status as a bool
    raises TypeError: test `is_open`.

    Attributes:
        product: The product's ID.
        at: The instant that was asked about, in UTC.
        is_open: Whether the opening auction or continuous trading runs.
        phase: The order book's phase.
        trading_day: The day whose session is under way, or None between sessions.
        reason: The phase in words, or why the product is closed, such as "weekend" or a holiday's name.
        next_change: When the order book enters `next_phase`, in UTC. None if it never changes again.
        next_phase: The order book's next phase, or None.
        halted: Whether a recorded outage is under way. The other fields follow the schedule even then.
        basis: `published`, `inferred` or `hypothetical`: the weakest of the rules behind the answer.
        notes: Caveats about those rules.
        sources: The documents that state them.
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
    """The hours of one trading day, from `Product.session`.

    For a column of days, the days, the times and `basis` are columns.

    Attributes:
        product: The product's ID.
        trading_day: The day. Its session can begin the evening before.
        open: When the opening auction starts, or else continuous trading, in UTC.
        close: When continuous trading ends, in UTC.
        phases: The start and end of each phase whose hours are known.
        basis: `published`, `inferred` or `hypothetical`: the weakest of the rules behind the answer.
        notes: Caveats about those rules.
        sources: The documents that state them.
    """

    product: str
    trading_day: date
    open: datetime
    close: datetime
    phases: Mapping[Phase, Interval] = field(hash=False)


@dataclass(frozen=True, kw_only=True)
class Contract(WithBasis):
    """One expiry of a product, from `contract`, `Product.contract` or `Product.listed`.

    For a column of contracts, the code, month, days, times and `basis` are columns.

    Attributes:
        product: The product's ID.
        code: The month, with whatever else names the contract: 2026-03, 2026-03-W2, 2026-07-EOM or 2026-07-D06.
        month: The contract month, as text such as 2026-03.
        kind: monthly, weekly, month_end or daily. It is a column only if the contracts are of several kinds.
        last_trading_day: The last day on which it trades.
        last_trade_time: When its trading ends, in UTC.
        final_settlement_day: The day of final settlement, or None if no source gives it.
        delivery_day: The day of delivery or cash payment, or None if no source gives it.
        exercise_until: The deadline for the last exercise, or for a bond future's notice, in UTC. None if no source
            gives it.
        basis: `published`, `inferred` or `hypothetical`: the weakest of the rules behind the answer.
        notes: Caveats about those rules.
        sources: The documents that state them.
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
