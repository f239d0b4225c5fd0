"""The provenance of an answer (its basis, sources and notes), and how that changes from day to day."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Generic, TypeVar

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.cache import cached_tables
from eurex_sessions._engine.one_or_many import IntOrArray, pick
from eurex_sessions._engine.units import WIDE_DAYS, WIDE_FIRST_DAY, WIDE_LAST_DAY, Bools, Ints
from eurex_sessions._vocabulary import BASES, Basis

T = TypeVar("T", covariant=True)


class Provenance(Struct, frozen=True):
    """A basis, with its sources and notes. `a | b` has the weaker basis, and the sources and notes of both."""

    basis: Basis = Basis.PUBLISHED
    sources: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __or__(self, other: "Provenance") -> "Provenance":
        return Provenance(
            max(self.basis, other.basis, key=BASES.index),
            tuple(dict.fromkeys(self.sources + other.sources)),
            tuple(dict.fromkeys(self.notes + other.notes)),
        )


INFERRED = Provenance(Basis.INFERRED)
HYPOTHETICAL = Provenance(Basis.HYPOTHETICAL)


def combined(parts: Iterable[Provenance]) -> Provenance:
    return reduce(or_, dict.fromkeys(parts), Provenance())


class Era(Struct, Generic[T], frozen=True):
    """A rule, and the days on which it holds, both ends included."""

    rule: T
    provenance: Provenance
    first: int = WIDE_FIRST_DAY
    last: int = WIDE_LAST_DAY

    def covers(self, days: Ints) -> Bools:
        return (days >= self.first) & (days <= self.last)

    def within(self, first: int, last: int) -> "list[Era[T]]":
        """Return this era clipped to the days `first` to `last`, in a list that is empty if they do not overlap."""
        first, last = max(first, self.first), min(last, self.last)
        return [Era(self.rule, self.provenance, first, last)] if first <= last else []


def rule_on(eras: Iterable[Era[T]], day: int) -> T:
    """Return the rule of the first era that covers `day`. There must be one."""
    return next(era.rule for era in eras if era.first <= day <= era.last)


class History:
    """The combined provenance, on any day, of eras that may overlap."""

    def __init__(self, eras: Iterable[Era[object]]) -> None:
        eras = list(eras)
        starts = sorted({WIDE_FIRST_DAY, *(era.first for era in eras), *(era.last + 1 for era in eras)})
        self._starts = np.array(starts, np.int64)
        self._eras = eras
        self._bases = np.zeros(len(starts), np.int64)
        for era in eras:
            if level := BASES.index(era.provenance.basis):
                covered = self._bases[bisect_left(starts, era.first) : bisect_right(starts, era.last)]
                np.maximum(covered, level, out=covered)

    def basis(self, days: IntOrArray, until: IntOrArray = None) -> IntOrArray:
        """Return each day's basis as an index into BASES. With `until`, the weakest basis from that day to `until`."""
        first = self._stretch(days)
        bases = pick(self._bases, first)
        if until is not None:
            last = self._stretch(until)
            for level in range(1, len(BASES)):
                so_far = np.cumsum(self._bases == level)
                bases = np.maximum(bases, (so_far[last] > so_far[first]) * level)
        return bases

    def behind(self, days: IntOrArray, until: IntOrArray = None) -> Provenance:
        """Return the combined provenance of all these days or, with `until`, of the spans from each day to `until`."""
        first = self._stretch(days)
        after = (first if until is None else self._stretch(until)) + 1
        if type(first) is int:
            return self._behind_stretches(first, after)
        size = len(self._starts) + 1
        spans = np.cumsum(np.bincount(first, minlength=size) - np.bincount(after, minlength=size))
        return self._combined(self._starts[np.flatnonzero(spans)])

    @cached_tables
    def _behind_stretches(self, first: int, after: int) -> Provenance:
        return self._combined(self._starts[first:after])

    def _combined(self, starts: Ints) -> Provenance:
        met = starts.tolist()
        return combined(
            era.provenance for era in self._eras if bisect_left(met, era.first) < bisect_right(met, era.last)
        )

    def _stretch(self, days: IntOrArray) -> IntOrArray:
        if type(days) is int:
            return bisect_right(self._starts.data, days) - 1
        if len(days) < len(WIDE_DAYS):
            return self._starts.searchsorted(days, "right") - 1
        return (self._starts.searchsorted(WIDE_DAYS, "right") - 1).take(days - WIDE_FIRST_DAY, mode="clip")
