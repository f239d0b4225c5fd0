"""`next`, `due` and `wait`."""

import json

import pytest
import time_machine

from tests.support import utc

AT = "--at", "2026-03-06T12:00Z"


def test_next(cli):
    rows = json.loads(cli("next", "FCEU close -5m", "-n", 2, *AT, "--format", "json").out)
    assert [row["fire"] for row in rows] == ["2026-03-06T21:55:00Z", "2026-03-09T20:55:00Z"]
    assert "9 hours 55 minutes" in cli("next", "FCEU close -5m", *AT).out


@pytest.mark.parametrize(
    ("text", "at", "bases"),
    [
        ("FGBL close +30h", "2030-12-31T00:00Z", ["published", "inferred"]),
        ("FGBL every 12h", "2030-12-30T01:00Z", ["published", "inferred"]),
        ("FCEU expiry -2d", "2022-09-01T00:00Z", ["inferred", "published"]),
        ("FCEU close on expiry day", "2022-09-01T00:00Z", ["inferred", "published"]),
    ],
)
def test_a_fire_has_the_basis_of_its_session_or_contract(cli, text, at, bases):
    rows = json.loads(cli("next", text, "-n", 2, "--at", at, "--format", "json").out)
    assert [row["basis"] for row in rows] == bases


@pytest.mark.parametrize(
    ("text", "at", "code"),
    [
        ("FCEU close -5m", "20:54:59", 1),
        ("FCEU close -5m", "20:55:00", 0),
        ("FCEU close -5m", "20:55:59", 0),
        ("FCEU close -5m", "20:56:00", 1),
        ("FCEU close +30s", "21:00:01", 0),
        ("FECU close", "21:00:00", 255),
    ],
)
def test_due_asks_about_this_minute(cli, text, at, code):
    assert cli("due", text, "--at", f"2026-03-09T{at}Z").code == code


def test_wait(cli, monkeypatch):
    with time_machine.travel(utc("2026-03-09T20:59:50"), tick=False) as clock:
        monkeypatch.setattr("time.sleep", clock.shift)
        done = cli("wait", "FCEU close")
    assert (done.code, done.out) == (0, "2026-03-09T21:00:00Z\n")
    assert "Waiting 10 s" in done.err
