"""Cutting open periods into bars."""

import numpy as np

from eurex_sessions._engine.units import Ints, ragged
from eurex_sessions._errors import TooLargeError

MOST_BARS, MOST_FIRES = 10_000_000, 50_000_000  # Each is about a gigabyte at its peak.


def refuse_too_many(count: int, most: int, what: str) -> None:
    if count > most:
        raise TooLargeError(
            f"that is {count:,} {what}, and at most {most:,} are made at once: ask for a shorter span at a time"
        )


def cut(opens: Ints, closes: Ints, origins: Ints, size: int) -> tuple[Ints, Ints, Ints]:
    """Cut sessions into bars of `size`, and return each bar's session index, start and end.

    The bars lie on a grid through each session's origin, and are clipped to its open and close.
    """
    firsts = opens - (opens - origins) % size
    counts = -((firsts - closes) // size)
    refuse_too_many(int(counts.sum()), MOST_BARS, "bars")
    session, starts = ragged(counts)
    starts *= size
    starts += firsts[session]
    return session, np.maximum(starts, opens[session]), np.minimum(starts + size, closes[session])
