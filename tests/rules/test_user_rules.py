"""What a user's file can change, and that it changes nothing else."""

import os
import pickle

import pytest

import eurex_sessions as es
from tests.support import day, utc

STORM = '[[closures]]\nname = "Storm"\ndays = [2027-06-04]\napplies_to = "{}"\n'


@pytest.mark.parametrize(
    ("target", "closed", "untouched"),
    [
        ("FCEU", "FCEU", "FCEF FGBL"),
        ("fx01", "FCEU FCEF FX01", "FCMU EUCO"),
        ("fx-futures", "FCEU FCMU FCBU FCUC", "EUCO"),
        ("germany", "SAP ODAX OSMX", "FDAX NESN"),
        ("stock-options", "SAP NESN", "OESX"),
        ("uk", "FTUK GB11 OPHA", "FESX FSMI"),
        ("eurex", "FCEU FGBL DE12 FSMI", ""),
    ],
)
def test_a_closure_reaches_what_it_names(load, target, closed, untouched):
    desk = load(STORM.format(target))
    for id in closed.split():
        assert desk.product(id).status("2027-06-04T10:00Z").reason.startswith("Storm")
        assert not desk.is_open(id, "2027-06-04T10:00Z")
        assert es.is_open(id, "2027-06-04T10:00Z")
    assert all(desk.is_open(id, "2027-06-04T10:00Z") for id in untouched.split())


def test_a_closure_moves_expiries_and_schedules(load):
    desk = load('[[closures]]\ndays = [2027-06-18]\napplies_to = "eurex"')
    assert desk.product("FESX").last_trading_day("2027-06") == day("2027-06-17")
    assert desk.schedule("FESX expiry").next_after("2027-06-01T00:00Z") == utc("2027-06-17T10:00")
    assert es.product("FESX").last_trading_day("2027-06") == day("2027-06-18")


@pytest.mark.parametrize("closed", ["2027-06-18", "2027-06-21"], ids=["the last trading day", "the payment"])
def test_a_date_moved_by_an_inferred_closure_is_inferred(load, closed):
    fesx = load(f'[[closures]]\ndays = [{closed}]\napplies_to = "eurex"\nnotes = "A rumour."').product("FESX")
    assert list(fesx.expiries("2027-03", "2027-09")["basis"]) == ["published", "inferred", "published"]
    assert "A rumour." in fesx.contract("2027-06").notes


def test_a_rule_is_published_only_with_a_source(load):
    assert load(STORM.format("FGBL")).product("FGBL").status("2027-06-04T10:00Z").basis == "inferred"
    status = load(STORM.format("FGBL") + 'source = "A notice"').product("FGBL").status("2027-06-04T10:00Z")
    assert status.basis == "published"
    assert "A notice" in status.sources


@pytest.mark.parametrize(("id", "holiday"), [("FGBL", "2026-05-01"), ("FSMI", "2026-05-14"), ("ODAX", "2018-10-03")])
def test_an_opening_lifts_any_kind_of_closure(load, id, holiday):
    desk = load(f'[[openings]]\ndays = [{holiday}]\napplies_to = "{id}"')
    assert desk.product(id).is_trading_day(holiday)
    assert not es.product(id).is_trading_day(holiday)
    assert not desk.product("FESX").is_trading_day("2026-05-01")


def test_a_later_file_wins(rules_file):
    closing = rules_file(STORM.format("FGBL"), "a.toml")
    lifting = rules_file('[[openings]]\ndays = 2027-06-04\napplies_to = "FGBL"', "b.toml")
    assert es.load(closing, lifting).product("FGBL").is_trading_day("2027-06-04")
    assert not es.load(lifting).load(closing).product("FGBL").is_trading_day("2027-06-04")


def test_an_early_close_cuts_the_session_and_the_last_trade(load):
    fceu = load('[[early_closes]]\ndays = [2027-06-14]\napplies_to = "FCEU"\nat = "13:00 CET"').product("FCEU")
    session = fceu.session("2027-06-14")
    assert session.close == session.phases["off_book"].end == utc("2027-06-14T11:00")
    assert session.phases["post_trading"] == (utc("2027-06-14T11:00"), utc("2027-06-14T11:05"))
    assert fceu.contract("2027-06").last_trade_time == utc("2027-06-14T11:00")
    assert fceu.status("2027-06-14T15:00Z").reason == "after the early close"
    assert fceu.session("2027-06-15").close == utc("2027-06-15T21:00")


def test_an_early_close_may_let_off_book_trading_go_on(load):
    desk = load('[[early_closes]]\ndays = [2027-06-04]\napplies_to = "FESX"\nat = "13:00 CET"\noff_book = false')
    session = desk.product("FESX").session("2027-06-04")
    assert (session.close, session.phases["off_book"].end) == (utc("2027-06-04T11:00"), utc("2027-06-04T20:00"))


def test_a_home_market_counts_from_the_day_given(load):
    """London is closed on the first and last Mondays of May, and the last of August."""
    mine = load('products.MINE = { like = "FESX", home = "uk", home_from = 2027-05-31 }').product("MINE")
    assert mine.is_trading_day(["2027-05-03", "2027-05-31", "2027-08-30"]).tolist() == [True, False, False]


def test_an_era_may_last_one_day(load):
    desk = load('[[hours.FBTP]]\nfrom = 2027-03-02\nuntil = 2027-03-02\ncontinuous = "08:00 - 22:00 CET"')
    closes = [desk.product("FBTP").session(f"2027-03-0{number}").close for number in (1, 2, 3)]
    assert closes == [utc("2027-03-01T18:00"), utc("2027-03-02T21:00"), utc("2027-03-03T18:00")]


def test_a_new_era_leaves_the_past_alone(load):
    fbtp = load('[[hours.FBTP]]\nfrom = 2027-03-01\ncontinuous = "08:00 - 22:00 CET"').product("FBTP")
    assert fbtp.session("2027-02-26").close == utc("2027-02-26T18:00")
    assert fbtp.session("2027-03-01").close == utc("2027-03-01T21:00")
    with pytest.raises(es.UnknownHoursError):
        fbtp.is_open("2027-03-01T06:45Z", phase="pre_trading")


def test_an_era_takes_the_other_phases_from_the_product_itself(load):
    fgbl = load('[[hours.FGBL]]\nfrom = 2027-03-01\nlike = "FGBL"\noff_book = "08:00 - 18:00"').product("FGBL")
    session = fgbl.session("2027-03-01")
    assert (session.open, session.phases["off_book"].end) == (utc("2027-03-01T00:10"), utc("2027-03-01T17:00"))


def test_a_product_costs_a_line_or_brings_all_its_rules(load):
    desk = load("""
        [products]
        SIE = { group = "DE12", name = "Siemens options" }
        NEW = { exchange = "eurex", first_day = 2027-01-04, last_trade = "12:00 CET" }
        [[hours.NEW]]
        continuous = "09:00 - 17:00 CET"
        [[expiry.NEW]]
        last_trading_day = "last Thursday, roll back"
        [[listing.NEW]]
        contracts = "2 quarterly"
    """)
    assert desk.product("sie").session("2026-03-09").close == utc("2026-03-09T16:31")
    listed = desk.product("NEW").listed("2027-01-04T12:00Z")
    assert [one.last_trade_time for one in listed] == [utc("2027-03-25T11:00"), utc("2027-06-24T10:00")]
    assert listed[0].delivery_day is None
    with pytest.raises(es.UnknownProductError):
        es.product("NEW")


def test_the_variable_counts_only_where_rules_are_asked_for(rules_file, monkeypatch, cli):
    paths = [rules_file(STORM.format(id), f"{id}.toml") for id in ("FGBL", "FESX")]
    monkeypatch.setenv("EUREX_SESSIONS_RULES", os.pathsep.join(map(str, paths)))
    assert not es.load().is_open(["FGBL", "FESX"], "2027-06-04T10:00Z").any()
    assert cli("is-open", "FESX", "--at", "2027-06-04T10:00Z").code == 1
    assert cli("is-open", "FESX", "--at", "2027-06-04T10:00Z", "--rules", rules_file("")).code == 1
    assert es.is_open("FGBL", "2027-06-04T10:00Z")


def test_rules_travel_with_a_pickle(rules_file):
    path = rules_file(STORM.format("FGBL"))
    desk = es.load(path)
    stored = pickle.dumps((desk, desk.product("FGBL"), desk.schedule("FGBL open")))
    path.unlink()
    catalog, product, schedule = pickle.loads(stored)
    assert not catalog.is_open("FGBL", "2027-06-04T10:00Z")
    assert not product.is_trading_day("2027-06-04")
    assert schedule.next_after("2027-06-03T12:00Z") == utc("2027-06-07T00:10")
    assert product != es.product("FGBL")


def test_a_users_outage(load):
    desk = load('[[halts]]\nname = "Line down"\ndays = [2027-06-04]\nstart = "10:00 CET"\napplies_to = ["germany"]')
    status = desk.product("SAP").status("2027-06-04T15:00Z")
    assert (status.halted, status.is_open, status.basis) == (True, True, "inferred")
    assert list(desk.product("SAP").halts("2027-06-04", "2027-06-04")["end"]) == [utc("2027-06-04T15:31")]
    with pytest.raises(es.RulesError, match="not before its end"):
        load('[[halts]]\ndays = [2027-06-04]\nstart = "10:00"\nend = "09:00"\napplies_to = ["eurex"]')


def test_a_user_adds_dates_to_a_table(load):
    desk = load("[[expiry.FEMP]]\nfrom = 2027-01-01\ndates = [2027-02-10, 2027-03-24]")
    assert desk.product("FEMP").last_trading_day(["2026-12", "2027-03"]).astype(str).tolist() == [
        "2026-12-23",
        "2027-03-24",
    ]
