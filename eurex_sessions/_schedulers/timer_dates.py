"""Telling whether the dates in a systemd timer are still those of its schedule."""

import hashlib
import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from eurex_sessions._errors import InputError, ScheduleError, quoted
from eurex_sessions._schedule.schedule import Schedule, fire_after

_REMEDY = "run `eurex-sessions timer` again, and restart the timer"
# The timer starts its service within a second of each date. So a fire this recent is the date that started it.
STILL_ON_TIME = timedelta(seconds=10)


def fingerprint(schedule: Schedule, fires: Sequence[datetime]) -> str:
    """Return the first and last of a timer's dates as Unix timestamps, and a hash of all the fires between them."""
    first, last = fires[0], fires[-1]
    every = schedule.between(first, last + timedelta(microseconds=1)).astype("<i8").tobytes()
    return f"{first.timestamp():.0f}-{last.timestamp():.0f}-{hashlib.sha256(every).hexdigest()[:16]}"


def _ends(given: str) -> list[datetime]:
    if not (match := re.fullmatch(r"(\d{9,10})-(\d{9,10})-[0-9a-f]{16}", given)):
        raise InputError(f"{quoted(given)} is not the fingerprint that `timer --run` writes into a service")
    return [datetime.fromtimestamp(int(number), UTC) for number in match.groups()]


def is_stale(schedule: Schedule, given: str) -> bool:
    return fingerprint(schedule, _ends(given)) != given


def stale_error(schedule: Schedule) -> ScheduleError:
    return ScheduleError(f"the rules have moved fires of {schedule} since its timer was written: {_REMEDY}")


def check_timer(schedule: Schedule, given: str, now: datetime) -> None:
    """Raise ScheduleError if the timer's dates are no longer the schedule's, or it has none left for later fires."""
    if is_stale(schedule, given):
        raise stale_error(schedule)
    if now >= _ends(given)[1] and fire_after(schedule, now):
        raise ScheduleError(f"the timer of {schedule} has run out: {_REMEDY}")
