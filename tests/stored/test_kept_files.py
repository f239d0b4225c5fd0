"""Files written in layout 1. They are never written again: every release must open them as they are."""

import pickle
from datetime import timedelta
from decimal import Decimal

import pytest

import eurex_sessions as es
from tests.support import ROOT, day, utc

KEPT = ROOT / "tests/stored/v1"
BEFORE_THE_STORM, AFTER_IT = utc("2027-06-03T11:55"), utc("2027-06-07T19:55")


def kept(name):
    return pickle.loads((KEPT / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize(
    "open_it", [lambda: es.load(KEPT / "desk.toml").product("MINE"), lambda: kept("catalog").product("MINE")]
)
def test_rules(open_it):
    mine = open_it()
    assert mine == kept("own_product")
    assert mine.session("2027-01-04").close == utc("2027-01-04T17:00")
    assert not mine.is_trading_day("2027-07-02")
    contract = mine.contract("2027-03")
    assert (contract.last_trade_time, contract.delivery_day) == (utc("2027-03-19T10:00"), day("2027-03-24"))
    assert mine.terms.tick_size(2) == Decimal("0.05")


def test_a_product():
    assert kept("product") == es.product("FCEU", as_if_listed=True)


def test_schedules():
    assert kept("schedule").next_after("2027-06-03T00:00Z") == BEFORE_THE_STORM
    assert kept("trigger").get_next_fire_time(BEFORE_THE_STORM, BEFORE_THE_STORM) == AFTER_IT


def test_a_schedule_of_celery():
    assert (kept("celery").schedule, kept("celery").grace) == (kept("schedule"), timedelta(minutes=2))


def test_a_bridged_calendar():
    assert kept("calendar").next_session("2027-06-03").date() == day("2027-06-07")


def test_answers():
    assert kept("terms").tick_value == 1
    assert kept("contract").last_trade_time == utc("2026-03-16T14:00")
    assert kept("session").phases["continuous"].end == utc("2026-03-09T21:00")
    assert (kept("status").phase, kept("status").basis) == ("continuous", "published")
