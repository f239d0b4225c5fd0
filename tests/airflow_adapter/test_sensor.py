from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
import time_machine
from airflow.sdk import DAG

import eurex_sessions as es
from eurex_sessions.airflow import EurexOpenSensor
from tests.airflow_adapter.names import AirflowRescheduleException, TaskDeferred
from tests.support import utc


def deferral(moment, call):
    with time_machine.travel(utc(moment), tick=False):
        try:
            return call()
        except TaskDeferred as deferred:
            return deferred


def test_it_defers_to_the_open_and_looks_again_on_resuming():
    sensor = EurexOpenSensor(task_id="open", product="FCEU", timeout=timedelta(days=4))
    first = deferral("2026-03-07T12:00", lambda: sensor.execute({}))
    assert (first.trigger.moment, first.timeout) == (utc("2026-03-09T00:00"), timedelta(days=4))

    def resume():
        return getattr(sensor, first.method_name)({}, event=None, **first.kwargs)

    assert deferral("2026-03-09T00:00", resume) is None
    late = deferral("2026-03-09T22:00", resume)
    assert (late.trigger.moment, late.timeout) == (utc("2026-03-10T00:00"), timedelta(hours=38))


def test_a_phase():
    sensor = EurexOpenSensor(task_id="post", product="FCEU", phase="post_trading")
    assert deferral("2026-03-09T12:00", lambda: sensor.execute({})).trigger.moment == utc("2026-03-09T21:00")
    with pytest.raises(es.UnknownHoursError):
        EurexOpenSensor(task_id="auction", product="FCEU", phase="closing_auction")


def test_the_product_and_the_phase_may_be_templates():
    with DAG("desk"):
        sensor = EurexOpenSensor(task_id="open", product="{{ params.product }}", phase="{{ params.phase }}")
    sensor.render_template_fields({"params": {"product": "FCEU", "phase": "post-trading"}})
    assert deferral("2026-03-09T12:00", lambda: sensor.execute({})).trigger.moment == utc("2026-03-09T21:00")


def test_it_reschedules_if_asked_to():
    sensor = EurexOpenSensor(task_id="open", product="FCEU", mode="reschedule", poke_interval=600)
    context = {"ti": SimpleNamespace(get_first_reschedule_date=lambda _: None)}
    with pytest.raises(AirflowRescheduleException) as raised:
        deferral("2026-03-07T12:00", lambda: sensor.execute(context))
    assert raised.value.reschedule_date == utc("2026-03-07T12:10")


def test_it_pokes_if_it_may_not_defer(monkeypatch):
    with time_machine.travel(utc("2026-03-08T23:30"), tick=False) as clock:
        monkeypatch.setattr("time.sleep", clock.shift)
        EurexOpenSensor(task_id="open", product="FCEU", deferrable=False).execute({})
        assert datetime.now(UTC) == utc("2026-03-09T00:00")
