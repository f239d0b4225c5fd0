"""The real beat scheduler, with its file, on an in-memory broker."""

import pickle
from contextlib import closing
from datetime import timedelta

import pytest
import time_machine
from celery import Celery
from celery.beat import PersistentScheduler

from eurex_sessions.celery import EurexSchedule
from tests.support import utc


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


def test_it_says_how_long_to_sleep():
    schedule = EurexSchedule("FCEU close", nowfun=lambda: utc("2026-03-09T20:00"))
    assert schedule.is_due(utc("2026-03-06T22:00")) == (False, 3600)
    assert schedule.remaining_estimate(utc("2026-03-06T22:00")) == timedelta(hours=1)


def test_it_is_a_value():
    schedule = EurexSchedule("FCEU close", grace="5m")
    assert pickle.loads(pickle.dumps(schedule)) == schedule != EurexSchedule("FCEU close")
