"""Which runs are refused for starting late. The scheduler's own test has the outage itself."""

from datetime import timedelta
from inspect import isgeneratorfunction
from types import SimpleNamespace

import pytest
from airflow import settings
from airflow.policies import hookimpl
from airflow.providers.standard.operators.python import PythonOperator
from airflow.sdk import DAG

from eurex_sessions.airflow import EurexTimetable
from tests.airflow_adapter.names import AirflowFailException, DagSerialization
from tests.support import python, utc

FIRE = utc("2026-03-09T20:55")


def parsed(catchup=False, **options):
    with DAG("desk", schedule=EurexTimetable("FCEU close -5m"), start_date=FIRE, catchup=catchup) as dag:
        PythonOperator(task_id="work", python_callable=print, **options)
        PythonOperator.partial(task_id="each", python_callable=print).expand(op_args=[[1], [2]])
    settings.dag_policy(dag)
    return dag


def is_refused(task, minutes, run_type="scheduled", clear_number=0):
    start = FIRE + timedelta(minutes=minutes)
    run = SimpleNamespace(run_type=run_type, clear_number=clear_number, run_after=FIRE, start_date=start)
    try:
        (vars(task)["_pre_execute_hook"] or len)({"dag_run": run})
    except AirflowFailException:
        return True
    return False


@pytest.mark.parametrize(("minutes", "refused"), [(0, False), (6, False), (7, True), (3 * 1440, True)])
def test_the_limit_is_a_minute_past_the_grace(minutes, refused):
    dag = parsed()
    assert is_refused(dag.get_task("work"), minutes) == refused
    assert is_refused(dag.get_task("each").unmap({"op_args": [1]}), minutes) == refused


def test_what_was_asked_for_still_runs():
    work = parsed().get_task("work")
    assert not any(is_refused(work, 60, *how) for how in (["manual"], ["backfill"], ["scheduled", 1]))
    assert not is_refused(parsed(catchup=True).get_task("work"), 60)
    assert not is_refused(parsed(trigger_rule="one_failed").get_task("work"), 60)


def test_a_tasks_own_hook_is_kept():
    calls = []
    assert not is_refused(parsed(pre_execute=calls.append).get_task("work"), 0)
    assert len(calls) == 1


def test_each_parse_gives_the_same_version_of_the_dag():
    first, second = parsed(), parsed()
    assert DagSerialization.to_dict(first)["dag"]["tasks"] == DagSerialization.to_dict(second)["dag"]["tasks"]


def test_a_notifier_runs_but_a_first_task_with_its_trigger_rule_does_not():
    with DAG("desk", schedule=EurexTimetable("FCEU close -5m"), start_date=FIRE) as dag:
        work, notify = (PythonOperator(task_id=id, python_callable=print, trigger_rule="all_done") for id in "wn")
        work >> notify
    settings.dag_policy(dag)
    assert (is_refused(work, 60), is_refused(notify, 60)) == (True, False)


def test_a_users_task_policy_does_not_remove_the_guard():
    calls = []

    class Policy:
        @hookimpl
        def task_policy(self, task):
            vars(task)["_pre_execute_hook"] = calls.append

    manager = getattr(settings, "get_policy_plugin_manager", lambda: settings.POLICY_PLUGIN_MANAGER)()
    manager.register(policy := Policy())
    try:
        settings.task_policy(work := parsed().get_task("work"))
    finally:
        manager.unregister(policy)
    assert (is_refused(work, 60), is_refused(work, 0), len(calls)) == (True, False, 1)


def test_a_hook_that_yields_is_still_one():
    def hook(context):
        yield "metadata"

    work = parsed(pre_execute=hook).get_task("work")
    settings.task_policy(work)
    guarded = vars(work)["_pre_execute_hook"]
    run = SimpleNamespace(run_type="scheduled", clear_number=0, run_after=FIRE, start_date=FIRE)
    assert (isgeneratorfunction(guarded), list(guarded({"dag_run": run}))) == (True, ["metadata"])
    run.start_date += timedelta(hours=1)
    with pytest.raises(AirflowFailException):
        list(guarded({"dag_run": run}))


def test_the_plugin_loads_no_numpy():
    code = """
import sys, airflow.settings
from importlib.metadata import entry_points
[plugin] = entry_points(group="airflow.plugins", name="eurex_sessions")
print(plugin.load().timetables[0].__name__, "numpy" in sys.modules)
"""
    assert python(code).splitlines()[-1] == "EurexTimetable False"
