"""Finding many instants among sorted edges without a search for each.

An instant's high bits name a bucket, and a table says what holds in that bucket. Callers pass
chunks that fit the processor's cache, so the few passes over each cost little.
"""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from eurex_sessions._engine.units import END_INSTANT, FIRST_INSTANT, MISSING, NEVER, Bools, Ints

_WORTH_A_TABLE = 2048  # Fewer instants than this are searched for.
_COUNT_SHIFT = 44  # Buckets of 4.9 hours.
_MOST_STEPS = 6
_FINEST_SHIFT = 41  # Buckets of 37 minutes: a table of 15 MB.


def _bucket_starts(shift: int) -> Ints:
    return np.arange((END_INSTANT >> shift) + 1, dtype=np.int64) << shift


def _is_sorted(instants: Ints) -> bool:
    sample = instants[:: len(instants) // 8]
    return bool((sample[1:] >= sample[:-1]).all() and (instants[1:] >= instants[:-1]).all())


class Edges:
    """Sorted instants, which tell how many of them lie at or before any instant in range."""

    def __init__(self, edges: Ints) -> None:
        self.edges = edges
        self._view = memoryview(np.ascontiguousarray(edges))  # type: ignore[arg-type]

    def count_one(self, instant: int) -> int:
        return bisect_right(self._view, instant)

    def count(self, instants: Ints) -> Ints:
        if len(instants) >= _WORTH_A_TABLE:
            if _is_sorted(instants):
                return np.repeat(*self._runs(instants))
            before, padded, steps = self._buckets
            if steps <= _MOST_STEPS:
                counts = before.take(instants >> _COUNT_SHIFT, mode="clip")
                for _ in range(steps):
                    counts += instants >= padded.take(counts, mode="clip")
                return counts
        return self.edges.searchsorted(instants, "right")

    def after(self, instants: Ints) -> Ints:
        """The first edge strictly after each instant, or MISSING."""
        return self._in_range[1:].take(self.count(instants))

    def at_or_before(self, instants: Ints) -> Ints:
        return self._in_range.take(self.count(instants))

    @cached_property
    def _in_range(self) -> Ints:
        inside = (self.edges >= FIRST_INSTANT) & (self.edges < END_INSTANT)
        return np.concatenate([[MISSING], np.where(inside, self.edges, MISSING), [MISSING]])

    def _runs(self, instants: Ints) -> tuple[Ints, Ints]:
        """For sorted instants, found by searching the edges in them: each count, and how often it repeats."""
        first, last = self.count_one(int(instants[0])), self.count_one(int(instants[-1]))
        cuts = np.empty(last - first + 2, np.int64)
        cuts[0], cuts[1:-1], cuts[-1] = 0, instants.searchsorted(self.edges[first:last]), len(instants)
        return np.arange(first, last + 1), cuts[1:] - cuts[:-1]

    @cached_property
    def _buckets(self) -> tuple[Ints, Ints, int]:
        before = self.edges.searchsorted(_bucket_starts(_COUNT_SHIFT))
        return before, np.append(self.edges, NEVER), int(np.diff(before, append=len(self.edges)).max())


class Steps(Edges):
    """A value that changes at edges. `values` has one more item than `edges`: first, what holds before them all."""

    def __init__(self, edges: Ints, values: Ints) -> None:
        lasts = np.append(edges[1:] > edges[:-1], True)[: len(edges)]  # Of equal edges, the last one counts.
        edges, values = edges[lasts], np.append(values[0], values[1:][lasts])
        changes = values[1:] != values[:-1]
        super().__init__(edges[changes])
        self.values: Ints = values[np.append(True, changes)]

    @classmethod
    def of_intervals(cls, starts: Ints, ends: Ints, labels: Ints, otherwise: int) -> "Steps":
        real = starts < ends
        values = np.full(2 * int(real.sum()) + 1, otherwise)
        values[1::2] = labels[real]
        return cls(np.column_stack([starts[real], ends[real]]).ravel(), values)

    def at(self, instants: Ints) -> Ints:
        return self.values.take(self.count(instants), mode="clip")


class Intervals(Edges):
    """Half-open intervals, in order. Those that touch or overlap are joined."""

    def __init__(self, starts: Ints, ends: Ints) -> None:
        apart = starts[1:] > ends[:-1]
        edges = np.column_stack([starts, ends]).ravel()
        keep = np.ones(len(edges), bool)
        keep[1:-1] = np.repeat(apart, 2)
        super().__init__(edges[keep])

    def contains(self, instants: Ints) -> Bools:
        if len(instants) >= _WORTH_A_TABLE:
            if _is_sorted(instants):
                counts, lengths = self._runs(instants)
                return np.repeat((counts & 1).astype(bool), lengths)
            if self._pivots is not None:
                shift, pivots = self._pivots
                scratch = pivots.take(instants >> shift, mode="clip")
                return np.subtract(instants, scratch, out=scratch) < 0
        return (self.count(instants) & 1).astype(bool)

    def time_before(self, instants: Ints) -> Ints:
        """How much of the intervals lies before each instant."""
        counts = self.count(instants)
        return self._time_bases.take(counts) + instants * (counts & 1)

    @cached_property
    def _time_bases(self) -> Ints:
        signs = np.where(np.arange(len(self.edges)) & 1, 1, -1)
        return np.concatenate([[0], np.cumsum(self.edges * signs)])

    @cached_property
    def _pivots(self) -> tuple[int, Ints] | None:
        """One number a bucket, such that `instant - pivot < 0` exactly where the instant is inside.

        Buckets are small enough to hold one edge at most. The pivot is the first edge from the bucket's
        start on. Where that edge opens an interval, its top bit is flipped, which flips the sign of the
        difference. Intervals of minutes would need too large a table, and get none.
        """
        shift = int(np.diff(self.edges).min(initial=2**50)).bit_length() - 1
        if shift < _FINEST_SHIFT:
            return None
        flipped = np.append(self.edges, END_INSTANT)
        flipped[::2] ^= MISSING
        buckets = np.clip(self.edges >> shift, -1, END_INSTANT >> shift)
        return shift, np.repeat(flipped, np.diff(buckets, prepend=-1, append=END_INSTANT >> shift))
