"""A contract's name, packed into one integer: its month, and a slot that picks one of that month's contracts."""

import numpy as np

from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.units import FIRST_MONTH, LAST_MONTH, Ints, first_day_of, month_of, month_text
from eurex_sessions._vocabulary import Kind

_BITS = 7
SLOTS = 1 << _BITS
NAMES = (LAST_MONTH + 1 - FIRST_MONTH) * SLOTS
MONTH_ALONE = 0  # Slots 1 to 5 are weeks.
MONTH_END = 6
DAILY = 32  # Plus the day of the month.
DATE = 64  # Plus the day of the month. A date means the contract of its month, unless another kind is asked for.

KINDS = tuple(Kind)
KIND_BY_SLOT = np.full(SLOTS, KINDS.index(Kind.MONTHLY), np.int8)
KIND_BY_SLOT[1:MONTH_END] = KINDS.index(Kind.WEEKLY)
KIND_BY_SLOT[MONTH_END] = KINDS.index(Kind.MONTH_END)
KIND_BY_SLOT[DAILY:DATE] = KINDS.index(Kind.DAILY)
_SUFFIXES = {
    **{week: f"W{week}" for week in range(1, MONTH_END)},
    MONTH_END: "EOM",
    **{DAILY + day: f"D{day:02}" for day in range(1, 32)},
}
SLOT_BY_SUFFIX = {suffix: slot for slot, suffix in _SUFFIXES.items()}


def name_of(months: IntOrArray, slots: IntOrArray) -> IntOrArray:
    return ((months - FIRST_MONTH) << _BITS) + slots


def month_in(names: IntOrArray) -> IntOrArray:
    return (names >> _BITS) + FIRST_MONTH


def slot_in(names: IntOrArray) -> IntOrArray:
    return names & (SLOTS - 1)


def kind_of_name(name: int) -> Kind:
    kind: Kind = KINDS[KIND_BY_SLOT.item(slot_in(name))]
    return kind


def names_of(kind: Kind, days: Ints) -> Ints:
    """Return the names of contracts of one kind, given a day in the month, week or day that each is named for."""
    months = month_of(days)
    into_month = days - first_day_of(months)
    slots = {Kind.WEEKLY: into_month // 7 + 1, Kind.MONTH_END: MONTH_END, Kind.DAILY: DAILY + 1 + into_month}
    names: Ints = name_of(months, slots.get(kind, MONTH_ALONE))
    return names


def code_of(name: int) -> str:
    """Format a contract's name as a code, such as 2026-03, 2026-03-W2, 2026-03-EOM or 2026-03-D09."""
    suffix = _SUFFIXES.get(slot_in(name))
    return month_text(month_in(name)) + (f"-{suffix}" if suffix else "")
