from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import eurex_sessions as es
from tests.support import day, utc

FESX = es.product("FESX")


@pytest.mark.parametrize("size", ["7min", "90s", "1h30m", timedelta(hours=4), np.timedelta64(30, "h")])
@pytest.mark.parametrize("align", ["open", "clock"])
def test_bars_tile_the_open_time_exactly(size, align):
    fceu = es.product("FCEU")
    bars = fceu.bars("2026-03-26", "2026-04-08", size, align=align)
    assert fceu.is_open(bars["start"]).all()
    assert (fceu.time_open(bars["start"], bars["end"]) == bars["end"] - bars["start"]).all()
    assert (bars["start"].array[1:] >= bars["end"].array[:-1]).all()
    assert (bars["end"] - bars["start"]).sum() == timedelta(hours=2 * 21 + 6 * 22)
    assert bars["label"].equals(bars["start"])


def test_bars_on_the_clock_count_from_local_midnight():
    bars = FESX.bars("2026-07-01", "2026-07-01", "8h", align="clock")
    assert [f"{start:%H:%M}" for start in bars["start"]] == ["00:10", "06:00", "14:00"]


def test_days_without_sessions_have_no_bars():
    assert FESX.bars("2026-12-24", "2026-12-27", "5min").empty


def test_too_many_bars_are_refused_at_once():
    with pytest.raises(es.TooLargeError, match="shorter span"):
        FESX.bars("2000-01-01", "2099-12-31", "1ms")


@pytest.mark.parametrize("options", [{"size": "0s"}, {"size": 5}, {"size": "2d"}, {"size": "1h", "label": "middle"}])
def test_bad_bars(options):
    with pytest.raises(es.InputError):
        FESX.bars("2026-01-05", "2026-01-05", **options)


def test_the_front_month_rolls_at_the_cut_off_or_as_an_earlier_session_starts():
    assert [FESX.front_month(at) for at in ("2026-03-20T10:59Z", "2026-03-20T11:00Z")] == ["2026-03", "2026-06"]
    assert [FESX.front_month(at, 5) for at in ("2026-03-12T23:59Z", "2026-03-13T00:00Z")] == ["2026-03", "2026-06"]


def test_the_table_of_rolls():
    table = es.product("FCEU").rolls("2026-04-01", "2026-04-30", roll_days=3)
    assert table[["roll_time", "from_month", "to_month"]].values.tolist() == [
        [utc("2026-04-07T22:55"), "2026-04", "2026-05"]
    ]
    assert table["roll_day"][0].date() == day("2026-04-08")


@pytest.mark.parametrize("roll_days", [-1, 1.5, True, 10_000])
def test_bad_rolls(roll_days):
    with pytest.raises(es.InputError, match="roll_days"):
        FESX.front_month("2026-03-20T11:00Z", roll_days)


def test_a_size_as_pandas_has_it():
    fbtp, days = es.product("FBTP"), ("2026-03-09", "2026-03-09")
    assert len(fbtp.bars(*days, pd.offsets.Minute(30))) == 22
    for month in ("1M", "1MS", pd.offsets.MonthBegin()):
        with pytest.raises(es.InputError, match="hours, minutes or seconds"):
            fbtp.bars(*days, month)
