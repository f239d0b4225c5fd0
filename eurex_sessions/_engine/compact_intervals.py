"""Intervals in tables so small that those of dozens of products fit the processor's cache together.

Time is cut into buckets of 2**15 seconds, about nine hours. Each is read as a circle, so that the part inside
the intervals is one arc, even where a bucket is inside, outside and inside again. An arc is stored as
start << 16 | length, both in half seconds, which makes the circle wrap exactly where 16 bits do.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.timeline import Intervals
from eurex_sessions._engine.units import END_INSTANT, NEVER, SECOND, Bools, Ints

Arcs: TypeAlias = NDArray[np.uint32]

_SHIFT = 15
_SIZE = 1 << _SHIFT
_BUCKETS = END_INSTANT // SECOND // _SIZE + 1
_ERA_SHIFT = 55  # About a year.
NOWHERE: Arcs = np.zeros(_BUCKETS, np.uint32)


_MADE: WeakKeyDictionary[Intervals, Arcs | None] = WeakKeyDictionary()


def arcs_of(intervals: Intervals) -> Arcs | None:
    """None if some bucket would need two arcs."""
    if intervals not in _MADE:
        _MADE[intervals] = _make_arcs(intervals)
    return _MADE[intervals]


def _make_arcs(intervals: Intervals) -> Arcs | None:
    seconds, starts = intervals.edges // SECOND, np.arange(_BUCKETS) * _SIZE
    counts = np.bincount(seconds >> _SHIFT, minlength=_BUCKETS)[:_BUCKETS]
    if counts.max() > 2:
        return None
    before, seconds = np.cumsum(counts) - counts, np.append(seconds, [NEVER, NEVER])
    first, second = np.minimum(seconds[before] - starts, _SIZE), np.minimum(seconds[before + 1] - starts, _SIZE)
    start, length = np.where(before & 1, [second, _SIZE - second + first], [first, second - first])
    arcs: Arcs = (start << 17 | np.minimum(2 * length, 0xFFFF)).astype(np.uint32)
    return arcs


class ArcsByCode:
    """Several tables at once, with `choices` saying which one each code has."""

    def __init__(self, tables: Sequence[Arcs], choices: NDArray[Any]) -> None:
        self._tables, self._choices = tables, choices
        self._join(0, 0)

    def _join(self, first: int, end: int) -> None:
        """Only the buckets asked about are joined, which keeps them near each other."""
        self._first, self._end = first, end
        self._arcs = np.concatenate([table[first:end] for table in self._tables])
        self._zeros = self._choices * (end - first) - first

    def contain(self, codes: NDArray[Any], instants: Ints) -> Bools:
        seconds = (instants.view(np.uint64) // np.uint64(SECOND)).astype(np.uint32)
        buckets = seconds >> _SHIFT
        first, end = int(buckets.min()), int(buckets.max()) + 1
        if first < self._first or end > self._end:
            margin = (end - first) // 8  # The next rows are likely to reach a little further.
            self._join(max(first - margin, 0), min(end + margin, _BUCKETS))
        places = self._zeros.take(codes, mode="clip")
        places += buckets
        return _inside(self._arcs.take(places, mode="clip"), seconds)


def _inside(arcs: Arcs, seconds: NDArray[np.uint32]) -> Bools:
    """Both arrays are used up."""
    seconds <<= 17
    seconds |= 0xFFFF  # So that subtracting the length never borrows from the start.
    seconds -= arcs
    seconds >>= 16
    arcs &= 0xFFFF
    inside: Bools = seconds < arcs
    return inside


class SpansByCode:
    """A few long spans for each code, such as the years in which a contract is listed. None stands for always."""

    def __init__(self, spans: Sequence[tuple[Ints, Ints] | None]) -> None:
        always = np.zeros(1, np.int64), np.full(1, NEVER)
        starts, ends = (np.concatenate(side) for side in zip(*(one or always for one in spans), strict=True))
        codes = np.repeat(np.arange(len(spans)), [len((one or always)[0]) for one in spans])
        self._codes, self._starts, self._ends = codes, starts, ends
        self._layers: dict[tuple[int, int], list[tuple[Ints, Ints]]] = {}
        self._count = len(spans)

    def contain(self, codes: NDArray[Any], instants: Ints) -> Bools:
        inside = np.zeros(len(instants), bool)
        for starts, lengths in self._near(int(instants.min()) >> _ERA_SHIFT, int(instants.max()) >> _ERA_SHIFT):
            since = starts.take(codes, mode="clip")
            np.subtract(instants, since, out=since)
            inside |= since.view(np.uint64) < lengths.view(np.uint64).take(codes, mode="clip")
        return inside

    def _near(self, first: int, last: int) -> list[tuple[Ints, Ints]]:
        """The spans that reach into these years: each code's first, then each one's second, and so on."""
        if (first, last) not in self._layers:
            near = np.flatnonzero((self._ends > first << _ERA_SHIFT) & (self._starts < (last + 1) << _ERA_SHIFT))
            places = np.arange(len(near)) - self._codes[near].searchsorted(self._codes[near])
            starts, lengths = np.zeros((2, places.max(initial=-1) + 1, self._count), np.int64)
            starts[places, self._codes[near]] = self._starts[near]
            lengths[places, self._codes[near]] = (self._ends - self._starts)[near]
            self._layers[first, last] = list(zip(starts, lengths, strict=True))
        return self._layers[first, last]
