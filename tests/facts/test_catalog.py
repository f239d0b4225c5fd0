"""Typed from Eurex's reference data of 2026-07-03, its Trading Calendar 2026, product pages and circulars."""

from zoneinfo import ZoneInfo

import pytest

import eurex_sessions as es
from tests.support import day, utc

FRANKFURT = ZoneInfo("Europe/Berlin")


def local(*moments):
    return " ".join(f"{moment.astimezone(FRANKFURT):%H:%M:%S}".removesuffix(":00") for moment in moments)


@pytest.mark.parametrize(
    ("id", "expected"),
    [  # The open, the end of its auction, the close, and off-book trading.
        ("ADS", "08:51 09:00:15 17:31 09:00 19:00"),
        ("2FE", "08:50 09:02:30 17:35 09:01 19:00"),
        ("DSV", "09:00 09:02:45 17:00 09:00:30 19:00"),
        ("34DF", "08:55 09:00 17:45 09:00 19:35"),
        ("A2MZ", "08:56 09:01 22:00 09:01 22:00"),
        ("TAAL", "10:30 10:32 17:25 10:30 22:00"),
        ("CSPX", "09:00 09:03:30 17:30 09:00:30 18:30"),
        ("FBTU", "02:10 02:15 22:00 02:15 22:30"),
        ("FEU3", "07:20 07:30 22:00 07:30 22:00"),
        ("FESA", "07:50 08:05 22:00 08:05 22:00"),
        ("OMWO", "08:50 09:00 17:30 09:00 19:00"),
    ],
)
def test_hours_in_july_2026(id, expected):
    session = es.product(id).session("2026-07-06")
    assert local(session.open, *session.phases["continuous"], *session.phases["off_book"]) == expected
    assert session.basis == "published"


def test_asian_hours_follow_utc():
    assert es.product("FBTU").session("2027-01-13").open == utc("2027-01-13T00:10")


def test_names_and_isins():
    sap = es.product("sap")
    assert (sap.name, sap.isin, sap.family, sap.group) == ("OPT ON SAP SE", "DE0007164600", "Stock options", None)
    assert es.product("OES1").id == "OESX"


@pytest.mark.parametrize(
    ("text", "first"), [("dax", "FDAX"), ("sap", "SAP"), ("bund", "FGBL"), ("DE0007164600", "SAP")]
)
def test_the_likeliest_match_is_first(text, first):
    assert es.products(text)[0].id == first


@pytest.mark.parametrize(
    ("id", "code", "last_trade", "basis"),
    [
        ("OEU3", "2027-01", "2027-01-15T15:15", "published"),
        ("OEU3", "2027-03", "2027-03-15T10:00", "published"),
        ("OEU3", "2015-07", "2015-07-13T09:00", "published"),
        ("FBTE", "2026-12", "2026-12-23T16:00", "published"),
        ("FEMP", "2026-05", "2026-05-06T20:00", "inferred"),
        ("EVAR", "2026-01", "2026-01-15T16:30", "published"),
        ("ENL5", "2026-09", "2026-09-17T15:35", "published"),
        ("OESX", "2026-08-EOM", "2026-08-31T10:00", "inferred"),
        ("ODAP", "2026-07-D06", "2026-07-06T15:30", "published"),
        ("ODAP", "2025-12-D29", "2025-12-29T16:30", "published"),
        ("ODAP", "2025-12", "2025-12-30T13:00", "inferred"),
        ("FMEY", "2015-09", "2015-09-17T20:00", "inferred"),
        ("F2MX", "2021-12", "2021-12-17T12:05", "published"),
    ],
)
def test_last_trades(id, code, last_trade, basis):
    contract = es.product(id).contract(code)
    assert (contract.code, contract.last_trade_time, contract.basis) == (code, utc(last_trade), basis)


@pytest.mark.parametrize(
    ("id", "kind", "days"),
    [
        ("OESX", "month_end", "07-31 08-31 09-30"),
        ("OESX", "weekly", "07-03 07-10 07-24 07-31 08-07 08-14 08-28 09-04"),
        ("ODAX", "weekly", "07-03 07-10 07-24 07-31 08-07"),
        ("OGBL", "weekly", "07-10 07-17 07-31 08-07"),
    ],
)
def test_listed_on_the_day_of_the_data(id, kind, days):
    listed = es.product(id).listed("2026-07-03T07:30Z", kind=kind)
    assert " ".join(f"{contract.last_trading_day:%m-%d}" for contract in listed) == days


def test_daily_options_skip_the_monthly_day():
    odap = es.product("ODAP")
    assert [one.code[5:] for one in odap.listed("2026-07-29T08:00Z", kind="daily")][:3] == [
        "07-D29",
        "07-D30",
        "08-D03",
    ]
    assert odap.contract("2026-07-29", kind="daily") == odap.contract("2026-07-D29")
    with pytest.raises(es.NoContractError, match="no daily contract"):
        odap.contract("2026-07-D04")


def test_a_commodity_option_settles_within_its_month():
    assert es.product("OCCO").contract("2026-03").final_settlement_day == day("2026-03-27")
    assert es.product("OCCO").contract("2029-12").final_settlement_day == day("2029-12-28")


@pytest.mark.parametrize(
    ("id", "ask"),
    [
        ("TESX", lambda one: one.contract("2026-09")),
        ("FEMP", lambda one: one.contract("2031-03")),
        ("FCCO", lambda one: one.listed("2026-07-06T10:00Z")),
        ("OMAC", lambda one: one.front_month("2026-07-06T10:00Z")),
        ("OMAC", lambda one: one.is_open("2026-07-06T10:00Z", contract="2026-09")),
    ],
)
def test_a_rule_that_was_not_found_is_an_error(id, ask):
    with pytest.raises(es.UnknownRuleError, match="no source"):
        ask(es.product(id))
    assert es.is_open(id, "2026-07-06T10:00Z")


def test_what_is_not_listed():
    assert es.product("OGBM").kinds == ("monthly",)
    with pytest.raises(es.NoContractError, match="no new months were listed after 2021-09-17"):
        es.product("F2MX").contract("2022-06")
    with pytest.raises(es.NoContractError, match="table of dates has none"):
        es.product("FEMP").contract("2026-04")


def test_a_product_that_has_gone():
    rseu = es.product("RSEU")
    statuses = [rseu.status(f"{one}T12:00Z") for one in ("2024-03-13", "2026-07-02", "2026-07-03")]
    assert [status.is_open for status in statuses] == [True, True, False]
    assert statuses[2].reason == "no longer listed: it was gone from Eurex's list by 2026-07-03"
    assert any("last seen on 2025-05-12" in note for note in statuses[1].notes)
    assert es.mip_timeline("2026-11-20").basis == "hypothetical"


def test_a_guessed_home_market_is_published_only_in_eurexs_data():
    guessed = es.product("SAPJ")
    assert [guessed.status(f"{one}T10:00Z").basis for one in ("2027-06-07", "2028-07-03")] == ["published", "inferred"]
    assert guessed.contract("2026-09").basis == "inferred"
    assert guessed.status("2019-10-03T10:00Z").reason == "German Unity Day (German equity market)"


def test_the_year_end():
    odax, oatx = (es.product(id).session("2026-12-30") for id in ("ODAX", "OATX"))
    assert (local(odax.close, oatx.close, odax.phases["off_book"].end), odax.basis) == ("14:00 14:15 19:00", "inferred")
    assert [local(es.product("FDAX").session(one).close) for one in ("2012-12-28", "2013-12-30")] == ["14:00", "22:00"]
    assert [local(es.daily_settlement("FDAX", one).end) for one in ("2025-12-29", "2025-12-30")] == ["17:30", "14:00"]


def test_delivery_through_time():
    days = [es.product("GB11").contract(month).delivery_day for month in ("2014-03", "2014-06", "2014-12")]
    assert days == [day("2014-03-27"), day("2014-06-25"), day("2014-12-23")]
    assert es.product("SE03").contract("2026-03").delivery_day == day("2026-03-24")


@pytest.mark.parametrize(
    ("id", "code", "until"),
    [
        ("OESX", "2026-03", "20:30"),
        ("OTUK", "2026-03", "19:30"),
        ("OGBL", "2026-04", "17:45"),
        ("OGBL", "2026-03-W2", "18:00"),
        ("FGBL", "2026-03", "20:00"),
        ("OEU3", "2026-03", "11:45"),
        ("SAP", "2026-03", "20:00"),
        ("EUCO", "2026-03", "16:00"),
        ("OEU3", "2026-04", None),
        ("OSMI", "2026-03", None),
        ("OESX", "2016-03", None),
        ("FESX", "2026-03", None),
    ],
)
def test_exercise_and_notice(id, code, until):
    contract = es.product(id).contract(code)
    assert (contract.exercise_until and local(contract.exercise_until)) == until


def test_outages():
    fdax = es.product("FDAX")
    status = fdax.status(["2020-04-14T07:24Z", "2020-04-14T07:25Z", "2020-04-14T11:50Z"])
    assert (status.halted.tolist(), status.is_open.all()) == ([False, True, False], True)
    halts = fdax.halts("2018-01-01", "2020-04-30")
    assert [local(*row) for row in zip(halts["start"], halts["end"], strict=True)] == ["07:50 09:20", "09:25 13:50"]
    assert es.product("FBEU").halts("2000-01-01", "2099-12-31").empty
