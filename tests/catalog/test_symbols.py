from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

import eurex_sessions as es
from eurex_sessions._rules.files.built_in import built_in_table
from tests.support import day

JUNE_BUND = [
    *(
        "FGBL SI 20260608 PS",
        "FGBL 20260608 M",
        "FGBL JUN 26",
        "fgblm6",
        "FGBLM26",
        "FGBLM2026",
        "FGBL\\M26",
        "FGBL 06-26",
    ),
    *("FGBLc2", "FGBL.c.1", "EUREX:FGBL2!", "RX2 Comdty", "RXM6 Comdty", "GGM26", "GBL JUN 26", "FGBL 2026-06"),
]


@pytest.mark.parametrize("symbol", JUNE_BUND)
def test_spellings_of_one_contract(symbol):
    assert es.contract(symbol, near="2026-01-15") == es.product("FGBL").contract("2026-06")
    assert es.is_open(symbol, "2026-06-08T10:29Z") is True


@pytest.mark.parametrize("symbol", ["0#FGBL:", "FGBL.FUT", "FGBL.v.0", "EUREX:FGBL", "RXA Comdty", "DE0009652644"])
def test_spellings_of_one_product(symbol):
    assert es.product(symbol).id == "FGBL"
    with pytest.raises(es.InputError, match="none of its contracts"):
        es.contract(symbol)


@pytest.mark.parametrize(
    ("symbol", "near", "expected"),
    [
        ("OGBL SI 20260821 PS AM P 132.00 0", None, "OGBL 2026-09"),
        ("OESX SI 20260814 CS EU P 7000 0", None, "OESX 2026-08-W2"),
        ("OES1H26", None, "OESX 2026-03-W1"),
        ("FGBLH6", "2016-01-15", "FGBL 2016-03"),
        ("FGBLH6", "2027-01-15", "FGBL 2026-03"),
        ("OESXZ5", "2026-07-06", "OESX 2035-12"),  # Listed, though 2025 is nearer.
        ("FDXM6", "2026-01-15", "FDAX 2026-06"),
        ("STXEc1", "2026-03-20T12:00Z", "FESX 2026-06"),
        ("GXZ25 Index", None, "FDAX 2025-12"),
    ],
)
def test_contracts(symbol, near, expected):
    found = es.contract(symbol, near=near)
    assert f"{found.product} {found.code}" == expected


@pytest.mark.parametrize(
    ("symbol", "words"),
    [
        ("GX", "FDAX.*FGBX"),
        ("GXH26", "FDAX.*FGBX"),
        ("OAT", "FOAT"),
        ("RX", "FGBL"),
        ("SX7E", "FESB"),
        ("OEM5", "unclear"),
        ("FGBK", "search"),
        ("RXH6 Index", "search"),
    ],
)
def test_an_unclear_symbol_is_refused(symbol, words):
    with pytest.raises(es.UnknownProductError, match=words):
        es.product(symbol)


def test_what_needs_a_day_or_does_not_exist():
    with pytest.raises(es.InputError, match="near="):
        es.contract("FGBLH6")
    with pytest.raises(es.NoContractError, match="nearest ends on 2026-06-08"):
        es.contract("FGBL SI 20260609 PS")


def test_a_column_agrees_with_each_contract():
    random = np.random.default_rng(1)
    times = np.datetime64("2014-01-01", "m") + random.integers(0, 24 * 525_600, 20_000)
    meant = {
        "FGBLH6": ["2016-03", "2026-03", "2036-03"],
        "OESXZ5": ["2015-12", "2025-12", "2035-12", "2045-12"],
        "FDAX JUN 19": ["2019-06"],
        "FDAXc1": [None],
    }
    symbols = random.choice(list(meant), len(times))
    found = es.is_open(pd.Series(symbols), times).to_numpy()
    for symbol, months in meant.items():
        expected = [es.product(symbol).is_open(times[symbols == symbol], contract=month) for month in months]
        assert np.array_equal(found[symbols == symbol], np.any(expected, axis=0))


def test_commands_and_schedules_take_symbols(cli):
    assert [cli("is-open", "RXH6 Comdty", "--at", f"2026-03-06T11:{minute}Z").code for minute in (29, 30)] == [0, 1]
    assert es.schedule('"RX1 Comdty" close -PT5M') == es.schedule("FGBL close -5m")


def test_a_product_list_adds_codes(tmp_path):
    header = "PRODUCT_ID;PRODUCT_TYPE;GROUP_ID;BLOOMBERG_CODE;REUTERS_CODE\n"
    (tmp_path / "list.csv").write_text(f"{header}34DF;FSTK;IT01;34DF=A GR Equity;0#DIAS:\nOGBL;OFBD;;RXA Comdty;\n")
    desk = es.load("list.csv")
    assert [desk.product(one).id for one in ("34DF=A GR Equity", "DIASH6", "RXA Comdty")] == ["34DF", "34DF", "FGBL"]


@pytest.mark.parametrize(
    ("text", "id"),
    [("RX", "FGBL"), ("Euro - US Dollar", "FCEU"), ("Emerging Markets Asia", "FMEA"), ("United Kingdom", "FMUK")],
)
def test_search_by_other_names(text, id):
    assert id in [one.id for one in es.products(text)[:2]]


def test_a_date_is_its_month_but_warns_of_another_expiry():
    ogbl = es.product("OGBL")
    with pytest.warns(es.InputWarning, match="2026-04.*expiring="):
        assert ogbl.contract("20260327").code == "2026-03"
    assert list(ogbl.contract(expiring=["2026-02-20", "2026-03-27"]).code) == ["2026-03", "2026-04"]
    assert es.product("FMWO").contract(expiring="2026-03-23").last_trading_day == day("2026-03-20")


@pytest.mark.parametrize("month", ["20260300", "Mrz 26", "MÄR26", "03/2026", "Mar '26"])
def test_spellings_of_a_month(month):
    assert es.product("FGBL").contract(month).code == "2026-03"


@pytest.mark.parametrize(
    ("symbol", "expected"),
    [
        ("P ODAX 20230915 15500 M", "ODAX 2023-09"),
        ("C IFX  DEC 22  3600", "IFX 2022-12"),
        ("DAX 15SEP23 15500 P", "ODAX 2023-09"),
        ("ESTX50 15SEP23 4200 C", "OESX 2023-09"),
        ("LEG 17MAR23 69 P", "LEG 2023-03"),
        ("ESTX50 15SEP23", "FESX 2023-09"),
        ("ODX5 P11350.00 29MAR19", "ODAX 2019-03-W5"),
        ("DBK C9.00 15OKT21", "DBK 2021-10"),
        ("SX5E 12/19/25 C6000 Index", "OESX 2025-12"),
        ("SX7E 12/19/25 P150", "OESB 2025-12"),
        ("SMI 12/19/25 C12000 Index", "OSMI 2025-12"),
        ("OESX241220P2050:XEUR", "OESX 2024-12"),
        ("/FESX211217:XEUR", "FESX 2021-12"),
        ("FESXH6.XEUR", "FESX 2026-03"),
        ("FESXH6.EUREX", "FESX 2026-03"),
        ("ESTX50 FESX 20240315.EUREX", "FESX 2024-03"),
        ("EUREX_DLY:FDAX1!", "FDAX 2026-03"),
        ("FGBLM6^2", "FGBL 2026-06"),
        ("STXEM6^1", "FESX 2016-06"),
    ],
)
def test_brokers_and_venues(symbol, expected):
    found = es.contract(symbol, near="2026-01-15")
    assert f"{found.product} {found.code}" == expected


def test_no_root_is_read_as_another_product_and_a_month():
    ids, months = {one.id for one in es.products()}, {}
    for row in built_in_table("other-names.csv"):
        for root in {row[vendor].partition(" ")[0] for vendor in list(row)[1:5]} - {""} - ids:
            for written in (root, root.lower(), f"{root}.EUREX"):
                with pytest.raises(es.UnknownProductError, match=f"may mean .*{row['id']}"):
                    es.product(written)
            with suppress(es.UnknownProductError):
                months.setdefault(root, ({es.product(f"{root}H26").id}, set()))[1].add(row["id"])
    assert "DESX5" in months
    assert [root for root, (found, meant) in months.items() if not found <= meant] == []
