"""Dask, polars and DuckDB give the labels that is_open does."""

import dask.dataframe as dd
import duckdb
import pandas as pd
import polars as pl
import pytest
from distributed import Client, LocalCluster

import eurex_sessions as es

TICKS = pd.DataFrame({"time": pd.date_range("2026-03-01", "2026-04-10", freq="150s", tz="UTC")})
FCEU = es.product("FCEU")
EXPECTED = FCEU.is_open(TICKS["time"]).tolist()


@pytest.mark.filterwarnings("ignore:Port .* is already in use")
def test_dask_workers_get_users_rules_too(load, tmp_path):
    closed = load('[[closures]]\ndays = [2026-03-10]\napplies_to = "FCEU"').product("FCEU")
    (tmp_path / "desk.toml").unlink()
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster, Client(cluster):
        times = dd.from_pandas(TICKS, npartitions=4)["time"]
        labels, own = (times.map_partitions(one.is_open, meta=("is_open", bool)).compute() for one in (FCEU, closed))
    assert labels.tolist() == EXPECTED
    assert own.tolist() == (labels & (TICKS["time"].dt.strftime("%m-%d") != "03-10")).tolist()


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_a_lazy_polars_query(engine):
    label = pl.col("time").map_batches(FCEU.is_open, return_dtype=pl.Boolean, is_elementwise=True)
    assert pl.from_pandas(TICKS).lazy().select(label).collect(engine=engine).to_series().to_list() == EXPECTED


def test_a_duckdb_join_on_the_exported_sessions(cli):
    cli("sessions", "FCEU", "--from", "2026", "-o", "sessions.csv")
    with duckdb.connect() as database:
        database.register("ticks", TICKS)
        found = database.sql("""
            select coalesce(t.time < s.close, false) from ticks t
            asof left join 'sessions.csv' s on t.time >= s.open order by t.time
        """).fetchall()
    assert [label for (label,) in found] == EXPECTED
