"""What each kind of schedule means, and which texts are refused."""

import dataclasses
import pickle
import re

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
        ("FESX close -5m on last trading day of month", "2026-11-30T21:00", "2026-12-30T20:55 2027-01-29T20:55"),
        ("FESX close on last trading day of quarter -1d", "2024-01-01T00:00", "2024-03-27T21:00 2024-06-27T20:00"),
        ("FESX open on first trading day of year +2d", "2026-06-01T00:00", "2027-01-06T00:10"),
        ("FESX open on first trading day of week", "2026-03-31T00:00", "2026-04-07T00:10 2026-04-13T00:10"),
        ("FESX close on Monday, Friday", "2026-03-31T00:00", "2026-04-10T20:00 2026-04-13T20:00"),
        ("FCEU open on Monday", "2026-07-01T00:00", "2026-07-05T23:00"),  # Its session starts on Sunday in UTC.
        ("FESX close on day before holiday", "2026-05-01T00:00", "2026-12-23T21:00"),
        ("FESX open on day after holiday", "2026-04-08T00:00", "2026-05-04T00:10 2026-12-28T00:10 2027-01-04T00:10"),
        ("OESX close on quarterly expiry day -1d", "2026-01-01T00:00", "2026-03-19T16:30 2026-06-18T15:30"),
        ("FESX every 4h from 09:00 to 17:00 CET", "2026-03-27T09:00", "2026-03-27T12:00 2026-03-30T07:00"),
        ("FSMI every 1h from 06:30 to 09:00 CET", "2026-03-09T00:00", "2026-03-09T07:30 2026-03-10T07:30"),
        ("FESX every 2h from 09:30 to 12:00 ET", "2026-03-06T15:00", "2026-03-06T16:30 2026-03-09T13:30"),
        ("FESX every 2h from 21:00 to 04:00 CET", "2026-03-06T12:00", "2026-03-06T20:00 2026-03-09T02:00"),
        ("FESX every 7h on the clock", "2026-03-09T14:00", "2026-03-09T20:00 2026-03-10T06:00"),
        ("FEU3 quarterly expiry -5d at 09:00 CET", "2026-01-01T00:00", "2026-03-09T08:00 2026-06-08T07:00"),
        ("FGBL delivery at 09:00 CET", "2026-01-01T00:00", "2026-03-10T08:00 2026-06-10T07:00"),
        ("FGBL expiry on Friday", "2026-01-01T00:00", "2026-03-06T11:30"),
        ("FESX close on last Friday of month", "2026-11-01T00:00", "2026-11-27T21:00 2027-01-29T21:00"),
        ("FESX close on third Friday of month -1d", "2025-03-01T00:00", "2025-03-20T21:00 2025-05-15T20:00"),
        ("FCEU every 5m from close -10m to close", "2026-03-06T21:52", "2026-03-06T21:55 2026-03-09T20:50"),
        (
            "FESX every 5m from open -5m to open +5m",
            "2026-03-06T00:00",
            "2026-03-06T00:05 2026-03-06T00:10 2026-03-09T00:05",
        ),
        ("FSMI every 4h from 06:00 to close", "2026-03-06T00:00", "2026-03-06T09:00 2026-03-06T13:00"),
        ("OGBL all expiry", "2026-03-14T00:00", "2026-03-20T16:15 2026-03-27T16:15 2026-04-02T15:15"),
        ("OESX close on all expiry day", "2026-07-18T00:00", "2026-07-24T15:30 2026-07-31T15:30 2026-08-07T15:30"),
        ("FESX settlement -1m", "2026-07-06T00:00", "2026-07-06T15:29 2026-07-07T15:29"),
        ("OESX exercise -30m", "2026-03-01T00:00", "2026-03-20T19:00 2026-04-17T18:00"),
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


@pytest.mark.parametrize(
    ("written", "standard"),
    [
        ("fesx close-5m on the LAST trading day of the month-1d", "FESX close -5m on last trading day of month -1d"),
        ("FESX open on fri,mon and Wednesdays", "FESX open on Monday, Wednesday, Friday"),
        ("FESX open on the day before a holiday", "FESX open on day before holiday"),
        ("FESX open on monthly expiry days", "FESX open on expiry day"),
        ("FESX every PT5M from 9:00 until 17:30", "FESX every 5m from 09:00 to 17:30 CET"),
        ("FESX every 60m from 09:00 CET to 4pm ET on Friday", "FESX every 1h from 09:00 CET to 16:00 ET on Friday"),
        ("FGBL Delivery -1d at 9am", "FGBL delivery -1d at 09:00 CET"),
        ("OESX month-end expiry", "OESX month_end expiry"),
        ("FESX every 5 minutes", "FESX every 5m"),
        ("FESX every hour", "FESX every 1h"),
        ("FESX close - 5m", "FESX close -5m"),
        ("FESX open+ 1 hour 30 min", "FESX open +1h30m"),
        ("FESX 5 minutes before the close on Fri", "FESX close -5m on Friday"),
        ("FBTP 1 hour after open", "FBTP open +1h"),
        ("OESX 2h before weekly expiry", "OESX weekly expiry -2h"),
        ("FDAX at 09:00", "FDAX daily at 09:00"),
        ("FESX close on Mon-Wed, Fri", "FESX close on Monday, Tuesday, Wednesday, Friday"),
        ("FESX close on Tue to Thu", "FESX close on Tuesday, Wednesday, Thursday"),
        ("FESX close on business days", "FESX close"),
        ("FESX close on first business day of week", "FESX close on first trading day of week"),
        ("FESX close on the 3rd Fri", "FESX close on third Friday of month"),
        ("FESX every 1 min from open to close", "FESX every 1m"),
        ("FESX every 1m from 9am to close - 600s", "FESX every 1m from 09:00 CET to close -10m"),
        ("FESX daily at 5pm", "FESX daily at 5pm"),  # As in stored layout 1.
    ],
)
def test_the_standard_spelling(written, standard):
    assert es.schedule(written).text == standard
    assert es.schedule(written) == es.schedule(standard)


def test_a_symbol_does_not_limit_a_schedule_to_its_contract():
    with pytest.warns(es.InputWarning, match="every contract of FGBL"):
        assert es.schedule('"RXH6 Comdty" expiry') == es.schedule("FGBL expiry")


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
        ("FCEU clsoe", "word 2, 'clsoe': write every LENGTH.*open; close; .*delivery; or exercise"),
        ("FGBL delivery", "ends too soon: add trading days.*or at TIME"),
        ("FCEU close on last trading day of mnth", "word 8, 'mnth': write week, month, quarter, or year\\."),
        ("FCEU close on Saturday", "word 4.*last trading day of week, month.*Thursday or Friday.*expiry day"),
        ("FCEU close on day of holiday", "word 5, 'of': write before holiday, or after holiday\\."),
        ("FCEU every 5m between", "word 4.*from TIME to TIME; on the clock; on DAYS"),
        ("FCEU every 5m from 1:00 to 5pm", "could be a.m. or p.m."),
        ("FCEU every 5m from 09:00 to 09:00", "another time"),
        ("FESX every 5m from 23:00 to 23:30", "never fire"),
        ("FESX close on last trading day", "add of week, month, quarter or year"),
        ("FESX close on Friday -5m", "word 5.*follows the event, before on"),
        ("FESX pre-trading.start", "write pre_trading.start or"),
        ("RXH27 Comdty expiry", "in quotation marks"),
        ("FESX exercise", "never fire.*no time of last exercise"),
        ("RSEU close on expiry day", "never fire.*perpetual"),
        ("FCEU close 5m", "word 3.*has a sign"),
        ("FCEU close -5", "word 3"),
        ("FCEU close -1d", "word 3.*count them from an expiry"),
        ("FCEU close -5m sharp", "word 4"),
        ("FCEU every 0m", "word 3.*above zero"),
        ("FCEU every 10ms", "word 3.*whole seconds"),
        ("FCEU daily 17:00", "word 3"),
        ("FCEU daily at 25:00", "word 4.*not a valid time of day"),
        ("FCEU expiry -999d", "word 3"),
        ("FCEU pre_trading", "pre_trading.start or pre_trading.end"),
        ("FCEU daily at 17:00 ET -5m", "word 6.*no offset"),
        ("RSEU expiry", "never fire.*perpetual"),
        ("FCEU weekly expiry", "never fire"),
        ("FCEU closing_auction.start", "never fire"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(es.ScheduleError, match=words):
        es.schedule(text)


@pytest.mark.parametrize(
    ("text", "nearest"),
    [
        ("FESX close on day after expiry", "FESX close on expiry day +1d"),
        ("FESX day before expiry", "FESX expiry -1d"),
        ("FGBL 2 days before expiry at 09:00", "FGBL expiry -2d at 09:00"),
        ("FCEU clsoe", "FCEU close"),
        ("FESX at the market close", "FESX close"),
        ("FESX every day at 9am", "FESX daily at 9am"),
        ("FESX every Friday at close", "FESX close on Friday"),
        ("FESX month-end close", "FESX close on last trading day of month"),
        ("FESX every 5m between 09:00 and 17:30", "FESX every 5m from 09:00 to 17:30 CET"),
        ("FESX close except Friday", "FESX close on Monday, Tuesday, Wednesday, Thursday"),
        ("FESX end of pre-trading", "FESX pre_trading.end"),
        ("5 minutes before FESX close", "FESX close -5m"),
        ("FESX close on Friday -5m", "FESX close -5m on Friday"),
        ("FESX close on Saturday", "FESX close"),
    ],
)
def test_a_refusal_suggests_the_nearest_schedule_that_works(text, nearest):
    with pytest.raises(es.ScheduleError, match=re.escape(f"works is '{nearest}'") + "$"):
        es.schedule(text)


@pytest.mark.parametrize(
    ("text", "words", "fire"),
    [
        ("FESX every 1M", "minutes, not months", "2026-07-06T12:01"),
        ("FESX every 168h", "every trading day", "2026-07-07T00:10"),
        ("FESX every 1h from 9:00 to 5:30", "overnight.*17:30", "2026-07-06T13:00"),
        ("FESX daily at 8:00 GMT", "Europe/London", "2026-07-07T08:00"),
    ],
)
def test_text_that_probably_means_something_else_works_with_a_warning(text, words, fire):
    with pytest.warns(es.InputWarning, match=words):
        schedule = es.schedule(text)
    assert pickle.loads(pickle.dumps(schedule)).next_after("2026-07-06T12:00Z") == utc(fire)


def test_too_many_fires_are_refused_at_once():
    with pytest.raises(es.TooLargeError):
        es.schedule("FCEU every 1s").between("2020-01-01T00:00Z", "2090-01-01T00:00Z")
