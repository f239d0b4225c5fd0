"""A trigger for APScheduler 3, also known to it as `eurex`. Job stores keep this path."""

import logging
from datetime import UTC, datetime
from typing import Any

from eurex_sessions import _stored
from eurex_sessions._catalog.catalog import as_schedule
from eurex_sessions._errors import MissingExtraError
from eurex_sessions._schedule.schedule import Schedule, fire_after, fire_at_or_after, schedule_state
from eurex_sessions._schedulers.versions import warn_if_older

try:
    from apscheduler.triggers.base import BaseTrigger
except ImportError as error:
    raise MissingExtraError.of("apscheduler", "APScheduler 3") from error

__all__ = ["EurexTrigger"]

warn_if_older("APScheduler", "3.11.3", "oversleeps an hour when the clocks go forward, and drops the fire")
_log = logging.getLogger(__name__)

# No answer would delete the job, and an error would kill the scheduler's thread. A far one does neither.
_PARKED = datetime(2999, 1, 1, tzinfo=UTC)


class EurexTrigger(BaseTrigger):  # type: ignore[misc]
    """An APScheduler trigger that fires on a schedule.

    If a stored trigger can no longer be built, its job is kept and parked in the year 2999, and the cause is logged.
    `resume_job` brings it back once the cause is fixed.

    Args:
        text: A schedule such as "FCEU close -5m", or `catalog.schedule(text)` to use your own rules.
        timezone: Not used, since the exchange's clock decides. APScheduler passes it to every trigger.

    Raises:
        ScheduleError: The text is malformed, names an unknown product, or can never fire.
    """

    def __init__(self, text: str | Schedule, *, timezone: object = None) -> None:
        self._schedule: Schedule | None = as_schedule(text)
        self._state: Any = schedule_state(self._schedule)

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime | None:
        """Return the next fire in UTC, or None if none is left. APScheduler calls this.

        It never raises: an error is logged, and the result is a time in the year 2999.

        Args:
            previous_fire_time: The last fire, if there was one. The result is the first fire after it.
            now: The current time. Without a last fire, the result is the first fire at or after it.
        """
        try:
            self._schedule = self._schedule or _stored.schedule(**self._state)
            if previous_fire_time is None:
                return fire_at_or_after(self._schedule, now)
            return fire_after(self._schedule, previous_fire_time)
        except Exception:
            _log.exception("%r cannot fire, so its job is parked until it is resumed", self)
            return _PARKED

    def __getstate__(self) -> Any:
        return self._state

    def __setstate__(self, state: Any) -> None:
        """Nothing is checked here: a job whose trigger fails to unpickle is deleted."""
        self._schedule, self._state = None, state

    def __str__(self) -> str:
        return f"eurex[{self._text}]"

    def __repr__(self) -> str:
        return f"EurexTrigger({self._text!r})"

    @property
    def _text(self) -> Any:
        return self._state.get("text") if isinstance(self._state, dict) else self._state
