from datetime import timedelta

import pytest
import time_machine
from airflow.sdk.exceptions import TaskDeferred

import eurex_sessions as es
from eurex_sessions.airflow import EurexOpenSensor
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
