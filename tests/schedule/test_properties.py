"""The three questions agree with each other, and with is_open."""

from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given

import eurex_sessions as es
from tests.properties import oracle

TICK = np.timedelta64(1, "ns")
TEXTS = [
    *("FCEU open", "FCEU open -36h", "FGBL close +50h", "FESX pre_trading.start", "FCEU every 7m", "FSMI every 5h"),
    *("USD-EUR every 1h", "FCEU daily at 02:30 CET", "FCEU daily at 17:00 ET", "FCEU expiry -1h"),
    *("FGBL expiry -2d at 09:00 CET", "OGBL weekly expiry +1d"),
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


@oracle.seeded
@given(moment=oracle.instants)
def test_an_offset_against_the_oracle(moment):
    fires = [close - timedelta(minutes=5) for _, close in oracle.open_periods(oracle.fx_phases, moment)]
    expected = min((fire for fire in fires if fire > moment), default=None)
    assert es.schedule("FCEU close -5m", as_if_listed=True).next_after(moment) == expected
