"""`bar` and `add`."""

import json

import pandas as pd
import pytest

import eurex_sessions as es
from tests.support import day, utc

ALL = ["basis", "reason", "session_open", "session_close", "last_trading_day", "last_trade_time", "trading_days_left"]


@pytest.mark.parametrize(
    ("symbol", "time", "stamp", "phase"),
    [
        ("FDAX", "2026-07-06T00:00Z", None, "opening_auction"),
        ("FDAX", "2026-07-05T23:40Z", None, "closed"),  # It ends as the product opens.
        ("FDAX", "2026-07-06T20:00Z", None, "closing_auction"),
        ("FDAX", "2026-07-06T20:15Z", "end", "continuous"),
        ("FDAX", "2026-07-06T20:30Z", "end", "closed"),
        ("FESXH26", "2026-03-20T11:15Z", "end", "continuous"),
        ("FESXH26", "2026-03-20T11:00Z", None, "closed"),
        ("FESXH29", "2026-03-20T10:45Z", None, "continuous"),  # It is listed as March 2026 ends.
    ],
)
def test_a_bar_gets_the_labels_of_its_first_open_instant(symbol, time, stamp, phase):
    rows = pd.DataFrame({"time": [time, None], "symbol": symbol})
    found = es.label(rows, bar="30min", stamp=stamp, time_column="time")
    assert found["phase"][0] == phase
    assert found["is_open"].tolist() == [phase in ("opening_auction", "continuous"), False]


@pytest.mark.parametrize(
    ("times", "is_said"),
    [("01:00 01:30 02:00 02:30", True), ("03:00 03:30 04:00", False), ("01:00 01:07 02:00 02:31", False)],
)
def test_the_summary_says_when_bars_would_be_labelled_differently(cli, tmp_path, times, is_said):
    (tmp_path / "bars.csv").write_text("time\n" + "".join(f"2026-07-06 {time}\n" for time in times.split()))
    assert (
        "1 more would be open; see --bar 30m" in cli("tag", "bars.csv", "--product", "FDAX", "--tz", "CET").err
    ) == is_said


def test_an_option_chain_of_weeklies_and_monthlies():
    chain = pd.DataFrame(
        {"time": "2026-03-13T10:00Z", "expiry": ["2026-03-06", "2026-03-13", "2026-03-20", "2026-04-10", None]}
    )
    found = es.label(chain, "OESX", time_column="time", contract_column="expiry", add=ALL)
    assert found["trading_days_left"].tolist() == [-5, 0, 5, 18, pd.NA]
    assert found["last_trading_day"].dt.date.tolist()[:4] == list(map(day, chain["expiry"][:4]))
    assert found["last_trade_time"][3] == utc("2026-04-10T10:00")
    assert found["session_close"][0] == utc("2026-03-13T16:30")


@pytest.mark.parametrize("at", ["2020-04-14T09:00Z", "2026-03-20T11:30Z", "2026-05-14T10:00Z", "2026-07-04T10:00Z"])
def test_basis_and_reason_are_those_of_status(cli, at):
    symbols = ["FDAX", "FSMI", "FESXH6", "FESXH26", "FGBLc2", "FGBLc9", "FCBUZ26", "OES2", "VAR", "FDAXZ35"]
    expected = json.loads(cli("status", *symbols, "--at", at, "--format", "json").out)
    found = es.label(pd.DataFrame({"time": at, "symbol": symbols}), add="basis, reason")
    assert found[["basis", "reason"]].values.tolist() == [[row["basis"], row["reason"]] for row in expected]


def test_daily_rows():
    found = es.label(pd.DataFrame({"day": ["2026-04-02", "2026-04-03"]}), "FGBLc1", add=ALL)
    assert found["reason"].fillna("").tolist() == ["", "Good Friday (Eurex)"]
    assert found["trading_days_left"].tolist() == [44, 44]
    assert found["session_open"].tolist() == [utc("2026-04-02T00:10"), pd.NaT]


@pytest.mark.parametrize(
    ("ending", "read"), [("csv", pd.read_csv), ("parquet", pd.read_parquet), ("xlsx", pd.read_excel)]
)
def test_files(cli, ending, read):
    rows = pd.DataFrame({"time": ["2026-03-19T12:00Z", "2026-03-19T23:00Z"], "symbol": ["FESXH26", "FESX"]})
    {"csv": rows.to_csv, "parquet": rows.to_parquet, "xlsx": rows.to_excel}[ending](f"in.{ending}", index=False)
    assert (
        cli("tag", f"in.{ending}", "--add", ",".join(ALL[:3]), "--add", " ".join(ALL[3:]), "-o", f"out.{ending}").code
        == 0
    )
    found = read(f"out.{ending}")
    assert list(found)[5:] == ALL
    assert (found["trading_days_left"][0], pd.Timestamp(found["last_trade_time"][0])) == (1, utc("2026-03-20T11:00"))
    assert found.iloc[1, 6:].isna().tolist() == [False, *[True] * 5]


@pytest.mark.parametrize(
    ("add", "words"), [("reasons", "did you mean reason"), ("last_trading_day", "contract_column=")]
)
def test_refusals(add, words):
    with pytest.raises(es.InputError, match=words):
        es.label(pd.DataFrame({"time": ["2026-03-19T12:00Z"]}), "FESX", add=add)
