"""What names a contract, as one number: its month, and a slot that says which of that month's contracts is meant."""

import numpy as np

from eurex_sessions._engine.one_or_many import Some
from eurex_sessions._engine.units import FIRST_MONTH, LAST_MONTH, month_text
from eurex_sessions._vocabulary import Kind

_BITS = 7
SLOTS = 1 << _BITS
NAMES = (LAST_MONTH + 1 - FIRST_MONTH) * SLOTS
MONTH_ALONE = 0  # Slots 1 to 5 are weeks.
DATE = 64  # Plus the day of the month. A date means the contract of its month, unless another kind is asked for.

KINDS = tuple(Kind)
KIND_BY_SLOT = np.full(SLOTS, KINDS.index(Kind.MONTHLY), np.int8)
KIND_BY_SLOT[1:6] = KINDS.index(Kind.WEEKLY)


def name_of(months: Some, slots: Some) -> Some:
    return ((months - FIRST_MONTH) << _BITS) + slots


def month_in(names: Some) -> Some:
    return (names >> _BITS) + FIRST_MONTH


def slot_in(names: Some) -> Some:
    return names & (SLOTS - 1)


def code_of(name: int) -> str:
    """Such as 2026-03 or 2026-03-W2."""
    slot = slot_in(name)
    return month_text(month_in(name)) + (f"-W{slot}" if MONTH_ALONE < slot < DATE else "")
