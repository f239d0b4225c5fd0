"""A real BackgroundScheduler on a SQLite job store."""

import pickle
import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
import time_machine
from apscheduler import events
from apscheduler.executors.debug import DebugExecutor
from apscheduler.jobstores.sqlalchemy import SQLAlchemyJobStore
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.schedulers.blocking import BlockingScheduler
from sqlalchemy import NullPool

import eurex_sessions as es
from eurex_sessions.apscheduler import EurexTrigger
from tests.support import until, utc

TASK, SECOND = "builtins:int", timedelta(seconds=1)


@contextmanager
def running(at):
    """The scheduler, the fires that it ran, and a function that moves its clock."""
    scheduler = BackgroundScheduler(
        jobstores={"default": SQLAlchemyJobStore("sqlite:///jobs.sqlite", engine_options={"poolclass": NullPool})},
        job_defaults={"misfire_grace_time": 600, "coalesce": False},
        timezone="Asia/Tokyo",
    )
    ran = []
    scheduler.add_listener(lambda event: ran.append(event.scheduled_run_time), events.EVENT_JOB_EXECUTED)
    with time_machine.travel(utc(at), tick=False) as clock:

        def move_to(text):
            clock.move_to(utc(text))
            scheduler.wakeup()

        scheduler.start()
        try:
            yield scheduler, ran, move_to
        finally:
            scheduler.shutdown()


def test_each_fire_runs_once_across_a_restart_and_a_clock_change():
    with running("2026-03-06T21:00") as (scheduler, ran, move_to):
        scheduler.add_job(TASK, "eurex", text="FCEU close -5m", id="flatten")
        move_to("2026-03-06T21:55")
        until(lambda: ran and scheduler.get_job("flatten").next_run_time == utc("2026-03-09T20:55"))
    assert ran == [utc("2026-03-06T21:55")]
    with running("2026-03-09T20:57") as (scheduler, ran, _):
        until(lambda: ran and scheduler.get_job("flatten").next_run_time == utc("2026-03-10T20:55"))
    assert ran == [utc("2026-03-09T20:55")]


def test_a_stored_job_outlives_its_rules_file(rules_file):
    path = rules_file('[products]\nMINE = { like = "FBTP" }')
    with running("2026-03-09T12:00") as (scheduler, _, _):
        scheduler.add_job(TASK, EurexTrigger(es.load(path).schedule("MINE close")), id="mine")
    path.unlink()
    with running("2026-03-09T18:00") as (scheduler, ran, _):
        until(lambda: ran and scheduler.get_job("mine").next_run_time == utc("2026-03-10T18:00"))
    assert ran == [utc("2026-03-09T18:00")]


def test_a_job_whose_product_has_gone_is_kept_and_stops_no_other(tmp_path, caplog):
    with running("2026-03-09T12:00") as (scheduler, _, _):
        scheduler.add_job(TASK, EurexTrigger("FBTP close"), id="gone")
        scheduler.add_job(TASK, EurexTrigger("FCEU close"), id="sound")
    store = tmp_path / "jobs.sqlite"
    store.write_bytes(store.read_bytes().replace(b"FBTP close", b"GONE close"))
    with running("2026-03-09T18:00") as (scheduler, ran, move_to):
        until(lambda: scheduler.get_job("gone").next_run_time.year == 2999)
        move_to("2026-03-09T21:00")
        until(lambda: utc("2026-03-09T21:00") in ran)
        assert len(scheduler.get_jobs()) == 2
    assert "unknown product 'GONE'" in caplog.text


def test_it_does_not_oversleep_when_the_clocks_go_forward(monkeypatch):
    scheduler, seen = BlockingScheduler(timezone="Europe/Berlin", executors={"default": DebugExecutor()}), []
    scheduler.add_listener(lambda event: seen.append(event.code), events.EVENT_JOB_EXECUTED | events.EVENT_JOB_MISSED)
    with time_machine.travel(utc("2026-03-27T12:00"), tick=False) as clock:

        class Sleep(threading.Event):
            def wait(self, timeout):
                if seen:
                    scheduler.shutdown()
                elif not self.is_set():
                    clock.shift(timeout)

        monkeypatch.setattr("apscheduler.schedulers.blocking.Event", Sleep)
        scheduler.add_job(TASK, EurexTrigger("FGBL open"), misfire_grace_time=120)
        scheduler.start()
        assert (seen, datetime.now(UTC)) == ([events.EVENT_JOB_EXECUTED], utc("2026-03-30T00:10"))


@pytest.mark.parametrize(("back", "runs"), [("21:04", 1), ("21:06", 0)])
def test_a_missed_fire_runs_only_within_the_grace_time(back, runs):
    with running("2026-03-09T12:00") as (scheduler, _, _):
        scheduler.add_job(TASK, EurexTrigger("FCEU close -5m on Monday"), id="flatten")
    with running(f"2026-03-09T{back}") as (scheduler, ran, _):
        until(lambda: scheduler.get_job("flatten").next_run_time == utc("2026-03-16T20:55"))
    assert ran == [utc("2026-03-09T20:55")] * runs


def test_the_contract_of_a_trigger():
    trigger, fire = pickle.loads(pickle.dumps(EurexTrigger("FCEU close"))), utc("2026-03-09T21:00")
    assert trigger.get_next_fire_time(None, fire.astimezone(ZoneInfo("Asia/Tokyo"))) == fire
    assert trigger.get_next_fire_time(None, fire + SECOND / 10) == utc("2026-03-10T21:00")
    assert trigger.get_next_fire_time(fire, utc("2027-01-01")) == utc("2026-03-10T21:00")
    assert trigger.get_next_fire_time(None, utc("1970-01-01")) == utc("2014-07-07T21:00")
    assert trigger.get_next_fire_time(None, utc("2500-01-01")) is None


def test_start_and_end_dates_are_on_the_schedulers_clock_and_are_stored():
    with running("2026-03-02T12:00") as (scheduler, _, _):
        dates = {"start_date": "2026-03-10 06:00:00", "end_date": "2026-03-11 06:00:00"}  # Both are closes, in Tokyo.
        scheduler.add_job(TASK, "eurex", text="FCEU close", id="week", **dates)
        trigger = scheduler.get_job("week").trigger
    first, last = utc("2026-03-09T21:00"), utc("2026-03-10T21:00")
    assert [trigger.get_next_fire_time(one, utc("2026-03-02")) for one in (None, first, last)] == [first, last, None]
    with pytest.raises(es.InputError, match="start_date= must be a date"):
        EurexTrigger("FCEU close", start_date="soon")
