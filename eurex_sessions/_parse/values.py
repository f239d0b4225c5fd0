"""Telling single values from containers and from missing values."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from eurex_sessions._errors import InputTypeError

T = TypeVar("T")
TABLE_TYPES = ("DataFrame", "LazyFrame", "Table", "RecordBatch", "Expr", "MultiIndex")


class ByType(dict[type, T]):
    """A cache by type: `cache[kind]` calls `decide(kind)` the first time, and keeps the result."""

    def __init__(self, decide: Callable[[type], T]) -> None:
        self._decide = decide

    def __missing__(self, kind: type) -> T:
        if len(self) > 256:  # Bounded, since a program can keep creating types.
            self.clear()
        self[kind] = answer = self._decide(kind)
        return answer


def _holds_many(kind: type) -> bool:
    """Whether this is a type of container, and not of a single value."""
    return (
        issubclass(kind, np.ndarray | list | tuple | range)
        or any(one.__name__ in TABLE_TYPES for one in kind.__mro__)
        or any(hasattr(kind, name) for name in ("__arrow_c_array__", "__arrow_c_stream__"))
        or (kind.__module__.partition(".")[0] == "pandas" and hasattr(kind, "__len__"))
    )


holds_many = ByType(_holds_many).__getitem__


def is_missing(value: Any) -> bool:
    """Whether the value is None, NaN, NaT, pandas' NA or blank text."""
    if value is None or type(value).__name__ in ("NaTType", "NAType"):
        return True
    if isinstance(value, str):
        return not value.strip() or value == "NaT"
    return isinstance(value, float | np.floating | np.datetime64) and bool(value != value)


def single(value: Any, what: str) -> Any:
    """Return a single value, unwrapping a 0-d array. Any other container raises InputTypeError."""
    if not holds_many(type(value)):
        return value
    if getattr(value, "shape", None) != ():
        raise InputTypeError(f"give one {what} here, not several")
    return value[()]
