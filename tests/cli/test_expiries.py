"""Which contracts a span selects. Bond options end in the month before their own."""

import json
import re
from datetime import date, timedelta

import icalendar
import pytest
import time_machine

import eurex_sessions as es
from tests.support import utc


@pytest.mark.parametrize(
    ("arguments", "contracts"),
    [
        ("--from 2026-03-23 --to 2026-03-29", "2026-04"),
        ("--from 2026-W13", "2026-04"),
        ("--from 2026-03-23 --to P1W", "2026-04"),
        ("--from 2026-03-23 --to 2026-03-29 --by month", "2026-03"),
        ("--from 2026-03-01 --to 2026-03-31", "2026-03"),
        ("--from H26 --to 202604", "2026-03 2026-04"),
        ("--from Mar26 --to 03/2026 --by day", "2026-04"),
        ("--to 2026-04-30", "2026-03 2026-04"),
        ("--to 2026-04-29", "2026-04 2026-05"),
    ],
)
def test_spans(cli, arguments, contracts):
    with time_machine.travel(utc("2026-03-10T12:00")):
        done = cli("expiries", "OGBL", *arguments.split(), "--format", "json")
    assert [row["contract"] for row in json.loads(done.out)] == contracts.split()


@pytest.mark.parametrize(("now", "first"), [("10:59:59", "2026-03"), ("11:00:00", "2026-06")])
def test_without_a_span_a_contract_is_shown_until_its_last_trade(cli, now, first):
    with time_machine.travel(utc(f"2026-03-20T{now}"), tick=False):  # The third Friday; it ends at 12:00 CET.
        assert json.loads(cli("expiries", "FESX", "--format", "json").out)[0]["contract"] == first


def test_a_years_calendar_holds_every_last_trade_of_that_year(cli):
    events = icalendar.Calendar.from_ical(cli("expiries", "OGBL", "--from", "2026", "--format", "ics").raw).walk(
        "VEVENT"
    )
    assert [f"{event.start:%Y-%m}" for event in events] == [f"2026-{month:02}" for month in range(1, 13)]
    assert (events[-1].start.day, events[-1]["uid"]) == (23, "expiry-OGBL-2027-01@eurex-sessions")


@pytest.mark.parametrize(
    ("arguments", "kept", "remark"),
    [("FESX RSEU", "FESX", "RSEU is perpetual"), ("FESX OESX --kind weekly", "OESX", "FESX has no weekly contracts")],
)
def test_a_product_without_them_does_not_fail_the_rest(cli, arguments, kept, remark):
    done = cli("expiries", *arguments.split(), "--from", "2026", "--format", "json")
    assert (done.code, {row["product"] for row in json.loads(done.out)}) == (0, {kept})
    assert remark in done.err


def test_python_goes_by_day_if_asked():
    ogbl = es.product("OGBL")
    assert ogbl.expiries("2026-03-23", "2026-03-29", by="day")["contract"].tolist() == ["2026-04"]
    assert ogbl.expiries("2026-03-01", "2026-04-01")["contract"].tolist() == ["2026-03", "2026-04"]
    with pytest.warns(es.InputWarning, match='add by="day"'):
        assert ogbl.expiries("2026-03-23", "2026-03-29")["contract"].tolist() == ["2026-03"]


def test_past_the_end_of_a_table_of_dates_nothing_is_known():
    with pytest.raises(es.UnknownRuleError):
        es.product("FEMP").expiries("2029", "2029")
    with pytest.warns(es.InputWarning, match="some may be missing"):
        assert es.product("FEMP").expiries("2028-12", "2029-03")["contract"].tolist() == ["2028-12"]
    with pytest.warns(es.InputWarning, match="runs out"):
        es.schedule("FEMP close on expiry day")


@pytest.mark.parametrize(("at", "said"), [("2028-09-13", ""), ("2028-09-14", "ends"), ("2029-01-02", "ended")])
def test_status_says_when_a_table_of_dates_has_90_days_left(cli, at, said):
    remarks = cli("status", "FEMP", "FESX", "--at", f"{at}T10:00Z").err
    assert re.findall(r"days of (\w+) (\w+) on 2028-12-13", remarks) == ([("FEMP", said)] if said else [])


def test_check_says_so_of_a_users_table_but_not_of_one_corrected_month(cli, rules_file):
    soon = date.today() + timedelta(60)
    since = f"from = {soon.replace(day=1)}\nlike = 'FVS'\ndates = [{soon}]"
    said = cli("check", rules_file(f"[[expiry.FVS]]\n{since}\n[[expiry.OVS2]]\n{since}\nuntil = {soon}")).out
    assert f"last trading days of FVS ends on {soon}" in said
    assert "OVS2" not in said


@pytest.mark.parametrize("command", ["expiries", "sessions", "agenda"])
def test_an_interval_of_one_day_is_not_widened(cli, command):
    assert len(json.loads(cli(command, "FESX", "--from", "2027-06-18/P1D", "--format", "json").out)) == 1
