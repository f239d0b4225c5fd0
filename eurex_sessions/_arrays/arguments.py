"""Parsed arguments. `OneValue` and `ManyValues` have the same methods, so a query is written once for both."""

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
    """A parsed column: its numbers as a flat array, and the form of the container that they came in.

    `absent` marks the missing rows, or is None if there are none. Those rows hold a valid placeholder in `values`.
    """

    values: Ints
    absent: Bools | None
    form: Form

    @classmethod
    def of(cls, numbers: Ints, stand_in: int, form: Form) -> "ManyValues":
        """Build one from an array in which absent rows are MISSING, and put `stand_in` in those rows."""
        absent = numbers == MISSING
        return cls(np.where(absent, stand_in, numbers), absent, form) if absent.any() else cls(numbers, None, form)

    def answer(self, numbers: NDArray[Any], as_type: AnswerType, name: str) -> Any:
        """Convert one number per row to a result column in the input's form. The result may share `numbers`."""
        if self.absent is not None:
            numbers = np.where(self.absent, as_type.missing, numbers)
        elif numbers is self.values:  # They may be the user's own array.
            numbers = numbers.copy()
        return self.form.wrap(as_type.many(numbers), name)

    def answers(self, columns: list[Ints], as_type: AnswerType, names: Iterable[str]) -> Iterable[Any]:
        return map(self.answer, columns, repeat(as_type), names)

    def first_where(self, wrong: Bools) -> int | None:
        """Return the first position where `wrong` is true, ignoring absent rows, or None."""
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
        """Return a copy with `numbers` as its values, and the same form and absent rows."""
        return ManyValues(numbers, self.absent, self.form)


class Argument(Protocol):
    """A parsed argument: a `OneValue` or a `ManyValues`."""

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
    """Broadcast two arguments to the same rows. A row that is absent in either is absent in both results."""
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
