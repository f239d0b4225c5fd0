"""Every query and command reads a span alike."""

import csv

import numpy as np
import pytest
import time_machine

import eurex_sessions as es
from tests.support import utc

SPANS = [
    ("2026-03-02", "P2W", "2026-03-02", "2026-03-15"),
    ("today", "tomorrow", "2026-03-19", "2026-03-20"),
    (2026, 2026, "2026-01-01", "2026-12-31"),
    ("03/2026", "03/2026", "2026-03-01", "2026-03-31"),
    ("H26", 202604, "2026-03-01", "2026-04-30"),
    (np.datetime64("2026-03"), "next month", "2026-03-01", "2026-04-30"),
    ("2026-W12", "2026-W12", "2026-03-16", "2026-03-22"),
]


@pytest.fixture(autouse=True)
def _on_19_march():
    with time_machine.travel(utc("2026-03-19T12:00")):
        yield


@pytest.mark.parametrize(("first", "last", "low", "high"), SPANS)
def test_queries(first, last, low, high):
    fesx = es.product("FESX")
    for query in (fesx.sessions, fesx.holidays, fesx.rolls):
        assert query(first, last).equals(query(low, high))
    assert fesx.expiries(first, last, by="day").equals(fesx.expiries(low, high, by="day"))
    assert fesx.expiries(first, last, by="month").equals(fesx.expiries(low[:7], high[:7]))
    assert es.agenda("FESX", first, last).equals(es.agenda("FESX", low, high))


@pytest.mark.parametrize(("first", "last", "low", "high"), SPANS)
def test_commands(cli, first, last, low, high):
    done = cli("resolve", "09:00 - 10:00 CET", "--from", first, "--to", last, "--format", "csv")
    days = [row["day"] for row in csv.DictReader(done.out.splitlines())]
    assert (days[0], days[-1]) == (low, high)


def test_a_weekly_contract_is_not_taken_for_its_month():
    with pytest.raises(es.InputError) as caught:
        es.product("OESX").sessions("2026-03-02", "2026-03-W2")
    assert caught.value.argument == "last"
