"""A trigger for APScheduler 3, also known to it as `eurex`. Job stores keep this path."""

import logging
from datetime import UTC, date, datetime, timedelta
from typing import Any

from eurex_sessions import _stored
from eurex_sessions._catalog.catalog import as_schedule
from eurex_sessions._errors import Arg, InputError, MissingExtraError, quoted
from eurex_sessions._schedule.schedule import Schedule, fire_at_or_after, schedule_state
from eurex_sessions._schedulers.versions import warn_if_older

try:
    from apscheduler.triggers.base import BaseTrigger
    from apscheduler.util import astimezone, convert_to_datetime
    from tzlocal import get_localzone
except ImportError as error:
    raise MissingExtraError.of("apscheduler", "APScheduler 3") from error

__all__ = ["EurexTrigger"]

warn_if_older("APScheduler", "3.11.3", "oversleeps an hour when the clocks go forward, and drops the fire")
_log = logging.getLogger(__name__)

# No answer would delete the job, and an error would kill the scheduler's thread. A far one does neither.
_PARKED = datetime(2999, 1, 1, tzinfo=UTC)
_EARLIEST = datetime(1970, 1, 1, tzinfo=UTC)
_BOUNDS = "start_date", "end_date"


class EurexTrigger(BaseTrigger):  # type: ignore[misc]
    """An APScheduler trigger that fires on a schedule.

    If a stored trigger can no longer be built, its job is kept and parked in the year 2999, and the cause is logged.
    `resume_job` brings it back once the cause is fixed.

    Args:
        text: A schedule such as "FCEU close -5m", or `catalog.schedule(text)` to use your own rules.
        start_date: The earliest time to fire: a datetime, a date or text, as for APScheduler's own triggers.
        end_date: The latest time to fire.
        timezone: The zone of a `start_date` or `end_date` that has none; by default the machine's. It moves no fire.

    Raises:
        ScheduleError: The text is malformed, names an unknown product, or can never fire.
        InputError: A date cannot be parsed, or `start_date` is after `end_date`.
    """

    def __init__(
        self,
        text: str | Schedule,
        *,
        start_date: date | str | None = None,
        end_date: date | str | None = None,
        timezone: object = None,
    ) -> None:
        self._schedule: Schedule | None = as_schedule(text)
        self._state: Any = schedule_state(self._schedule)
        for name, value in zip(_BOUNDS, (start_date, end_date), strict=True):
            if value is not None:
                self._state[name] = _instant(value, timezone, name)
        if self._state.get("start_date", _EARLIEST) > self._state.get("end_date", _PARKED):
            raise InputError(Arg("start_date"), " is after ", Arg("end_date"))

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime | None:
        """Return the next fire in UTC, or None if none is left. APScheduler calls this.

        It never raises: an error is logged, and the result is a time in the year 2999.

        Args:
            previous_fire_time: The last fire, if there was one. The result is the first fire after it.
            now: The current time. Without a last fire, the result is the first fire at or after it.
        """
        try:
            state = dict(self._state)
            start, end = state.pop("start_date", _EARLIEST), state.pop("end_date", _PARKED)
            self._schedule = self._schedule or _stored.schedule(**state)
            earliest = previous_fire_time.astimezone(UTC) + timedelta(microseconds=1) if previous_fire_time else now
            fire = fire_at_or_after(self._schedule, max(earliest, start))
            return fire if fire and fire <= end else None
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


def _instant(value: date | str, timezone: object, name: str) -> datetime:
    try:
        return convert_to_datetime(value, astimezone(timezone) or get_localzone(), name).astimezone(UTC)  # type: ignore[no-any-return]
    except (TypeError, ValueError, KeyError):
        raise InputError(
            Arg(name), f" must be a date or a time, such as 2026-03-09 09:00:00, not {quoted(value)}"
        ) from None
