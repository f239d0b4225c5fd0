"""Finding the listing rule that gives a set of contracts."""

import numpy as np

from eurex_sessions._engine.listing import MONTHS_APART
from eurex_sessions._engine.units import DAY, week_of, weekday_of
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._vocabulary import Kind

_RUN_WORDS = {Kind.WEEKLY: "weekly", Kind.MONTH_END: "month-end", Kind.DAILY: "daily"}


def monthly_listing(months: list[int], nearest: int) -> str | None:
    """Return a listing such as `3 monthly, 2 quarterly` that gives exactly these months, or None if none does.

    `nearest` is the first month that has not expired.
    """
    runs, rest = [], sorted(months)
    for word, step in MONTHS_APART.items():
        first, count = nearest + (-nearest - 1) % step, 0
        while count < len(rest) and rest[count] == first + count * step:
            count += 1
        # A single month that also fits the next longer cycle is left to that one, which still holds after it expires.
        if count > 1 or (count and (step == 12 or (first + 1) % (step * (3 if step == 1 else 2)) or len(rest) == 1)):
            runs.append(f"{count} {word}")
            nearest, rest = rest[count - 1] + 1, rest[count:]
    return ", ".join(runs) if runs and not rest else None


def listings_for(calendar: ProductCalendar, wanted: frozenset[int], day: int) -> dict[Kind, str]:
    """Return new listings, by kind, that make the last trading days after `day` those in `wanted`.

    Only kinds that must change are included. The result is empty if no listings give those days.
    """
    texts, explained = {}, set()
    for kind in calendar.dated_kinds:
        contracts = calendar.contracts(kind)
        days = contracts.rows.last_trading_day
        listed = contracts.is_listed(np.arange(len(days)), (day + 1) * DAY)
        if kind is Kind.MONTHLY:
            rows = np.isin(days, list(wanted))
            text = (
                monthly_listing(contracts.months[rows].tolist(), int(contracts.months[days > day][0]))
                if rows.any()
                else None
            )
        else:
            rows = (days > day) & np.logical_and.accumulate(np.isin(days, list(wanted)) | (days <= day))
            text = f"{rows.sum()} {_RUN_WORDS[kind]}" if rows.any() else "none"
        if text is None:
            return {}
        explained |= set(days[rows].tolist())
        if (rows != listed).any():
            texts[kind] = text
    rest = sorted(wanted - explained)
    if rest and Kind.WEEKLY not in calendar.kinds and _are_the_next_fridays(calendar, rest, day):
        return texts | {Kind.WEEKLY: f"{len(rest)} weekly"}
    return {} if rest else texts


def _are_the_next_fridays(calendar: ProductCalendar, days: list[int], after: int) -> bool:
    fridays = np.arange(after + 1, days[-1] + 7)
    fridays = fridays[weekday_of(fridays) == 4]
    fridays = calendar.days.roll_back(
        fridays[~np.isin(week_of(fridays), week_of(calendar.contracts().rows.last_trading_day))]
    )
    return bool(fridays[fridays > after][: len(days)].tolist() == days)
