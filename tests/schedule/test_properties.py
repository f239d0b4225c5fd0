"""The three questions agree with each other, and with is_open."""

import pickle
from datetime import date, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import eurex_sessions as es
from tests.properties import oracle
from tests.support import days_of, utc

TICK = np.timedelta64(1, "ns")
TEXTS = [
    *("FCEU open", "FCEU open -36h", "FGBL close +50h", "FESX pre_trading.start", "FCEU every 7m", "FSMI every 5h"),
    *("USD-EUR every 1h", "FCEU daily at 02:30 CET", "FCEU daily at 17:00 ET", "FCEU expiry -1h"),
    *("FGBL expiry -2d at 09:00 CET", "OGBL weekly expiry +1d"),
    *("FESX close -5m on last trading day of month -1d", "FSMI open on day before holiday", "FCEU every 1h on Monday"),
    *("FESX every 7m from 09:00 to 17:30 CET", "FCEU every 50m from 22:00 to 06:00 ET on expiry day"),
    *("USD-EUR every 5h on the clock", "FEU3 quarterly expiry -5d at 09:00 CET", "FGBL delivery -1d at 09:00 CET"),
    *("FESX settlement -1m on first trading day of week", "OESX exercise -30m", "OESX month_end expiry"),
    *("FCEU every 7m from close -1h to close +20h", "OESX all expiry -1h", "FESX open on last Monday of month"),
]
SCHEDULES = [es.schedule(text, as_if_listed=True) for text in TEXTS]
END = np.datetime64("2100-01-01", "ns")


def span_from(moment, days):
    start = np.datetime64(moment.replace(tzinfo=None), "ns")
    return start, min(start + np.timedelta64(days, "D"), END)


@pytest.mark.parametrize("schedule", SCHEDULES, ids=str)
@oracle.seeded
@given(moment=oracle.instants)
def test_each_fire_comes_exactly_once(schedule, moment):
    start, end = span_from(moment, 12)
    fires = schedule.between(start, end)
    assert ((fires >= start) & (fires < end)).all()
    assert np.array_equal(schedule.next_after(fires[:-1]), fires[1:])
    assert np.array_equal(schedule.last_at_or_before(fires), fires)
    assert np.array_equal(schedule.last_at_or_before(fires[1:] - TICK), fires[:-1])
    middle = fires[len(fires) // 2] if len(fires) else start
    assert np.array_equal(np.append(schedule.between(start, middle), schedule.between(middle, end)), fires)

    [following] = schedule.next_after(np.array([start]))
    assert np.array_equal(fires[fires > start][:1], [following] if following < end else np.array([], "M8[ns]"))
    one, before = schedule.next_after(moment), schedule.last_at_or_before(moment)
    assert (one and one.replace(tzinfo=None)) == following.astype("M8[us]").item()
    assert before is None or (before <= moment and schedule.next_after(before) == one)


@pytest.mark.parametrize("id", ["FCEU", "FGBL", "DE12", "CAD-USD"])
@oracle.seeded
@given(moment=oracle.instants)
def test_every_minute_is_every_open_minute(id, moment):
    start, end = span_from(moment.replace(second=0, microsecond=0), 5)
    minutes, schedule = np.arange(start, end, np.timedelta64(1, "m")), es.schedule(f"{id} every 1m", as_if_listed=True)
    assert np.array_equal(schedule.between(start, end), minutes[schedule.product.is_open(minutes)])


def test_the_last_fire_at_the_close_is_the_one_before_it():
    """The close itself is not open, though it falls on the hour."""
    assert es.schedule("FCEU every 1h").last_at_or_before("2026-03-09T21:00Z") == utc("2026-03-09T20:00")


@oracle.seeded
@given(moment=oracle.instants)
def test_an_offset_against_the_oracle(moment):
    fires = [close - timedelta(minutes=5) for _, close in oracle.open_periods(oracle.fx_phases, moment)]
    expected = min((fire for fire in fires if fire > moment), default=None)
    assert es.schedule("FCEU close -5m", as_if_listed=True).next_after(moment) == expected


@pytest.mark.parametrize("schedule", SCHEDULES, ids=str)
def test_the_text_and_the_pickle_give_the_same_schedule(schedule):
    for copy in (es.schedule(schedule.text, as_if_listed=True), pickle.loads(pickle.dumps(schedule))):
        assert (copy, copy.text) == (schedule, schedule.text)


PERIODS = {
    "week": lambda day: day.isocalendar()[:2],
    "month": lambda day: (day.year, day.month),
    "quarter": lambda day: (day.year, (day.month - 1) // 3),
    "year": lambda day: day.year,
}


def has_a_weekday_between(first, last):
    return any(day.weekday() < 5 for day in days_of(first, last)[1:-1])


@pytest.mark.parametrize("id", ["FESX", "FSMI"])
@pytest.mark.parametrize("shift", [0, -1, 2])
def test_chosen_days_against_a_walk_through_the_calendar(id, shift):
    product = es.product(id)
    days = [day for day in days_of(date(2019, 12, 1), date(2031, 1, 31)) if product.is_trading_day(day)]
    expiries = set(product.expiries("2019", "2031")["last_trading_day"].dt.date)
    rules = {
        "day before holiday": lambda before, day, after: has_a_weekday_between(day, after),
        "day after holiday": lambda before, day, after: has_a_weekday_between(before, day),
        "expiry day": lambda before, day, after: day in expiries,
    }
    for name, period in PERIODS.items():
        rules[f"first trading day of {name}"] = lambda before, day, after, of=period: of(before) != of(day)
        rules[f"last trading day of {name}"] = lambda before, day, after, of=period: of(day) != of(after)
    for text, rule in rules.items():
        chosen = [days[place + shift] for place in range(3, len(days) - 3) if rule(*days[place - 1 : place + 2])]
        schedule = es.schedule(f"{id} daily at 12:00 UTC on {text} {shift:+}d")
        fires = schedule.between("2020-01-01T00:00Z", "2031-01-01T00:00Z").astype("M8[D]").tolist()
        assert fires == [day for day in chosen if 2020 <= day.year <= 2030], text


@pytest.mark.parametrize(
    ("text", "zone", "start", "length", "step"),
    [
        ("FESX every 25m from 09:00 to 17:30 CET", "Europe/Berlin", 540, 510, 25),
        ("FCEU every 45m from 16:00 to 03:00 ET", "America/New_York", 960, 660, 45),
        ("FGBL every 50m on the clock", "Europe/Berlin", 0, 1440, 50),
        ("USD-EUR every 4h on the clock", "America/Chicago", 0, 1440, 240),
    ],
)
@settings(oracle.seeded, max_examples=25)
@given(moment=oracle.instants)
def test_a_window_fires_on_the_open_minutes_that_its_clock_counts(text, zone, start, length, step, moment):
    schedule, (first, end) = es.schedule(text, as_if_listed=True), span_from(moment.replace(second=0, microsecond=0), 8)
    minutes = np.arange(first, end, np.timedelta64(1, "m"))
    local = pd.DatetimeIndex(minutes, tz="UTC").tz_convert(ZoneInfo(zone))  # By name, pandas 2 stops at 2037.
    counted = ((local.hour * 60 + local.minute).to_numpy() - start) % 1440
    expected = minutes[schedule.product.is_open(minutes) & (counted < length) & (counted % step == 0)]
    assert np.array_equal(schedule.between(first, end), expected)
