"""Finding many instants among sorted edges without a search for each.

An instant's high bits name a bucket, and a table says what holds in that bucket. Callers pass
chunks that fit the processor's cache, so the few passes over each cost little.
"""

from bisect import bisect_right
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.cache import cached_table
from eurex_sessions._engine.one_or_many import IntOrArray, pick
from eurex_sessions._engine.units import DAY, END_INSTANT, FIRST_INSTANT, MISSING, NEVER, WIDE_LAST_DAY, Ints

_WORTH_A_TABLE = 1 << 13  # With fewer instants than this, a binary search is used.
_END = (WIDE_LAST_DAY + 1) * DAY
_MOST_STEPS = 8
_FINEST_SHIFT = 41  # Buckets of 37 minutes: a table of 15 MB.


def _counts_before_buckets(edges: Ints, shift: int) -> Ints:
    """How many edges lie before the start of each bucket, and before the end of the last."""
    buckets = (_END >> shift) + 2
    return np.bincount(np.clip((edges >> shift) + 1, 0, buckets), minlength=buckets)[:buckets].cumsum()


def _is_sorted(instants: Ints) -> bool:
    sample = instants[:: len(instants) // 8].tolist()
    return sample == sorted(sample) and bool((instants[1:] >= instants[:-1]).all())


class Edges:
    """Sorted instants, with a fast `count` of how many of them lie at or before any instant in range."""

    def __init__(self, edges: Ints) -> None:
        self.edges = edges
        # For one instant there are about two buckets an edge, down to 20 hours each. For columns, four times as many.
        self.shift = max(61 - len(edges).bit_length(), 46)

    def count(self, instants: IntOrArray) -> IntOrArray:
        if type(instants) is int:
            edges, before = self.views
            bucket = instants >> self.shift
            return bisect_right(edges, instants, before[bucket], before[bucket + 1])
        if len(instants) >= _WORTH_A_TABLE:
            if _is_sorted(instants):
                return np.repeat(*self.runs(instants))
            before, padded, steps = self._buckets
            if steps <= _MOST_STEPS:
                scratch = instants >> (self.shift - 2)
                counts = before.take(scratch, mode="clip")
                for _ in range(steps):  # Subtracting leaves the sign bit where the next edge is reached.
                    padded.take(counts, mode="clip", out=scratch)
                    scratch -= instants
                    scratch >>= 63
                    counts -= scratch
                return counts
        return self.edges.searchsorted(instants, "right")

    @cached_table
    def next_edge(self) -> "Steps":
        """The first edge strictly after an instant, or MISSING."""
        return Steps(Edges(self.edges), self._in_range()[1:])

    @cached_table
    def last_edge(self) -> "Steps":
        """The last edge at or before an instant, or MISSING."""
        return Steps(Edges(self.edges), self._in_range()[:-1])

    def _in_range(self) -> Ints:
        inside = (self.edges >= FIRST_INSTANT) & (self.edges < END_INSTANT)
        return np.concatenate([[MISSING], np.where(inside, self.edges, MISSING), [MISSING]])

    @cached_table
    def views(self) -> tuple[Any, Any]:
        """The edges and the count before each bucket, as memoryviews, so that indexing returns Python ints."""
        before = _counts_before_buckets(self.edges, self.shift).astype(np.min_scalar_type(len(self.edges)))
        return np.ascontiguousarray(self.edges).data, before.data

    def runs(self, instants: Ints) -> tuple[Ints, Ints]:
        """Return `count(instants)` for sorted instants, run-length encoded: the counts, and how often each repeats."""
        first, last = self.count(int(instants[0])), self.count(int(instants[-1]))
        cuts = np.empty(last - first + 2, np.int64)
        cuts[0], cuts[1:-1], cuts[-1] = 0, instants.searchsorted(self.edges[first:last]), len(instants)
        return np.arange(first, last + 1), cuts[1:] - cuts[:-1]

    @cached_table
    def _buckets(self) -> tuple[Ints, Ints, int]:
        before = _counts_before_buckets(self.edges, self.shift - 2)
        return before, np.append(self.edges - 1, NEVER), int(np.diff(before).max())


class Steps:
    """A step function of time. `values[0]` holds before the first edge, and `values[i + 1]` from edge `i` on."""

    def __init__(self, changes: Edges, values: NDArray[Any]) -> None:
        self.changes, self.values = changes, values

    @classmethod
    def of(cls, edges: Ints, values: Ints) -> "Steps":
        """Build one, dropping the edges at which the value does not change. Of equal edges, the last one counts."""
        lasts = np.append(edges[1:] > edges[:-1], True)[: len(edges)]
        edges, values = edges[lasts], np.append(values[0], values[1:][lasts])
        changes = values[1:] != values[:-1]
        return cls(Edges(edges[changes]), values[np.append(True, changes)])

    @classmethod
    def of_intervals(cls, starts: Ints, ends: Ints, labels: Ints, otherwise: int) -> "Steps":
        real = starts < ends
        values = np.full(2 * int(real.sum()) + 1, otherwise)
        values[1::2] = labels[real]
        return cls.of(np.column_stack([starts[real], ends[real]]).ravel(), values)

    @property
    def edges(self) -> Ints:
        return self.changes.edges

    def at(self, instants: IntOrArray) -> IntOrArray:
        if type(instants) is not int:
            return self._at_many(instants)
        edges, before, values, shift = self._views
        bucket = instants >> shift
        return values[bisect_right(edges, instants, before[bucket], before[bucket + 1])]

    def _at_many(self, instants: Ints) -> IntOrArray:
        return self.values.take(self.changes.count(instants))

    @cached_table
    def _views(self) -> tuple[Any, Any, Any, int]:
        return *self.changes.views, np.ascontiguousarray(self.values).data, self.changes.shift


class Intervals(Steps):
    """Whether an instant is inside half-open intervals, given in order. Those that touch or overlap are joined."""

    def __init__(self, starts: Ints, ends: Ints) -> None:
        edges = np.column_stack([starts, ends]).ravel()
        keep = np.ones(len(edges), bool)
        keep[1:-1] = np.repeat(starts[1:] > ends[:-1], 2)
        inside = np.zeros(keep.sum() + 1, bool)
        inside[1::2] = True
        super().__init__(Edges(edges[keep]), inside)
        self._pivots: tuple[int, Ints] | None = None

    def _at_many(self, instants: Ints) -> IntOrArray:
        if len(instants) >= _WORTH_A_TABLE:
            if _is_sorted(instants):
                counts, lengths = self.changes.runs(instants)
                return np.repeat(self.values.take(counts), lengths)
            if self._pivots is not None:
                shift, pivots = self._pivots
                scratch = pivots.take(instants >> shift, mode="clip")
                return np.subtract(instants, scratch, out=scratch) < 0
        return super()._at_many(instants)

    def time_before(self, instants: IntOrArray) -> IntOrArray:
        """Return the nanoseconds inside the intervals that lie before each instant."""
        counts = self.changes.count(instants)
        return pick(self._time_bases, counts) + instants * (counts & 1)

    @cached_table
    def _time_bases(self) -> Ints:
        signs = np.where(np.arange(len(self.edges)) & 1, 1, -1)
        return np.concatenate([[0], np.cumsum(self.edges * signs)])

    def with_pivots(self) -> "Intervals":
        """Add the fastest table for long columns: a pivot a bucket, with `instant - pivot < 0` exactly where inside.

        Buckets are small enough to hold one edge at most. The pivot is the first edge from the bucket's
        start on. Where that edge opens an interval, its top bit is flipped, which flips the sign of the
        difference. Intervals of minutes would need too large a table, and get none.
        """
        shift = int(np.diff(self.edges).min(initial=2**50)).bit_length() - 1
        if shift < _FINEST_SHIFT:
            return self
        flipped = np.append(self.edges, END_INSTANT)
        flipped[::2] ^= MISSING
        buckets = np.clip(self.edges >> shift, -1, END_INSTANT >> shift)
        self._pivots = shift, np.repeat(flipped, np.diff(buckets, prepend=-1, append=END_INSTANT >> shift))
        return self
