"""The engine's units. Instants are nanoseconds since 1970, and days and months are counted from 1970 too."""

from datetime import UTC, date, datetime, timedelta
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

SECOND = 10**9
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
MISSING = -(2**63)  # numpy's NaT
NEVER = 2**63 - 1
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MICROSECOND = timedelta(microseconds=1)
_EPOCH_ORDINAL = EPOCH.toordinal()


def day_number(day: date) -> int:
    return date.toordinal(day) - _EPOCH_ORDINAL  # A pandas Timestamp's own method is slow.


def to_date(day: int) -> date:
    return date.fromordinal(int(day) + _EPOCH_ORDINAL)


def to_datetime(instant: int) -> datetime:
    return datetime.fromtimestamp(int(instant) // 1000 / 1e6, UTC)  # Up to 2106 a float tells microseconds apart.


def month_text(month: int) -> str:
    return f"{1970 + month // 12}-{month % 12 + 1:02}"


def first_day_of(months: Ints) -> Ints:
    return months.view("M8[M]").astype("M8[D]").view(np.int64)


def month_of(days: Ints) -> Ints:
    return days.view("M8[D]").astype("M8[M]").view(np.int64)


def weekday_of(days: Ints) -> Ints:
    """Return each day's weekday, with Monday as 0."""
    return (days + 3) % 7


_Days = TypeVar("_Days", int, Ints)


def week_of(days: _Days) -> _Days:
    """Return each day's week number, counted from 1970. Weeks start on Monday."""
    return (days + 3) // 7


def one(value: int) -> Ints:
    return np.array([value], np.int64)


def ragged(counts: Ints) -> tuple[Ints, Ints]:
    """Return each item's run and its index in that run, for consecutive runs of these lengths.

    Counts of [2, 3] give [0, 0, 1, 1, 1] and [0, 1, 0, 1, 2].
    """
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


RANGE = "2000-01-01 to 2099-12-31"
FIRST_DAY, LAST_DAY = day_number(date(2000, 1, 1)), day_number(date(2099, 12, 31))
FIRST_INSTANT, END_INSTANT = FIRST_DAY * DAY, (LAST_DAY + 1) * DAY
FIRST_MONTH, LAST_MONTH = 30 * 12, 130 * 12 - 1

# Rules near the ends of the range look past them, so calendars and zones are built wider.
WIDE_FIRST_DAY, WIDE_LAST_DAY = day_number(date(1998, 1, 1)), day_number(date(2101, 12, 31))
WIDE_DAYS = np.arange(WIDE_FIRST_DAY, WIDE_LAST_DAY + 1)
