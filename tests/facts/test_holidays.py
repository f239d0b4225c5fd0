"""Typed from Eurex's Holiday Regulations and circular 055/2018, and compared with exchange-calendars."""

import exchange_calendars
import pytest

import eurex_sessions as es
from tests.support import closed_weekdays

GERMAN_FUTURES, GERMAN_OTHERS = "FDAX F2MX FTDX FDIV", "ODAX O2MX OTDX ODIV DE01 DE11 DE12 DE13 DE14 BVB SAP"
ALL_GERMAN = "2014-10-03 2016-05-16 2016-10-03 2017-06-05 2017-10-03 2017-10-31 2018-05-21 2018-10-03"
LATER = "2019-06-10 2019-10-03 2020-06-01 2021-05-24"
HOMES = {
    "XSWX": "CH01 CH12 CH31 CPH NESN FSMI FSMM FSLI OSMI OSMM OSLI CONF SWO",
    "XLON": "GB01 GB11 FTUK OTUK OPHA OCRU",
    "XDUB": "IE01 IE11 BIR",
    "XHEL": "FI01 FI11 FFOX OFOX",
    "XMIL": "IT01 7PI",
    "XWBO": "AT01 AT12 FATX OATX",
    "XSTO": "SE01 SE11",
    "XOSL": "NO01",
    "XCSE": "DK01",
    "XWAR": "PL01",
    "XNYS": "US01 CA01 BR01",
    "XEUR": "FR12 NL12 BE01 ES01 FMWO FGBL FDJ BX40 CH21 GB21 TALB",
}


def days(id, first="2001-01-01", last="2099-12-31"):
    return set(map(str, es.product(id, as_if_listed=True).trading_days(first, last)))


def sessions(code, first, last):
    return set(exchange_calendars.get_calendar(code, start=first, end=last).sessions.strftime("%F"))


def test_every_day_of_two_years():
    assert closed_weekdays(es.product("FESX"), 2026) == ["01-01", "04-03", "04-06", "05-01", "12-24", "12-25", "12-31"]
    assert closed_weekdays(es.product("FESX"), 2022) == ["04-15", "04-18", "12-26"]


def test_xeur_differs_by_two_whit_mondays_only():
    ours, theirs = days("FESX", "2000-01-01"), sessions("XEUR", "2000-01-01", "2099-12-31")
    assert (theirs - ours, ours - theirs) == ({"2007-05-28", "2015-05-25"}, set())


def test_german_closures():
    for ids, closed in ((GERMAN_FUTURES, ALL_GERMAN), (GERMAN_OTHERS, f"{ALL_GERMAN} {LATER}"), ("DE21", "")):
        for id in ids.split():
            assert sorted(days("FESX") - days(id)) == closed.split()
    status = es.product("FDAX").status("2000-10-03T10:00Z")
    assert (status.reason, status.basis) == ("German Unity Day (German equity market)", "inferred")


@pytest.mark.parametrize(("code", "ids"), HOMES.items())
def test_home_markets(code, ids):
    span = "2021-01-01", "2060-12-31"
    expected = sessions(code, *span) & sessions("XEUR", *span)
    for id in ids.split():
        assert days(id, *span) == expected


def test_a_holiday_is_named_with_its_owner_and_basis():
    table = es.product("FTUK").holidays("2022-09-01", "2022-12-26")
    assert table[["name", "whose", "is_clearing_day", "basis"]].values.tolist() == [
        ["State funeral of Queen Elizabeth II", "UK market", True, "inferred"],
        ["Boxing Day", "Eurex", False, "published"],
    ]


def test_clearing_days_are_not_trading_days():
    fesx, christmas = es.product("FESX"), ["2026-12-24", "2026-12-25", "2026-12-26", "2026-12-31"]
    assert list(fesx.is_clearing_day(christmas)) == [True, False, False, True]
    assert not fesx.is_trading_day(christmas).any()


@pytest.mark.parametrize(
    ("id", "is_early"), [("ODAX", True), ("FATX", True), ("BVB", True), ("FDAX", False), ("OESX", False)]
)
def test_the_early_close_at_the_year_end_is_noted(id, is_early):
    last, before = es.product(id).session("2026-12-30"), es.product(id).session("2026-12-29")
    assert [any("closes early" in note for note in one.notes) for one in (before, last)] == [False, is_early]
    assert last.basis == ("inferred" if is_early else "published")
