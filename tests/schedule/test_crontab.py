"""The guard for schedulers that only speak cron, under django-celery-beat and RedBeat themselves."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import eurex_sessions as es
from tests.support import tool, until, utc

DJANGO = "django_celery_beat.schedulers:DatabaseScheduler"


def run(*arguments):
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("crontab_run.py"), *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def redis_url():
    with tempfile.TemporaryDirectory() as folder:  # The path of a socket must be short.
        path = Path(folder, "redis")
        command = [tool("redis-server"), "--port", "0", "--unixsocket", path, "--save", ""]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
            until(path.exists)
            yield f"unix://{path}"
            server.terminate()


def test_under_django_a_queue_of_six_minutes_works_once():
    assert run(DJANGO, "20:59").stdout.strip() == "['20:59']"


def test_under_redbeat_too(redis_url):
    assert run("redbeat:RedBeatScheduler", "20:59", redis_url).stdout.strip() == "['20:59']"


def test_a_fire_past_its_grace_is_logged_and_left():
    done = run("celery.beat:Scheduler", "21:01")
    assert done.stdout.strip() == "[]"
    assert done.stderr.count("flatten was not run for the fire of FCEU close -5m at 2026-03-09 20:55") == 1


@pytest.mark.parametrize(
    ("at", "grace", "is_due"),
    [
        ("20:55:00", None, True),
        ("20:55:59", None, True),
        ("20:56:00", None, False),
        ("20:54:59", None, False),
        ("20:55:10", "2m", False),
        ("20:55:30", "2m", True),
        ("20:57:30", "2m", True),
        ("20:57:31", "2m", False),
    ],
)
def test_due(at, grace, is_due):
    fire = es.due("FCEU close -4m30s", f"2026-03-09T{at}Z", grace=grace)
    assert fire == (utc("2026-03-09T20:55:30") if is_due else None)
