"""The few operations in which one number and an array differ, so that a query is written once for both.

Code that takes `IntOrArray` uses these, arithmetic, comparisons, `&` and `|`.
It never uses `~`, which Python's bool lacks.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

IntOrArray: TypeAlias = Any  # A Python int or bool, or a flat array of them.


def pick(table: NDArray[Any], places: IntOrArray) -> IntOrArray:
    return table.item(places) if type(places) is int else table.take(places)


def clamp(numbers: IntOrArray, low: int, high: int) -> IntOrArray:
    if type(numbers) is int:
        return low if numbers < low else high if numbers > high else numbers
    return numbers.clip(low, high)


def where(condition: IntOrArray, if_so: IntOrArray, otherwise: IntOrArray) -> IntOrArray:
    if type(condition) is bool:
        return if_so if condition else otherwise
    return np.where(condition, if_so, otherwise)


def any_of(conditions: IntOrArray) -> bool:
    return conditions if type(conditions) is bool else bool(conditions.any())


def largest(numbers: IntOrArray) -> int:
    """Return the largest of the numbers, which must not be negative. An empty array gives 0."""
    return numbers if type(numbers) is int else int(numbers.max(initial=0))
