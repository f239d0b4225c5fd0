"""Python, the command line and files read the same text alike."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import time_machine

import eurex_sessions as es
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
