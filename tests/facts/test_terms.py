"""Typed from Annexes B, D, G, H and J, Subparts 1.3, 2.11 and 3.2, and the Eurex US table."""

from decimal import Decimal

import pytest

import eurex_sessions as es

# Every tick value that the texts print, with the products that it is printed for.
PRINTED = {
    "25 USD": "USD-EUR USD-AUD",
    "12.5 USD": "USD-GBP",
    "2500 JPY": "JPY-USD JPY-EUR JPY-GBP",
    "25 CHF": "CHF-USD CHF-EUR",
    "25 CAD": "CAD-USD",
    "12.5 GBP": "GBP-EUR",
    "5 USD": """FMAW FMCL FMCZ FMFP FMEF FMMX FMPH FMUA FMVN FMWW FMMC FMMD FMMF FMMH FMMI FMML FMMQ FMMR FMMS FMMT FMMW
        FMMZ FMXK FMXH FMXB FMID FMKW FMNS FMPE FMQA FMSA FMTH FMWP""",
    "10 USD": """FMAA FMXJ FMAP FMAS FMEM FMEA FMEE FMEL FMMG FMMV FMHU FMIN FMMY FMNZ FMPL FMZA FMTW FMSC FMWC FMWD
        FMWF FMWH FMWI FMWL FMWQ FMWR FMWS FMWT FMSE FMAU FMGC FMCO FMFA FMED FMJP FMGA FMNA FMDK FMKN FMPA FMPX FMGS
        FMUS FMUE FMUM FMUQ FMUV FMXX FMOG FMOV FMWO""",
}


@pytest.mark.parametrize(("printed", "ids"), PRINTED.items())
def test_size_times_tick_is_the_printed_value(printed, ids):
    value, currency = printed.split()
    for id in ids.split():
        terms = es.product(id).terms
        assert (terms.contract_size * terms.tick_size(), terms.tick_value, terms.currency) == (
            Decimal(value),
            Decimal(value),
            currency,
        )


def test_no_msci_tick_is_without_a_printed_value():
    futures = [one for one in es.products("MSCI") if one.family == "MSCI futures" and not one.terms.as_of]
    ids = "FMBZ FMGD FMGE FMGM FMGO FMGQ FMGT FMGV FMCH FMWZ"
    later = {id: es.product(id).terms.tick_value for id in ids.split()}
    assert list(later.values()) == [10] * 8 + [5] * 2
    assert {one.id for one in futures if one.terms.tick_value} <= {*" ".join(PRINTED.values()).split(), *later}


def test_annex_j():
    futures = [product for product in es.products() if product.family == "FX futures" and product.group]
    for product in futures:
        terms = product.terms
        assert terms.contract_size == (1_000_000 if product.id in ("FCNS", "FCMU", "FCME", "FCZU", "FCZE") else 100_000)
        assert terms.tick_size() == Decimal("0.001" if product.id in ("FCAY", "FCEY", "FCUY") else "0.00001")
        assert (terms.block_size, terms.enlight_block_size) == (1, 1)
        assert terms.settlement == ("physical" if terms.group == "FX01" else "cash")
        assert product.name == f"{terms.base_currency}/{terms.quote_currency} futures"
    assert len(futures) == 24


def test_the_second_currency_of_a_eurex_us_name_is_the_base():
    terms = es.product("CAD-USD").terms
    assert (terms.base_currency, terms.contract_size, terms.spread_tick) == ("USD", 250_000, Decimal("0.00002"))


@pytest.mark.parametrize(
    ("id", "price", "tick"),
    [
        ("BVB", 0.49, "0.01"),
        ("BVB", 0.5, "0.05"),
        ("BIR", 9, "0.001"),
        ("7PI", "0.04", "0.0005"),
        ("7PI", 1, "0.01"),
        ("7PI", 2, "0.05"),
    ],
)
def test_ticks_by_premium(id, price, tick):
    assert es.product(id).terms.tick_size(price) == Decimal(tick)


@pytest.mark.parametrize("price", [-1, "dear", float("nan")])
def test_a_bad_premium_is_refused(price):
    with pytest.raises(es.InputError, match="price"):
        es.product("BVB").terms.tick_size(price)


@pytest.mark.parametrize(
    ("id", "expected"),
    [
        (
            "SLHE",
            {"group": "CH14", "currency": "CHF", "max_term_months": 60, "block_size": 200, "enlight_block_size": 150},
        ),
        ("CPH", {"group": "NL12", "cash_market": "XAMS", "currency": "CHF"}),
        ("C2RG", {"cash_market": "XMSM", "contract_size": 1000, "max_term_months": 60, "block_size": 50}),
        ("TALB", {"group": "BX41", "contract_size": 100, "block_size": 75, "tick_value": None}),
        ("OPHA", {"contract_size": 10, "strike_step": 2}),
        ("OCRU", {"contract_size": 1000, "strike_step": Decimal("0.5")}),
        ("FMWW", {"contract_size": 50, "block_size": 1}),
        ("FMMW", {"block_size": 5}),
        ("FMSA", {"order_multiple": 5}),
        ("FMEY", {"contract_size": 50, "tick_value": 25, "as_of": "2016-02"}),
        ("FESX", {"contract_size": 10, "currency": "EUR", "tick_value": 10, "as_of": None}),
        ("FGBS", {"tick_value": 5, "settlement": "physical", "as_of": "2016-02"}),
        ("FEU3", {"contract_size": 2500, "tick_value": Decimal("12.5")}),
        ("FCEC", {"contract_size": None, "tick_value": None}),
    ],
)
def test_terms_and_what_is_unknown(id, expected):
    assert {name: getattr(es.product(id).terms, name) for name in expected} == expected
