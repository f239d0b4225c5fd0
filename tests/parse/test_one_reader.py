"""Python, the command line and files read the same text alike."""

from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pytest
import time_machine

import eurex_sessions as es
from eurex_sessions._parse.csv_table import days_of, seconds_of
from tests.support import utc

FCEU = es.product("FCEU")
SPELLINGS = [
    "20260309-21:02:00",
    "20260309  21:02:00 UTC",
    "09.03.2026 22:02:00.000 CET",
    "2026-W11-1T21:02Z",
    "2026-068T2102Z",
    "Mon, 09 Mar 2026 21:02:00 GMT",
    "2026-03-09 16:02 Etc/GMT+5",
    "2026-03-09T22:02+01:00[Europe/Berlin]",
]


def read(text, **options):
    return FCEU.status(text, **options).at


@pytest.mark.parametrize("text", SPELLINGS)
def test_everywhere(cli, text):
    assert read(text) == utc("2026-03-09T21:02")
    for column in (
        [text],
        [text] * 40,
        pl.Series([text], dtype=pl.Categorical),
        pl.Series([text], dtype=pl.Enum([text])),
    ):
        assert np.asarray(read(column))[0] == np.datetime64("2026-03-09T21:02")
    assert "2026-03-09T21:02:00Z" in cli("status", "FCEU", "--at", text, "--format", "csv").out
    assert es.label(pd.DataFrame({"time": [text]}), product=FCEU)["phase"][0] == "post_trading"


def test_seasons_and_offsets():
    assert read("2026-10-25 02:30:00 CEST") == utc("2026-10-25T00:30")
    assert read("2026-07-01 12:00", tz="+01:00") == utc("2026-07-01T11:00")
    with pytest.warns(es.InputWarning, match="write ET"):
        assert read("2026-07-01 15:30 EST") == utc("2026-07-01T20:30")


def test_periods_as_spans():
    assert len(FCEU.sessions("2026", "2026")) == len(FCEU.sessions(pd.Period("2026Q1"), pd.Period("2026-12"))) == 254
    assert FCEU.is_trading_day(pd.Period("2026-04-03")) is False


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["--from", "next week"], "03-16 03-20"),
        (["--from", "today", "--to", "P2D"], "03-11 03-12"),
        (["--from", "2026-W14"], "03-30 04-02"),
        (["--from", "2026-03-02/2026-03-04"], "03-02 03-04"),
        (["--from", "2026-03-02/P1M"], "03-02 04-01"),
        (["--from", "last month", "--to", "yesterday"], "02-02 03-10"),
    ],
)
def test_spans_on_the_command_line(cli, words, expected):
    with time_machine.travel(utc("2026-03-11T12:00")):
        days = [
            line.split(",")[1][5:] for line in cli("sessions", "FCEU", *words, "--format", "csv").out.splitlines()[1:]
        ]
    assert f"{days[0]} {days[-1]}" == expected


AUTUMN = ["2026-01-15 12:00 CET", "2026-07-15 12:00 CEST", "2026-10-25 02:30 CEST", "2026-10-25 02:30 CET"]
CONTAINERS = {"short list": list, "long list": lambda texts: texts + texts[:1] * 40, "Series": pd.Series}


@pytest.mark.parametrize("contain", CONTAINERS.values(), ids=CONTAINERS)
def test_named_seasons_settle_the_repeated_hour_at_any_length(contain):
    read = es.product("FESX").status(contain(AUTUMN)).at
    in_utc = [f"{pd.Timestamp(one):%m-%d %H:%M}" for one in list(read)[:4]]
    assert in_utc == ["01-15 11:00", "07-15 10:00", "10-25 00:30", "10-25 01:30"]


@pytest.mark.parametrize("contain", CONTAINERS.values(), ids=CONTAINERS)
@pytest.mark.parametrize(
    ("texts", "row"),
    [
        (["2026-03-09T21:30+01:99"], 0),
        (["2026-10-25 02:30 CET", "2026-10-25 02:30 CEST"], 0),
        (["2026-03-09T21:30Z", "9.3.2026 25:00 CET", "2026-02-30T21:30Z"], 1),
    ],
)
def test_the_first_bad_row_is_reported_at_any_length(contain, texts, row):
    with pytest.raises(es.InputError) as caught:
        es.is_open("FESX", contain(texts))
    assert (caught.value.argument, caught.value.row) == ("at", row)


def test_an_impossible_offset_is_refused_alone_too():
    with pytest.raises(es.InputError, match="offset"):
        es.is_open("FESX", "2026-03-09T21:30+01:99")


@pytest.mark.parametrize(("text", "hour"), [("12:30 PM", 12), ("12:30 AM", 0), ("1:30 p.m.", 13), ("11:30 am", 11)])
def test_the_twelve_hour_clock_in_timestamps_windows_and_tables(text, hour):
    expected = utc(f"2026-03-09T{hour:02}:30")
    assert es.product("FESX").status(f"2026-03-09 {text} UTC").at == expected
    assert es.resolve(f"{text} UTC - 23:00 UTC", "2026-03-09").start == expected
    assert seconds_of(text) == hour * 3600 + 1800


@pytest.mark.parametrize("text", ["24 Dec 2026", "24.12.2026", "12/24/26", "2026-12-24 00:00:00", "20261224"])
def test_dates_in_eurexs_tables(text):
    assert days_of([text, "9999-12-31"]) == {text: (date(2026, 12, 24) - date(1970, 1, 1)).days}
