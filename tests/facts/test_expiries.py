"""Typed from product pages, the Eurex Trading Calendar, and Eurex Clearing's contract list of 2015-06-03."""

import pytest

import eurex_sessions as es
from tests.support import day, utc

CUT_OFFS = {
    "12:30": "FGBL FBTP CONF",
    "17:15": "OGBL",
    "11:00": "FEU3 OEU3",
    "19:00": "FST3",
    "12:00": "FESX FVS FESA OESX OXXE FEXD",
    "13:00": "FDAX FDXS FDIV ODAX",
    "22:00": "FMWO",
    "17:30": "FFOX OPHA BX40",
    "17:32": "OFOX",
    "11:15": "FTUK OTUK",
    "09:00": "FSMI",
    "17:20": "OSMI CH12",
    "17:45": "DE01 1CRG DE21",
    "15:30": "US01 CA01 BR01",
    "17:31": "BVB",
}


@pytest.mark.parametrize(("time", "ids"), CUT_OFFS.items())
def test_cut_offs(time, ids):
    for id in ids.split():
        assert (
            f"{es.product(id).expiries('2026-12', '2026-12')['last_trade_time'][0].tz_convert('Europe/Berlin'):%H:%M}"
            == time
        )


def test_us_and_brazilian_march_contracts_end_an_hour_sooner():
    times = [es.product(id).contract("2026-03").last_trade_time for id in ("US01", "BR01", "CA01")]
    assert times == [utc("2026-03-20T13:30"), utc("2026-03-20T13:30"), utc("2026-03-20T14:30")]


@pytest.mark.parametrize(
    ("id", "month", "last", "settled", "delivered"),
    [
        ("FESX", "2026-09", "2026-09-18", "2026-09-18", "2026-09-21"),
        ("FMWO", "2015-06", "2015-06-19", "2015-06-22", "2015-06-23"),
        ("OSMI", "2025-04", "2025-04-16", "2025-04-17", "2025-04-22"),
        ("FGBL", "2027-06", "2027-06-08", "2027-06-08", "2027-06-10"),
        ("FGBL", "2028-09", "2028-09-07", "2028-09-07", "2028-09-11"),
        ("FST3", "2025-06", "2025-06-17", "2025-06-18", "2025-06-19"),
        ("FVS", "2025-03", "2025-03-18", "2025-03-18", "2025-03-19"),
        ("IT12", "2025-08", "2025-08-14", "2025-08-14", "2025-08-18"),
        ("IT01", "2025-04", "2025-04-16", "2025-04-16", "2025-04-17"),
        ("FI11", "2026-06", "2026-06-18", "2026-06-18", "2026-06-22"),  # Midsummer Eve in Helsinki.
        ("US01", "2026-06", "2026-06-18", "2026-06-18", "2026-06-19"),  # Juneteenth.
        ("OCRU", "2026-12", "2026-12-18", "2026-12-18", "2026-12-22"),
    ],
)
def test_three_days_of_a_contract(id, month, last, settled, delivered):
    contract = es.product(id).contract(month)
    assert (contract.last_trading_day, contract.final_settlement_day, contract.delivery_day) == tuple(
        map(day, (last, settled, delivered))
    )


@pytest.mark.parametrize(
    ("id", "at", "months"),
    [
        ("FESX", "2015-06-03", "1506 1509 1512"),
        ("FMWO", "2015-06-03", "1506 1509 1512 1603 1606 1612 1706 1712"),
        ("OGBL", "2015-06-03", "1507 1508 1509 1512"),
        ("CRG", "2015-06-03", "1506 1507 1508 1509 1512 1603 1606 1612"),
        ("ODAX", "2015-06-03", "1506 1507 1508 1509 1512 1603 1606 1612 1706 1712 1812 1912"),
        ("OEU3", "2015-06-03", "1506 1507 1508 1509 1510 1511 1512 1603 1606 1609 1612 1703"),
        ("FESX", "2026-01-05", "2603 2606 2609 2612 2703 2706 2709 2712 2803 2806 2809 2812"),
        ("FEXD", "2025-06-20", "2509 2512 2603 2606 2612 2706 2712 2812 2912 3012 3112 3212 3312 3412"),
        ("FEXD", "2025-06-23", "2509 2512 2603 2606 2609 2612 2712 2812 2912 3012 3112 3212 3312 3412"),
        ("GB21", "2026-01-05", "2612 2712 2812 2912 3012"),
        ("C2RG", "2026-01-05", "2603 2606 2609 2612 2703 2712 2812 2912 3012"),
        ("TCRG", "2026-01-05", "2601 2602 2603 2606 2609 2612 2703 2706 2712"),
    ],
)
def test_listed_months(id, at, months):
    product, noon = es.product(id), f"{at}T12:00Z"
    assert " ".join(contract.month[2:].replace("-", "") for contract in product.listed(noon)) == months
    assert product.front_month(noon) == product.listed(noon)[0].month


def test_months_join_the_cycle_by_era():
    assert es.product("FST3").last_trading_day("2026-04") == day("2026-04-14")
    for id, month in (("FST3", "2025-04"), ("FEXD", "2024-03")):
        with pytest.raises(es.NoContractError, match="cycle"):
            es.product(id).contract(month)


def test_index_weeklies():
    oesx = es.product("OESX")
    found = [
        (contract.code, contract.last_trading_day.day) for contract in oesx.listed("2026-03-16T09:00Z", kind="weekly")
    ]
    assert len(found) == 8
    assert found[:5] == [
        ("2026-03-W4", 27),
        ("2026-04-W1", 2),
        ("2026-04-W2", 10),
        ("2026-04-W4", 24),
        ("2026-05-W1", 30),
    ]
    assert oesx.contract("2026-03-31", kind="weekly") == oesx.contract("2026-04-W1")
    with pytest.raises(es.NoContractError, match="2026-03-W1, 2026-03-W2, 2026-03-W4"):
        oesx.contract("2026-03-W3")
    with pytest.raises(es.NoContractError, match="no weekly"):
        es.product("FESX").contract("2026-03-W2")


@pytest.mark.parametrize("id", ["FMEY", "FMQA", "FMUA", "FMCL", "FMZA"])
def test_msci_futures_that_settled_early_are_inferred(id):
    contract = es.product(id).contract("2026-06")
    assert (contract.basis, es.product("FMWO").contract("2026-06").basis) == ("inferred", "published")
    assert any("settled earlier" in note for note in contract.notes)
