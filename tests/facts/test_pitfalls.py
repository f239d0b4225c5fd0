"""What users of other calendar libraries have reported. Each kind must not happen here."""

import pickle
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import time_machine

import eurex_sessions as es
from tests.support import day, utc

FCEU, FESX, FGBL = map(es.product, ("FCEU", "FESX", "FGBL"))
CLOSURE = '[[closures]]\ndays = [2027-06-04]\napplies_to = ["eurex"]'


@pytest.mark.parametrize("today", ["1995-01-01", "2150-01-01"])
def test_bounds_do_not_slide(today, load):
    with time_machine.travel(utc(today)):
        assert load("").product("FESX").is_open(["2000-01-03T12:00Z", "2099-12-30T12:00Z"]).all()


def test_a_time_without_a_zone_is_refused():
    with pytest.raises(es.TimeZoneError, match="tz="):
        FCEU.is_open(datetime(2026, 3, 9, 12))


def test_one_instant_in_any_zone_has_one_answer():
    zones = [ZoneInfo(name) for name in ("Asia/Tokyo", "America/New_York", "Pacific/Kiritimati")]
    for text, expected in (("2026-03-09T20:59", True), ("2026-03-09T21:00", False)):
        assert {FCEU.is_open(utc(text).astimezone(zone)) for zone in zones} == {expected}


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_units_agree(unit):
    assert list(FCEU.is_open(np.array(["2026-03-09T20:59:59", "2026-03-09T21:00"], f"M8[{unit}]"))) == [True, False]


def test_a_far_date_does_not_wrap_round():
    with pytest.raises(es.OutOfRangeError, match="2610"):  # In nanoseconds this would wrap to 2026.
        FCEU.is_open(np.array(["2610-09-28T12:00"], "M8[s]"))


def test_a_session_over_midnight_belongs_to_its_trading_day():
    times = np.array(["2026-07-12T23:30", "2026-07-13T00:30"], "M8[m]")
    assert FCEU.is_open(times).all()
    assert FCEU.trading_day(times).tolist() == [day("2026-07-13")] * 2


def test_intervals_are_half_open():
    assert list(FCEU.is_open(["2000-01-01T00:00Z", "2026-01-14T00:00Z", "2026-01-14T22:00Z"])) == [False, True, False]


def test_two_ranges_agree():
    wide, narrow = FCEU.sessions("2015-01-01", "2040-01-01"), FCEU.sessions("2026-03-30", "2026-03-30")
    assert wide.set_index("trading_day").loc["2026-03-30", "open"] == narrow["open"][0] == utc("2026-03-29T23:00")


def test_no_substitute_monday():
    assert FESX.is_trading_day(["2016-05-02", "2026-12-28"]).all()


def test_a_change_of_hours_is_not_applied_backwards():
    assert list(FGBL.is_open(["2018-12-07T03:00Z", "2018-12-10T03:00Z"])) == [False, True]


def test_a_start_fixed_in_utc_stays_there():
    assert FGBL.session("2026-07-01").open == utc("2026-07-01T00:10")


def test_good_friday_does_not_swallow_an_expiry():
    assert FESX.last_trading_day("2008-03") == day("2008-03-20")


def test_holidays_reach_as_far_as_contracts():
    assert es.product("OESX").last_trading_day("2098-04") == day("2098-04-17")  # Easter is on the 20th.


def test_a_month_never_listed_names_the_cycle():
    with pytest.raises(es.NoContractError, match="March, June, September and December"):
        FESX.last_trading_day("2026-01")


def test_a_contract_trades_until_its_cut_off():
    times = ["2026-03-20T10:59Z", "2026-03-20T11:00Z"]
    assert list(FESX.is_open(times, contract="2026-03")) == [True, False]
    assert FESX.is_open(times).all()


def test_a_month_alone_is_no_weekly():
    assert es.product("OESX").expiries("2026-03", "2026-03")["kind"].tolist() == ["monthly"]
    with pytest.raises(es.InputError, match="2026-03-W2"):
        es.product("OESX").contract("2026-03", kind="weekly")


def test_the_last_bar_is_cut_short():
    last = FESX.bars("2026-01-14", "2026-01-14", "1h", label="right").iloc[-1]
    assert (last["start"], last["end"], last["label"]) == (utc("2026-01-14T20:10"), *[utc("2026-01-14T21:00")] * 2)


def test_an_added_holiday_does_not_leak(load):
    assert not load(CLOSURE).product("FCEU").is_trading_day("2027-06-04")
    assert FCEU.is_trading_day("2027-06-04")
    assert es.product("FCEF").is_trading_day("2027-06-04")


def test_a_pickle_is_small_and_carries_its_rules(load, tmp_path):
    FCEU.sessions("2000-01-01", "2099-12-31")
    assert len(pickle.dumps(FCEU)) < 100
    stored = pickle.dumps(load(CLOSURE).product("FCEU"))
    (tmp_path / "desk.toml").unlink()
    assert len(stored) < 300
    assert not pickle.loads(stored).is_trading_day("2027-06-04")
    assert es.product("FCEU").is_trading_day("2027-06-04")
