"""Listed months and lives, typed from Eurex's circulars and product pages."""

import pytest

import eurex_sessions as es
from tests.support import day, utc


def codes(id, at, kind="monthly"):
    return [one.code for one in es.product(id).listed(f"{at}T10:00Z", kind=kind)]


@pytest.mark.parametrize(
    ("id", "at", "count", "last"),
    [
        ("FSMI", "2016-02-01", 3, "2016-09"),
        ("FSMI", "2022-05-20", 4, "2023-03"),
        ("FSMI", "2022-05-23", 12, "2025-03"),
        ("FXXP", "2022-05-20", 4, "2023-03"),
        ("FESQ", "2022-05-20", 8, "2024-03"),
        ("FMCE", "2026-12-21", 12, "2029-12"),
        ("FST3", "2025-06-06", 12, "2028-03"),
        ("FST3", "2025-06-10", 31, "2031-06"),
        ("OSMI", "2022-05-23", 16, "2026-12"),
        ("OESX", "2017-05-08", 19, "2026-12"),
        ("OESX", "2020-08-24", 21, "2029-12"),
        ("OESX", "2022-01-24", 26, "2031-12"),
        ("FEBD", "2022-05-16", 9, "2028-12"),
        ("FTDD", "2022-09-05", 7, "2026-12"),
        ("FSMD", "2026-12-21", 9, "2031-12"),
        ("A2LV", "2026-12-21", 11, "2033-12"),
        ("OEDV", "2015-07-20", 12, "2019-12"),
        ("OESB", "2015-06-03", 12, "2019-12"),
        ("OESC", "2015-06-03", 8, "2016-12"),
        ("OMWO", "2015-06-03", 12, "2019-12"),
        ("OMAS", "2015-06-03", 8, "2016-12"),
        ("IXD", "2015-06-03", 15, "2019-12"),
        ("TSAP", "2022-02-25", 8, "2023-12"),
    ],
)
def test_how_far_the_months_reach(id, at, count, last):
    assert (len(codes(id, at)), codes(id, at)[-1]) == (count, last)


def test_januaries_and_decembers_follow_thirteen_months():
    assert codes("OEMB", "2026-07-06")[12:] == ["2027-07", "2027-12", "2028-01", "2028-12", "2029-01"]


def test_no_new_expiries_come_after_a_day():
    assert codes("2FE", "2026-07-06") == [code for code in codes("2FE", "2025-10-31") if code >= "2026-07"]


@pytest.mark.parametrize(
    ("id", "at", "basis"),
    [
        ("FSMI", "2026-07-06", "published"),
        ("FSTX", "2026-07-06", "inferred"),  # No page of its own was read.
        ("FGBL", "2020-07-06", "inferred"),
        ("FGBL", "2026-07-06", "published"),
        ("RYA", "2026-07-06", "inferred"),
    ],
)
def test_a_listing_is_published_only_where_a_source_names_the_product(id, at, basis):
    assert es.product(id).listed(f"{at}T10:00Z")[0].basis == basis


@pytest.mark.parametrize(
    ("id", "code", "field", "value"),
    [
        ("FSU5", "2027-03", "last_trade_time", utc("2027-03-19T13:30")),
        ("FSU5", "2027-06", "last_trade_time", utc("2027-06-17T13:30")),  # Juneteenth is observed on the Friday.
        ("FSU5", "2027-03", "final_settlement_day", day("2027-03-22")),
        ("OEM1", "2015-07", "last_trading_day", day("2015-07-13")),
        ("FECX", "2022-03", "last_trade_time", utc("2022-03-18T18:00")),
        ("FECX", "2022-06", "last_trade_time", utc("2022-06-17T15:15")),
        ("FEMP", "2028-12", "last_trading_day", day("2028-12-13")),
        ("FOTG", "2015-07", "last_trading_day", day("2015-07-17")),  # Finnish, so not the Italian Thursday.
    ],
)
def test_corrected_days(id, code, field, value):
    assert getattr(es.product(id).contract(code), field) == value


@pytest.mark.parametrize(
    ("id", "before", "delivery", "after", "sooner"),
    [
        ("SAP", "2027-09", "2027-09-21", "2027-10", "2027-10-18"),
        ("SAP", "2027-10-W2", "2027-10-12", "2027-10-W4", "2027-10-25"),
        ("ENL5", "2027-09", "2027-09-20", "2027-10", "2027-10-15"),
        ("CSPX", "2027-09", "2027-09-21", "2027-10", "2027-10-18"),
        ("OCRU", "2027-09", "2027-09-21", "2027-10", "2027-10-18"),
        ("XMTF", "2027-09", "2027-09-22", "2027-12", "2027-12-21"),
        ("FGBL", "2027-09", "2027-09-10", "2027-12", "2027-12-10"),
    ],
)
def test_settlement_after_one_day(id, before, delivery, after, sooner):
    old, new = map(es.product(id).contract, (before, after))
    assert (old.delivery_day, new.delivery_day, new.basis) == (day(delivery), day(sooner), "inferred")
    assert [any("2027-10-11" in note for note in one.notes) for one in (old, new)] == [False, True]


@pytest.mark.parametrize(
    ("at", "phase"),
    [
        ("2021-07-14T08:29Z", "closed"),
        ("2021-07-14T08:30Z", "pre_trading"),
        ("2021-07-14T08:50Z", "opening_auction"),
        ("2021-07-14T18:59Z", "continuous"),
        ("2021-07-14T19:00Z", "closed"),
        ("2021-11-24T09:00Z", "continuous"),
        ("2021-11-24T19:59Z", "continuous"),
        ("2025-01-28T12:00Z", "closed"),  # The lunar new year.
        ("2025-06-04T12:00Z", "continuous"),
        ("2025-06-05T12:00Z", "closed"),
    ],
)
def test_the_korean_link(at, phase):
    assert es.product("OKS2").phase(at) == phase


def test_a_korean_contract_ends_on_the_day_it_trades():
    assert codes("FCUW", "2024-03-12", "all") == ["2024-03-D12"]


def test_a_gone_product_without_rules_loads_and_says_so():
    status = es.product("FSWL").status("2020-11-24T10:00Z")
    assert status.basis == "inferred"
    assert any("own rules were not found" in note for note in status.notes)
    with pytest.raises(es.UnknownRuleError):
        es.product("FSWL").contract("2020-12")


@pytest.mark.parametrize("id", ["MAN", "N4G", "FSEG", "ASM2"])
def test_a_reused_id_takes_no_sighting_from_the_earlier_product(id):
    assert any("listed by 2026-07-03" in note for note in es.product(id).status("2025-07-07T10:00Z").notes)
