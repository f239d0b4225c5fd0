"""Rules files and product lists, however they were saved."""

import pickle

import pytest

import eurex_sessions as es
from tests.support import SAVED_AS, utc

RULES = 'format = 1\n\n[[closures]]\nname = "Börsenfeier"\ndays = [2027-06-04]\napplies_to = ["FGBL"]\n'
LIST = """PRODUCT_ID;PRODUCT_TYPE;PRODUCT_NAME;CURRENCY;GROUP_ID;CASH_MARKET_ID
MUV9 ;OSTK; OPT ON MÜNCHENER RÜCK ;EUR;DE11;XETR;;spare

NES9;FSTK;FUT ON NESTLE;CHF;CH01;XSWX
FESX;FINX;EURO STOXX 50;EUR;;
ZZZ1;OSTK;OPT ON NOWHERE;EUR;ZZ11;
ZZZ2;FINX;AN INDEX;EUR;;
ZZZ3;FSTK;A FUTURE AMONG OPTIONS;EUR;DE11;XETR
"""


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
@pytest.mark.parametrize(
    "text", [RULES, RULES.replace("name", " Name").replace('"FGBL"', '" fgbl "').replace("closures", "CLOSURES")]
)
def test_rules(tmp_path, save, text):
    (tmp_path / "desk.toml").write_bytes(save(text))
    assert es.load("desk.toml").product("FGBL").status("2027-06-04T10:00Z").reason == "Börsenfeier (FGBL)"


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
@pytest.mark.parametrize("text", [LIST, LIST.replace(";", ","), LIST.lower(), f"Products;;\n;;\n{LIST};;;;\n"])
def test_a_product_list(tmp_path, save, text):
    (tmp_path / "productlist.csv").write_bytes(save(text))
    desk = es.load("productlist.csv")
    assert desk.product("MUV9").name.upper() == "OPT ON MÜNCHENER RÜCK"
    assert desk.product("MUV9").session("2026-03-09").close == utc("2026-03-09T16:31")
    assert not desk.product("NES9").is_trading_day("2026-05-14")
    assert desk.product("NES9").terms.currency == "CHF"
    assert desk.product("FESX").name == es.product("FESX").name
    assert [row.product for row in desk.unplaced] == ["ZZZ1", "ZZZ2", "ZZZ3"]


def test_rows_that_were_not_placed_say_why(tmp_path, cli):
    (tmp_path / "productlist.csv").write_text(LIST, encoding="utf-8")
    with pytest.raises(es.UnknownProductError, match=r"line 6: 'ZZZ1': group 'ZZ11' is not known"):
        es.load("productlist.csv").product("ZZZ1")
    checked = cli("check", "productlist.csv")
    assert "(2 added)" in checked.out
    assert "line 8: 'ZZZ3': type 'FSTK' does not fit group DE11" in checked.out
    assert "3 rows" in cli("is-open", "MUV9", "--rules", "productlist.csv").err


def test_a_product_of_a_long_list_still_pickles_small(tmp_path):
    rows = "".join(f"P{number};OSTK;DE11\n" for number in range(2000))
    (tmp_path / "list.csv").write_text(f"PRODUCT_ID;PRODUCT_TYPE;GROUP_ID\n{rows}")
    assert len(pickle.dumps(es.load("list.csv").product("P77"))) < 400


@pytest.mark.parametrize(
    ("text", "cause"), [("ID;TYPE\nA;OSTK\n", "no header"), (LIST.replace("FUT ON", '"FUT ON'), "not closed")]
)
def test_a_broken_list(tmp_path, text, cause):
    (tmp_path / "list.csv").write_text(text, encoding="utf-8")
    with pytest.raises(es.RulesError, match=cause):
        es.load("list.csv")


WHOLE = """\
PRODUCT_ID;PRODUCT_TYPE;PRODUCT_GROUP;GROUP_ID;CASH_MARKET_ID;PRE_TRADING;START_TRADING;END_TRADING;CONTRACT_SIZE;\
MIN_PRICE_CHANGE;PREMIUM_THRESHOLD_I;MIN_PRICE_CHANGE_ABOVE_THRESHOLD;BLOCK _TRADE_MINIMUM_SIZE;SETTLEMENT_TYPE
SAP;OSTK;SINGLE STOCK OPTIONS;DE11;XETR;07:30:00;08:51:00;17:31:00;1000;0.005;0.5;0.01;250;P
NEW1;FSTK;SINGLE STOCK DIVIDEND FUTURES;CH01;XSWX;07:30:00;08:53:00;17:45:10;1000;0.001;;;1;C
NEW2;FSTK;EQUITY TOTAL RETURN FUTURES;ZZ40;XLON;07:30:00;10:30:00;17:25:00;100;0.5;;;1;C
NEW3;OSTK;SINGLE STOCK OPTIONS;DE12;XETR;07:30:00;08:51:00;20:00:00;100;0.01;;;1;P
"""


@pytest.mark.parametrize("text", [WHOLE, WHOLE.replace(".", ",").replace("1000", "1.000").replace(";08:", ";8:")])
def test_every_column_of_a_product_list(tmp_path, text):
    (tmp_path / "list.csv").write_text(text)
    desk = es.load("list.csv")
    terms = desk.product("SAP").terms
    assert (terms.tick_value, float(terms.tick_size(1)), terms.block_size, terms.as_of) == (5, 0.01, 250, None)
    new = [desk.product(f"NEW{number}") for number in (1, 2, 3)]
    assert [one.family for one in new] == [
        "Single stock dividend futures",
        "Equity total return futures",
        "Stock options",
    ]
    assert [one.is_trading_day(day) for one, day in zip(new, ("2027-05-06", "2026-08-31"), strict=False)] == [
        True,
        False,
    ]
    assert [f"{one.session('2026-07-06').close:%H:%M}" for one in new] == ["15:45", "15:25", "18:00"]


def test_a_term_that_cannot_be_read_is_named(tmp_path, cli):
    (tmp_path / "list.csv").write_text(WHOLE.replace("0.005", "half a cent"))
    assert "1 term left out as unreadable, from line 2, MIN_PRICE_CHANGE 'half a cent'" in cli("check", "list.csv").err


@pytest.mark.parametrize(
    ("size", "tick", "right"),
    [
        *(
            (size, tick, 1000)
            for size in ("1,000", "1.000", "1'000", "1’000", "1 000", "1,000.00")
            for tick in ("", "1")
        ),
        ("1,000", "0.01", 1000),
        ("1.000", "0,01", 1000),
        ("1,000", "0,01", 1),
        ("1.000.000", "0.5", 1_000_000),
    ],
)
def test_a_thousands_mark_in_a_size(tmp_path, size, tick, right):
    text = f"PRODUCT_ID;PRODUCT_TYPE;GROUP_ID;CONTRACT_SIZE;MIN_PRICE_CHANGE\nXAA;OSTK;DE12;{size};{tick}\n"
    (tmp_path / "list.csv").write_text(text, "utf-8")
    assert es.load(tmp_path / "list.csv").product("XAA").terms.contract_size == right
