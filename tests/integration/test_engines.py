"""Dask, polars and DuckDB give the labels that is_open does."""

import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
from distributed import Client, LocalCluster

import eurex_sessions as es
from tests.support import ROOT, blocks, python, run_recipe_on_ticks

TICKS = pd.DataFrame({"time": pd.date_range("2026-03-01", "2026-04-10", freq="150s", tz="UTC")})
FCEU = es.product("FCEU")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
EXPECTED = FCEU.is_open(TICKS["time"]).tolist()


@pytest.mark.filterwarnings("ignore:Port .* is already in use")
def test_dask_workers_get_users_rules_too(load, tmp_path):
    closed = load('[[closures]]\ndays = [2026-03-10]\napplies_to = "FCEU"').product("FCEU")
    (tmp_path / "desk.toml").unlink()
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster, Client(cluster):
        times = dd.from_pandas(TICKS, npartitions=4)["time"]
        labels, own = (times.map_partitions(one.is_open, meta=("is_open", bool)).compute() for one in (FCEU, closed))
    assert labels.tolist() == EXPECTED
    assert own.tolist() == (labels & (TICKS["time"].dt.strftime("%m-%d") != "03-10")).tolist()


@pytest.mark.filterwarnings("ignore:Port .* is already in use")
def test_the_recipe_for_dask_gives_the_labels_of_tag(cli, rules_file, monkeypatch):
    with LocalCluster(n_workers=1, threads_per_worker=2, **LOOPBACK) as cluster, Client(cluster):
        found, expected = run_recipe_on_ticks("label_on_dask.py", cli, rules_file, monkeypatch)
    assert found == expected
    assert len(found) > 3000


def test_the_recipes_chart_has_no_gap(browser, tmp_path):
    python(next(text for _, title, text in blocks(ROOT / "docs/recipes.md") if title == "chart.py"))
    page = browser.new_page()
    page.goto((tmp_path / "chart.html").as_uri())
    page.wait_for_selector("path.box")
    lefts = sorted(page.eval_on_selector_all("path.box", "boxes => boxes.map(box => box.getBBox().x)"))
    steps = np.diff(lefts)
    assert len(lefts) == 7 * 17
    assert steps.max() < 1.2 * steps.min()


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_a_lazy_polars_query(engine):
    label = FCEU.is_open(pl.col("time"))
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
