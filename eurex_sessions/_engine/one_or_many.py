"""The few operations in which one number and an array differ, so that a query is written once for both.

Code that takes `Some` uses these, arithmetic, comparisons, `&` and `|`. It never uses `~`, which Python's bool lacks.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Some: TypeAlias = Any  # A Python int or bool, or a flat array of them.


def pick(table: NDArray[Any], places: Some) -> Some:
    return table.item(places) if type(places) is int else table.take(places)


def pick_columns(table: NDArray[Any], rows: Some) -> Some:
    """What each column of a table has in these rows."""
    return table[rows].tolist() if type(rows) is int else [column.take(rows) for column in table.T]


def clamp(numbers: Some, low: int, high: int) -> Some:
    if type(numbers) is int:
        return low if numbers < low else high if numbers > high else numbers
    return numbers.clip(low, high)


def where(condition: Some, if_so: Some, otherwise: Some) -> Some:
    if type(condition) is bool:
        return if_so if condition else otherwise
    return np.where(condition, if_so, otherwise)


def any_of(conditions: Some) -> bool:
    return conditions if type(conditions) is bool else bool(conditions.any())


def largest(numbers: Some) -> int:
    """Of numbers that are not below 0."""
    return numbers if type(numbers) is int else int(numbers.max(initial=0))
