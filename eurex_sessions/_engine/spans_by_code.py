"""A few long spans for each of many codes, such as the years in which each contract is listed."""

from collections.abc import Iterator, Sequence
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
        inside = np.zeros(len(instants), bool)
        for start, end in self._passes(codes, instants.min(initial=NEVER), instants.max(initial=0)):
            inside |= (instants >= start) & (instants < end)
        return inside

    def first_within(self, codes: NDArray[Any], starts: Ints, ends: Ints) -> Ints:
        """Return the first instant from each start to its end that lies in a span of its code, or else the start."""
        found = np.full(len(starts), NEVER)
        for start, end in self._passes(codes, starts.min(initial=NEVER), ends.max(initial=0)):
            first = np.maximum(start, starts)
            found = np.where(first < np.minimum(end, ends), np.minimum(found, first), found)
        return np.where(found == NEVER, starts, found)

    def _passes(self, codes: NDArray[Any], first: int, last: int) -> Iterator[tuple[Ints, Ints]]:
        """Yield each row's first span between these instants, then its second, and so on. One it lacks is empty."""
        near = np.flatnonzero((self._ends > first) & (self._starts <= last))
        passes = np.arange(len(near)) - self._codes[near].searchsorted(self._codes[near])
        starts, ends = np.zeros((2, passes.max(initial=-1) + 1, self._count), np.int64)
        starts[passes, self._codes[near]], ends[passes, self._codes[near]] = self._starts[near], self._ends[near]
        for start, end in zip(starts, ends, strict=True):
            yield start.take(codes, mode="clip"), end.take(codes, mode="clip")
