"""A few long spans for each of many codes, such as the years in which each contract is listed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.units import NEVER, Bools, Ints


class SpansByCode:
    def __init__(self, spans: Sequence[Sequence[tuple[int, int]]]) -> None:
        self._count, self._codes = len(spans), np.repeat(np.arange(len(spans)), list(map(len, spans)))
        self._starts, self._ends = np.array([span for own in spans for span in own], np.int64).reshape(-1, 2).T

    def contain(self, codes: NDArray[Any], instants: Ints) -> Bools:
        """Return whether each instant lies in a span of its row's code."""
        near = np.flatnonzero((self._ends > instants.min(initial=NEVER)) & (self._starts <= instants.max(initial=0)))
        # One pass looks at every code's first span, the next at its second, and so on.
        passes = np.arange(len(near)) - self._codes[near].searchsorted(self._codes[near])
        starts, ends = np.zeros((2, passes.max(initial=-1) + 1, self._count), np.int64)
        starts[passes, self._codes[near]], ends[passes, self._codes[near]] = self._starts[near], self._ends[near]
        inside = np.zeros(len(instants), bool)
        for start, end in zip(starts, ends, strict=True):
            inside |= (instants >= start.take(codes, mode="clip")) & (instants < end.take(codes, mode="clip"))
        return inside
