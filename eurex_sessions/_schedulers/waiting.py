"""Waiting for a fire."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

from eurex_sessions._arrays.hints import Duration, Instant
from eurex_sessions._catalog.catalog import as_schedule
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._errors import ScheduleError
from eurex_sessions._parse.duration import read_grace
from eurex_sessions._parse.instant import one_instant
from eurex_sessions._schedule.schedule import Schedule, fire_after, fire_at_or_after

# One long sleep would miss a suspend or a clock jump, so the wall clock is read again this often.
_NAP_SECONDS = 0.5


def wait(
    schedule: str | Schedule, *, after: "Instant | None" = None, grace: "Duration | float | None" = None
) -> datetime:
    """Block until a schedule's next fire, and return that fire in UTC.

    It never returns early. If the machine slept through the fire, it returns on waking.

    Args:
        schedule: A Schedule, or its text, such as "FCEU close -5m".
        after: Wait for the first fire after this instant, which needs a zone. By default now. In a loop, pass the last
            fire, to get each fire exactly once.
        grace: Skip a fire that is older than this: seconds, a timedelta, or text such as "2m".

    Raises:
        ScheduleError: The text is not a valid schedule, or no fire is left.
        InputError: `after` or `grace` cannot be parsed, or is out of range.
    """
    for fire, nap in _watch(as_schedule(schedule), after, grace):  # noqa: B007
        time.sleep(nap)
    return fire


async def wait_async(
    schedule: str | Schedule, *, after: "Instant | None" = None, grace: "Duration | float | None" = None
) -> datetime:
    """Wait for a schedule's next fire, and return it in UTC. This is `wait` for asyncio, and can be cancelled.

    Args:
        schedule: A Schedule, or its text, such as "FCEU close -5m".
        after: Wait for the first fire after this instant, which needs a zone. By default now.
        grace: Skip a fire that is older than this: seconds, a timedelta, or text such as "2m".

    Raises:
        ScheduleError: The text is not a valid schedule, or no fire is left.
        InputError: `after` or `grace` cannot be parsed, or is out of range.
    """
    import asyncio

    for fire, nap in _watch(as_schedule(schedule), after, grace):  # noqa: B007
        await asyncio.sleep(nap)
    return fire


def sleep_until(fire: datetime) -> timedelta:
    """Block until an instant has come, and return how long ago that is."""
    for nap in _naps(fire):
        time.sleep(nap)
    return datetime.now(UTC) - fire


def _naps(fire: datetime) -> Iterator[float]:
    while (now := datetime.now(UTC)) < fire:
        yield min((fire - now).total_seconds(), _NAP_SECONDS)


def _watch(schedule: Schedule, after: Any, grace: Any) -> Iterator[tuple[datetime, float]]:
    """Yield the awaited fire and how long to sleep, until the fire has come."""
    limit = None if grace is None else read_grace(grace)
    since = datetime.now(UTC) if after is None else to_datetime(one_instant(after))
    fire = fire_after(schedule, since)
    while fire:
        yield from ((fire, nap) for nap in _naps(fire))
        now = datetime.now(UTC)
        if limit is None or now - fire <= limit:
            yield fire, 0
            return
        since, fire = fire, fire_at_or_after(schedule, now - limit)
        if fire and fire <= now:
            yield fire, 0
            return
    raise ScheduleError(f"{schedule} has no fire after {since:%Y-%m-%dT%H:%M:%SZ}")
