"""A timetable and a deferrable sensor for Airflow 3. Serialized DAGs keep these paths.

Every process of Airflow loads this file, so the rest of the package, and numpy with it, is imported only on use.
"""

from datetime import UTC, datetime, timedelta
from typing import Any, ClassVar

import eurex_sessions as es
from eurex_sessions._errors import MissingExtraError, ScheduleError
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
    """An Airflow timetable with one run at each fire, which is also the run's logical date.

    With `catchup=False`, the latest fire still runs if it is no older than `grace`, and earlier ones do not. A run that
    Airflow starts over a minute past its grace fails, and does no work until it is cleared.

    Args:
        text: A schedule such as "FCEU close -5m", or `catalog.schedule(text)` to use your own rules.
        grace: How late a fire may run: seconds, a timedelta, or text such as "10m". Without a grace, each parse of the
            DAG would overwrite a run that had just come due.

    Raises:
        ScheduleError: The text is malformed, names an unknown product, or can never fire.
        InputError: `grace` is not a length above zero and up to a year.
    """

    def __init__(self, text: "str | es.Schedule", *, grace: timedelta | float | str = timedelta(minutes=5)) -> None:
        from eurex_sessions._catalog.catalog import as_schedule
        from eurex_sessions._parse.duration import read_grace

        self.schedule, self.grace = as_schedule(text), read_grace(grace)
        self.description = f"On the exchange's clock: {self.schedule}"

    @property
    def summary(self) -> str:
        """The schedule's text, which Airflow shows in its UI."""
        return self.schedule.text

    def serialize(self) -> dict[str, Any]:
        """Return the schedule, its rules and the grace as a dict that Airflow can store as JSON."""
        from eurex_sessions._schedule.schedule import schedule_state

        return {"schedule": schedule_state(self.schedule), "grace": self.grace.total_seconds()}

    @classmethod
    def deserialize(cls, data: dict[str, Any]) -> "EurexTimetable":
        """Return the timetable that was stored.

        Args:
            data: A dict from `serialize`.
        """
        from eurex_sessions import _stored

        return cls(_stored.schedule(**data["schedule"]), grace=data["grace"])

    def infer_manual_data_interval(self, *, run_after: datetime | None) -> DataInterval:
        """Return the data interval of a manual run: its own instant, whether or not the market is open.

        Args:
            run_after: When the run was triggered, or None for now.
        """
        return DataInterval.exact(pendulum.instance(run_after or datetime.now(UTC)))

    def next_dagrun_info(
        self, *, last_automated_data_interval: DataInterval | None, restriction: TimeRestriction
    ) -> DagRunInfo | None:
        """Return the next scheduled run, or None if no fire is left. Airflow calls this.

        Args:
            last_automated_data_interval: The interval of the last scheduled run, or None before the first.
            restriction: The DAG's start date, end date and `catchup`.
        """
        from eurex_sessions._schedule.schedule import fire_after, fire_at_or_after, fire_due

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
    """An Airflow sensor that waits until a product is open, or in a given phase.

    Args:
        product: A product ID, a symbol or a Product. It may be a template.
        phase: Wait for this phase instead, such as "continuous". It may be a template.
        deferrable: Whether to defer to the triggerer, instead of poking as other sensors do. By default it defers,
            unless `mode="reschedule"`.
        **options: The arguments of Airflow's BaseSensorOperator, such as `task_id`. `timeout` counts the whole wait.

    Raises:
        UnknownProductError: The product is not known.
        InputError: `phase` is not the name of a phase.
        UnknownHoursError: No source gives the hours of `phase`.
    """

    template_fields = ("product", "phase")

    def __init__(
        self,
        *,
        product: "str | es.Product | XComArg",
        phase: "str | XComArg | None" = None,
        deferrable: bool | None = None,
        **options: Any,
    ) -> None:
        from eurex_sessions._product.product import calendar_of

        super().__init__(**options)
        self.deferrable = self.mode != "reschedule" if deferrable is None else deferrable
        self.product = product if _is_template(product) else _as_product(product)
        self.phase = phase if phase is None or _is_template(phase) else Phase(phase)
        if not (_is_template(product) or _is_template(phase)):
            # An unknown phase fails the DAG's parse, not its run.
            calendar_of(self.product).periods(self.phase)  # type: ignore[arg-type]

    def poke(self, context: Any) -> bool:
        """Return whether the product is open now, or in the phase.

        Args:
            context: Airflow's task context, which is not used.
        """
        return _as_product(self.product).is_open(datetime.now(UTC), phase=self.phase)

    def execute(self, context: Any) -> None:
        """Wait until the product is open, by deferring or by poking. Airflow calls this.

        Args:
            context: Airflow's task context.

        Raises:
            ScheduleError: The sensor would defer, but the product never opens again.
        """
        if self.deferrable:
            self.resume(context, deadline=datetime.now(UTC).timestamp() + self.timeout)
        else:
            super().execute(context)

    def resume(self, context: Any, event: Any = None, *, deadline: float) -> None:
        """Finish if the product is open, or else defer until it next opens.

        It checks again after each wait, since a worker may come free only after the market has closed once more.

        Args:
            context: Airflow's task context, which is not used.
            event: The trigger's event, which is not used.
            deadline: The Unix timestamp, in seconds, at which the whole wait times out.

        Raises:
            ScheduleError: The product never opens again.
        """
        from eurex_sessions._engine.units import MISSING, to_datetime
        from eurex_sessions._parse.instant import aware_nanoseconds
        from eurex_sessions._product.product import calendar_of

        now, product = datetime.now(UTC), _as_product(self.product)
        if product.is_open(now, phase=self.phase):
            return
        periods, _ = calendar_of(product).periods(Phase(self.phase) if self.phase else None)
        if (opens := periods.next_change(aware_nanoseconds(now))) == MISSING:
            raise ScheduleError(f"{product.id} never opens again")
        self.defer(
            trigger=DateTimeTrigger(moment=pendulum.instance(to_datetime(opens))),
            method_name="resume",
            kwargs={"deadline": deadline},
            timeout=timedelta(seconds=max(deadline - now.timestamp(), 1)),
        )


def _as_product(value: Any) -> "es.Product":
    return value if isinstance(value, es.Product) else es.product(value)


def _is_template(value: Any) -> bool:
    return isinstance(value, XComArg) or (isinstance(value, str) and ("{{" in value or "{%" in value))


class EurexPlugin(AirflowPlugin):  # type: ignore[misc]
    """The Airflow plugin that registers the timetable. Airflow finds it through the package's entry point."""

    name = "eurex_sessions"
    timetables: ClassVar = [EurexTimetable]
