"""Contracts of several kinds at once, listings that are known from a day on, and halts."""

import pandas as pd
import pytest

import eurex_sessions as es
from tests.support import day, utc

OESX = es.product("OESX")


@pytest.mark.parametrize(
    "asked", [{"expiring": ["2026-03-13", None, "2026-03-20"]}, {"month": ["2026-03-W2", None, "2026-03"]}]
)
def test_an_option_chain_of_several_kinds(asked):
    found = OESX.contract(**asked)
    assert found.code.tolist() == ["2026-03-W2", None, "2026-03"]
    assert found.kind.tolist() == ["weekly", None, "monthly"]
    assert found.last_trading_day.tolist() == [day("2026-03-13"), None, day("2026-03-20")]
    assert OESX.last_trading_day(pd.Series(found.code)).dt.day.tolist()[::2] == [13, 20]


def test_a_column_of_one_kind_has_that_kind():
    assert OESX.contract(["2026-03-W1", "2026-03-W2"]).kind is es.Kind.WEEKLY


def test_each_row_of_listed_is_a_list_of_its_own():
    first, second = OESX.listed(["2026-03-09T12:00Z", "2026-03-09T13:00Z"])
    first.clear()
    assert second == OESX.listed("2026-03-09T13:00Z") != []


def test_products_that_share_their_rules_keep_their_own_id():
    for id in ("BMW", "SAP", "ALV"):
        product = es.product(id)
        assert {one.product for one in (*product.listed("2026-09-09"), product.contract("2026-12"))} == {id}
        with pytest.raises(es.NoContractError, match=id):
            product.is_open("2026-09-09T12:00Z", contract="2026-12-D09")


def test_a_users_listing_is_known_from_its_day(load):
    desk = load('[[listing.FCCO]]\nfrom = 2027-01-01\ncontracts = "2 quarterly"')
    fcco, before, after = desk.product("FCCO"), "2026-12-15T12:00Z", "2027-01-12T12:00Z"
    assert [one.code for one in fcco.listed(after)] == ["2027-03", "2027-06"]
    assert fcco.front_month(after) == "2027-03"
    assert fcco.is_open(after, contract=["2027-06", "2027-09"]).tolist() == [True, False]
    for ask in (fcco.listed, fcco.front_month, lambda at: fcco.is_open(at, contract="2027-03")):
        for at in (before, [after, before]):
            with pytest.raises(es.UnknownRuleError, match="at 2026-12-15"):
                ask(at)
    rows = pd.DataFrame({"time": [after, before], "symbol": "FCCOH27"})
    assert desk.label(rows, unknown="keep")["is_open"].tolist() == [True, pd.NA]


@pytest.mark.parametrize(
    ("times", "start", "end"),
    [
        ('start = "20:00 CT", end = "21:00 CT"', "2006-06-01T01:00", "2006-06-01T02:00"),
        ('start = "10:00 CT", end = "11:00 CT"', "2006-06-01T15:00", "2006-06-01T16:00"),
        ('end = "21:00 CT"', None, "2006-06-01T02:00"),
        ('start = "20:00 CT"', "2006-06-01T01:00", None),
    ],
)
def test_a_halt_in_a_session_that_starts_the_evening_before(load, times, start, end):
    product = load(f'halts = [{{ applies_to = "USD-EUR", days = [2006-06-01], {times} }}]').product("USD-EUR")
    session, [halt] = product.session("2006-06-01"), product.halts("2006-06-01", "2006-06-01").to_dict("records")
    assert (halt["start"], halt["end"]) == (utc(start) if start else session.open, utc(end) if end else session.close)
    assert product.status(halt["start"]).halted


def test_diff_lists_every_field_that_moved(cli, rules_file):
    done = cli("diff", rules_file('products.OESX.exercise_until = "19:00 CET"'), "--from", "2027-03-19", "--to", "P1D")
    assert "+ exercise_until 2027-03-19T18:00:00Z" in done.out
