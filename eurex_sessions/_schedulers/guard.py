"""Whether a fire is due: the guard for a job that another scheduler starts."""

import os
from datetime import UTC, datetime, timedelta

from eurex_sessions._arrays.hints import Duration, Instant
from eurex_sessions._catalog.catalog import as_schedule
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._errors import warn
from eurex_sessions._parse.duration import read_grace
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz, one_instant
from eurex_sessions._schedule.schedule import Schedule, fire_at_or_after, fire_due, fires_within_a_minute
from eurex_sessions._schedulers.claims import claim, claims_path
from eurex_sessions._schedulers.waiting import sleep_until

_MINUTE = timedelta(minutes=1)


def due(
    schedule: str | Schedule,
    at: "Instant | None" = None,
    *,
    grace: "Duration | float | None" = None,
    once: str | os.PathLike[str] | None = None,
    wait: bool = False,
    tz: Tz = None,
    unit: Unit = None,
) -> datetime | None:
    """Return the fire that falls in the current minute, or None. Use it to guard a job that runs every minute.

    Args:
        schedule: A Schedule, or its text, such as "FCEU close -5m".
        at: The instant to use in place of now.
        grace: Seconds, a timedelta, or text such as "2m". With it, the result is instead the latest fire that has come
            and is no older than this. That suits a job that is started at the fire.
        once: A file in which the fire is claimed, so that of several callers only one gets it. It is created if needed.
            Give each job its own.
        wait: Return at the fire itself, not as much as 59 seconds before it. If the machine then sleeps until over a
            minute past the fire, the result is None.
        tz: The time zone of times that have none, such as "CET".
        unit: The unit of Unix timestamps: s, ms, us or ns.

    Raises:
        ScheduleError: The text is malformed, names an unknown product, or can never fire.
        InputError: `at` or `grace` cannot be parsed or is out of range, or the file `once` cannot be used.

    Warns:
        InputWarning: The schedule fires more often than once a minute, so some fires are never returned.

    Example:
        >>> import eurex_sessions as es
        >>> print(es.due("FCEU close -5m", "2026-03-09T20:55:07Z"), es.due("FCEU close -5m", "2026-03-09T20:56Z"))
        2026-03-09 20:55:00+00:00 None
    """
    now = datetime.now(UTC) if at is None else to_datetime(one_instant(at, tz, unit))  # Before any rules load.
    made, claims = as_schedule(schedule), None if once is None else claims_path(once)
    if grace is None:
        warn_if_too_often(made)
    fire = fire_in_minute(made, now) if grace is None else fire_due(made, now, read_grace(grace))
    if fire and wait and fire > datetime.now(UTC) and sleep_until(fire) > _MINUTE:
        return None
    return fire if fire and (claims is None or claim(claims, made.text, fire)) else None


def fire_in_minute(schedule: Schedule, moment: datetime) -> datetime | None:
    """Return the first fire in the minute that holds `moment`, or None."""
    minute = moment.replace(second=0, microsecond=0)
    fire = fire_at_or_after(schedule, minute)
    return fire if fire and fire < minute + _MINUTE else None


def warn_if_too_often(schedule: Schedule) -> None:
    if fires_within_a_minute(schedule):
        warn(f"{schedule} fires more often than once a minute, but this guard sees only the first fire of each minute")
