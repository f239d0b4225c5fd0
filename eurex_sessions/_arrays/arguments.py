"""An argument as the engine's numbers. `OneValue` and `ManyValues` have the same methods, so one query serves both."""

from collections.abc import Iterable
from functools import reduce
from itertools import repeat
from typing import Any, ClassVar, Protocol

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AnswerType
from eurex_sessions._arrays.forms import SCALAR, Form, broadcast, spread
from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.units import MISSING, Bools, Ints


class OneValue(Struct, frozen=True):
    values: int
    form: ClassVar[Form] = SCALAR

    def answer(self, number: int, as_type: AnswerType, name: str) -> Any:
        return as_type.one(number)

    def answers(self, numbers: list[int], as_type: AnswerType, names: Iterable[str]) -> Iterable[Any]:
        return map(as_type.one, numbers)

    def first_where(self, wrong: bool) -> int | None:
        return 0 if wrong else None

    def at(self, position: int) -> int:
        return self.values

    def present(self, number: int) -> int:
        return number

    def are_known(self, numbers: list[int]) -> Iterable[bool]:
        return map(MISSING.__ne__, numbers)

    def holding(self, number: int) -> "OneValue":
        return OneValue(number)


class ManyValues(Struct, frozen=True):
    """Flat numbers, and the form that they came in. `absent` rows, if there are any, hold a harmless stand-in."""

    values: Ints
    absent: Bools | None
    form: Form

    @classmethod
    def of(cls, numbers: Ints, stand_in: int, form: Form) -> "ManyValues":
        """From numbers that are MISSING where absent."""
        absent = numbers == MISSING
        return cls(np.where(absent, stand_in, numbers), absent, form) if absent.any() else cls(numbers, None, form)

    def answer(self, numbers: NDArray[Any], as_type: AnswerType, name: str) -> Any:
        """A number for each row, as a column in the form of the question. It takes `numbers` over."""
        if self.absent is not None:
            numbers = np.where(self.absent, as_type.missing, numbers)
        elif numbers is self.values:  # They may be the user's own array.
            numbers = numbers.copy()
        return self.form.wrap(as_type.many(numbers), name)

    def answers(self, columns: list[Ints], as_type: AnswerType, names: Iterable[str]) -> Iterable[Any]:
        return map(self.answer, columns, repeat(as_type), names)

    def first_where(self, wrong: Bools) -> int | None:
        """The first position at which this holds, among the rows that are present."""
        wrong = wrong if self.absent is None else wrong & ~self.absent
        return int(wrong.argmax()) if wrong.any() else None

    def at(self, position: int) -> int:
        return int(self.values[position])

    def present(self, numbers: Ints) -> Ints:
        return numbers if self.absent is None else numbers[~self.absent]

    def are_known(self, columns: list[Ints]) -> Iterable[bool]:
        """For each column, whether any row has a value in it."""
        return (bool((self.present(column) != MISSING).any()) for column in columns)

    def holding(self, numbers: Ints) -> "ManyValues":
        """The same rows with other numbers."""
        return ManyValues(numbers, self.absent, self.form)


class Argument(Protocol):
    """Either of the two."""

    @property
    def values(self) -> IntOrArray: ...
    @property
    def form(self) -> Form: ...
    def answer(self, numbers: IntOrArray, as_type: AnswerType, name: str, /) -> Any: ...
    def answers(self, columns: IntOrArray, as_type: AnswerType, names: Iterable[str], /) -> Iterable[Any]: ...
    def first_where(self, wrong: IntOrArray) -> int | None: ...
    def at(self, position: int) -> int: ...
    def present(self, numbers: IntOrArray, /) -> IntOrArray: ...
    def are_known(self, columns: IntOrArray, /) -> Iterable[bool]: ...
    def holding(self, numbers: IntOrArray, /) -> "Argument": ...


def paired(first: Argument, second: Argument) -> tuple[Argument, Argument]:
    """Two arguments with the same rows. A row that is absent in one is absent in both."""
    if type(first) is OneValue and type(second) is OneValue:
        return first, second
    form = broadcast(first.form, second.form)
    gaps = [
        spread(one.absent, one.form, form)
        for one in (first, second)
        if type(one) is ManyValues and one.absent is not None
    ]
    absent = reduce(np.logical_or, gaps) if gaps else None
    left, right = (ManyValues(spread(np.asarray(one.values), one.form, form), absent, form) for one in (first, second))
    return left, right
