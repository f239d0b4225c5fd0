"""Failing a scheduled Airflow run that starts long after its grace.

After an outage Airflow starts the run that it had stored, and does not ask the timetable again. So each task checks
for itself. Airflow loads this file as it starts, which is why it imports nothing heavy.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from inspect import isgeneratorfunction
from typing import Any

from airflow.policies import hookimpl

from eurex_sessions._airflow_plugin import IS_SUPPORTED

_TIME_TO_START = timedelta(minutes=1)  # A run that is made at the very end of its grace still has to be started.
_REPORTING = ("one_failed", "all_failed")
_REPORTING_IF_DOWNSTREAM = ("one_done", "all_done", "all_done_setup_success")


@dataclass(frozen=True)
class _RefuseLateRun:
    grace: timedelta
    own_hook: Any

    def __call__(self, context: Any) -> None:
        self._judge(context)
        if self.own_hook:
            self.own_hook(context)

    def as_generator(self, context: Any) -> Iterator[Any]:
        """Airflow runs a hook that yields only if it can see that the function is a generator."""
        self._judge(context)
        yield from self.own_hook(context)

    def _judge(self, context: Any) -> None:
        run = context["dag_run"]
        if run.run_type == "scheduled" and not run.clear_number and run.start_date:
            late = timedelta(seconds=round((run.start_date - run.run_after).total_seconds()))
            if late > self.grace + _TIME_TO_START:
                raise _failure_without_retry(
                    f"this run started {late} after its fire at {run.run_after}, and the timetable's grace is "
                    f"{self.grace}: clear the run to do its work anyway"
                )


def _failure_without_retry(message: str) -> Any:
    try:
        from airflow.sdk.exceptions import AirflowFailException
    except ImportError:  # Airflow 3.1
        from airflow.exceptions import AirflowFailException
    return AirflowFailException(message)


def _guard(task: Any, dag: Any) -> None:
    adapter = sys.modules.get("eurex_sessions.airflow")
    if not (adapter and dag and isinstance(dag.timetable, adapter.EurexTimetable)) or dag.catchup:
        return
    if task.is_teardown or task.trigger_rule in _REPORTING + _REPORTING_IF_DOWNSTREAM * bool(task.upstream_task_ids):
        return
    is_mapped = hasattr(task, "partial_kwargs")
    hooks, name = (task.partial_kwargs, "pre_execute") if is_mapped else (vars(task), "_pre_execute_hook")
    if not isinstance(getattr(own := hooks.get(name), "__self__", own), _RefuseLateRun):
        hook = _RefuseLateRun(dag.timetable.grace, own)
        hooks[name] = hook.as_generator if isgeneratorfunction(own) else hook


if IS_SUPPORTED:

    @hookimpl  # type: ignore[untyped-decorator]
    def dag_policy(dag: Any) -> None:
        for task in dag.tasks:
            _guard(task, dag)

    @hookimpl(trylast=True)  # type: ignore[untyped-decorator]
    def task_policy(task: Any) -> None:
        """Guard the task again, since a user's own policy may have replaced its hook."""
        _guard(task, task.get_dag())
