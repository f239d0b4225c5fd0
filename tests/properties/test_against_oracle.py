import pickle
from datetime import date, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eurex_sessions as es
from tests.properties import oracle
from tests.support import days_of

HOURS = [("FCEU", oracle.fx_phases), ("FGBL", oracle.bund_phases)]


@pytest.mark.parametrize(("id", "phases_of"), HOURS)
@oracle.seeded
@given(moment=oracle.instants)
def test_an_instant(id, phases_of, moment):
    product = es.product(id, as_if_listed=True)
    phase, day = oracle.phase_and_day(phases_of, moment)
    status = product.status(moment)
    assert (status.phase, status.trading_day) == (product.phase(moment), product.trading_day(moment)) == (phase, day)
    assert status.is_open is product.is_open(moment) is product.is_open(moment.isoformat())
    assert status.is_open is (phase in ("opening_auction", "continuous"))
    opens, closes = zip(*oracle.open_periods(phases_of, moment), strict=True)
    assert product.next_open(moment) == min((edge for edge in opens if edge > moment), default=None)
    assert product.next_close(moment) == min((edge for edge in closes if edge > moment), default=None)
    assert product.previous_open(moment) == max((edge for edge in opens if edge <= moment), default=None)
    assert product.previous_close(moment) == max((edge for edge in closes if edge <= moment), default=None)


@pytest.mark.parametrize(("id", "phases_of"), HOURS)
@oracle.seeded
@given(moment=oracle.instants, window=oracle.windows, last=st.sampled_from([None, "continuous", "post_trading"]))
def test_a_part_of_the_day(id, phases_of, moment, window, last):
    product = es.product(id, as_if_listed=True).during("{} {} - {} {}".format(*window))
    product = pickle.loads(pickle.dumps(product.during(f"continuous to {last}") if last else product))
    cut = oracle.cut(phases_of, *window)
    periods = oracle.periods_in(cut, moment, ("continuous", last) if last else ("opening_auction", "continuous"))
    status = product.status(moment)
    assert (status.phase, status.trading_day) == oracle.phase_and_day(cut, moment)
    assert status.is_open is product.is_open(moment) is any(start <= moment < end for start, end in periods)
    assert product.is_open([moment] * 2).tolist() == [status.is_open] * 2
    if later := [start for start, _ in periods if start > moment]:
        assert product.next_open(moment) == min(later)
    if earlier := [end for _, end in periods if end <= moment]:
        assert product.previous_close(moment) == max(earlier)
    assert product.bar_of(moment, "1D") == next((start for start, end in periods if start <= moment < end), None)


@pytest.mark.parametrize(("id", "phases_of"), HOURS)
def test_every_session_of_the_century(id, phases_of):
    days = [day for day in days_of(date(2000, 1, 1), date(2099, 12, 31)) if oracle.is_exchange_day(day)]
    table = es.product(id, as_if_listed=True).sessions("2000-01-01", "2099-12-31")
    assert list(table["trading_day"].dt.date) == days
    assert list(zip(table["continuous_start"], table["continuous_end"], strict=True)) == [
        phases_of(day)["continuous"] for day in days
    ]


@pytest.mark.parametrize(("id", "phases_of"), HOURS)
@oracle.seeded
@given(start=oracle.instants, length=st.timedeltas(timedelta(0), timedelta(days=6)))
def test_time_open(id, phases_of, start, length):
    end = min(start + length, start.replace(2099, 12, 31))
    overlaps = (min(close, end) - max(open, start) for open, close in oracle.open_periods(phases_of, start))
    expected = sum((overlap for overlap in overlaps if overlap > timedelta(0)), timedelta(0))
    product = es.product(id, as_if_listed=True)
    assert product.time_open(start, end) == -product.time_open(end, start) == expected


@oracle.seeded
@given(day=st.dates(date(2001, 1, 1), date(2098, 12, 31)), count=st.integers(-40, 40).filter(bool))
def test_trading_day_arithmetic(day, count):
    assert es.product("FESX").add_trading_days(day, count) == oracle.step(day, count)


@oracle.seeded
@given(
    day=oracle.days,
    start=st.times(),
    end=st.times(),
    zones=st.tuples(
        *[
            st.sampled_from(
                ["Europe/Berlin", "America/New_York", "America/Chicago", "Australia/Lord_Howe", "Asia/Kolkata"]
            )
        ]
        * 2
    ),
)
def test_any_window(day, start, end, zones):
    start, end = f"{start:%H:%M}", f"{end:%H:%M}"
    first, last = oracle.wall(day, start, ZoneInfo(zones[0])), oracle.wall(day, end, ZoneInfo(zones[1]))
    if first >= last:
        first = oracle.wall(day - oracle.DAY, start, ZoneInfo(zones[0]))
    found = es.resolve(f"{start} {zones[0]} - {end} {zones[1]}", day)
    assert (found.start, found.end) == (first, last)


@pytest.mark.parametrize(
    ("id", "rule", "step"),
    [
        ("FCEU", oracle.fx_expiry, 1),
        ("FCEY", oracle.fx_expiry, 1),
        ("OESX", oracle.index_expiry, 1),
        ("FMWO", oracle.index_expiry, 3),
        ("FVS", oracle.vstoxx_expiry, 1),
        ("FGBL", oracle.bond_expiry, 3),
        ("OGBL", oracle.bond_option_expiry, 1),
    ],
)
def test_every_expiry_of_the_century(id, rule, step):
    expected = [rule(year, month) for year in range(2000, 2100) for month in range(step, 13, step)]
    table = es.product(id).expiries("2000-01", "2099-12")
    assert list(table["last_trading_day"].dt.date) == [day for day in expected if day.year >= 2000]


def test_every_bond_weekly():
    expected = [
        day for year in range(2016, 2100) for month in range(1, 13) for day in oracle.bond_weeklies(year, month)
    ]
    assert (
        list(es.product("OGBL").expiries("2016-01", "2099-12", kind="weekly")["last_trading_day"].dt.date) == expected
    )


@oracle.seeded
@given(moment=oracle.instants.filter(lambda moment: 2022 <= moment.year <= 2095))
def test_listed_months(moment):
    months = [(year, month) for year in range(moment.year, moment.year + 5) for month in range(1, 13)]
    left = [month for month in months if oracle.wall(oracle.fx_expiry(*month), "15:00") > moment]
    expected = left[:15]
    for count, step in ((3, 3), (2, 6)):
        expected += [month for month in left if month > expected[-1] and month[1] % step == 0][:count]
    fceu, names = es.product("FCEU"), [f"{year}-{month:02}" for year, month in expected]
    assert [contract.month for contract in fceu.listed(moment)] == names
    assert fceu.front_month(moment) == names[0]
    every = np.array([f"{year}-{month:02}" for year, month in months])
    assert list(every[fceu.is_open(moment, contract=every)]) == (names if fceu.is_open(moment) else [])
