"""Weeklies and dailies: those that a source names, those that only may exist, and their former IDs."""

import json
import pickle

import pandas as pd
import pytest

import eurex_sessions as es
from tests.support import day, utc

MONDAY = "2027-01-04T10:00Z"


@pytest.mark.parametrize(
    ("id", "code", "expected"),
    [
        ("SAP", "2022-10-W1", "2022-10-07"),
        ("SAP", "2026-04-W1", "2026-04-02"),  # Good Friday.
        ("SAP", "2026-05-W1", "2026-05-04"),  # The day before Labour Day is in April.
        ("ENL5", "2022-10-W1", "2022-10-06"),
        ("OSMI", "2022-10-W1", "2022-10-06"),
        ("OESB", "2022-10-W1", "2022-10-07"),
        ("OSSX", "2021-10-EOM", "2021-10-29"),
    ],
)
def test_last_trading_days(id, code, expected):
    assert es.product(id).last_trading_day(code) == day(expected)


def test_five_weeks_are_listed_counting_the_monthly_expiry():
    listed = es.product("SAP").listed("2027-01-05T10:00Z", kind="weekly")
    assert [one.code for one in listed] == ["2027-01-W2", "2027-01-W4", "2027-01-W5", "2027-02-W1"]


def test_one_that_may_exist_answers_when_it_is_asked_for():
    acerinox = es.product("ACE")
    found = acerinox.contract("2027-01-W2")
    assert found == acerinox.contract(expiring="2027-01-08") == es.contract("ACE SI 20270108 PS AM C 10.00 0")
    assert (found.last_trading_day, found.basis) == (day("2027-01-08"), "inferred")
    assert any("No source says whether" in note for note in found.notes)
    assert acerinox.is_open(MONDAY, contract=["2027-01-W2", "2027-01", "2027-06-W1"]).tolist() == [True, True, False]


def test_one_that_may_exist_is_in_no_list():
    acerinox = es.product("ACE")
    assert acerinox.kinds == ("monthly",)
    assert {one.kind for one in acerinox.listed(MONDAY, kind="all")} == {"monthly"}
    assert acerinox.expiries("2027-01", "2027-01", kind="all")["contract"].tolist() == ["2027-01"]
    assert set(es.agenda("ACE", "2027-01", kind="all")["contract"].dropna()) == {"2027-01"}
    with pytest.raises(es.NoContractError, match="no source says whether ACE has weekly"):
        acerinox.listed(MONDAY, kind="weekly")


def test_a_known_contract_wins():
    """The March future settles on Monday the 18th, when a daily contract may end too."""
    assert [es.contract(f"FMEU {one} D").code for one in (20240318, 20240319)] == ["2024-03", "2024-03-D19"]
    with pytest.raises(es.NoContractError):
        es.contract("FMEU 20220125 D")


def test_only_a_source_denies():
    with pytest.raises(es.NoContractError, match=r"OGBM has no weekly contracts$"):
        es.product("OGBM").contract("2027-01-W2")
    with pytest.raises(es.NoContractError, match="that a source names"):
        es.product("FESX").contract("2027-01-W2")


def test_a_former_id_means_its_week(cli):
    second = pickle.loads(pickle.dumps(es.product("oes2")))
    assert second.id == "OESX"
    assert second.contract("2027-01") == es.contract("OES2F27") == es.product("OESX").contract("2027-01-W2")
    assert [one.code for one in second.listed(MONDAY, kind="all")] == ["2027-01-W2", "2027-02-W2", "2027-03-W2"]
    assert es.contract("OES2c2", near=MONDAY).code == "2027-02-W2"
    assert es.schedule("OES2 expiry").next_after(MONDAY) == utc("2027-01-08T11:00")
    assert es.schedule("OES2 close") == es.schedule("OESX close")
    rows = pd.DataFrame({"time": "2027-01-11T10:00Z", "product": ["OES2", "OES4", "OESX"], "month": "2027-01"})
    assert es.label(rows, contract_column="month", time_column="time")["is_open"].tolist() == [False, True, True]
    for command in ("expiries", "agenda"):
        rows = json.loads(
            cli(command, "OES2", "OES4", "OMSX", "--from", "2027-01", "--to", "2027-01", "--format", "json").out
        )
        assert {row["contract"] for row in rows} - {None, "2026-12-W4", "2026-12-EOM"} == {
            *("2027-01-W2", "2027-01-W4", "2027-01-EOM")
        }


def test_a_month_without_that_week_is_refused():
    with pytest.raises(es.NoContractError, match="OES5 has no contract for 2027-02"):
        es.product("OES5").contract("2027-02")


def test_an_id_that_was_given_away_is_the_new_products():
    assert [es.product(id).id for id in ("ASM1", "ASM2", "OSM1", "OSM4")] == ["ASM", "ASM2", "OSM1", "OSMI"]


def test_a_kind_is_in_lists_from_the_day_on_which_it_is_confirmed(load):
    acerinox = load("""
        products.ACE.weekly_listing = "confirmed"
        listing.confirmed = [
            { until = 2026-12-31, contracts = "5 weeks", may_exist = true },
            { from = 2027-01-01, contracts = "5 weeks" },
        ]
    """).product("ACE")
    assert [len(acerinox.listed(at, kind="weekly")) for at in ("2026-12-07", "2027-01-05")] == [0, 4]
    assert acerinox.expiries("2026-12", "2027-01", kind="weekly")["contract"][0] == "2027-01-W1"
    assert acerinox.last_trading_day("2026-12-W2") == day("2026-12-11")
