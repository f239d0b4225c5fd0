"""The time that rows cover, gathered a block at a time and in any order."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.units import Ints

_Spans = tuple[NDArray[Any], Ints, Ints]  # Each span's code, start and end.
_MOST_WAITING = 1 << 18


class Coverage:
    """The union of spans, for each of many codes. Spans that touch are merged, so it grows only with its holes."""

    def __init__(self) -> None:
        self._parts: list[_Spans] = []
        self._waiting = 0

    def add(self, codes: NDArray[Any], starts: Ints, ends: Ints) -> None:
        if len(starts):
            self._parts.append(_merged(codes, starts, ends))
            self._waiting += len(self._parts[-1][0])
            if self._waiting > _MOST_WAITING + len(self._parts[0][0]) // 2:
                self._gather()

    def _gather(self) -> None:
        columns, self._parts = [np.concatenate(column) for column in zip(*self._parts, strict=True)], []
        self._parts, self._waiting = [_merged(*columns)], 0

    def by_code(self) -> Iterator[tuple[int, Ints, Ints]]:
        """Yield each code with the starts and ends of its spans, which are in order and do not touch."""
        if self._parts:
            self._gather()
            codes, starts, ends = self._parts[0]
            cuts = [0, *(np.flatnonzero(np.diff(codes)) + 1).tolist(), len(codes)]
            for first, end in pairwise(cuts):
                yield int(codes[first]), starts[first:end], ends[first:end]


def _merged(codes: NDArray[Any], starts: Ints, ends: Ints) -> _Spans:
    """Sorted apart from each other, a code's starts and ends still have the same union, and need no running maximum."""
    if codes.min() != codes.max():
        order = codes.argsort(kind="stable")
        codes, starts, ends = codes.take(order), starts.take(order), ends.take(order)
    is_same = codes[1:] == codes[:-1]
    starts, ends = (_sorted_within(codes, is_same, column) for column in (starts, ends))
    lasts = np.append(np.flatnonzero(~is_same | (starts[1:] > ends[:-1])), len(codes) - 1)
    firsts = np.append(0, lasts[:-1] + 1)
    return codes[firsts], starts[firsts], ends[lasts]


def _sorted_within(codes: NDArray[Any], is_same: NDArray[np.bool_], values: Ints) -> Ints:
    if not (is_same & (values[1:] < values[:-1])).any():
        return values
    if is_same.all():
        return np.sort(values)
    order = values.argsort()
    return values.take(order.take(codes.take(order).argsort(kind="stable")))
