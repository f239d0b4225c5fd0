"""A time is never guessed quietly, and our own hints work. FDAX trades from 01:10 to 22:00 in Frankfurt in March."""

import io
import re
import shlex
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import eurex_sessions as es
from tests.support import add_keys


@pytest.fixture
def tag(cli):
    def call(text, options=""):
        Path("in.csv").write_text(text)
        return cli("tag", "in.csv", "--product", "FDAX", *shlex.split(options))

    return call


def answers(done):
    return " ".join(re.findall(r"\b(?:true|false)\b", done.out)) if done.code == 0 else done.err


@pytest.mark.parametrize("name", ["Time", "trade_time", "TradeTime", "HHMM", "Uhrzeit", "<TIME>"])
@pytest.mark.parametrize(
    ("times", "right", "spelling"),
    [
        (["800", "2230"], "true false", "HHMM"),
        (["5", "1500"], "false true", "HHMM"),
        (["1500", "223000"], "false false", "HHMMSS"),
        (["11500", "90000", "215959.5", "220000"], "true true true false", "HHMMSS"),
        (["1500", "215959999", "220000000"], "false true false", "HHMMSSmmm"),
    ],
)
def test_bare_numbers_are_read_by_the_width_of_their_column(tag, cli, name, times, right, spelling):
    text = f"Date,{name},Close\n" + "".join(f"20260313,{time},23100\n" for time in times)
    done = tag(text, "--tz CET")
    assert (answers(done), f"read as {spelling}." in done.err) == (right, True)
    frame, flags = pd.read_csv(io.StringIO(text)), [word == "true" for word in right.split()]
    assert es.label(frame, "FDAX", tz="CET")["is_open"].tolist() == flags
    frame.to_parquet("in.parquet", row_group_size=1)
    assert cli("tag", "in.parquet", "--product", "FDAX", "--tz", "CET", "-o", "out.parquet").code == 0
    assert pd.read_parquet("out.parquet")["is_open"].tolist() == flags


def test_the_width_may_show_only_at_the_end_of_a_long_file(tag):
    text = "Date,Time\n" + "20260313,1500\n" * 400_000 + "20260313,120000\n"
    assert "1 open, 400,000 outside" in tag(text, "--tz CET").err
    words = sys.executable, "-m", "eurex_sessions", "tag", "-", "--product", "FDAX", "--tz", "CET"
    piped = subprocess.run(words, input=text, capture_output=True, text=True)
    assert (piped.returncode, "name the file" in piped.stderr) == (2, True)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("20260313,0800,23100.5,50\n20260313,2230,23100.5,5\n", "--tz CET"),
        ("DDH26,20260313,1,0300,231000,T\nDDH26,20260313,1,1630,231000,T\n", "--tz CT"),
        ("time,px\n2026.03.13D20:59:00.000000000,1\n2026.03.13D21:30:00.000000000,1\n", "--tz UTC"),
        ("ts,px\n1773435540000000000,1\n18446744073709551615,1\n", "--unit ns"),
        (",2026-03-20,2026-06-19\n2026-04-02,1,2\n2026-04-03,1,2\n", ""),
        (",0\n2026-04-02,1.5\n2026-04-03,2.5\n", ""),
        ("Start Date,1/1/2026\nEnd Date,\n,\n,GX1 Index\nDates,PX_LAST\n3/13/2026,1\n4/3/2026,#N/A N/A\n", ""),
        ("Date,Close,Volume\n2026-04-02,2310,1200\n2026-04-03,2315,1500\n", ""),
        ("time,price\nUTC,EUR\n2026-03-13T20:59Z,1\n2026-03-13T21:30Z,1\n", ""),
    ],
)
def test_shapes(tag, text, options):
    done = tag(text, options)
    assert answers(done) == "true false"
    assert len({line.count(",") for line in done.out.splitlines()}) == 1
    assert len(duckdb.read_csv(io.StringIO(done.out), header=False, all_varchar=True)) == text.count("\n")


def test_a_header_of_several_rows(tag):
    columns = pd.MultiIndex.from_product([["Close", "Open"], ["FDAX"]], names=["Price", "Ticker"])
    frame = pd.DataFrame([[1, 2], [3, 4]], pd.Index(["2026-04-02", "2026-04-03"], name="Date"), columns)
    for options in ("", "--time-column Date"):
        tagged = pd.read_csv(io.StringIO(tag(frame.to_csv(), options).out), header=[0, 1], index_col=0)
        assert tagged.iloc[:, :2].equals(frame)
        assert tagged["is_open"].squeeze().tolist() == [True, False]


def test_a_spreads_symbol_is_its_product_and_the_largest_timestamp_is_missing():
    frame = pd.DataFrame({"sym": "FGBL.S.MAR26.JUN26.SPD", "ts": np.array([1773435540 * 10**9, 2**64 - 1], np.uint64)})
    assert es.label(frame, unit="ns")["is_open"].tolist() == [True, False]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time\n03/13/2026 10:00Z\n04/03/2026 10:00Z\n14/04/2026 10:00Z\n", "line 4: .*another order"),
        ("Date,Time\n20260313,9\n20260313,22\n", "hours or minutes"),
        ("Date,Time\n20260313,900\n20260313,2275\n", "line 3: .*not a valid time"),
        ("Date,Hour,Minute\n2026-03-13,22,30\n", "'Hour' may hold a time of day"),
        ("Date,Slot\n2026-03-13,22h30\n", "'Slot' may hold a time of day"),
        ("ts\n1773435540000000000\n18446744073709551614\n", "--unit"),
    ],
)
def test_refusals(tag, text, words):
    done = tag(text, "--tz CET")
    assert done.code == 2
    assert re.search(words, done.err), done.err


@pytest.mark.parametrize("time_format", ["YYYYMoDD", "YYYY[DD", "YYYY-MM-DD Q", "%Y%d%%", "YYYYDDDo x X"])
def test_a_format_that_cannot_be_applied_is_refused_plainly(tag, time_format):
    done = tag("time\n20260313\n", f"--tz CET --time-column time --time-format '{time_format}'")
    assert (done.code, "unexpected" in done.err) == (2, False)


BERLIN_MIDNIGHTS = ["2026-03-08T23:00:00Z", "2026-03-12T23:00:00Z", "2026-03-13T23:00:00Z"]  # Monday, Friday, Saturday.


@pytest.mark.parametrize(
    ("text", "options", "hint", "right"),
    [
        ("\n".join(["time", *BERLIN_MIDNIGHTS]), "", "--stamp day and --tz CET", "true true false"),
        ("\n".join(["time", *BERLIN_MIDNIGHTS]), "--stamp day", "--tz CET", "true true false"),
        ("time\n1773010800\n1773442800\n", "--unit s", "--stamp day and --tz CET", "true false"),
        ("time\n1773010800\n1773442800\n", "--unit s --stamp day", "--tz CET", "true false"),
        ("time\n2026-03-13T01:00+01:00\n2026-03-14T00:00Z\n", "", "--stamp day and --tz UTC", "true false"),
        ("time\n2026-03-13T04:00Z\n2026-03-14T04:00Z\n", "", "--stamp day and --tz ET", "true false"),
        ("20260313,1600,1\n20260313,2230,1\n", "--tz CET", "--time-column 2", "true false"),
        ("Date,bar no\n20260313,1600\n20260313,2230\n", "--tz CET", "--time-column 'bar no'", "true false"),
        ("20260313,1600,1\n20260314,2230,1\n", "", "--stamp day", "true false"),
        ("time\n2026-03-13\n2026-03-14 12:00\n", "", "--stamp day", "true false"),
        ("time\n03/04/2026\n", "", "--date-order dmy", "false"),
        ("time\n03/04/2026\n", "", "--date-order mdy", "true"),
        ("time\n1773435540000\n", "", "--unit, probably ms", "true"),
        ("time,phase\n2026-03-13,1\n", "", "--prefix eurex_", "true"),
        ("time,month\n2026-03-13,2026-03\n2026-03-13,2026-04", "--contract-column month", "--unknown keep", "true"),
    ],
)
def test_following_a_hint_gives_the_right_answer(tag, text, options, hint, right):
    assert hint in tag(text, options).err
    done = tag(text, f"{options} {hint.replace(' and', '').replace(', probably', '')}")
    assert (answers(done), "Warning" in done.err) == (right, False)


def test_label_names_the_zone_of_midnights_too():
    frame = pd.DataFrame({"time": pd.to_datetime(BERLIN_MIDNIGHTS)})
    with pytest.warns(es.InputWarning, match='stamp="day" and tz="CET"'):
        es.label(frame, "FDAX")
    for table in (frame, pd.DataFrame({"time": BERLIN_MIDNIGHTS})):
        assert es.label(table, "FDAX", stamp="day", tz="CET")["is_open"].tolist() == [True, True, False]


def test_label_takes_a_time_of_day_held_as_a_length():
    frame = pd.DataFrame({"day": pd.to_datetime(["2026-03-13"] * 2), "at": pd.to_timedelta(["9h", "22h30m"])})
    assert es.label(frame, "FDAX", tz="CET")["is_open"].tolist() == [True, False]


@pytest.mark.parametrize("contain", [pd.Index, pd.Series, lambda index: pl.Series(index.to_series())])
@pytest.mark.parametrize(("zone", "shown_in"), [("UTC", "UTC"), ("Europe/Berlin", "UTC")])
def test_the_hints_for_an_index_of_midnights_work(contain, zone, shown_in):
    """With roll_days=2, FESX rolls as the session of 18 March starts."""
    fesx, days = es.product("FESX"), pd.date_range("2026-03-17", periods=2, tz=zone)
    column = contain(days.tz_convert(shown_in))
    with pytest.warns(es.InputWarning, match="midnight") as caught:
        fesx.front_month(column, 2)
    dates = eval("column" + str(caught[0].message).rpartition("their ")[2])
    assert list(map(str, fesx.front_month(dates, 2))) == ["2026-03", "2026-06"]
    with pytest.raises(es.InputTypeError) as refused:
        fesx.is_trading_day(column := contain(days))
    assert list(fesx.is_trading_day(eval("column" + str(refused.value).rpartition("their ")[2]))) == [True, True]


def write_int96(**keys):
    table = pa.table({"time": [datetime(2026, 3, 13, 20, 59), datetime(2026, 3, 13, 21, 30)]})
    with pq.ParquetWriter("in.parquet", table.schema, use_deprecated_int96_timestamps=True, store_schema=False) as file:
        file.write_table(table)
        add_keys(file, keys)


def test_int96(cli):
    words = "tag", "in.parquet", "--product", "FDAX", "-o", "out.parquet"
    write_int96()
    assert re.search("INT96.*--tz UTC", cli(*words).err)
    assert "1 open, 1 outside" in cli(*words, "--tz", "UTC").err
    write_int96(**{"org.apache.spark.version": "4.0.0"})
    assert "1 open, 1 outside" in cli(*words).err
    assert re.search("1 open, 1 outside.*read as UTC", cli(*words, "--tz", "CET").err)


def test_a_workbooks_signed_text_and_its_midnight(cli):
    book = openpyxl.Workbook()
    notes = ["-2,49%", "+1.5 EUR", "-", "-2+cmd|' /C calc'!A0"]
    for hour, note in zip((0, 9, 12, 23), notes, strict=True):
        book.active.append([datetime(2026, 3, 13, hour), note])
        book.active.cell(book.active.max_row, 1).number_format = "mm:ss.0" if hour else "yyyy-mm-dd"
    book.save("in.xlsx")
    rows = pd.read_csv(io.StringIO(cli("tag", "in.xlsx", "--product", "FDAX", "--tz", "CET").out), header=None)
    assert rows[1].tolist() == [*notes[:3], f"'{notes[3]}"]
    assert rows[2].tolist() == [False, True, True, False]
