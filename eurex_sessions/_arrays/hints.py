"""The aliases of hints.pyi at run time, where all are Any, so `typing.get_type_hints` needs no pandas or polars."""

from typing import Any, TypeVar

_One = TypeVar("_One")
OneOrMany = _One | Any


def __getattr__(name: str) -> Any:
    if not name[:1].isupper():
        raise AttributeError(name)
    return Any
