"""The cache of all derived tables, which keeps their total size under a limit.

A table is whatever a method marked `@cached_table` or `@cached_tables` builds from rules. It is stored on the method's
object, so reading it costs no more than reading an attribute. When the limit is passed, the oldest tables are removed,
to be built again if they are needed. That is safe in any thread, since a running query has its own references.

So an object that lives long, such as a product, may keep a TableOwner but never a table.
"""

import os
import threading
import weakref
from collections import deque
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Generic, TypeVar, cast

import numpy as np

T = TypeVar("T")
Build = TypeVar("Build", bound=Callable[..., Any])

_LARGE = 1_000_000  # Bytes. Larger tables have a limit of their own, so that a few cannot push out all the small ones.
_OVERHEAD = 400  # About what a table costs beside its data.


class TableOwner:
    """Marks a long-lived object that is small without its tables. A table's size does not count references to one."""


class _Shelf:
    """Tracks the sizes of cached tables, and evicts the oldest when their total passes `limit`."""

    def __init__(self, limit: int) -> None:
        self.limit, self.size = limit, 0
        self._entries: deque[tuple[weakref.ref[Any], str, Hashable, int]] = deque()
        self.unlock()

    def unlock(self) -> None:
        """Create a new lock. A forked process needs one, since the thread that held the old lock is gone."""
        self._lock = threading.Lock()

    def add(self, owner: object, name: str, key: Hashable, size: int) -> None:
        with self._lock:
            self._entries.append((weakref.ref(owner), name, key, size))
            self.size += size
            while self.size > self.limit and len(self._entries) > 1:
                self._remove_oldest()

    def _remove_oldest(self) -> None:
        reference, name, key, size = self._entries.popleft()
        self.size -= size
        if (owner := reference()) is None:
            return
        if key is None:
            vars(owner).pop(name, None)
        else:
            vars(owner)[name].pop(key, None)


SMALL_TABLES, LARGE_TABLES = _Shelf(80_000_000), _Shelf(32_000_000)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=SMALL_TABLES.unlock)
    os.register_at_fork(after_in_child=LARGE_TABLES.unlock)


class cached_table(Generic[T]):
    """A property that is built on first use, and kept while there is room."""

    def __init__(self, build: Callable[[Any], T]) -> None:
        self._build, self.__doc__ = build, build.__doc__

    def __get__(self, owner: object, _: type | None = None) -> T:
        if owner is None:
            return cast(T, self)
        name = self._build.__name__
        vars(owner)[name] = built = self._build(owner)
        _register(owner, name, None, built)
        return built


def cached_tables(build: Build) -> Build:
    """Like `cached_table`, for a function. Results are stored on its first argument, keyed by the other arguments."""
    name = f"{build.__module__}.{build.__qualname__}"

    @wraps(build)
    def cached(owner: object, *key: Hashable) -> Any:
        try:
            return owner.__dict__[name][key]
        except KeyError:
            pass
        vars(owner).setdefault(name, {})[key] = built = build(owner, *key)
        _register(owner, name, key, built)
        return built

    return cast(Build, cached)


def _register(owner: object, name: str, key: Hashable, built: object) -> None:
    size = _OVERHEAD + _size_of(built)
    (LARGE_TABLES if size > _LARGE else SMALL_TABLES).add(owner, name, key, size)


def _size_of(value: object) -> int:
    """Estimate a table's bytes. Text is shared with the rules, so it counts no more than a number."""
    if isinstance(value, np.ndarray | memoryview):
        return 100 + value.nbytes
    if isinstance(value, list):  # Estimated from one item, since all are alike.
        return 50 + (len(value) and len(value) * _size_of(value[-1]))
    if isinstance(value, tuple):
        return 50 + sum(map(_size_of, value))
    if isinstance(value, dict):
        return _size_of(tuple(value.values()))
    if hasattr(value, "__dict__") and not isinstance(value, TableOwner | str):
        own = vars(value).copy().items()  # Its own tables are counted as they are built.
        return sum(_size_of(item) for name, item in own if type(getattr(type(value), name, 0)) is not cached_table)
    return 40
