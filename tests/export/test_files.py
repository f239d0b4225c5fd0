"""Workbooks; and iCalendar and CSV on the bytes, since parsers forgive what Outlook does not."""

import csv
import io
import shlex
from datetime import datetime

import icalendar
import openpyxl
import pytest

from tests.support import day, utc

JUNE = "--from", "2027-06", "--to", "2027-06", "--format", "ics"
HOSTILE = '=1+1;@A1,\\"x\\"\\r\\nBEGIN:VEVENT ' + "Börse€" * 30


def events(done):
    return {str(event["uid"]): event for event in icalendar.Calendar.from_ical(done.raw).walk("VEVENT")}


@pytest.mark.parametrize(("command", "count"), [("expiries", 2), ("holidays", 1), ("sessions", 22 + 21), ("agenda", 5)])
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


def test_an_empty_calendar_is_valid_and_shows_nothing(cli):
    done = cli("holidays", "FESX", *JUNE)
    assert [part.name for part in icalendar.Calendar.from_ical(done.raw).subcomponents] == ["VTIMEZONE"]
    assert b"METHOD" not in done.raw  # RFC 5546 would want an organizer.


def test_reminders(cli):
    done = cli("agenda", "FESX", *JUNE, "--remind", "1d", "--remind", "15m")
    for event in events(done).values():
        assert [-alarm["trigger"].dt.total_seconds() for alarm in event.walk("VALARM")] == [86_400, 900]
    assert done.raw.count(b"ACTION:DISPLAY") == 4
    assert "add --format ics" in cli("agenda", "FESX", "--remind", "1d").err
    assert "such as 15m" in cli("agenda", "FESX", *JUNE, "--remind", "soon").err


def test_the_agenda_shares_its_uids_with_the_other_calendars(cli):
    span = "FSMI", "--from", "2026", "--format", "ics"
    agenda = events(cli("agenda", *span))
    others = events(cli("expiries", *span)) | events(cli("holidays", *span))
    assert {"expiry-FSMI-2026-03@eurex-sessions", "holiday-FSMI-2026-05-14@eurex-sessions"} < others.keys()
    assert all(agenda[uid].to_ical() == event.to_ical() for uid, event in others.items())


def sheet(done):
    assert done.code == 0, done.err
    return openpyxl.load_workbook(io.BytesIO(done.raw)).active


def test_a_workbook_has_real_cells_on_the_clock_that_it_names(cli, tmp_path):
    cli("expiries", "FGBL", "--from", "2026-03", "--to", "2026-03", "--tz", "ET", "-o", "out.xlsx")
    found = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    cells = {header.value: cell for header, cell in zip(*found.iter_rows(), strict=True)}
    assert cells["last_trade_time (America/New_York)"].value == datetime(2026, 3, 6, 6, 30)
    assert (cells["delivery_day"].value, cells["delivery_day"].number_format) == (datetime(2026, 3, 10), "yyyy-mm-dd")
    assert (cells["contract"].value, found.freeze_panes) == ("2026-03", "A2")
    assert 30 < found.column_dimensions[cells["last_trade_time (America/New_York)"].column_letter].width < 40


@pytest.mark.parametrize(
    "command",
    [
        "status FESX",
        "sessions FESX",
        "holidays FESX",
        "agenda FESX --to P1Y",
        "products FGBL",
        "show FGBL",
        "mip 2026-03-16",
        "next 'FESX open'",
        "resolve 09:00-17:00",
        "diff desk.toml",
    ],
)
def test_every_table_is_also_a_workbook(cli, rules_file, command):
    rules_file('closures = [{ days = [2027-06-04], applies_to = "FESX" }]')
    header, *rows = csv.reader(io.StringIO(cli(*shlex.split(command), "--format", "csv").out))
    first, *others = sheet(cli(*shlex.split(command), "--format", "xlsx")).values
    assert [name.removesuffix(" (Europe/Berlin)") for name in first] == header
    assert [[cell is None for cell in row] for row in others] == [[not cell for cell in row] for row in rows] != []


def test_users_text_stays_text_in_a_workbook(cli, rules_file):
    rules_file('products.MINE = { like = "FESX", name = "=HYPERLINK(1)" }')
    name = sheet(cli("products", "hyperlink", "--format", "xlsx", "--rules", "desk.toml"))["B2"]
    assert (name.value, name.data_type) == ("=HYPERLINK(1)", "s")


def test_a_corrected_outage_keeps_its_uid(cli, rules_file):
    uids = []
    for start in ("09:00", "09:30"):
        halts = (
            f'{{ days = [2027-06-15], applies_to = "FESX", {times} }}'
            for times in (f'start = "{start}", end = "10:00"', 'start = "15:00"')
        )
        rules_file(f"halts = [{', '.join(halts)}]")
        uids.append([uid for uid in events(cli("agenda", "FESX", *JUNE, "--rules", "desk.toml")) if "halt" in uid])
    assert uids[0] == uids[1] == ["halt-FESX-2027-06-15@eurex-sessions", "halt-FESX-2027-06-15-1@eurex-sessions"]
