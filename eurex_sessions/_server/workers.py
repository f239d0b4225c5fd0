"""The queues in front of the worker processes."""

import os
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import anyio
from anyio import to_process

from eurex_sessions._errors import Error

T = TypeVar("T")
_WORKERS = 2
_MOST_WAITING = {"small": 128, "large": 6}


class ServiceError(Error):
    """A request that fails through no fault of its own. `status` is its HTTP status."""

    def __init__(self, status: int, code: str, message: str) -> None:
        super().__init__(message, code=code)
        self.status = status


class ClientLeftError(Exception):
    pass


class Queue:
    """The requests of one size. Large ones queue apart, so that they cannot take every worker."""

    def __init__(self, size: str) -> None:
        os.environ["PYTHONSAFEPATH"] = (
            "1"  # Workers start with `python -m`, which would import from the current folder.
        )
        self.size, self._limiter, self._admitted = size, anyio.CapacityLimiter(_WORKERS), 0

    @property
    def running(self) -> int:
        return self._limiter.borrowed_tokens

    @property
    def waiting(self) -> int:
        return self._admitted - self.running

    @contextmanager
    def place(self) -> Iterator[None]:
        """Hold a place in the queue, or raise ServiceError if it is full."""
        if self._admitted >= _WORKERS + _MOST_WAITING[self.size]:
            raise ServiceError(503, "busy", f"too many {self.size} requests are waiting: try again in a moment")
        self._admitted += 1
        try:
            yield
        finally:
            self._admitted -= 1

    async def run(self, receive: Callable[[], Awaitable[Any]], work: Callable[..., T], *arguments: Any) -> T:
        """Run `work` in a worker, unless the request's client leaves first.

        Large work is then stopped with its worker. Small work ends sooner than a new worker would start.
        """
        outcome: list[Any] = []

        async def attempt() -> None:
            try:
                result = await to_process.run_sync(
                    work, *arguments, cancellable=self.size == "large", limiter=self._limiter
                )
                outcome.append(result)
            except anyio.BrokenWorkerProcess:
                outcome.append(ServiceError(500, "worker_failed", "the process that was answering has died: try again"))
            except Exception as error:  # Raised below, so that it is not wrapped in a group.
                outcome.append(error)
            tasks.cancel_scope.cancel()

        async with anyio.create_task_group() as tasks:
            tasks.start_soon(attempt)
            while (await receive())["type"] != "http.disconnect":
                pass
            tasks.cancel_scope.cancel()
        if not outcome:
            raise ClientLeftError
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]  # type: ignore[no-any-return]
