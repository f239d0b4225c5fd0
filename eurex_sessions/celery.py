"""A schedule class for Celery beat. Beat's own file keeps this path."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

from eurex_sessions._boundary.durations import read_grace
from eurex_sessions._catalog.catalog import as_schedule
from eurex_sessions._errors import MissingExtraError
from eurex_sessions._schedule.schedule import Schedule, fire_after, fire_due

try:
    from celery.schedules import BaseSchedule, schedstate
except ImportError as error:
    raise MissingExtraError.of("celery", "Celery") from error

__all__ = ["EurexSchedule"]

_NO_MORE_FIRES = timedelta(days=365)


class EurexSchedule(BaseSchedule):  # type: ignore[misc]
    """Due once at each fire. After an outage only the latest is sent, and only if it is within `grace`."""

    def __init__(
        self,
        text: str | Schedule,
        grace: timedelta | float | str = timedelta(minutes=1),
        nowfun: Callable[[], datetime] | None = None,
        app: Any = None,
    ) -> None:
        super().__init__(nowfun=nowfun, app=app)
        self.schedule, self.grace = as_schedule(text), read_grace(grace)

    def is_due(self, last_run_at: datetime) -> Any:
        now = self._in_utc(self.now())
        fire = fire_due(self.schedule, now, self.grace)
        is_due = fire is not None and fire > self._in_utc(last_run_at)
        return schedstate(is_due, self._until_fire_after(now, now).total_seconds())

    def remaining_estimate(self, last_run_at: datetime) -> timedelta:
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
