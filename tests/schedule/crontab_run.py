"""Beat and a worker on a moved clock, in a process of their own, since Django and Celery keep global settings.

Usage: crontab_run.py SCHEDULER WORKER_STARTS [REDIS_URL]. It prints when the guarded task did its work.
"""

import sys
from datetime import UTC, datetime

import time_machine
from celery import Celery
from celery.contrib.testing.worker import start_worker
from celery.schedules import crontab
from celery.utils.imports import symbol_by_name

from eurex_sessions.celery import when_due

scheduler, worker_starts, *redis = sys.argv[1:]
if "django" in scheduler:
    import django
    from django.conf import settings
    from django.core.management import call_command

    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": "beat.sqlite"}
    settings.configure(INSTALLED_APPS=["django_celery_beat"], DATABASES={"default": database}, USE_TZ=True)
    django.setup()
    call_command("migrate", verbosity=0)

app = Celery("desk", broker="memory://", backend="cache+memory://")
app.conf.update(
    beat_schedule={"flatten": {"task": "flatten", "schedule": crontab()}},
    broker_transport_options={"polling_interval": 0.01},
    redbeat_lock_key=None,
    redbeat_redis_url="".join(redis),
    result_expires=None,
)
worked = []


@app.task(name="flatten")
@when_due("FCEU close -5m", grace="5m")
def flatten():
    worked.append(f"{datetime.now(UTC):%H:%M}")


@app.task(name="last")
def last():
    pass


with time_machine.travel(datetime(2026, 3, 9, 20, 52, 30, tzinfo=UTC), tick=False) as clock:
    beat = symbol_by_name(scheduler)(app)
    while datetime.now(UTC) < datetime(2026, 3, 9, 20, 58, 30, tzinfo=UTC):
        clock.shift(max(beat.tick(), 0.1))
    clock.move_to(datetime.fromisoformat(f"2026-03-09T{worker_starts}Z"))
    with start_worker(app, perform_ping_check=False, loglevel="WARNING"):
        last.delay().get(timeout=60, interval=0.01)
print(worked, file=sys.__stdout__)
