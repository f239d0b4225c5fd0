"""iCalendar and CSV, on the bytes, since parsers forgive what Outlook does not."""

import csv
import io

import icalendar
import pytest

from tests.support import day, utc

JUNE = "--from", "2027-06", "--to", "2027-06", "--format", "ics"
HOSTILE = '=1+1;@A1,\\"x\\"\\r\\nBEGIN:VEVENT ' + "Börse€" * 30


def events(done):
    return {str(event["uid"]): event for event in icalendar.Calendar.from_ical(done.raw).walk("VEVENT")}


@pytest.mark.parametrize(("command", "count"), [("expiries", 2), ("holidays", 1), ("sessions", 22 + 21)])
def test_the_bytes(cli, rules_file, command, count):
    rules_file(f"""
        products.MINE = {{ like = "FESX", name = "{HOSTILE}" }}
        closures = [{{ name = "{HOSTILE}", days = [2027-06-04], applies_to = "MINE" }}]
    """)
    done = cli(command, "FCEU", "MINE", *JUNE, "--rules", "desk.toml")
    *lines, rest = done.raw.split(b"\r\n")
    assert rest == b""
    assert all(len(line) <= 75 and line.decode().isprintable() for line in lines)
    assert lines.count(b"BEGIN:VEVENT") == len(events(done)) == count
    assert cli(command, "FCEU", "MINE", *JUNE, "--rules", "desk.toml").raw == done.raw


def test_times_are_utc_and_a_holiday_lasts_its_day(cli):
    assert b"\r\nDTSTART:20270614T130000Z\r\n" in cli("expiries", "FCEU", *JUNE).raw
    [friday, _] = events(cli("holidays", "FCEU", "--from", "2027-03", "--format", "ics")).values()
    assert (friday.start, friday.end) == (day("2027-03-26"), day("2027-03-27"))
    assert friday["summary"] == "FCEU closed: Good Friday"


def test_a_moved_event_replaces_the_old_one(cli, rules_file):
    rules_file('[[closures]]\ndays = [2027-06-18]\napplies_to = "FESX"')
    [(uid, old)] = events(cli("expiries", "FESX", *JUNE)).items()
    new = events(cli("expiries", "FCEU", "FESX", *JUNE, "--rules", "desk.toml"))[uid]
    assert (old.start, new.start) == (utc("2027-06-18T10:00"), utc("2027-06-17T10:00"))
    assert new["sequence"] > old["sequence"]
    assert new["summary"].endswith("(inferred)")


@pytest.mark.parametrize("delimiter", ",;")
def test_no_cell_is_a_formula(cli, rules_file, delimiter):
    rules_file(f'products.MINE = {{ like = "FESX", name = "{HOSTILE}" }}')
    text = cli("products", "MINE", "=1+1", "--format", "csv", "--rules", "desk.toml").out
    _, row = csv.reader(io.StringIO(text), delimiter=delimiter)
    assert "=1+1" in text
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in row)
