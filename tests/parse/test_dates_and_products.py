from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import eurex_sessions as es
from tests.support import day, utc

FCEU = es.product("FCEU")
DAYS = [day("2026-04-02"), day("2026-04-03"), None]
COLUMNS = [
    list,
    np.array,
    pd.Series,
    pl.Series,
    pa.array,
    lambda values: pd.Series(values, dtype="category"),
    lambda values: pl.Series(values, dtype=pl.Categorical),
    lambda values: pd.Series(values, dtype=object),
]


@pytest.mark.parametrize(
    "days",
    [
        DAYS,
        ["2026-04-02", "2026-04-03", ""],
        np.array(DAYS, "M8[D]"),
        np.array(DAYS, "M8[ns]"),
        pd.to_datetime(pd.Series(DAYS)),
        pd.Series(DAYS),
        pl.Series(DAYS),
        pa.array(DAYS),
    ],
)
def test_days(days):
    assert list(FCEU.is_trading_day(days)) == [True, False, False]
    following = pd.to_datetime(list(FCEU.add_trading_days(days, 1)))
    assert (list(following[:2].date), following[2]) == ([day("2026-04-07")] * 2, pd.NaT)


def test_counts_broadcast():
    assert FCEU.add_trading_days("2026-04-03", [-1, 0, 1, 2]).astype(str).tolist() == [
        "2026-04-02",
        "2026-04-07",
        "2026-04-07",
        "2026-04-08",
    ]
    assert FCEU.session(["2026-04-02", None]).close.astype(str).tolist() == ["2026-04-02T21:00:00.000000000", "NaT"]


@pytest.mark.parametrize(
    "month",
    [
        "2026-03",
        202603,
        "202603",
        "Mar26",
        "march 2026",
        "h26",
        date(2026, 3, 31),
        "2026-03-01",
        np.datetime64("2026-03"),
        pd.Period("2026-03"),
        FCEU.contract("H26"),
    ],
)
def test_months(month):
    assert FCEU.last_trading_day(month) == day("2026-03-16")
    assert FCEU.last_trading_day([month, None]).tolist() == [day("2026-03-16"), None]


@pytest.mark.parametrize(
    "months",
    [
        pd.period_range("2026-03", periods=2, freq="M"),
        np.array([202603, 202604]),
        pl.Series([202603, 202604]),
        np.array(["2026-03", "2026-04"], "M8[M]"),
    ],
)
def test_columns_of_months(months):
    assert [str(one)[:10] for one in FCEU.contract(months).delivery_day] == ["2026-03-18", "2026-04-15"]


@pytest.mark.parametrize("make", COLUMNS)
@pytest.mark.parametrize("repeat", [1, 30_000])
def test_a_product_a_row(make, repeat):
    ids = ["FCEU", " fbtp", "USD-EUR", "", "FVS"] * repeat
    assert list(es.is_open(make(ids), "2026-03-09T19:00Z")) == [True, False, False, False, True] * repeat
    with pytest.raises(KeyError, match=rf"'FECU': did you mean FCEU\? \(at position {len(ids)}\)"):
        es.is_open(make([*ids, "FECU"]), "2026-03-09T19:00Z")


def test_a_product_and_a_contract_a_row():
    times = ["2026-03-16T15:00Z", "2026-03-16T15:00Z", None, "2026-03-16T15:00Z"]
    assert list(es.is_open(["FCEU", "FCMU", "FESX", None], times, contract=["H26"] * 4)) == [False, True, False, False]


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: FCEU.is_trading_day(utc("2026-03-09")), "an instant, not a day"),
        (lambda: FCEU.is_trading_day(np.array(["2026-03-09T12"], "M8[h]")), "an instant, not a day"),
        (lambda: FCEU.is_trading_day(pd.date_range("2026-03-09", periods=2, tz="UTC")), "an instant, not a day"),
        (lambda: FCEU.last_trading_day(pd.date_range("2026-03-01", periods=2, tz="CET")), "an instant, not a day"),
        (lambda: FCEU.is_trading_day(np.array(["2026-03-09", "2100-01-01"], "M8[D]")), "outside the range.*position 1"),
        (lambda: FCEU.is_trading_day("9th of March"), "2026-03-09"),
        (lambda: FCEU.is_trading_day(20260309), "not a day"),
        (lambda: FCEU.session("2026-04-03"), "Good Friday"),
        (lambda: FCEU.session("2010-04-01"), "not listed until 2014-07-07; as_if_listed"),
        (lambda: FCEU.sessions("2026-02-01", "2026-01-01"), "swap"),
        (lambda: FCEU.add_trading_days("2099-12-30", 1), "outside the range"),
        (lambda: FCEU.add_trading_days("2026-01-05", 10**30), "outside the range"),
        (lambda: FCEU.add_trading_days("2014-07-07", -1), "life of FCEU"),
        (lambda: FCEU.add_trading_days("2026-01-05", 1.5), "whole number"),
        (lambda: FCEU.contract("2026-13"), "contract month"),
        (lambda: FCEU.contract("2100-03"), "outside the range"),
        (lambda: FCEU.is_open("2026-01-05T12:00Z", phase="offbook"), "did you mean off_book"),
        (lambda: es.product(None), "not a product ID"),
        (lambda: es.is_open(["FCEU"] * 2, ["2026-01-05T12:00Z"] * 3), "differ in size"),
        (lambda: es.is_open(pd.Series(["FCEU"]), pd.Series([utc("2026-01-05")], [7])), "different indexes"),
    ],
)
def test_refusals(ask, words):
    with pytest.raises(es.InputError, match=words):
        ask()


def test_products_and_their_answers_cannot_be_changed():
    with pytest.raises(AttributeError, match="immutable"):
        FCEU.id = "X"
    FCEU.trading_days("2026-01-05", "2026-01-05")[:] = "2026-01-04"
    table = FCEU.sessions("2026-01-05", "2026-01-05")
    table.loc[0, "open"] = table.loc[0, "close"]
    assert FCEU.session("2026-01-05").open == utc("2026-01-05T00:00")


def test_contracts_of_both_kinds_and_of_none_in_one_column():
    ids, contracts = ["OESX", "OESX", "OESX", "RSEU"], ["2026-03-W2", "2026-03", "2026-03-W4", None]
    assert es.is_open(ids, "2026-03-16T12:00Z", contract=contracts).tolist() == [False, True, True, False]


def test_months_in_pandas_compare_as_text():
    times = pd.Series(pd.to_datetime(["2026-03-02T12:00Z", "2026-03-13T12:00Z"]))
    assert (FCEU.front_month(times) != FCEU.front_month(times, roll_days=3)).tolist() == [False, True]
    assert (FCEU.front_month(times) < "2026-06").all()
