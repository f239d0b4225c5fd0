from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import eurex_sessions as es
from tests.support import plain, utc

FBTP, FESX = es.product("FBTP"), es.product("FESX")
DAYS = ["2026-03-03", "2026-03-04", "2026-03-07"]


@pytest.mark.parametrize(
    "days",
    [
        DAYS,
        np.array(DAYS, "M8[D]"),
        pd.to_datetime(DAYS),
        pd.Series(pd.to_datetime(DAYS)),
        pl.Series(DAYS).str.to_date(),
        pd.PeriodIndex(DAYS, freq="D"),
    ],
)
def test_a_day_rolls_as_its_session_opens(days):
    assert list(map(str, FBTP.front_month(days, roll_days=2))) == ["2026-03", "2026-06", "2026-06"]


def test_a_contract_is_listed_on_its_last_day():
    assert [FESX.listed(date(2026, 3, day))[0].code for day in (20, 21)] == ["2026-03", "2026-06"]
    with pytest.raises(es.TimeZoneError, match="give dates"):
        FESX.front_month(pd.Timestamp("2026-03-20 09:00"))


@pytest.mark.parametrize(
    ("id", "cycle", "step"), [("FCEU", None, 1), ("FCEU", "quarterly", 3), ("OESX", None, 1), ("FGBL", None, 1)]
)
def test_the_nth_month_is_the_nth_listed(id, cycle, step):
    product = es.product(id)
    for at in pd.date_range("2015-01-01", "2030-01-01", 60, tz="UTC"):
        listed = [one.month for one in product.listed(at) if int(one.month[5:]) % step == 0]
        for nth in (1, 2, 4, 17):
            assert product.front_month(at, nth=nth, cycle=cycle) == (listed[nth - 1] if nth <= len(listed) else None)


def test_rolls_of_the_second_quarter():
    rolls = es.product("FCEU").rolls("2026-01", "2026-06", nth=2, cycle="quarterly")
    assert list(zip(rolls["roll_day"].astype(str), rolls["to_month"], strict=True)) == [
        ("2026-03-16", "2026-09"),
        ("2026-06-15", "2026-12"),
    ]


def test_counting_agrees_with_numpy():
    starts, ends = np.datetime64("2020-01-01") + np.random.default_rng(1).integers(0, 3000, (2, 5000))
    holidays = FESX.holidays("2020", "2029")["day"].to_numpy().astype("M8[D]")
    assert np.array_equal(FESX.count_trading_days(starts, ends), np.busday_count(starts, ends, holidays=holidays))
    assert FESX.count_trading_days("2026-04-01", "2026-04-08") == 3
    assert FESX.count_trading_days(pl.Series([date(2026, 4, 1), None]), "2026-04-08").to_list() == [3, None]


def test_bars_of_whole_sessions():
    [week] = FBTP.bars("2026-04-01", "2026-04-01", "1W").itertuples()
    assert (week.start, week.end) == (utc("2026-03-30T06:00"), utc("2026-04-02T17:00"))
    assert [len(FBTP.bars("2026", "2026", size)) for size in ("1D", "P1W", "1mo")] == [254, 53, 12]
    with pytest.raises(es.TooLargeError, match="10,000,000"):
        FBTP.bars("2026", "2027", "1s")


def test_a_bar_of_several_months_is_not_taken_for_thirty_days_each():
    with pytest.raises(es.InputError, match="1D, 1W or 1mo"):
        FBTP.bars("2026", "2026", "P3M")


@pytest.mark.parametrize("size", ["PT7M", "4h", "1D", "1W", "1mo"])
@pytest.mark.parametrize(("label", "align"), [("left", "open"), ("right", "open"), ("left", "clock")])
def test_bar_of_agrees_with_the_table(size, label, align):
    times = np.datetime64("2026-03-01", "ns") + np.random.default_rng(2).integers(0, 60 * 1440, 3000).astype("m8[m]")
    bars = FESX.bars("2026-02", "2026-05", size, label=label, align=align)
    expected = plain(bars["label"])[plain(bars["start"]).searchsorted(times, "right") - 1]
    expected[~FESX.is_open(times)] = np.datetime64("NaT", "ns")
    assert np.array_equal(FESX.bar_of(times, size, label=label, align=align), expected, equal_nan=True)
    assert FESX.bar_of("2026-03-07T12:00Z", size, label=label, align=align) is None


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_label_keeps_the_kind_of_table(make):
    given = make({"symbol": ["FGBLH6", "FGBLH6"], "time": [utc("2026-03-06T11:29"), utc("2026-03-06T11:30")]})
    found = es.label(given, front_month=True)
    assert type(found) is type(given)
    columns = pa.table(found).to_pydict()
    assert [columns[name] for name in ("is_open", "phase", "front_month")] == [
        [True, False],
        ["continuous", "closed"],
        ["2026-03", "2026-06"],
    ]
    assert len(given.columns) == 2


def test_label_reads_a_daily_index():
    frame = pd.DataFrame({"close": [1, 2, 3]}, pd.to_datetime(DAYS))
    found = es.label(frame, product="FBTP", roll_days=2)
    assert (found["is_open"].tolist(), found["front_month"].tolist()) == (
        [True, True, False],
        ["2026-03", "2026-06", "2026-06"],
    )
    assert es.label(frame.tz_localize("Asia/Tokyo"), product="FBTP", stamp="day")["is_open"].tolist() == [
        True,
        True,
        False,
    ]
    with pytest.raises(es.InputError, match="product_column="):
        es.label(frame)
