"""Whether a fire is due: the guard for a job that another scheduler starts."""

from datetime import UTC, datetime, timedelta

from eurex_sessions._arrays.hints import Duration, Instant
from eurex_sessions._catalog.catalog import as_schedule
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._parse.duration import read_grace
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz, one_instant
from eurex_sessions._schedule.schedule import Schedule, fire_at_or_after, fire_due


def due(
    schedule: str | Schedule,
    at: "Instant | None" = None,
    *,
    grace: "Duration | float | None" = None,
    tz: Tz = None,
    unit: Unit = None,
) -> datetime | None:
    """Return the fire that falls in the current minute, or None. Use it to guard a job that runs every minute.

    Args:
        schedule: A Schedule, or its text, such as "FCEU close -5m".
        at: The instant to use in place of now.
        grace: Seconds, a timedelta, or text such as "2m". With it, the result is instead the latest fire that has come
            and is no older than this. That suits a job that is started at the fire.
        tz: The time zone of times that have none, such as "CET".
        unit: The unit of Unix timestamps: s, ms, us or ns.

    Raises:
        ScheduleError: The text is malformed, names an unknown product, or can never fire.
        InputError: `at` or `grace` cannot be parsed, or is out of range.

    Example:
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
