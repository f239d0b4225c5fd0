"""What each kind of schedule means, and which texts are refused."""

import dataclasses
import pickle

import pytest

import eurex_sessions as es
from tests.support import utc


@pytest.mark.parametrize(
    ("text", "after", "fires"),
    [
        ("FCEU open", "2026-03-27T00:00", "2026-03-29T23:00 2026-03-30T23:00"),
        ("FCEU close -5m", "2026-03-06T00:00", "2026-03-06T21:55 2026-03-09T20:55"),
        ("FCEU close-5m", "2026-03-06T00:00", "2026-03-06T21:55"),
        ("FCEU close +3h", "2026-03-06T12:00", "2026-03-07T01:00 2026-03-10T00:00"),
        ("FESX pre_trading.start", "2026-04-02T00:00", "2026-04-07T00:00 2026-04-08T00:00"),
        ("FCEU off_book.end +30s", "2026-12-23T00:00", "2026-12-23T22:00:30 2026-12-28T22:00:30"),
        ("FCEU every 15m", "2026-03-06T21:30", "2026-03-06T21:45 2026-03-09T00:00 2026-03-09T00:15"),
        ("FCEU every 7h", "2026-03-06T13:00", "2026-03-06T14:00 2026-03-06T21:00 2026-03-09T00:00"),
        ("FCEU daily at 17:00 ET", "2026-03-06T00:00", "2026-03-06T22:00 2026-03-09T21:00"),
        ("FCEU expiry -1h", "2026-03-01T00:00", "2026-03-16T13:00 2026-04-13T12:00"),
        ("FGBL expiry -2d at 09:00 CET", "2026-01-01T00:00", "2026-03-04T08:00 2026-06-04T07:00"),
        ("FCEU expiry -10d", "2026-03-20T00:00", "2026-03-26T14:00"),
        ("OESX weekly expiry", "2026-03-10T00:00", "2026-03-13T11:00 2026-03-27T11:00 2026-04-02T10:00"),
    ],
)
def test_fires(text, after, fires):
    moment = utc(after)
    for fire in fires.split():
        moment = es.schedule(text).next_after(moment)
        assert moment == utc(fire)


def test_the_ends_of_the_range_and_of_a_life():
    closing = es.schedule("FGBL close")
    assert closing.last_at_or_before("2000-01-03T17:59Z") is None
    assert closing.next_after("2099-12-30T21:00Z") is None
    assert closing.last_at_or_before("2099-12-31T23:59Z") == utc("2099-12-30T21:00")
    assert es.schedule("FCMU open").next_after("2020-01-01T00:00Z") == utc("2022-10-09T23:00")
    assert es.schedule("USD-EUR expiry").next_after("2008-12-16T00:00Z") is None


def test_it_is_a_value():
    schedule = es.schedule(" fceu  CLOSE −300s ")
    assert (schedule.text, hash(schedule)) == ("FCEU close -5m", hash(es.schedule("FCEU close -5m")))
    assert pickle.loads(pickle.dumps(schedule)) == schedule != es.schedule("FCEU close -6m")
    with pytest.raises(dataclasses.FrozenInstanceError):
        schedule.product = es.product("FGBL")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "ends too soon"),
        ("FCEU", "ends too soon"),
        ("FECU open", "word 1, 'FECU'.*did you mean FCEU"),
        ("FCEU clsoe", "word 2, 'clsoe': did you mean close"),
        ("FCEU close 5m", "word 3.*has a sign"),
        ("FCEU close -5", "word 3"),
        ("FCEU close -1d", "word 3.*from an expiry only"),
        ("FCEU close -5m sharp", "word 4"),
        ("FCEU every 0m", "word 3.*above zero"),
        ("FCEU every 10ms", "word 3.*whole seconds"),
        ("FCEU daily 17:00", "word 3"),
        ("FCEU daily at 25:00", "word 4.*no clock shows"),
        ("FCEU expiry -999d", "word 3"),
        ("FCEU pre_trading", "pre_trading.start or pre_trading.end"),
        ("FCEU daily at 17:00 ET -5m", "word 6.*no offset"),
        ("RSEU expiry", "word 2.*never fire.*perpetual"),
        ("FCEU weekly expiry", "never fire"),
        ("FCEU closing_auction.start", "word 2.*never fire"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(es.ScheduleError, match=words):
        es.schedule(text)


def test_too_many_fires_are_refused_at_once():
    with pytest.raises(es.TooLargeError):
        es.schedule("FCEU every 1s").between("2020-01-01T00:00Z", "2090-01-01T00:00Z")
