"""Failing a scheduled Airflow run that starts long after its grace.

After an outage Airflow starts the run that it had stored, and does not ask the timetable again. So each task checks
for itself. Airflow loads this file as it starts, which is why it imports nothing heavy.
"""

import sys
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from airflow.policies import hookimpl

_TIME_TO_START = timedelta(minutes=1)  # A run that is made at the very end of its grace still has to be started.
_REPORTING = ("one_failed", "all_failed")


@dataclass(frozen=True)
class _RefuseLateRun:
    grace: timedelta
    own_hook: Any

    def __call__(self, context: Any) -> None:
        run = context["dag_run"]
        if run.run_type == "scheduled" and not run.clear_number and run.start_date:
            late = timedelta(seconds=round((run.start_date - run.run_after).total_seconds()))
            if late > self.grace + _TIME_TO_START:
                raise _failure_without_retry(
                    f"this run started {late} after its fire at {run.run_after}, and the timetable's grace is "
                    f"{self.grace}: clear the run to do its work anyway"
                )
        if self.own_hook:
            self.own_hook(context)


def _failure_without_retry(message: str) -> Any:
    try:
        from airflow.sdk.exceptions import AirflowFailException
    except ImportError:  # Airflow 3.1
        from airflow.exceptions import AirflowFailException
    return AirflowFailException(message)


@hookimpl  # type: ignore[untyped-decorator]
def dag_policy(dag: Any) -> None:
    adapter = sys.modules.get("eurex_sessions.airflow")
    if not (adapter and isinstance(dag.timetable, adapter.EurexTimetable)) or dag.catchup:
        return
    for task in dag.tasks:
        if task.trigger_rule in _REPORTING or task.is_teardown:
            continue
        is_mapped = hasattr(task, "partial_kwargs")
        hooks, name = (task.partial_kwargs, "pre_execute") if is_mapped else (vars(task), "_pre_execute_hook")
        hooks[name] = _RefuseLateRun(dag.timetable.grace, hooks.get(name))
