"""Through exchange-calendars' own methods."""

import pickle

import exchange_calendars
import numpy as np
import pandas as pd
import pytest

import eurex_sessions as es
from eurex_sessions import bridge
from eurex_sessions.bridge import exchange_calendar
from tests.support import plain, utc


@pytest.mark.parametrize("id", ["FCEU", "FGBL", "FSMI", "DE12", "US01", "CAD-USD"])
def test_sessions_equal_ours_for_a_whole_life(id):
    calendar, ours = bridge.exchange_calendar(id), es.product(id).sessions("2000-01-01", "2099-12-31")
    assert isinstance(calendar, exchange_calendars.ExchangeCalendar)
    assert list(calendar.sessions) == list(pd.DatetimeIndex(ours["trading_day"]))
    assert np.array_equal(plain(calendar.opens), plain(ours["open"]))
    assert np.array_equal(plain(calendar.closes), plain(ours["close"]))


def test_a_registered_calendar_in_the_weeks_when_the_clocks_disagree():
    name = bridge.register("FCEU")
    try:
        calendar = exchange_calendars.get_calendar(name, start="2026-03-02", end="2026-04-10")
        with pytest.raises(es.InputError, match="force=True"):
            bridge.register("FGBL", name)
    finally:
        exchange_calendars.deregister_calendar(name)
    assert calendar.session_close("2026-03-09") == utc("2026-03-09T21:00")
    assert calendar.minute_to_session("2026-03-29T23:00Z") == pd.Timestamp("2026-03-30")
    assert calendar.next_session("2026-04-02") == pd.Timestamp("2026-04-07")
    minutes = pd.date_range("2026-03-02", "2026-04-10T21:00", freq="min", tz="UTC")
    assert list(calendar.minutes) == list(minutes[es.is_open("FCEU", minutes)])


def test_an_early_close(load):
    desk = load('[[early_closes]]\ndays = [2027-06-03]\napplies_to = "FGBL"\nat = "14:00 CET"')
    calendar = bridge.exchange_calendar(desk.product("FGBL"), "2027-01-01", "2027-12-31")
    assert list(calendar.early_closes) == [pd.Timestamp("2027-06-03")]
    assert calendar.session_close("2027-06-03") == utc("2027-06-03T12:00")


def test_a_span_outside_the_life():
    with pytest.raises(es.OutOfRangeError, match="as_if_listed"):
        bridge.exchange_calendar("FCEU", "2010-01-01", "2012-01-01")


def test_only_the_span_asked_for_must_fit():
    assert exchange_calendar("FCDK", "2026-01-01", "2026-12-31").session_close("2026-03-09") == utc("2026-03-09T21:00")
    assert exchange_calendar("FCDK", end="2010-01-01").first_session.year == 2006
    with pytest.raises(es.InputError, match="start after that day"):
        exchange_calendar("FCDK", "2005-01-01", "2026-12-31")


def test_a_calendar_of_one_session_pickles():
    calendar = pickle.loads(pickle.dumps(exchange_calendar("FCEU", "2026-03-08", "2026-03-09")))
    assert list(calendar.sessions.strftime("%F")) == ["2026-03-09"]
