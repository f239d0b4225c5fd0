"""Airflow's own processes on SQLite and loopback, with DAGs parsed without pause."""

import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from tests.support import until, utc

AIRFLOW = Path(sys.executable).with_name("airflow")
STEP = timedelta(seconds=20)
HEAD = """
from datetime import datetime
from airflow.providers.standard.operators.empty import EmptyOperator
from airflow.sdk import DAG
import eurex_sessions as es
from eurex_sessions.airflow import EurexOpenSensor, EurexTimetable
at = datetime.fromisoformat
"""
LATE = """
from airflow.providers.standard.operators.bash import BashOperator
dates = dict(start_date=at("2026-03-01T00:00Z"), end_date=at("2026-03-07T00:00Z"))
with DAG("late", schedule=EurexTimetable("FCEU close -5m"), catchup=False, **dates):
    BashOperator(task_id="work", bash_command="touch {mark}", retries=3)
"""
PARSE_IN_THE_PAST = """
import sys, time_machine
from airflow.__main__ import main
sys.argv = ["airflow", "dags", "reserialize"]
with time_machine.travel("2026-03-06T21:00:00+00:00"):
    main()
"""
PAST = """
dates = dict(start_date=at("2026-03-05T00:00Z"), end_date=at("2026-03-10T20:55Z"))
with DAG("past", schedule=EurexTimetable("FCEU close -5m"), catchup=True, **dates):
    EmptyOperator(task_id="work")
"""
LIVE = """
desk, dates = es.load({rules!r}), dict(start_date=at("2026-01-01T00:00Z"), end_date=at("{end}"))
with DAG("live", schedule=EurexTimetable(desk.schedule("SOON every 20s")), catchup=False, **dates):
    EmptyOperator(task_id="work")
with DAG("sensor", schedule="@once"):
    EurexOpenSensor(task_id="open", product=desk.product("LATER"))
"""


def product_opening_at(id, start):
    """Rules for a product whose first session opens at `start`, whatever the day of the week.

    Weekends never trade, but at any instant one side of the date line has a Friday or the eve of a weekday.
    """
    for zone in ("Pacific/Kiritimati", "Pacific/Pago_Pago"):
        local = start.astimezone(ZoneInfo(zone))
        if local.weekday() not in (4, 5):
            first_day, end = local.date() + timedelta(days=1), f"{local:%H:%M:%S}"
            break
    else:
        first_day, end = local.date(), "24:00"
    return f"""
        [products.{id}]
        exchange = "none"
        zone = "{zone}"
        first_day = {first_day}
        [[hours.{id}]]
        continuous = "{local:%H:%M:%S} {zone} - {end} {zone}"
    """


@pytest.fixture
def query(tmp_path):
    """Airflow after an outage: it last parsed `late.py` in the past, and has not seen it since."""
    with closing(socket.create_server(("127.0.0.1", 0))) as probe:
        port = probe.getsockname()[1]
    (tmp_path / "dags").mkdir()
    environment = os.environ | {
        "AIRFLOW_HOME": str(tmp_path),
        "AIRFLOW__API__BASE_URL": f"http://127.0.0.1:{port}",
        "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "False",
        "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"http://127.0.0.1:{port}/execution/",
        "AIRFLOW__CORE__MIN_SERIALIZED_DAG_UPDATE_INTERVAL": "0",
        "AIRFLOW__CORE__PARALLELISM": "1",
        "AIRFLOW__DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL": "0",
        "AIRFLOW__DAG_PROCESSOR__PARSING_PROCESSES": "1",
        "AIRFLOW__DAG_PROCESSOR__REFRESH_INTERVAL": "1",
        "NO_PROXY": "127.0.0.1",
    }
    subprocess.run([AIRFLOW, "db", "migrate"], env=environment, check=True, capture_output=True)
    (tmp_path / "dags/late.py").write_text(HEAD + LATE.format(mark=str(tmp_path / "worked")))
    subprocess.run([sys.executable, "-c", PARSE_IN_THE_PAST], env=environment, check=True, capture_output=True)
    commands = (
        f"api-server --apps execution --host 127.0.0.1 --port {port}",
        "scheduler --skip-serve-logs",
        "triggerer --skip-serve-logs",
    )

    def rows(sql):
        with closing(sqlite3.connect(tmp_path / "airflow.db", timeout=30)) as database:
            return [row[0] for row in database.execute(sql)]

    with (tmp_path / "airflow.log").open("w") as log:
        options = {"env": environment, "stdout": log, "stderr": log, "start_new_session": True}
        services = [subprocess.Popen([AIRFLOW, *command.split()], **options) for command in commands]
        try:
            until(lambda: rows("select 1 from dag_run where end_date is not null"), 300)
            services.append(subprocess.Popen([AIRFLOW, "dag-processor"], **options))
            yield rows
        finally:
            for service in services:
                with suppress(ProcessLookupError):
                    os.killpg(service.pid, signal.SIGKILL)  # Children can outlive SIGTERM.
                service.wait()
    print((tmp_path / "airflow.log").read_text()[-20_000:])  # Shown if the test fails.


def test_each_run_is_made_exactly_once_and_a_late_one_does_no_work(query, tmp_path, rules_file):
    def runs(dag):
        sql = f"select run_after from dag_run where dag_id = '{dag}' and state = 'success' order by 1"
        return [utc(text) for text in query(sql)]

    assert query("select state || ' ' || try_number from task_instance where dag_id = 'late'") == ["failed 1"]
    assert not (tmp_path / "worked").exists()
    assert "after its fire at 2026-03-06 21:55" in next(tmp_path.glob("logs/dag_id=late/**/*.log")).read_text()

    (tmp_path / "dags/past.py").write_text(HEAD + PAST)
    until(lambda: len(runs("past")) >= 4, 300)

    start = datetime.now(UTC).replace(microsecond=0) + 2 * STEP
    fires = [start + STEP * number for number in range(4)]
    products = product_opening_at("SOON", start) + product_opening_at("LATER", fires[-1])
    rules = rules_file(f'[holidays.none]\ntitle = "None"\n{products}')
    (tmp_path / "dags/live.py").write_text(HEAD + LIVE.format(rules=str(rules), end=fires[-1]))
    until(lambda: "deferred" in query("select state from task_instance where dag_id = 'sensor'"), 300)
    until(lambda: fires[-1] in runs("live") and runs("sensor"), 300)

    assert runs("past") == [utc(f"2026-03-{text}") for text in ("05T21:55", "06T21:55", "09T20:55", "10T20:55")]
    assert runs("live") == fires
    assert query("select count(*) from dag_run") == [1 + 4 + 4 + 1]
    assert utc(*query("select end_date from task_instance where dag_id = 'sensor'")) >= fires[-1]
