"""Waiting follows the wall clock, whatever a sleep does to it."""

import asyncio
import time
from datetime import UTC, datetime, timedelta

import pytest
import time_machine

import eurex_sessions as es
from tests.support import utc

NOON, CLOSE = utc("2026-03-09T12:00"), utc("2026-03-09T21:00")


@pytest.fixture(params=["blocking", "async"])
def wait(request, monkeypatch):
    """Waits from just before the close. The first sleeps each end at one of `jumps`; the rest take their time."""

    def call(text, *jumps, **options):
        jumps = list(jumps)
        with time_machine.travel(CLOSE - timedelta(seconds=30), tick=False) as clock:

            def sleep(seconds):
                assert seconds <= 1
                clock.move_to(jumps.pop(0)) if jumps else clock.shift(seconds)

            async def sleep_async(seconds):
                sleep(seconds)

            monkeypatch.setattr(time, "sleep", sleep)
            monkeypatch.setattr(asyncio, "sleep", sleep_async)
            blocking = request.param == "blocking"
            fire = es.wait(text, **options) if blocking else asyncio.run(es.wait_async(text, **options))
            return fire, datetime.now(UTC)

    return call


def test_it_returns_at_the_fire(wait):
    assert wait("FCEU close") == (CLOSE, CLOSE)


def test_a_clock_set_back_does_not_end_it_early(wait):
    assert wait("FCEU close", CLOSE - timedelta(minutes=10)) == (CLOSE, CLOSE)


def test_after_a_suspend_it_returns_on_waking(wait):
    assert wait("FCEU close", utc("2026-03-10T07:00")) == (CLOSE, utc("2026-03-10T07:00"))


def test_a_fire_older_than_the_grace_is_skipped(wait):
    assert wait("FCEU every 1h", utc("2026-03-10T06:50"), grace="5m") == (utc("2026-03-10T07:00"),) * 2
    assert wait("FCEU every 1h", utc("2026-03-10T06:02"), grace="5m")[0] == utc("2026-03-10T06:00")


@pytest.mark.parametrize(("woken", "fire"), [("06:05:00", "06:00"), ("06:05:00.000001", "06:01")])
def test_the_awaited_fire_is_kept_to_the_very_end_of_its_grace(wait, woken, fire):
    found, _ = wait("FCEU every 1m", utc(f"2026-03-10T{woken}"), after=utc("2026-03-10T05:59"), grace="5m")
    assert found == utc(f"2026-03-10T{fire}")


def test_no_fire_within_the_grace_is_dropped(wait):
    found, _ = wait("FCEU every 1m", utc("2026-03-10T10:00"), after=utc("2026-03-10T09:50"), grace="5m")
    assert found == utc("2026-03-10T09:55")


def test_a_loop_misses_no_fire(wait):
    assert wait("FCEU every 1h", after=NOON)[0] == utc("2026-03-09T13:00")


def test_a_schedule_that_has_ended(wait):
    with pytest.raises(es.ScheduleError, match="no fire after"):
        wait("USD-EUR open")


def test_the_async_wait_can_be_cancelled():
    with time_machine.travel(NOON), pytest.raises(TimeoutError):
        asyncio.run(asyncio.wait_for(es.wait_async("FCEU close"), 0.05))
