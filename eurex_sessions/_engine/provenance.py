"""What an answer rests on, and how that changes from day to day."""

from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Generic, TypeVar

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.units import WIDE_FIRST_DAY, WIDE_LAST_DAY, Bools, Ints
from eurex_sessions._vocabulary import BASES, Basis

T = TypeVar("T", covariant=True)


class Provenance(Struct, frozen=True):
    """`a | b` has the weaker basis, and the sources and notes of both."""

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
    return reduce(or_, parts, Provenance())


class Era(Struct, Generic[T], frozen=True):
    """A rule, and the days on which it holds, both ends included."""

    rule: T
    provenance: Provenance
    first: int = WIDE_FIRST_DAY
    last: int = WIDE_LAST_DAY

    def covers(self, days: Ints) -> Bools:
        return (days >= self.first) & (days <= self.last)

    def within(self, first: int, last: int) -> "list[Era[T]]":
        """The part of this era that lies in a span: one era, or none."""
        first, last = max(first, self.first), min(last, self.last)
        return [Era(self.rule, self.provenance, first, last)] if first <= last else []


class History:
    """The combined provenance, on any day, of eras that may overlap."""

    def __init__(self, eras: Iterable[Era[object]]) -> None:
        eras = list(eras)
        starts = sorted({WIDE_FIRST_DAY, *(era.first for era in eras), *(era.last + 1 for era in eras)})
        self._starts = np.array(starts, np.int64)
        self._eras = eras
        self._bases = np.zeros(len(starts), np.int64)
        for era in eras:
            np.maximum(self._bases, era.covers(self._starts) * BASES.index(era.provenance.basis), out=self._bases)

    def basis(self, days: Ints, until: Ints | None = None) -> Ints:
        """Each day's basis as its place in BASES; with `until`, the weakest from that day to this."""
        first = self._stretch(days)
        bases: Ints = self._bases[first]
        if until is not None:
            last = self._stretch(until)
            for level in range(1, len(BASES)):
                so_far = np.cumsum(self._bases == level)
                bases = np.maximum(bases, (so_far[last] > so_far[first]) * level)
        return bases

    def behind(self, days: Ints, until: Ints | None = None) -> Provenance:
        """All that these days, or the spans from them, rest on together."""
        first, size = self._stretch(days), len(self._starts) + 1
        after = (first if until is None else self._stretch(until)) + 1
        spans = np.cumsum(np.bincount(first, minlength=size) - np.bincount(after, minlength=size))
        met = self._starts[np.flatnonzero(spans)].tolist()
        return combined(era.provenance for era in self._eras if any(era.first <= day <= era.last for day in met))

    def _stretch(self, days: Ints) -> Ints:
        return self._starts.searchsorted(days, "right") - 1
