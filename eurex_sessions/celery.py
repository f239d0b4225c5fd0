"""A schedule class for Celery beat, whose own file keeps this path; and a guard for tasks under a crontab."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from eurex_sessions._catalog.catalog import as_schedule
from eurex_sessions._errors import MissingExtraError
from eurex_sessions._parse.duration import read_grace
from eurex_sessions._schedule.schedule import Schedule, fire_after, fire_due
from eurex_sessions._schedulers.guard import fire_in_minute, warn_if_too_often
from eurex_sessions._schedulers.versions import warn_if_older
from eurex_sessions._schedulers.waiting import sleep_until

try:
    from celery import Celery, current_task
    from celery.schedules import BaseSchedule, schedstate
    from celery.signals import before_task_publish

    from eurex_sessions._schedulers.celery_beat import IS_REPEAT, SENT_AT, before_sending
except ImportError as error:
    raise MissingExtraError.of("celery", "Celery") from error

__all__ = ["EurexSchedule", "when_due"]

warn_if_older("celery", "5.7.0", "stops every task of beat after one missed fire")
before_task_publish.connect(before_sending)
_log = logging.getLogger(__name__)

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_NO_MORE_FIRES = timedelta(days=365)


class EurexSchedule(BaseSchedule):  # type: ignore[misc]
    """A Celery beat schedule that is due once at each fire.

    After an outage only the latest fire is sent, and only if it is within `grace`. Beat is made to save its state
    before it sends, so a crash cannot repeat a fire.

    Args:
        text: A schedule such as "FCEU close -5m", or `catalog.schedule(text)` to use your own rules.
        grace: How late a fire may be sent: seconds, a timedelta, or text such as "2m".
        nowfun: A function that returns the current time, as for Celery's own schedules.
        app: The Celery app. By default, the current one.

    Raises:
        ScheduleError: The text is malformed, names an unknown product, or can never fire.
        InputError: `grace` is not a length above zero and up to a year.
    """

    def __init__(
        self,
        text: str | Schedule,
        grace: timedelta | float | str = timedelta(minutes=1),
        nowfun: Callable[[], datetime] | None = None,
        app: Celery | None = None,
    ) -> None:
        super().__init__(nowfun=nowfun, app=app)
        self.schedule, self.grace = as_schedule(text), read_grace(grace)

    def is_due(self, last_run_at: datetime) -> schedstate:
        """Return whether the task is due, and the seconds until beat should ask again. Beat calls this.

        Args:
            last_run_at: When the task was last sent. It is due if a later fire has come and is within `grace`.
        """
        now = self._in_utc(self.now())
        fire = fire_due(self.schedule, now, self.grace)
        is_due = fire is not None and fire > self._in_utc(last_run_at)
        # Beat starts this delay once it has sent the task, so a slow send would carry it past the next fire.
        return schedstate(is_due, min(self._until_fire_after(now, now), self.grace / 4).total_seconds())

    def remaining_estimate(self, last_run_at: datetime) -> timedelta:
        """Return the time from now to the first fire after `last_run_at`, or 365 days if none is left.

        Args:
            last_run_at: When the task was last sent.
        """
        return self._until_fire_after(self._in_utc(last_run_at), self._in_utc(self.now()))

    def _until_fire_after(self, moment: datetime, now: datetime) -> timedelta:
        fire = fire_after(self.schedule, moment)
        return fire - now if fire else _NO_MORE_FIRES

    def _in_utc(self, moment: datetime) -> datetime:
        return self.maybe_make_aware(moment).astimezone(UTC)  # type: ignore[no-any-return]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.schedule, self.grace, self.nowfun)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EurexSchedule) and (self.schedule, self.grace) == (other.schedule, other.grace)

    def __hash__(self) -> int:
        return hash((self.schedule, self.grace))

    def __repr__(self) -> str:
        return f"EurexSchedule({self.schedule.text!r})"


def when_due(
    text: str | Schedule, *, grace: timedelta | float | str = timedelta(minutes=1)
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result | None]]:
    """Return a decorator for a task that beat sends every minute, so that it runs only at a schedule's fires.

    If a fire falls in the minute in which the task was sent, it waits for that fire and runs. Otherwise it returns
    None. So a queue that has backed up neither loses a fire nor repeats it. A retry always runs.

    Args:
        text: A schedule such as "FCEU close -5m", or `catalog.schedule(text)` to use your own rules.
        grace: A fire older than this is logged and skipped: seconds, a timedelta, or text such as "2m".

    Raises:
        ScheduleError: The text is malformed, names an unknown product, or can never fire.
        InputError: `grace` is not a length above zero and up to a year.

    Warns:
        InputWarning: The schedule fires more often than once a minute, so some fires would be lost.
    """
    schedule, limit = as_schedule(text), read_grace(grace)
    warn_if_too_often(schedule)

    def guard(work: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result | None]:
        @wraps(work)
        def guarded(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result | None:
            request = current_task.request if current_task else {}
            if request.get("retries"):  # Only an attempt that did work can have asked for one.
                return work(*arguments, **keywords)
            sent = datetime.fromisoformat(stamp) if (stamp := request.get(SENT_AT)) else datetime.now(UTC)
            fire = None if request.get(IS_REPEAT) else fire_in_minute(schedule, sent)
            if fire and sleep_until(fire) > limit:
                _log.warning("%s was not run for the fire of %s at %s: it is too late", work.__name__, schedule, fire)
            elif fire:
                return work(*arguments, **keywords)
            return None

        return guarded

    return guard
