"""A guard tells one caller that a fire is due, and never before the fire."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
import time_machine

import eurex_sessions as es
from tests.support import utc

FIRE = utc("2026-03-09T20:55")
CRASH = """
import os, sys
import eurex_sessions as es
calls = iter(range(int(sys.argv[1]), -1, -1))
es.schedule("FCEU close -5m")
import eurex_sessions._schedulers.claims as claims
def die(frame, event, _):
    if event == "line" and next(calls) == 0:
        os.kill(os.getpid(), 9)
    return die if frame.f_code.co_name in ("claim", "whole_file") else None
sys.settrace(die)
print(es.due("FCEU close -5m", "2026-03-09T20:55Z", once="fires"))
"""


def claimed(at=FIRE, text="FCEU close -5m"):
    return es.due(text, at, once="fires")


def test_of_many_callers_one_is_told_due():
    fires = [FIRE + timedelta(minutes=minute) for minute in range(5)]
    with ThreadPoolExecutor(16) as pool:
        told = list(pool.map(lambda fire: claimed(fire, "FCEU every 1m"), fires * 16))
    assert sorted(filter(None, told)) == fires


def test_the_command(cli):
    asked = "due", "FCEU close -5m", "--once", "fires", "--at"
    assert [cli(*asked, f"2026-03-{at}Z").code for at in ("09T20:55", "09T20:55:30", "10T20:55", "09T20:55")] == [
        0,
        1,
        0,
        1,
    ]


@pytest.mark.parametrize("lines", [2, 5, 8, 11, 14, 16, 18, 20, 22])
def test_a_crash_while_claiming_loses_no_claim_and_leaves_no_lock(lines):
    before, after = utc("2026-03-06T21:55"), utc("2026-03-10T20:55")
    assert claimed(before)
    crashed = subprocess.run([sys.executable, "-c", CRASH, str(lines)], capture_output=True)
    assert (crashed.returncode, crashed.stdout) == (-signal.SIGKILL, b"")
    claimed()
    assert [claimed(at) for at in (before, FIRE, after)] == [None, None, after]


def test_the_file_has_a_bound_and_a_forgotten_fire_stays_claimed(tmp_path):
    fires = [FIRE - timedelta(minutes=minute) for minute in range(150, 0, -1)]
    assert [claimed(fire, "FCEU every 1m") for fire in fires] == fires
    assert (claimed(fires[0], "FCEU every 1m"), claimed(fires[-1], "FCEU every 2m")) == (None, fires[-1])
    assert len((tmp_path / "fires").read_text().splitlines()) == 101


@pytest.mark.parametrize("content", ["", "2026-03-06T21:55:00Z FCEU close -5m\n2026-03-0"])
def test_an_empty_file_and_one_cut_short_are_used(tmp_path, content):
    (tmp_path / "fires").write_text(content)
    assert (claimed(), claimed()) == (FIRE, None)


def test_another_file_is_kept_and_a_mistake_shows_before_the_fire(cli, tmp_path):
    (tmp_path / "job.sh").write_text("echo flatten")
    for path, words in (
        ("job.sh", "not a file of claimed fires"),
        ("no/fires", "cannot claim"),
        (os.devnull, "not one"),
    ):
        done = cli("due", "FCEU close", "--once", path, "--at", "2026-03-09T12:00Z")
        assert (done.code, words in done.err) == (255, True)
    assert (tmp_path / "job.sh").read_text() == "echo flatten"


@pytest.mark.parametrize(("nap", "code", "ended"), [(None, 0, "21:00:30"), (3600, 1, "22:00:01")])
def test_wait_returns_at_the_fire_unless_the_machine_slept_through_it(cli, monkeypatch, nap, code, ended):
    with time_machine.travel(utc("2026-03-09T21:00:01"), tick=False) as clock:
        monkeypatch.setattr(time, "sleep", lambda seconds: clock.shift(nap or seconds))
        assert cli("due", "FESX close +30s", "--wait").code == code
        assert datetime.now(UTC) == utc(f"2026-03-09T{ended}")


def test_a_guard_warns_of_fires_that_it_cannot_see():
    with pytest.warns(es.InputWarning, match="more often than once a minute"):
        es.due("FESX every 20s", FIRE)
    assert es.due("FESX every 20s", FIRE, grace="5s") == FIRE
