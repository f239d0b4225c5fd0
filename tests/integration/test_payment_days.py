"""The delivery of FX futures, against QuantLib's calendars of the currencies."""

import pytest
import QuantLib

import eurex_sessions as es
from tests.support import day

CALENDARS = {
    "AUD": QuantLib.Australia(),
    "CAD": QuantLib.Canada(),
    "CHF": QuantLib.Switzerland(),
    "DKK": QuantLib.Denmark(),
    "EUR": QuantLib.TARGET(),
    "GBP": QuantLib.UnitedKingdom(),
    "JPY": QuantLib.Japan(),
    "NOK": QuantLib.Norway(),
    "NZD": QuantLib.NewZealand(),
    "SEK": QuantLib.Sweden(),
    "USD": QuantLib.UnitedStates(QuantLib.UnitedStates.FederalReserve),
}
EUREX = QuantLib.Germany(QuantLib.Germany.Eurex)


@pytest.mark.parametrize("future", [one for one in es.products() if one.family == "FX futures"], ids=lambda one: one.id)
def test_every_delivery_to_2040(future):
    terms = future.terms
    is_delivered = terms.settlement != "cash"
    paid = [CALENDARS[code] for code in [terms.currency, *([terms.base_currency] * is_delivered)]]
    for row in future.expiries("2016", "2040").itertuples():
        last = EUREX.advance(QuantLib.Date.nthWeekday(3, QuantLib.Wednesday, *_month(row)), -2, QuantLib.Days)
        due = EUREX.advance(last, 2 if is_delivered else 1, QuantLib.Days)
        expected = QuantLib.JointCalendar(EUREX, *paid).adjust(due)
        assert (row.last_trading_day.date(), row.delivery_day.date()) == (last.to_date(), expected.to_date())
        assert expected == due or row.basis != "published"


def _month(row):
    return int(row.contract[5:]), int(row.contract[:4])


def test_a_moved_delivery_says_why():
    moved, usual = es.product("FCEU").contract("2024-06"), es.product("FCEF").contract("2024-06")
    assert (moved.delivery_day, moved.basis, usual.basis) == (day("2024-06-20"), "inferred", "published")
    assert [any("currency's holiday" in note for note in one.notes) for one in (moved, usual)] == [True, False]


def test_a_user_can_close_a_currency(load):
    desk = load('[[closures]]\ndays = [2027-03-17]\napplies_to = "currency/chf"')
    contract = desk.product("FCEF").contract("2027-03")
    assert (contract.last_trading_day, contract.delivery_day) == (day("2027-03-15"), day("2027-03-18"))
    with pytest.raises(es.RulesError, match="holidays of 'XYZ' are not known"):
        load('products.MINE = { like = "FCEU", paid_in = "XYZ" }')
