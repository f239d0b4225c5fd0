"""Typed from Eurex Contract Specifications, Annexes C and J, the Eurex US specification, and Eurex's circulars."""

import pytest

import eurex_sessions as es
from tests.support import closed_weekdays, day, utc

FIRST_DAYS = {
    "2014-07-07": "FCEU FCEF FCEP FCPU FCPF FCUF",
    "2016-09-12": "FCAU FCAY FCEA FCEY FCUY FCNU",
    "2022-10-10": "FCMU FCME FCZU FCZE FCBU",
    "2017-10-06": "RSEU RSEF RSEP RSPU RSPF RSUF RSAU RSAY RSEA RSEY RSUY RSNU",
    "2020-12-14": "EUCO EFCO EPCO PUCO PFCO UFCO AUCO AYCO EACO EYCO UYCO NUCO",
    "2005-09-23": "USD-EUR USD-AUD USD-GBP JPY-USD CHF-USD CAD-USD CHF-EUR JPY-EUR JPY-GBP GBP-EUR",
}
FUTURES = [product for product in es.products() if product.family == "FX futures"]


@pytest.mark.parametrize(("first", "ids"), FIRST_DAYS.items())
def test_first_days(first, ids):
    for id in ids.split():
        assert str(es.product(id).trading_days("2000-01-01", "2030-01-01")[0]) == first
        assert es.product(id).status("2004-06-01T12:00Z").reason == f"not listed until {first}"
        assert es.product(id, as_if_listed=True).session("2004-06-01").basis == "hypothetical"


@pytest.mark.parametrize("product", FUTURES, ids=lambda product: product.id)
def test_five_phases_and_the_cut_off(product):
    assert product.session("2027-03-17").phases == {  # New York is on summer time, Frankfurt is not.
        "pre_trading": (utc("2027-03-16T23:55"), utc("2027-03-17T00:00")),
        "continuous": (utc("2027-03-17T00:00"), utc("2027-03-17T21:00")),
        "post_trading": (utc("2027-03-17T21:00"), utc("2027-03-17T21:05")),
        "off_book": (utc("2027-03-17T00:00"), utc("2027-03-17T21:00")),
        "off_book_post_trading": (utc("2027-03-17T21:00"), utc("2027-03-17T21:05")),
    }
    contract, late = product.contract("2027-03"), product.id in ("FCMU", "FCME", "FCZU", "FCZE")
    assert contract.last_trade_time == utc("2027-03-15T16:00" if late else "2027-03-15T14:00")
    assert contract.delivery_day == day("2027-03-16" if late or product.id == "FCBU" else "2027-03-17")
    assert not product.is_open(contract.last_trade_time, phase="off_book", contract=contract)


def test_groups():
    assert [sum(product.group == group for product in FUTURES) for group in ("FX01", "FX02", "FX03")] == [19, 4, 1]


def test_last_trading_days_of_the_2025_calendar():
    days = es.product("FCEU").expiries("2025-01", "2025-12")["last_trading_day"].dt.day
    assert list(days) == [13, 17, 17, 14, 19, 16, 14, 18, 15, 13, 17, 15]


def test_listed_months_by_era():
    months = [contract.month for contract in es.product("FCEU").listed("2018-06-22T12:00Z")]
    assert " ".join(months) == "2018-07 2018-08 2018-09 2018-12 2019-03 2019-06 2019-12 2020-06 2020-12 2021-06"
    assert {contract.basis for contract in es.product("FCMU").listed("2026-01-05T12:00Z")} == {"inferred"}
    assert es.product("FCMU").listed("2022-01-05T12:00Z") == []


def test_a_successor_is_only_inferred_until_the_next_session():
    def inferred(at):
        return [contract.month for contract in es.product("FCEU").listed(at) if contract.basis == "inferred"]

    assert (inferred("2026-01-19T15:00Z"), inferred("2026-01-20T09:00Z")) == (["2027-04"], [])


@pytest.mark.parametrize(
    ("id", "at", "basis"),
    [
        ("FCEU", "2022-10-07", "inferred"),
        ("FCEU", "2022-10-10", "published"),
        ("FCEU", "2031-01-02", "inferred"),
        ("RSEU", "2026-01-05", "inferred"),
        ("EUCO", "2026-01-05", "inferred"),
        ("USD-EUR", "2006-01-05", "inferred"),
    ],
)
def test_basis_of_sessions(id, at, basis):
    assert es.product(id).session(at).basis == basis


def test_options_end_on_the_second_friday_and_a_roll_is_inferred():
    usual, rolled = es.product("EUCO").contract("2023-03"), es.product("EUCO").contract("2028-04")
    assert (usual.last_trade_time, usual.basis, usual.delivery_day) == (utc("2023-03-10T14:00"), "published", None)
    assert (rolled.last_trading_day, rolled.basis) == (day("2028-04-13"), "inferred")  # The 14th is Good Friday.


@pytest.mark.parametrize(
    ("id", "words"),
    [("FCEP", "without its zone"), ("FCZU", "footnote"), ("FCBU", "CME")],
)
def test_notes_reach_contracts(id, words):
    assert any(words in note for note in es.product(id).contract("2026-06").notes)


def test_eurex_us():
    cad, euro = es.product("CAD-USD"), es.product("USD-EUR")
    assert euro.session("2007-01-08").phases == {"continuous": (utc("2007-01-07T23:15"), utc("2007-01-08T22:00"))}
    assert euro.contract("2007-09").last_trade_time == utc("2007-09-17T14:16")
    assert cad.contract("2007-09").last_trade_time == utc("2007-09-18T14:16")
    assert euro.contract("2007-09").delivery_day == cad.contract("2007-09").delivery_day == day("2007-09-19")
    assert [contract.month for contract in cad.listed("2007-01-08T12:00Z")] == [
        "2007-03",
        "2007-06",
        "2007-09",
        "2007-12",
    ]
    assert closed_weekdays(euro, 2006) == ["01-02", "04-14", "12-25"]
    assert cad.next_open("2008-12-31T12:00Z") is cad.front_month("2009-01-05T12:00Z") is None
    assert cad in es.products("CAD")
