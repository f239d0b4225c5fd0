"""Settlement prices of Eurex US, and the days that settle a delisted stock tracking future."""

from datetime import timedelta
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import eurex_sessions as es
from tests.support import day, utc

DAILY, FINAL = es.daily_settlement("USD-EUR", "2006-03-13"), es.final_settlement("USD-EUR", "2006-06")


def trades(window, *seconds_before_the_end):
    return [(window.end - timedelta(seconds=seconds), "1.2", 1) for seconds in seconds_before_the_end]


def test_the_windows():
    assert (DAILY.start, DAILY.end) == (utc("2006-03-13T19:45"), utc("2006-03-13T20:00"))
    assert (FINAL.start, FINAL.end) == (utc("2006-06-19T13:46"), utc("2006-06-19T14:16"))
    assert es.final_settlement("CAD-USD", "2006-06").end == utc("2006-06-20T14:16")


@pytest.mark.parametrize(
    "form", [dict, pd.DataFrame, pl.DataFrame, pa.table, lambda table: pd.DataFrame(table).astype({"price": "f4"})]
)
def test_the_last_five_are_weighted_by_volume(form):
    table = {
        "time": [f"2006-03-13T{time}Z" for time in ("19:59", "19:46", "19:50", "20:00", "19:51", "19:52", "19:53")],
        "price": [1.2005, 9.0, 1.2001, 9.0, 1.2002, 1.2003, 1.2004],
        "quantity": [6, 1, 1, 1, 1, 1, 1],
    }
    found = DAILY.price(form(table))
    assert (found.price, found.trades) == (Decimal("1.2004"), (2, 4, 5, 6, 0))


@pytest.mark.parametrize(
    ("window", "seconds", "used"),
    [
        (DAILY, [900, 4, 3, 2, 1], 5),
        (DAILY, [901, 4, 3, 2, 1], 0),
        (DAILY, range(20, 0, -1), 5),
        (FINAL, [1800, *range(9, 0, -1)], 10),
        (FINAL, [1801, *range(9, 0, -1)], 0),
        (FINAL, [61, *range(10, 0, -1)], 10),
        (FINAL, [61, 60, *range(10, 0, -1)], 11),
    ],
)
def test_which_trades_count(window, seconds, used):
    found = window.price(trades(window, *seconds))
    assert found.trades == tuple(range(len(seconds) - used, len(seconds)))
    assert found.price == (Decimal("1.2") if used else None)
    assert ("the exchange decides" in found.reason) == (not used)


@pytest.mark.parametrize(("count", "reason"), [(10, "the last 10 trades"), (11, "all 11 trades of the final minute")])
def test_the_final_minutes_rule_needs_more_than_ten_trades(count, reason):
    assert FINAL.price(trades(FINAL, *range(count, 0, -1))).reason == reason


def test_delisting():
    found = es.delisting_reference("DE31", "2026-04-13")
    assert [f"{one:%d}" for one in found.days] == ["26", "27", "30", "31", "01", "02", "07", "08", "09", "10"]
    assert "does not give the formula" in found.method
    assert es.delisting_reference("DE31", "2026-04-07", insolvency=True).days == (day("2026-04-02"),)


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: DAILY.price([("2006-03-13 13:50", 1.2, 1)]), "no time zone"),
        (lambda: DAILY.price([(DAILY.start, 1.2, -1)]), "quantity at position 0"),
        (lambda: DAILY.price([(DAILY.start, float("nan"), 1)]), "price at position 0"),
        (lambda: DAILY.price({"time": [], "price": []}), "quantity is missing"),
        (lambda: es.daily_settlement("USD-EUR", "2006-03-12"), "weekend"),
        (lambda: es.daily_settlement("RSEU", "2026-03-13").price([]), "only its time is known"),
        (lambda: es.daily_settlement("FSMI", "2026-03-13"), "no source gives the time"),
        (lambda: es.daily_settlement("FCEU", "2020-03-13"), "before 2021-09-17"),
        (lambda: es.delisting_reference("FESX", "2026-04-13"), "only stock tracking"),
    ],
)
def test_refusals(ask, words):
    with pytest.raises(es.InputError, match=words):
        ask()


def test_a_delisting_may_be_announced_on_a_saturday():
    days = es.delisting_reference("DE31", "2026-04-11").days
    assert (str(days[0]), str(days[-1]), len(days)) == ("2026-03-26", "2026-04-10", 10)
