"""Sorting rows by a small code."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.units import Ints


def groups(codes: NDArray[Any]) -> Iterator[tuple[int, Ints]]:
    """Each code that occurs, and its rows in order. Codes of one or two bytes sort in linear time."""
    order = codes.argsort(kind="stable")
    ends = codes.take(order).searchsorted(np.arange(int(codes.max(initial=0)) + 1, dtype=codes.dtype), "right").tolist()
    for code, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
        if start < end:
            yield code, order[start:end]
