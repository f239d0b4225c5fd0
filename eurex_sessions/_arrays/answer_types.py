"""Converting the engine's numbers to results: a Python value for one number, and a column for an array."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import DTypeLike, NDArray

from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import MICROSECOND, MISSING, Ints, month_text, to_date
from eurex_sessions._vocabulary import BASES


class CodedColumn(Struct, frozen=True):
    """A categorical column: each code is an index into `names`, or -1 for missing."""

    codes: NDArray[Any]
    names: Sequence[Any]

    def __len__(self) -> int:
        return len(self.codes)

    def objects(self) -> NDArray[np.object_]:
        names: NDArray[np.object_] = np.fromiter([*self.names, None], object)
        return names.take(self.codes)

    @classmethod
    def of_months(cls, months: Ints) -> "CodedColumn":
        if len(months) and (first := int(months.min())) != MISSING:
            return cls(months - first, [month_text(month) for month in range(first, int(months.max()) + 1)])
        known = months != MISSING
        first, last = (int(months[known].min()), int(months[known].max())) if known.any() else (0, -1)
        return cls(np.where(known, months - first, -1), [month_text(month) for month in range(first, last + 1)])


Answer = NDArray[Any] | CodedColumn


class AnswerType(Struct, frozen=True):
    """How to convert a type of result: `one` converts a number, `many` an array, and `missing` marks no value."""

    one: Callable[[int], Any]
    many: Callable[[NDArray[Any]], Answer]
    missing: int = MISSING
    dtype: DTypeLike = np.int64


def _times(convert: Callable[[int], Any], dtype: str) -> AnswerType:
    return AnswerType(
        lambda number: None if number == MISSING else convert(number), lambda numbers: numbers.view(dtype)
    )


def _instant(number: int, from_seconds: Any = datetime.fromtimestamp) -> Any:
    """Return an instant as a datetime, or None. `to_datetime` is inlined for speed: a session has many instants."""
    return None if number == MISSING else from_seconds(number // 1000 / 1e6, UTC)


def _counts(numbers: Ints) -> Answer:
    """Return the counts, as floats with NaN if any is missing, since numpy's integers have no missing value."""
    return np.where(numbers == MISSING, np.nan, numbers) if numbers.min(initial=0) == MISSING else numbers


def labels(names: Sequence[Any]) -> AnswerType:
    """Return the AnswerType for numbers that are indexes into `names`, with -1 for missing."""
    return AnswerType((*names, None).__getitem__, lambda codes: CodedColumn(codes, names), -1, np.intp)


AS_BOOL = AnswerType(bool, lambda flags: flags, False, np.bool_)
AS_INSTANT = AnswerType(_instant, lambda numbers: numbers.view("M8[ns]"))
AS_DAY = _times(to_date, "M8[D]")
AS_MONTH = _times(cache(month_text), "M8[M]")
AS_LENGTH = _times(lambda length: MICROSECOND * (length // 1000), "m8[ns]")
AS_COUNT = AnswerType(int, _counts)
AS_BASIS = labels(BASES)
AS_PHASE = labels(PHASE_LABELS)
_BY_DTYPE = {"<M8[ns]": AS_INSTANT, "<M8[D]": AS_DAY, "<M8[M]": AS_MONTH, "<m8[ns]": AS_LENGTH}


def python_values(answer: Answer) -> list[Any]:
    """Convert a column to a list of bools, numbers, dates, aware datetimes, timedeltas or text. Missing is None.

    The exception is a column of floats, which keeps its NaN.
    """
    if isinstance(answer, CodedColumn):
        return list(map(labels(answer.names).one, answer.codes.tolist()))
    if answer.dtype.kind not in "Mm":
        return list(answer.tolist())
    return list(map(_BY_DTYPE["<" + answer.dtype.str[1:]].one, answer.view(np.int64).tolist()))
