"""A column is one entry in one list: every writer takes it from there."""

import pandas as pd
import polars as pl
import pytest

import eurex_sessions as es
from eurex_sessions._arrays.answer_types import AS_COUNT, AS_INSTANT, labels
from eurex_sessions._engine.units import DAY
from eurex_sessions._labels import added_columns
from eurex_sessions._labels.added_columns import AddedColumn

ROWS = pd.DataFrame({"time": ["2026-03-09T12:00Z", "2026-03-10T12:00Z"]})
REMARKS = ['one, "two"', "three"]


@pytest.fixture(autouse=True)
def _more_columns(monkeypatch):
    more = [
        AddedColumn("weekday", AS_COUNT, lambda rows, options: (rows.times // DAY + 3) % 7),
        AddedColumn("remark", labels(REMARKS), lambda rows, options: (rows.times // DAY + 3) % 7),
        AddedColumn("later", AS_INSTANT, lambda rows, options: rows.times + DAY),
    ]
    monkeypatch.setattr(added_columns, "COLUMNS", added_columns.COLUMNS + more)


def check(table):
    assert list(table["weekday"]) == [0, 1]
    assert list(table["remark"]) == REMARKS
    assert [str(time)[:10] for time in table["later"]] == ["2026-03-10", "2026-03-11"]


@pytest.mark.parametrize("frame", [ROWS, pl.from_pandas(ROWS)], ids=["pandas", "polars"])
def test_label(frame):
    check(es.label(frame, "FESX"))


@pytest.mark.parametrize(
    ("ending", "write", "read"),
    [
        ("csv", pd.DataFrame.to_csv, pd.read_csv),
        ("parquet", pd.DataFrame.to_parquet, pd.read_parquet),
        ("xlsx", pd.DataFrame.to_excel, pd.read_excel),
    ],
)
def test_tag(cli, ending, write, read):
    write(ROWS, f"in.{ending}", index=False)
    assert cli("tag", f"in.{ending}", "--product", "FESX", "-o", f"out.{ending}").code == 0
    check(read(f"out.{ending}"))
