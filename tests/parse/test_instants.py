from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import eurex_sessions as es
from tests.support import day, utc

FCEU = es.product("FCEU")
TEXTS = ["2026-03-09T20:59:59", "2026-03-09T21:00:00", None]
TIMES = np.array(TEXTS, "M8[us]")
AWARE = [text and utc(text) for text in TEXTS]
SERIES = pd.Series(AWARE, index=list("abc"))
SECONDS = [1773089999, 1773090000, None]
COLUMNS = {
    "datetimes": AWARE,
    "tuple": tuple(AWARE),
    "texts": [text and f"{text}Z" for text in TEXTS],
    "mixed": ["2026-03-09 21:59:59 CET", np.datetime64("2026-03-09T21"), float("nan")],
    "numpy text": np.array([f"{text}+00:00" if text else "" for text in TEXTS]),
    "numpy bytes": np.array([f"{text}Z" if text else "" for text in TEXTS], "S"),
    "numpy": TIMES,
    "big-endian": TIMES.astype(">M8[ms]"),
    "multiple": TIMES.astype("M8[250ms]"),
    "masked": np.ma.array(TIMES[[0, 1, 0]], mask=[0, 0, 1]),
    "pandas": SERIES.dt.tz_convert("Asia/Tokyo"),
    "pandas seconds": SERIES.dt.as_unit("s"),
    "pandas objects": SERIES.astype(object),
    "pandas text": pd.Series([text and f"{text}Z" for text in TEXTS], dtype="string"),
    "pandas categories": SERIES.astype("category"),
    "pandas arrow": SERIES.astype(pd.ArrowDtype(pa.timestamp("ms", "UTC"))),
    "index": pd.DatetimeIndex(SERIES),
    "polars": pl.Series(AWARE).dt.convert_time_zone("America/Chicago"),
    "polars text": pl.Series([text and f"{text}Z" for text in TEXTS]),
    "arrow": pa.array(AWARE),
    "chunked": pa.chunked_array([AWARE[:1], AWARE[1:]]),
}


@pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)
def test_every_container(column):
    assert list(FCEU.is_open(column)) == [True, False, False]
    phases = list(FCEU.phase(column))
    assert phases[:2] == ["continuous", "post_trading"]
    assert pd.isna(phases[2])


@pytest.mark.parametrize("name", ["datetimes", "texts"])
@pytest.mark.parametrize("length", [2, 3])
def test_long_lists(name, length):
    assert list(FCEU.is_open(COLUMNS[name][:length] * 50)) == [True, False, False][:length] * 50


@pytest.mark.parametrize(
    "make", [list, pa.array, pl.Series, lambda values: pd.Series(values, dtype="Int64"), pd.Series]
)
def test_numbers_need_a_unit(make):
    assert list(FCEU.is_open(make(SECONDS), unit="s")) == [True, False, False]
    with pytest.raises(TypeError, match="unit="):
        FCEU.is_open(make(SECONDS))
    with pytest.raises(es.OutOfRangeError, match="check the unit"):
        FCEU.is_open(make(SECONDS), unit="ms")


@pytest.mark.parametrize("make", [list, pa.array, lambda values: pd.Series(values, dtype="Int64")])
def test_nanoseconds_keep_every_digit(make):
    assert list(FCEU.is_open(make([1773090000 * 10**9 - 1, None]), unit="ns")) == [True, False]


@pytest.mark.parametrize(
    "value",
    [
        utc(TEXTS[0]),
        utc(TEXTS[0]).astimezone(timezone(timedelta(hours=-9, minutes=-30))),
        pd.Timestamp("2026-03-09T20:59:59.999999999Z"),
        np.datetime64("2026-03-09T20"),
        "2026-03-09T20:59:59.999999999z",
        " 20260309T205959Z ",
        "2026-03-09 16:59 ET",
    ],
)
def test_one_value_gives_python_values(value):
    assert FCEU.is_open(value) is True
    assert type(FCEU.trading_day(value)) is date
    assert (FCEU.next_close(value), FCEU.next_close(value).tzinfo) == (utc(TEXTS[1]), UTC)


def test_a_series_gives_a_series_of_its_kind():
    closes = FCEU.next_close(SERIES)
    assert (list(closes.index), closes["a"], str(closes.dt.tz)) == (list("abc"), utc(TEXTS[1]), "UTC")
    assert FCEU.front_month(SERIES)["a"] == "2026-03"
    polars = pl.Series(AWARE)
    assert FCEU.next_close(polars).to_list() == [utc(TEXTS[1]), utc("2026-03-10T21:00"), None]
    assert FCEU.trading_day(polars).to_list() == [day("2026-03-09"), day("2026-03-09"), None]
    assert FCEU.time_open(polars, "2026-03-09T23:00Z").to_list() == [timedelta(seconds=1), timedelta(0), None]
    assert FCEU.status(polars).reason.to_list() == ["continuous trading", "post-trading", None]
    assert [listed and len(listed) for listed in FCEU.listed(polars)] == [20, 20, None]
    assert isinstance(FCEU.is_open(pd.DatetimeIndex(SERIES)), np.ndarray)


@pytest.mark.parametrize(
    "view", [np.asfortranarray, np.transpose, lambda a: a[::-2, 1::3], lambda a: a[:0], lambda a: a[0, 0, ...]]
)
def test_any_shape_and_order(view):
    minutes = np.random.default_rng(1).integers(0, 1440, (700, 800))
    times = view(np.datetime64("2026-01-14T00:00") + minutes)
    found = FCEU.is_open(times)
    assert found.shape == times.shape
    assert np.array_equal(found, view(minutes) < 22 * 60)
    assert FCEU.status(times[..., :3] if times.ndim else times).phase.ndim == times.ndim


@pytest.mark.parametrize("make", [list, pd.Series, pl.Series, pa.array, lambda values: [str(v) for v in values] * 20])
def test_wall_times(make):
    walls = [datetime(2026, 3, 9, 21, 59), datetime(2026, 3, 9, 22)]
    assert list(FCEU.is_open(make(walls), tz="CET"))[:2] == [True, False]
    with pytest.raises(es.TimeZoneError, match=r"tz=.*position 0"):
        FCEU.is_open(make(walls))
    for unclear in (datetime(2026, 3, 29, 2, 30), datetime(2026, 10, 25, 2, 30)):
        with pytest.raises(es.TimeZoneError, match=r"skipped or repeated.*position 1"):
            FCEU.is_open(make([walls[0], unclear]), tz="Europe/Berlin")


def test_datetime64_is_utc_unless_a_zone_is_named():
    time = np.datetime64("2026-03-09T21:30")
    assert (FCEU.is_open(time), FCEU.is_open(time, tz=timezone(timedelta(hours=1)))) == (False, True)


@pytest.mark.parametrize(
    ("value", "error", "words"),
    [
        ("2026-03-09", TypeError, "a day, not an instant"),
        (date(2026, 3, 9), TypeError, "a day, not an instant"),
        (np.array(["2026-03-09"], "M8[D]"), TypeError, "a day, not an instant"),
        (pl.Series([date(2026, 3, 9)]), TypeError, "a day, not an instant"),
        (["2026-03-09"] * 40, TypeError, "a day, not an instant"),
        ("12:00", ValueError, "cannot read"),
        ("2026-02-30T12:00Z", ValueError, "not a date that exists"),
        ("2026-03-09T12.30Z", ValueError, "cannot read"),
        (None, ValueError, "not an instant"),
        (True, TypeError, "not an instant"),
        ({"a": 1}, TypeError, "not an instant"),
        (pd.DataFrame({"a": [1]}), TypeError, "one column"),
        (utc("1999-12-31T23:59:59.999999"), es.OutOfRangeError, "2000-01-01 to 2099-12-31"),
        (utc("2100-01-01"), es.OutOfRangeError, "2100"),
        ([utc("9999-01-01")] * 40, es.OutOfRangeError, "9999"),
        ([["2026-01-01T00:00Z"], ["2101-01-01T00:00Z"]], es.OutOfRangeError, r"position \(1, 0\)"),
        (["2026-01-01T00:00Z"] * 40 + ["noon"], ValueError, "'noon' .*at position 40"),
    ],
)
def test_refusals(value, error, words):
    with pytest.raises(error, match=words) as caught:
        FCEU.is_open(value)
    assert isinstance(caught.value, es.Error)


def test_a_position_counts_from_the_start_of_a_long_array():
    times = np.full(700_000, np.datetime64("2026-01-01T00:00", "s"))
    times[654_321] = "1999-01-01"
    with pytest.raises(es.OutOfRangeError, match="position 654321"):
        FCEU.is_open(times)
