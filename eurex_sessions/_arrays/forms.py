"""Returning a result in the same kind of container as the input."""

import math
from typing import Any, Literal

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import Answer, CodedColumn, python_values
from eurex_sessions._engine.units import MISSING
from eurex_sessions._errors import InputError, Position
from eurex_sessions._vocabulary import Word

Library = Literal["scalar", "numpy", "pandas", "polars"]


class Form(Struct, frozen=True):
    """The container of an input, which its result gets too: the library, the shape and any pandas index."""

    library: Library
    shape: tuple[int, ...] = ()
    index: Any = None

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def row(self, position: int) -> Position | None:
        """Return a flat position as an error reports it: None for a single value, a tuple in several dimensions."""
        if len(self.shape) < 2:
            return position if self.shape else None
        return tuple(int(index) for index in np.unravel_index(position, self.shape))

    def wrap(self, answer: Answer, name: str) -> Any:
        """Put a flat result into this form's container. A Series gets the `name`.

        The result holds bools, counts, labels, timedelta64 or datetime64 (ns for instants, D for days, M for months).
        """
        if self.library == "scalar":
            return python_values(answer)[0]
        if self.library == "numpy":
            return (answer.objects() if isinstance(answer, CodedColumn) else answer).reshape(self.shape)
        if self.library == "polars":
            return _polars_series(answer, name)
        import pandas as pd

        return pd.Series(pandas_array(answer), index=self.index, name=name, copy=False)


SCALAR = Form("scalar")


def broadcast(first: Form, second: Form) -> Form:
    """Return the form of the result for two arguments, whose shapes broadcast as in numpy."""
    try:
        shape = np.broadcast_shapes(first.shape, second.shape)
    except ValueError:
        raise InputError(
            f"the arguments differ in size, {first.shape} and {second.shape}: give one value a row"
        ) from None
    if (
        first.library == second.library == "pandas"
        and first.shape == second.shape
        and not first.index.equals(second.index)
    ):
        raise InputError("the two Series have different indexes: align them, or pass one as .to_numpy()")
    if series := [form for form in (first, second) if form.library in ("pandas", "polars") and form.shape == shape]:
        return series[0]
    return first if first.library == second.library == "scalar" else Form("numpy", shape)


def spread(values: NDArray[Any], form: Form, to: Form) -> NDArray[Any]:
    """Broadcast flat values from the shape of `form` to that of `to`, and return them flat."""
    return np.broadcast_to(values.reshape(form.shape), to.shape).reshape(-1)


def pandas_array(answer: Answer) -> Any:
    import pandas as pd

    answer = months_as_text(answer)
    if isinstance(answer, CodedColumn):
        texts = [str(name) for name in answer.names]
        if answer.names and isinstance(answer.names[0], Word):  # Fixed categories, so that results can be compared.
            words = pd.Categorical([*texts, None], categories=list(map(str, type(answer.names[0]))))
            return pd.Categorical.from_codes(words.codes.take(answer.codes), dtype=words.dtype, validate=False)
        names = pd.Series([*texts, ""]).array
        return names.take(answer.codes, allow_fill=True)
    if answer.dtype == "M8[ns]":
        return pd.DatetimeIndex(answer.view(np.int64), dtype="datetime64[ns, UTC]", copy=False).array
    if answer.dtype == "M8[D]":  # Several times faster than numpy's own cast.
        days = answer.view(np.int64)
        return np.where(days == MISSING, MISSING, days * 86_400).view("M8[s]")
    return answer


def _polars_series(answer: Answer, name: str) -> Any:
    import polars as pl

    answer = months_as_text(answer)
    if isinstance(answer, CodedColumn):
        names = pl.Series(name, [*map(str, answer.names), None], pl.String)
        return names.gather(answer.codes % len(names))
    series = pl.Series(name, answer, pl.Object if answer.dtype == object else None)
    if answer.dtype == float:
        return series.fill_nan(None).cast(pl.Int64)
    return series.dt.replace_time_zone("UTC") if answer.dtype == "M8[ns]" else series


def months_as_text(answer: Answer) -> Answer:
    """Convert a column of months to text, and return any other column as it is.

    pandas and polars have no type for a month that cannot be mistaken for a day.
    """
    is_months = not isinstance(answer, CodedColumn) and answer.dtype == "M8[M]"
    return CodedColumn.of_months(answer.view(np.int64)) if is_months else answer  # type: ignore[union-attr]
