"""A file that was written for fewer products and rules keeps its meaning."""

import pickle

import pytest

import eurex_sessions as es
from eurex_sessions import _stored
from tests.support import utc

LIST = "PRODUCT_ID;PRODUCT_TYPE;PRODUCT_NAME;CURRENCY;GROUP_ID;CASH_MARKET_ID\n"


def test_a_users_own_product_is_not_blended_with_ours(load):
    sap = load('[products]\nSAP = { like = "FSMI" }').product("SAP")
    for one in (sap, pickle.loads(pickle.dumps(sap))):
        assert (one.name, one.isin, one.family, one.terms.currency) == ("SAP", None, "Index futures", None)
        assert one.session("2026-07-06").close == utc("2026-07-06T20:00")
        assert one.status("2026-07-06T10:00Z").basis == "inferred"


def test_an_entry_without_a_model_amends_ours(load):
    sap = load('[products]\nSAP = { name = "Mine" }').product("SAP")
    assert (sap.name, sap.isin) == ("Mine", "DE0007164600")


@pytest.mark.parametrize(
    "text",
    [
        'families.all = { like = "FESX" }\nproducts.MINE = { like = "all" }',
        'products.MINE = { like = "FESX", hours = "all" }\n[[hours.all]]\ncontinuous = "10:00 - 22:00"',
    ],
)
def test_a_name_that_became_a_product_stays_the_users(load, text):
    desk = load(text)
    assert desk.product("MINE").session("2026-07-06").close == utc("2026-07-06T20:00")
    assert "ALL" not in [one.id for one in desk.products("all")]


def test_phases_that_we_learnt_of_give_way_to_a_users(load):
    desk = load('[[hours.FBTP]]\nfrom = 2027-01-01\nlike = "FBTP"\ncontinuous = "08:00 - 21:00 CET"')
    session = desk.product("FBTP").session("2027-01-04")
    assert (session.open, session.close) == (utc("2027-01-04T07:00"), utc("2027-01-04T20:00"))
    assert list(session.phases) == ["pre_trading", "continuous", "off_book"]


def test_an_era_on_an_older_rule_reaches_the_products_that_it_did(load):
    desk = load('[[hours.euro-index-day]]\nfrom = 2027-01-01\ncontinuous = "10:00 - 12:00 CET"')
    assert {desk.product(id).session("2027-01-04").open for id in ("FEDV", "FTDX", "FESA")} == {utc("2027-01-04T09:00")}


def test_an_early_close_before_a_newer_products_start(load):
    desk = load('[[early_closes]]\ndays = [2027-06-04]\nat = "10:00 CET"\napplies_to = ["eurex"]')
    assert desk.is_open(["FESX", "TTUK", "TTUK"], ["2027-06-04T07:59Z"] * 2 + ["2027-06-04T08:17Z"]).tolist() == [
        True,
        False,
        False,
    ]


def test_a_stored_schedule_opens_though_its_event_was_a_mistake():
    assert _stored.schedule(1, "OGBM weekly expiry", False, "").next_after("2026-01-01T00:00Z") is None


def test_a_product_list_adds_a_group_and_terms(tmp_path, rules_file):
    (tmp_path / "list.csv").write_text(f"{LIST}SAP;OSTK;SAP;EUR;DE11;XETR\n7AAF;FSTK;A share;EUR;IT01;XMIL\n")
    desk = es.load("list.csv", rules_file('[[closures]]\ndays = [2027-06-04]\napplies_to = ["DE11"]'))
    sap = desk.product("SAP")
    assert (sap.group, sap.terms.cash_market, sap.isin) == ("DE11", "XETR", "DE0007164600")
    assert sap.session("2026-07-06").phases == es.product("SAP").session("2026-07-06").phases
    assert not sap.is_trading_day("2027-06-04")
    assert desk.product("7AAF").last_trading_day("2026-09").day == 17  # The group settles a guessed home market.
