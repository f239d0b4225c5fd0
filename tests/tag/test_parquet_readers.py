"""Whatever opened the input opens the output, with the same values in the old columns."""

from contextlib import suppress
from functools import partial

import duckdb
import pandas as pd
import polars as pl
import pytest

TIMES = pd.to_datetime(["2026-03-13T20:59Z", "2026-03-13T21:30Z", "2026-03-16T10:00Z"])
PLAIN = pd.DataFrame({"time": TIMES, "symbol": pd.Categorical(["FDAX", "FDAX", "NOPE1"]), "size": [1, 2, 3]})
BY_TIME = PLAIN.set_index("time")[["size"]]
FRAMES = {
    "plain": PLAIN,
    "index of times": BY_TIME,
    "unnamed index": BY_TIME.rename_axis(None),
    "numbered columns": PLAIN.set_axis(range(3), axis=1),
    "dated columns": BY_TIME.set_axis(pd.to_datetime(["2026-06-19"]), axis=1),
    "levels": BY_TIME.set_axis(pd.MultiIndex.from_tuples([("Close", "FDAX")]), axis=1),
    "a numbered level": BY_TIME.set_axis(pd.MultiIndex.from_tuples([("bid", 1, "x")]), axis=1),
}
READERS = {
    "pyarrow": partial(pd.read_parquet, engine="pyarrow"),
    "fastparquet": partial(pd.read_parquet, engine="fastparquet"),
    "polars": lambda path: pl.read_parquet(path).to_pandas(),
    "duckdb": lambda path: duckdb.read_parquet(path).df(),
}


@pytest.mark.filterwarnings("ignore")  # pandas is dropping fastparquet, which leaves files open.
@pytest.mark.parametrize("shape", FRAMES)
@pytest.mark.parametrize("writer", ["pyarrow", "fastparquet"])
def test_pandas_files(cli, shape, writer):
    try:
        FRAMES[shape].to_parquet("in.parquet", engine=writer)
    except (TypeError, ValueError):
        pytest.skip("this engine cannot write such columns")
    product = ("--unknown", "keep") if shape == "plain" else ("--product", "FDAX")
    done = cli("tag", "in.parquet", *product, "--front-month", "-o", "out.parquet")
    assert done.code == 0, done.err
    opened = {}
    for name, read in READERS.items():
        with suppress(Exception):
            opened[name] = read("in.parquet")
    assert len(opened) >= 2
    for name, before in opened.items():
        after = READERS[name]("out.parquet")
        assert after.iloc[:, :-4].set_axis(before.columns, axis=1).equals(before), name
        assert after.iloc[:2, -4].tolist() == [True, False], name
        assert pd.isna(after.iloc[2, -4]) == (shape == "plain"), name
        assert after.iloc[:2, -3].tolist() == ["continuous", "closed"], name
        assert (str(after.iloc[0, -2])[:10], pd.isna(after.iloc[1, -2])) == ("2026-03-13", True), name
        assert "is_open" in str(after.columns[-4])


def test_numbered_columns_stay_numbers(cli):
    FRAMES["numbered columns"].to_parquet("in.parquet")
    assert cli("tag", "in.parquet", "--product", "FDAX", "-o", "in.parquet").code == 0
    assert list(pd.read_parquet("in.parquet")) == [0, 1, 2, "is_open", "phase", "trading_day"]


def test_columns_with_levels_are_not_added_twice(cli):
    FRAMES["levels"].to_parquet("in.parquet")
    words = "tag", "in.parquet", "--product", "FDAX", "-o", "in.parquet"
    assert cli(*words).code == 0
    assert pd.read_parquet("in.parquet")["is_open"].tolist() == [True, False, True]
    assert "--prefix" in cli(*words, "--time-column", "time").err
