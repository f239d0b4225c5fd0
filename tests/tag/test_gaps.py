"""Missing bars, in Python and in files."""

import json
from datetime import timedelta
from itertools import groupby

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eurex_sessions as es
from tests.properties import oracle
from tests.support import utc

FGBL, MINUTE = es.product("FGBL"), timedelta(minutes=1)
MINUTES = pd.date_range("2026-04-01T18:00Z", "2026-04-07T03:00Z", freq="min")  # Over Easter.
TRADING = [one for one in MINUTES if oracle.phase_and_day(oracle.bund_phases, one)[0] == "continuous"]


@settings(oracle.seeded, max_examples=40)
@given(
    st.lists(st.sampled_from(list(MINUTES[::5])), min_size=1, max_size=60), st.sampled_from([5, 45, 600]), st.booleans()
)
def test_against_a_count_of_minutes(times, size, from_end):
    covered = {time + MINUTE * step for time in times for step in range(size)}
    first, last = min(covered), min(max(covered), MINUTES[-1])
    runs = groupby((one for one in TRADING if first <= one <= last), covered.__contains__)
    holes = [list(run) for is_covered, run in runs if not is_covered]
    stamps = [time + MINUTE * size * from_end for time in times]
    found = FGBL.gaps(stamps, f"{size}min", stamp="end" if from_end else None)
    assert found[["start", "end", "missing"]].values.tolist() == [
        [hole[0], hole[-1] + MINUTE, len(hole) * MINUTE] for hole in holes
    ]


@pytest.mark.parametrize("product", [FGBL, es.product("SAP"), FGBL.during("09:00 - 17:15")], ids=repr)
def test_a_complete_year_has_none(product):
    assert product.gaps(product.bars("2026", "2026", "5min", align="clock")["start"], "5min").empty
    assert product.gaps(product.trading_days("2026", "2026"), "1D").empty
    assert product.gaps([], "5min").empty


def test_an_outage_is_marked():
    fdax = es.product("FDAX")
    times = fdax.bars("2020-04-14", "2020-04-15", "1min")["start"]
    found = fdax.gaps(times[~fdax.status(times).halted].drop(1500), "1min")
    assert found["halted"].tolist() == [True, False]


def bars(id, without=()):
    starts = es.product(id).bars("2026-03-06", "2026-03-09", "30min", align="clock")["start"]
    return pd.DataFrame({"time": starts[~starts.isin(list(map(utc, without)))].dt.tz_localize(None), "symbol": id})


@pytest.mark.parametrize("write", ["to_csv", "to_parquet", "to_excel"])
def test_a_file_of_several_products_in_any_order(cli, write):
    name = {"to_csv": "bars.csv.gz", "to_parquet": "bars.parquet", "to_excel": "bars.xlsx"}[write]
    lacking = ["2026-03-06T12:00", "2026-03-06T17:30", "2026-03-09T07:00"]
    rows = pd.concat([bars("FBTP", lacking), bars("FDAX")]).sample(frac=1, random_state=1).assign(is_open="old")
    getattr(rows, write)(name, index=False)
    done = cli("gaps", name, "--bar", "30min", "--tz", "UTC", "--format", "json")
    assert (done.code, [list(row.values()) for row in json.loads(done.out)]) == (
        1,
        [
            ["FBTP", "2026-03-06T12:00:00Z", "2026-03-06T12:30:00Z", 1800, False],
            ["FBTP", "2026-03-06T17:30:00Z", "2026-03-09T07:30:00Z", 3600, False],
        ],
    )
    lines = cli("gaps", name, "--bar", "30min", "--tz", "UTC").out.splitlines()
    assert [line.split()[1] for line in lines[1:3]] == ["1h", "30m"]
    assert "cover 97.63% of 63h30m" in lines[3]


def test_exit_codes_and_daily_rows(cli, tmp_path):
    (tmp_path / "days.csv").write_text("date,close\n2026-04-01,1\n2026-04-02,1\n2026-04-07,1\n2026-04-09,1\n")
    asked = "gaps", "days.csv", "--product", "FBTP"
    assert "Wed 2026-04-08 08:00  Wed 2026-04-08 19:00" in cli(*asked, "--bar", "1D").out
    for wrong in (["--bar", "5min"], ["--bar", "1W"], [], ["--bar", "1D", "-o", "days.csv"]):
        assert cli(*asked, *wrong).code == 2
    bars("FDAX").to_csv("whole.csv")
    done = cli("gaps", "whole.csv", "--bar", "30min", "--tz", "UTC")
    assert (done.code, done.out[:7]) == (0, "No gap.")


def test_rows_in_no_order_over_many_blocks(cli, monkeypatch):
    monkeypatch.setattr("eurex_sessions._engine.coverage._MOST_WAITING", 10)
    rows = pd.concat([bars("FBTP", ["2026-03-06T12:00"]), bars("FDAX")]).sample(frac=1, random_state=2)
    rows.to_parquet("bars.parquet", index=False, row_group_size=7)
    assert cli("gaps", "bars.parquet", "--bar", "30min", "--tz", "UTC", "--format", "csv").out.splitlines()[1:] == [
        "FBTP,2026-03-06T12:00:00Z,2026-03-06T12:30:00Z,1800,false"
    ]
