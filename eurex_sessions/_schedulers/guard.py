"""Whether a fire is due: the guard for a job that another scheduler starts."""

from datetime import UTC, datetime, timedelta
from typing import Any

from eurex_sessions._catalog.catalog import as_schedule
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._parse.duration import read_grace
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz, one_instant
from eurex_sessions._schedule.schedule import Schedule, fire_at_or_after, fire_due


def due(
    schedule: str | Schedule, at: Any = None, *, grace: Any = None, tz: Tz = None, unit: Unit = None
) -> datetime | None:
    """The fire that falls in the minute of `at`, by default now; or None. It guards a job that runs every minute.

    With `grace` it is the latest fire that has come and is no older than that, for a job started at the fire.

    >>> import eurex_sessions as es
    >>> print(es.due("FCEU close -5m", "2026-03-09T20:55:07Z"), es.due("FCEU close -5m", "2026-03-09T20:56Z"))
    2026-03-09 20:55:00+00:00 None
    """
    now = datetime.now(UTC) if at is None else to_datetime(one_instant(at, tz, unit))  # Before any rules load.
    if grace is not None:
        return fire_due(as_schedule(schedule), now, read_grace(grace))
    minute = now.replace(second=0, microsecond=0)
    fire = fire_at_or_after(as_schedule(schedule), minute)
    return fire if fire and fire < minute + timedelta(minutes=1) else None
