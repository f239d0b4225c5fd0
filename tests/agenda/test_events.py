"""What the agenda lists. Days and times are from Eurex's rules and calendar."""

import io
import json

import icalendar
import openpyxl
import pandas as pd
import pytest
import time_machine

import eurex_sessions as es
from tests.support import EASTER, EASTER_LINES, day, utc


def when(row):
    return f"{row.day:%m-%d}" if pd.isna(row.time) else f"{row.time:%m-%d %H:%M}"


def lines(*arguments, catalog=es, **options):
    rows = catalog.agenda(*arguments, **options).itertuples()
    return [f"{when(r)} {' '.join(r.products)}: {r.description}" for r in rows]


def test_easter_is_the_same_in_python_the_terminal_a_workbook_and_a_calendar(cli):
    def ask(form):
        return cli("agenda", *EASTER, "--format", form)

    frame = es.agenda(["FCEU", "OGBL", "FSMI"], "2026-03-23", "2026-04-03")
    assert [(f"{r.day:%F}", " ".join(r.products), r.description) for r in frame.itertuples()] == EASTER_LINES
    assert [(r["day"], " ".join(r["products"]), r["description"]) for r in json.loads(ask("json").out)] == EASTER_LINES
    cells = openpyxl.load_workbook(io.BytesIO(ask("xlsx").raw)).active.iter_rows(min_row=2, values_only=True)
    assert [(f"{row[0]:%F}", row[3].replace(" | ", " "), row[5]) for row in cells] == EASTER_LINES
    events = icalendar.Calendar.from_ical(ask("ics").raw).walk("VEVENT")
    for (date, whom, text), line, event in zip(EASTER_LINES, ask("table").out.splitlines()[1:], events, strict=True):
        assert date in line
        assert " ".join(line.split()).endswith(f"published {whom} {text}")
        assert f"{event.start:%F}" == date
        assert event["summary"].startswith(whom)
    assert [str(event["uid"]).removesuffix("@eurex-sessions") for event in events] == [
        *("delivery-FSMI-2026-03", "expiry-OGBL-2026-04", "last_exercise-OGBL-2026-04"),
        *("hours_move-FCEU-2026-03-30", "hours_move-FSMI-2026-03-30", "holiday-FCEU-2026-04-03"),
    ]
    assert "Frankfurt: 01:00-23:00, was 01:00-22:00" in events[3]["description"]


@pytest.mark.parametrize(
    ("products", "span", "expected"),
    [
        ("FCEU FESX", "2026-03-09", ["03-09 FCEU: New York's clock change: close 1h earlier in UTC and Frankfurt"]),
        (
            "FGBL",
            "2026-10-26",
            ["10-26 FGBL: Frankfurt's clock change: open 1h earlier in Frankfurt, close 1h later in UTC"],
        ),
        ("FSMI", "2024-04-02", ["04-02 FSMI: Frankfurt's clock change: open and close 1h earlier in UTC"]),  # Easter.
        (
            "FGBL",
            "2018-12-10",
            ["12-10 FGBL: New hours: open 6h50m earlier in UTC and Frankfurt", "12-10 FGBL: Delivery of 2018-12"],
        ),
        ("ODAX SAP FESX", "2026-12-30", ["12-30 13:00 ODAX SAP: Early close"]),
        ("ODAX", "2027-01-04", []),  # The day after an early close is no move of hours.
        ("FCMU", "2022-09-01/2022-10-10", ["10-10 FCMU: First day of trading"]),
        ("FDAX", "2020-04-14", ["04-14 07:25 FDAX: Halted for 4h25m: Outage"]),
        ("CONF FESA", "2026-07-03", []),  # From this day the length of their auction is known.
        ("RSEU", "2026-07-04/2026-12-31", []),
    ],
)
def test_each_kind_of_event(products, span, expected):
    assert lines(products.split(), span, span) == expected


def test_rolls_and_other_kinds_are_asked_for():
    assert lines("FESX", "2026-03-13", "2026-03-13", roll_days=5) == ["03-13 00:00 FESX: Roll from 2026-03 to 2026-06"]
    assert lines("OESX", "2026-03-13", "2026-03-13") == []
    assert (
        lines(["OESX", "FESX"], "2026-03-13", "2026-03-13", kind="weekly")[0]
        == "03-13 11:00 OESX: Last trade of 2026-03-W2"
    )


def test_users_rules_and_their_basis(load):
    desk = load("""
        products.MINE = { like = "FESX", last_day = 2027-06-08 }
        closures = [{ name = "Move", days = [2027-06-04], applies_to = "MINE" }]
        early_closes = [{ days = [2027-06-07], applies_to = "MINE", basis = "inferred" }]
    """)
    assert lines(["MINE", "FESX"], "2027-06-01", "P10D", catalog=desk) == [
        "06-04 MINE: Closed: Move (MINE)",
        "06-07 MINE: May close early: the time is not known",
        "06-08 MINE: Last day of trading",
    ]
    assert desk.agenda("MINE", "2027-06-04", "2027-06-04")["basis"].tolist() == ["inferred"]


def test_it_says_what_it_cannot_know(cli):
    with pytest.warns(es.InputWarning, match="No source gives the last trading days of TESX"):
        es.agenda("TESX", "2026-03")
    assert "FEMP, so the agenda lacks them" in cli("agenda", "FEMP", "--from", "2029-02").err
    assert cli("agenda", "FEMP", "--from", "2026-02").err == ""
    assert "the rolls of FCCO" in cli("agenda", "FCCO", "--roll-days", 2).err
    assert "has weekly contracts" in cli("agenda", "FESX", "--kind", "weekly").err


def test_it_looks_two_weeks_ahead(cli):
    with time_machine.travel(utc("2026-04-30T22:30")):  # Already 1 May in Frankfurt.
        assert es.agenda("FSMI")["day"].dt.date.tolist() == [day("2026-05-01"), day("2026-05-14")]
    with time_machine.travel(utc("2026-04-30T12:00")):
        assert "Ascension" not in cli("agenda", "FSMI").out
        assert cli("agenda", "FSMI", "--from", "next week").out.startswith(
            "Nothing is out of the ordinary from 2026-05-04"
        )


@pytest.mark.parametrize("id", ["FCEU", "FGBL", "FSMI", "SAP", "US01", "RSEU", "USD-EUR"])
def test_a_move_is_listed_wherever_the_sessions_show_one(id):
    sessions, found = es.product(id).sessions("2005", "2030"), es.agenda(id, "2005", "2030")
    listed = set(found["day"][found["event"] == "hours_move"])
    sessions = sessions[~sessions["trading_day"].isin(early := found["day"][found["event"] == "early_close"])]
    moved = set()
    for edge in ("open", "close"):
        for zone in ("UTC", "Europe/Berlin"):
            times = sessions[edge].dt.tz_convert(zone).dt.tz_localize(None) - sessions["trading_day"]
            moved |= set(sessions["trading_day"][1:][times.diff()[1:].dt.total_seconds() != 0])
    other_phases = set(found["day"][found["description"].str.contains("trading (?:start|end)")])
    assert moved == listed - (other_phases - moved) != set()
    assert not set(early) & listed


def test_an_empty_agenda_has_the_same_columns():
    assert es.agenda([], "2026").dtypes.equals(es.agenda("FESX", "2026").dtypes)
