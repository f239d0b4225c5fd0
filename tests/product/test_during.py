"""A product cut to a part of the day. The oracle's tests have its instants."""

import json
import pickle

import pytest

import eurex_sessions as es
from eurex_sessions import bridge
from tests.support import day, utc

REGULAR = es.product("FDAX").during("09:00 - 17:30 CET")


@pytest.mark.parametrize(
    ("at", "reason"),
    [
        ("2026-03-09T07:59Z", "outside the window 09:00 - 17:30 CET"),
        ("2026-03-09T08:00Z", "continuous trading"),
        ("2026-03-09T21:01Z", "outside the window 09:00 - 17:30 CET"),
        ("2026-04-03T07:00Z", "Good Friday (Eurex)"),
        ("2011-12-30T15:00Z", "after the early close"),
    ],
)
def test_reasons(at, reason):
    assert REGULAR.status(at).reason == reason


def test_days_and_contracts_stay_the_products_own():
    whole, afternoon = es.product("FESX"), es.product("FESX").during("13:00 - 17:30 CET")
    assert afternoon.front_month("2026-03-20") == whole.front_month("2026-03-20") == "2026-03"
    assert afternoon.listed("2026-03-20T12:30Z") == whole.listed("2026-03-20T12:30Z")
    assert afternoon.rolls("2026", "2026", 2).equals(whole.rolls("2026", "2026", 2))


def test_a_day_with_nothing_left_is_never_open():
    late = es.product("FTDX").during("15:00 - 17:00 CET")  # It closed at 14:00 on 2011-12-30.
    assert late.is_trading_day("2011-12-30")
    assert late.next_open("2011-12-29T17:00Z") == utc("2012-01-02T14:00")
    assert late.bars("2011-12-29", "2012-01-02", "1D")["trading_day"].dt.day.tolist() == [29, 2]
    calendar = bridge.exchange_calendar(late, "2011-12-01", "2012-01-31")
    assert calendar.next_session("2011-12-29").date() == day("2012-01-02")
    assert calendar.session_close("2011-12-29") == utc("2011-12-29T16:00")
    never = es.product("OGBL").during("18:30 - 20:00 CET")
    assert (never.next_open("2026-03-09T12:00Z"), never.status("2026-07-06T12:00Z").next_change) == (None, None)


def test_an_outage_is_cut_too():
    whole, cut = es.product("FDAX").halts("2020-04-14", "2020-04-14"), es.product("FDAX").during("11:00 - 12:00")
    assert whole["start"][0] < utc("2020-04-14T09:00") < utc("2020-04-14T10:00") < whole["end"][0]
    assert cut.halts("2020-04-14", "2020-04-14")[["start", "end"]].values.tolist() == [
        [utc("2020-04-14T09:00"), utc("2020-04-14T10:00")]
    ]


def test_off_book_trading_can_count_as_open():
    status = es.product("OESX").during("off-book").status("2026-07-06T16:30Z")
    assert (status.is_open, status.phase, status.reason) == (True, "closed", "off-book trading")


def test_hours_that_are_not_known_are_an_error_or_inferred():
    with pytest.raises(es.UnknownHoursError):
        es.product("OESX").during("closing_auction")
    auction = es.product("FGBL").during("closing_auction")
    assert auction.is_open("2026-03-09T21:01Z")
    for ask in (auction.is_open, auction.status):
        for at in ("2006-03-09T21:01Z", ["2026-03-09T21:01Z", "2006-03-09T21:01Z"]):
            with pytest.raises(es.UnknownHoursError, match="at 2006-03-09"):
                ask(at)
    assert es.product("FGBL").during("continuous to closing_auction").session("2006-03-09").basis == "inferred"


@pytest.mark.parametrize("part", ["lunch", "closed", "post_trading to continuous", "continuous to off_book", "9 - 5"])
def test_refusals(part):
    with pytest.raises(es.WindowError):
        REGULAR.during(part)


def test_it_pickles_with_a_users_rules(load, tmp_path):
    desk = load('[[closures]]\ndays = [2026-03-10]\napplies_to = "FDAX"')
    cut = desk.product("FDAX").during("09:00 - 17:30 CET").during("continuous")
    (tmp_path / "desk.toml").unlink()
    copy = pickle.loads(pickle.dumps(cut))
    assert desk.product("FDAX") != copy == cut != REGULAR
    assert copy.next_open("2026-03-09T12:00Z") == utc("2026-03-11T08:00")


def test_the_same_text_is_an_argument_and_an_option(cli):
    at, parts = "2026-03-09T21:02Z", ["continuous to closing_auction", "09:00 - 23:00 CET"]
    options = [word for part in parts for word in ("--during", part)]
    assert es.is_open(["FDAX", "OESX"], at, during=parts).tolist() == [True, False]
    assert (cli("is-open", "FDAX", "--at", at, *options).code, cli("is-open", "FDAX", "--at", at).code) == (0, 1)
    [row] = json.loads(cli("sessions", "FDAX", "--from", "2026-03-09/P1D", "--format", "json", *options).out)
    assert (row["open"], row["close"], row["pre_trading_start"]) == (
        "2026-03-09T08:00:00Z",
        "2026-03-09T21:03:00Z",
        None,
    )
    assert "outside the window" in cli("status", "OGBL", "--at", at, "--during", "18:30 - 20:00").out
