"""Grouping rows by a small code."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.units import Ints


def groups(codes: NDArray[Any]) -> Iterator[tuple[int, Ints]]:
    """Yield each code that occurs, with its row numbers in order. Codes of one or two bytes sort in linear time."""
    order = codes.argsort(kind="stable")
    ends = codes.take(order).searchsorted(np.arange(int(codes.max(initial=0)) + 1, dtype=codes.dtype), "right").tolist()
    for code, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
        if start < end:
            yield code, order[start:end]


def distinct_numbers(numbers: Ints) -> tuple[Ints, list[int]]:
    """Return each number's index among the distinct numbers, and those numbers, sorted. They must not be negative."""
    if numbers.max(initial=0) > 8 * len(numbers):
        distinct, places = np.unique(numbers, return_inverse=True)
        return places, distinct.tolist()
    is_used = np.bincount(numbers) > 0
    return (is_used.cumsum() - 1).take(numbers), np.flatnonzero(is_used).tolist()
