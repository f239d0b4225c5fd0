"""A timetable and a deferrable sensor for Airflow 3. Serialized DAGs keep these paths."""

from datetime import UTC, datetime, timedelta
from typing import Any, ClassVar

from eurex_sessions import _stored
from eurex_sessions._catalog.catalog import as_product, as_schedule
from eurex_sessions._errors import MissingExtraError, ScheduleError
from eurex_sessions._parse.duration import read_grace
from eurex_sessions._product.product import calendar_of, product_state
from eurex_sessions._schedule.schedule import Schedule, fire_after, fire_at_or_after, fire_due, schedule_state
from eurex_sessions._vocabulary import Phase

try:
    import pendulum
    from airflow.plugins_manager import AirflowPlugin
    from airflow.providers.standard.triggers.temporal import DateTimeTrigger
    from airflow.sdk import BaseSensorOperator, XComArg
    from airflow.timetables.base import DagRunInfo, DataInterval, TimeRestriction, Timetable
except ImportError as error:
    raise MissingExtraError.of("airflow", "Airflow 3") from error

__all__ = ["EurexOpenSensor", "EurexPlugin", "EurexTimetable"]


class EurexTimetable(Timetable):  # type: ignore[misc]
    """One run at each fire, which is also its logical date.

    With `catchup=False`, the latest fire still runs if it is no older than `grace`, and earlier ones do not.
    Without a grace each parse of the DAG would overwrite a run that had just come due. A run that Airflow starts
    over a minute past its grace fails, and does no work until it is cleared.
    """

    def __init__(self, text: str | Schedule, *, grace: timedelta | float | str = timedelta(minutes=5)) -> None:
        self.schedule, self.grace = as_schedule(text), read_grace(grace)
        self.description = f"On the exchange's clock: {self.schedule}"

    @property
    def summary(self) -> str:
        return self.schedule.text

    def serialize(self) -> dict[str, Any]:
        return {"schedule": schedule_state(self.schedule), "grace": self.grace.total_seconds()}

    @classmethod
    def deserialize(cls, data: dict[str, Any]) -> "EurexTimetable":
        return cls(_stored.schedule(**data["schedule"]), grace=data["grace"])

    def infer_manual_data_interval(self, *, run_after: Any) -> DataInterval:
        """A manual run stands at its own instant, whether or not the market is open."""
        return DataInterval.exact(pendulum.instance(run_after or datetime.now(UTC)))

    def next_dagrun_info(
        self, *, last_automated_data_interval: DataInterval | None, restriction: TimeRestriction
    ) -> DagRunInfo | None:
        schedule, now = self.schedule, datetime.now(UTC)
        earliest = []  # The first fire that each condition allows.
        if last_automated_data_interval:
            earliest.append(fire_after(schedule, last_automated_data_interval.end))
        if restriction.earliest:
            earliest.append(fire_at_or_after(schedule, restriction.earliest))
        if not restriction.catchup or not earliest:
            until = min(now, restriction.latest or now)
            earliest.append(fire_due(schedule, until, self.grace - (now - until)) or fire_after(schedule, now))
        if not all(earliest):
            return None
        fire = max(filter(None, earliest))
        if restriction.latest and fire > restriction.latest:
            return None
        return DagRunInfo.exact(pendulum.instance(fire, pendulum.UTC).in_timezone(pendulum.UTC))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EurexTimetable) and (self.schedule, self.grace) == (other.schedule, other.grace)

    def __hash__(self) -> int:
        return hash((self.schedule, self.grace))

    def __repr__(self) -> str:
        return f"EurexTimetable({self.schedule.text!r})"


class EurexOpenSensor(BaseSensorOperator):  # type: ignore[misc]
    """Waits until a product is open, or in a `phase`. Both may be templates. `timeout` counts the whole wait.

    It defers, unless `mode="reschedule"` or `deferrable=False` has it poke as other sensors do.
    """

    template_fields = ("product", "phase")

    def __init__(self, *, product: Any, phase: Any = None, deferrable: bool | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.deferrable = self.mode != "reschedule" if deferrable is None else deferrable
        self.product = product if _is_template(product) else as_product(product)
        self.phase = phase if phase is None or _is_template(phase) else Phase(phase)
        if not (_is_template(product) or _is_template(phase)):
            calendar_of(self.product).periods(self.phase)  # An unknown phase fails the DAG's parse, not its run.

    def poke(self, context: Any) -> bool:
        return as_product(self.product).is_open(datetime.now(UTC), phase=self.phase)

    def execute(self, context: Any) -> None:
        if self.deferrable:
            self.resume(context, deadline=datetime.now(UTC).timestamp() + self.timeout)
        else:
            super().execute(context)

    def resume(self, context: Any, event: Any = None, *, deadline: float) -> None:
        """Looks again, since a worker may come free only after the market has closed once more."""
        now, product = datetime.now(UTC), as_product(self.product)
        if product.is_open(now, phase=self.phase):
            return
        event_name = f"{Phase(self.phase)}.start" if self.phase else "open"
        version, id, as_if_listed, rules = product_state(product)
        opens = fire_after(_stored.schedule(version, f"{id} {event_name}", as_if_listed, rules), now)
        if opens is None:
            raise ScheduleError(f"{id} never opens again")
        self.defer(
            trigger=DateTimeTrigger(moment=pendulum.instance(opens)),
            method_name="resume",
            kwargs={"deadline": deadline},
            timeout=timedelta(seconds=max(deadline - now.timestamp(), 1)),
        )


def _is_template(value: Any) -> bool:
    return isinstance(value, XComArg) or (isinstance(value, str) and ("{{" in value or "{%" in value))


class EurexPlugin(AirflowPlugin):  # type: ignore[misc]
    """Registers the timetable. Airflow finds it through the package's entry point."""

    name = "eurex_sessions"
    timetables: ClassVar = [EurexTimetable]
