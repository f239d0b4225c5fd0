"""The real beat scheduler, with its file, on an in-memory broker."""

import pickle
import time
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from celery import Celery
from celery.beat import PersistentScheduler
from celery.signals import after_task_publish

import eurex_sessions as es
from eurex_sessions.celery import EurexSchedule, when_due
from tests.support import python, utc


def sent_at(*moments, timezone="UTC"):
    """Start beat at the first moment, and count the tasks that it sends at each."""
    with Celery(broker="memory://", set_as_current=False) as app, time_machine.travel(0, tick=False) as clock:
        app.conf.update(timezone=timezone, result_expires=None)  # Else beat adds a clean-up task of its own.
        app.conf.beat_schedule = {"flatten": {"task": "flatten", "schedule": EurexSchedule("FCEU close -5m")}}
        clock.move_to(utc(moments[0]))
        counts = []
        with closing(PersistentScheduler(app, schedule_filename="beat")) as beat:
            for moment in moments:
                clock.move_to(utc(moment))
                for _ in range(3):
                    beat.tick()
                counts.append(app.control.purge())
        return counts


@pytest.mark.parametrize("timezone", ["UTC", "America/New_York"])
def test_each_fire_is_sent_once(timezone):
    moments = "06T21:54:59", "06T21:55:00", "06T21:55:30", "07T21:55:00", "09T20:55:01", "09T21:55:00"
    assert sent_at(*(f"2026-03-{moment}" for moment in moments), timezone=timezone) == [0, 1, 0, 0, 1, 0]


def test_a_restart_neither_repeats_a_fire_nor_sends_a_stale_one():
    assert sent_at("2026-03-09T20:00", "2026-03-09T20:55") == [0, 1]
    assert sent_at("2026-03-09T20:55:20") == [0]
    assert sent_at("2026-03-10T20:55:20") == [1]
    assert sent_at("2026-03-11T20:57", "2026-03-12T20:55") == [0, 1]


@contextmanager
def beat_from(moment, **schedules):
    """Yields a function that runs beat as its service does, with its own sleeps, and gives what it sent."""
    with Celery(broker="memory://", set_as_current=False) as app, time_machine.travel(utc(moment), tick=False) as clock:
        app.conf.update(
            result_expires=None, beat_schedule={n: {"task": n, "schedule": s} for n, s in schedules.items()}
        )

        def run_until(end, sending_takes=0):
            sent = []

            def note(sender, **_):
                sent.append(f"{sender} {datetime.now(UTC):%dT%H:%M}")
                clock.shift(sending_takes)

            after_task_publish.connect(note)
            while datetime.now(UTC) < utc(end):
                clock.shift(max(beat.tick(), 0.02))
            after_task_publish.disconnect(note)
            app.control.purge()
            return sent

        with closing(PersistentScheduler(app, schedule_filename="beat")) as beat:
            yield clock, run_until


def test_a_missed_fire_stops_no_other_task():
    schedules = {"flatten": EurexSchedule("FCEU close -5m"), "other": timedelta(minutes=10)}
    with beat_from("2026-03-06T21:49", **schedules) as (clock, run_until):
        assert run_until("2026-03-06T21:50") == []
        clock.move_to(utc("2026-03-06T21:57"))
        assert run_until("2026-03-06T22:15") == ["other 06T21:59", "other 06T22:09"]


def test_a_slow_send_does_not_lose_the_next_fire():
    with beat_from("2026-03-09T20:50", flatten=EurexSchedule("FCEU close -5m")) as (_, run_until):
        assert run_until("2026-03-10T21:10", sending_takes=90) == ["flatten 09T20:55", "flatten 10T20:55"]


@pytest.mark.parametrize(("now", "is_in_time"), [("20:55:30", True), ("20:55:30.000001", False)])
def test_a_fire_counts_to_the_very_end_of_its_grace(now, is_in_time):
    schedule, task = EurexSchedule("FCEU close -5m", grace="30s"), when_due("FCEU close -5m", grace="30s")(lambda: True)
    with time_machine.travel(utc(f"2026-03-09T{now}"), tick=False):
        assert schedule.is_due(utc("2026-03-09T12:00")).is_due is is_in_time
        assert bool(task()) is is_in_time


def test_an_old_celery_is_warned_of():
    code = "import importlib.metadata as m, warnings; m.version = lambda _: '5.6.3'; warnings.showwarning = print"
    assert "celery 5.6.3 stops every task" in python(f"{code}; import eurex_sessions.celery")


def test_it_says_how_long_to_sleep():
    schedule = EurexSchedule("FCEU close", nowfun=lambda: utc("2026-03-09T20:59:55"))
    assert schedule.is_due(utc("2026-03-06T22:00")) == (False, 5)
    assert schedule.remaining_estimate(utc("2026-03-06T22:00")) == timedelta(seconds=5)


def test_it_is_a_value():
    schedule = EurexSchedule("FCEU close", grace="5m")
    assert pickle.loads(pickle.dumps(schedule)) == schedule != EurexSchedule("FCEU close")


CRASHING_BEAT = """
import os, sys, time_machine
from celery import Celery
from celery.beat import PersistentScheduler
from celery.schedules import crontab
from celery.signals import after_task_publish
from eurex_sessions.celery import EurexSchedule

def crash(**_):
    print("sent", flush=True)
    os._exit(0)

app = Celery(broker="memory://")
schedule = crontab() if sys.argv[1] == "crontab" else EurexSchedule("FCEU close -5m")
app.conf.update(result_expires=None, beat_schedule={"flatten": {"task": "flatten", "schedule": schedule}})
after_task_publish.connect(crash)
with time_machine.travel(f"2026-03-09T{sys.argv[2]}Z", tick=False) as clock:
    beat = PersistentScheduler(app, schedule_filename="beat")
    for _ in range(20):
        beat.tick()
        clock.shift(1)
"""


@pytest.mark.parametrize("schedule", ["ours", "crontab"])
def test_beat_that_is_killed_just_after_a_fire_does_not_send_it_again(schedule):
    assert [python(CRASHING_BEAT, schedule, start) for start in ("20:54:50", "20:55:05")] == ["sent", ""]


def test_a_change_of_rules_counts_from_the_next_start_of_beat(load):
    desk = load('[[early_closes]]\ndays = [2026-03-09]\nat = "21:00 CET"\napplies_to = "FCEU"')
    with beat_from("2026-03-09T19:00", flatten=EurexSchedule("FCEU close -5m")) as (_, run_until):
        assert run_until("2026-03-09T19:01") == []
    with beat_from("2026-03-09T19:50", flatten=EurexSchedule(desk.schedule("FCEU close -5m"))) as (_, run_until):
        assert run_until("2026-03-09T21:00") == ["flatten 09T19:55"]


@contextmanager
def guarded_task(text, at, monkeypatch):
    """Yields a guarded task that fails once and is retried three minutes later, and the times of its attempts."""
    with Celery(set_as_current=False) as app, time_machine.travel(utc(at), tick=False) as clock:
        monkeypatch.setattr(time, "sleep", clock.shift)
        attempts = []

        @app.task(name="flatten", shared=False, autoretry_for=[OSError])
        @when_due(text, grace="2m")
        def flatten():
            attempts.append(f"{datetime.now(UTC):%H:%M:%S}")
            clock.shift(180)
            if len(attempts) == 1:
                raise OSError
            return "done"

        yield flatten, attempts


def test_the_guard_waits_for_its_fire_and_lets_a_retry_run(monkeypatch):
    with guarded_task("FESX close +30s", "2026-03-09T21:00:01", monkeypatch) as (task, attempts):
        assert (task.apply().get(), attempts) == ("done", ["21:00:30", "21:03:30"])


def test_two_sends_in_one_minute_work_once():
    with beat_from("2026-03-09T20:54:55", flatten=timedelta(seconds=20)) as (_, run_until):
        repeats = []

        def note(headers, **_):
            repeats.append(headers["eurex_is_repeat"])

        after_task_publish.connect(note)
        run_until("2026-03-09T20:56:20")
        after_task_publish.disconnect(note)
    assert repeats == [False, True, True, False]


def test_the_guard_warns_of_fires_that_it_cannot_see():
    with pytest.warns(es.InputWarning, match="more often than once a minute"):
        when_due("FESX every 20s")
