"""The timetable as Airflow's scheduler sees it: after serialization."""

import json

import pendulum
import pytest
import time_machine
from airflow.sdk import DAG
from airflow.timetables.base import DataInterval, TimeRestriction

import eurex_sessions as es
from eurex_sessions.airflow import EurexTimetable
from tests.airflow_adapter.names import DagSerialization
from tests.support import ROOT, blocks


def at(text):
    return text and pendulum.parse(f"2026-03-{text}Z")


def round_trip(timetable):
    dag = DAG("flatten", schedule=timetable, start_date=at("01T00:00"))
    return DagSerialization.from_dict(json.loads(json.dumps(DagSerialization.to_dict(dag))))


def test_serialization_keeps_the_schedule_its_grace_and_users_rules(rules_file):
    path = rules_file('[[closures]]\ndays = [2026-03-09]\napplies_to = "FCEU"')
    timetable = EurexTimetable(es.load(path).schedule("FCEU close -5m"), grace="90s")
    path.unlink()
    restored = round_trip(timetable).timetable
    assert restored == timetable != EurexTimetable("FCEU close -5m", grace="90s")
    assert restored.schedule.next_after(at("07T00:00")) == at("10T20:55")
    assert restored.summary == "FCEU close -5m"


def test_a_timetable_stored_in_layout_1_opens():
    stored = json.loads((ROOT / "tests/stored/v1/timetable.json").read_text())
    assert EurexTimetable.deserialize(stored).schedule.next_after("2027-06-03T21:00Z").day == 7


@pytest.mark.parametrize(
    ("now", "last", "earliest", "latest", "catchup", "expected"),
    [
        ("20T12:00", None, "06T21:55", None, True, "06T21:55"),  # Both bounds are inclusive.
        ("20T12:00", "06T21:55", "01T00:00", "09T20:55", True, "09T20:55"),
        ("20T12:00", "09T20:55", "01T00:00", "09T20:55", True, None),
        ("20T12:00", "06T21:55", "01T00:00", None, False, "20T20:55"),
        ("09T20:59", "06T21:55", "01T00:00", None, False, "09T20:55"),  # A parse just after the fire keeps it.
        ("09T20:59", None, None, None, False, "09T20:55"),
        ("09T20:59", "09T20:55", "01T00:00", None, False, "10T20:55"),
        ("09T21:01", "06T21:55", "01T00:00", None, False, "10T20:55"),
        ("09T20:59", None, "12T00:00", None, False, "12T20:55"),
        ("09T20:59", None, "01T00:00", "09T20:56", False, "09T20:55"),
        ("20T12:00", None, "01T00:00", "09T20:56", False, None),
    ],
)
def test_the_next_run(now, last, earliest, latest, catchup, expected):
    with time_machine.travel(at(now).timestamp(), tick=False):
        info = EurexTimetable("FCEU close -5m").next_dagrun_info(
            last_automated_data_interval=last and DataInterval.exact(at(last)),
            restriction=TimeRestriction(at(earliest), at(latest), catchup),
        )
    assert (info and (info.run_after, info.logical_date)) == (expected and (at(expected), at(expected)))


def test_the_example_in_the_manual():
    [text] = [text for _, title, text in blocks(ROOT / "docs/schedulers.md") if title == "dag.py"]
    names = {}
    exec(text.replace("catchup=False):", "catchup=False) as dag:"), names)
    restored = DagSerialization.from_dict(DagSerialization.to_dict(names["dag"]))
    assert (restored.timetable, restored.task_ids) == (names["timetable"], ["open", "roll"])


def test_a_backfill():
    runs = round_trip(EurexTimetable("FCEU close -5m")).iter_dagrun_infos_between(at("05T21:55"), at("09T20:55"))
    assert [run.logical_date for run in runs] == [at("05T21:55"), at("06T21:55"), at("09T20:55")]


def test_a_manual_run_on_a_saturday():
    interval = EurexTimetable("FCEU open").infer_manual_data_interval(run_after=at("07T12:00"))
    assert interval == (at("07T12:00"), at("07T12:00"))
