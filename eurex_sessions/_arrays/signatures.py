"""Decorators that give a query its overloads. Those are in signatures.pyi, so at run time nothing is done or loaded."""

from collections.abc import Callable


def __getattr__(name: str) -> Callable[[object], object]:
    if name.startswith(("_", "pytest")):
        raise AttributeError(name)
    return lambda query: query
