"""The types of the public queries. test_types.py has mypy and pyright check this file, and runs it too."""

from datetime import UTC, date, datetime, timedelta
from typing import Any, assert_type

import numpy as np
import pandas as pd
import polars as pl
from numpy.typing import NDArray

import eurex_sessions as es

Bools = NDArray[np.bool_]
Times = NDArray[np.datetime64]
Objects = NDArray[np.object_]


def one_value(fesx: es.Product, at: datetime, day: date) -> None:
    assert assert_type(fesx.is_open(at), bool) is True
    assert assert_type(fesx.is_open(pd.Timestamp(at), contract="2026-03"), bool) is True
    assert assert_type(es.is_open("FESX", "2026-03-09T12:00Z"), bool) is True
    assert isinstance(assert_type(fesx.phase(np.datetime64("2026-03-09T12:00")), es.Phase), es.Phase)
    assert isinstance(assert_type(fesx.status(at), es.Status), es.Status)
    assert type(assert_type(fesx.trading_day(at), date | None)) is date
    for query in (fesx.next_open, fesx.next_close, fesx.previous_open, fesx.previous_close):
        assert type(assert_type(query(at), datetime | None)) is datetime
    assert type(assert_type(es.schedule("FESX open").next_after(at), datetime | None)) is datetime
    assert type(assert_type(fesx.time_open(at, at), timedelta)) is timedelta
    assert isinstance(assert_type(fesx.session(day), es.Session), es.Session)
    assert assert_type(fesx.is_trading_day(day), bool) is assert_type(fesx.is_clearing_day(day), bool) is True
    assert type(assert_type(fesx.add_trading_days(day, 1), date)) is date
    assert isinstance(assert_type(fesx.contract(202603), es.Contract), es.Contract)
    assert type(assert_type(fesx.last_trading_day("H26"), date)) is date
    assert isinstance(assert_type(fesx.listed(at), list[es.Contract])[0], es.Contract)
    assert type(assert_type(fesx.front_month(at, 2), str | None)) is str
    assert isinstance(assert_type(es.resolve("09:00 - 17:00 CET", day), es.ResolvedWindow), es.ResolvedWindow)


def numpy_columns(fesx: es.Product, at: datetime, day: date) -> None:
    times = np.array(["2026-03-09T12:00"], "M8[s]")
    assert assert_type(fesx.is_open(times), Bools).dtype == bool
    assert assert_type(fesx.is_open(pd.DatetimeIndex([at])), Bools).dtype == bool
    assert assert_type(fesx.is_open(at, contract=["2026-03"]), Bools).dtype == bool
    assert assert_type(es.is_open(["FESX"], at), Bools).dtype == bool
    assert assert_type(es.is_open("FESX", times), Bools).dtype == bool
    assert assert_type(fesx.phase(times), Objects).dtype == object
    assert assert_type(fesx.status(times).is_open, Bools).dtype == bool
    assert assert_type(fesx.next_open([at]), Times).dtype.kind == "M"
    assert assert_type(fesx.time_open(at, times), NDArray[np.timedelta64]).dtype.kind == "m"
    assert assert_type(fesx.session([day]).phases[es.Phase.CONTINUOUS].end, Times).dtype.kind == "M"
    assert assert_type(fesx.add_trading_days(day, range(3)), Times).dtype.kind == "M"
    assert assert_type(fesx.contract(["H26"]).code, Objects).dtype == object
    assert isinstance(
        assert_type(es.product("OESX").contract(["H26", "2026-03-W2"]).kind, es.Kind | Objects), np.ndarray
    )
    assert assert_type(fesx.front_month(times), Times).dtype.kind == "M"
    assert assert_type(es.resolve("09:00 - 17:00 CET", [day]).disagreed, Bools).dtype == bool


def pandas_columns(fesx: es.Product, at: datetime, day: date) -> None:
    times, days = pd.Series([at]), pd.Series([day])
    found: list[Any] = [
        assert_type(fesx.is_open(times), "pd.Series[bool]"),
        assert_type(fesx.is_open(at, contract=pd.Series(["H26"])), "pd.Series[bool]"),
        assert_type(es.is_open(pd.Series(["FESX"]), times), "pd.Series[bool]"),
        assert_type(fesx.is_open(pd.DataFrame({"time": times})["time"]), "pd.Series[bool]"),
        assert_type(es.is_open("FESX", at, contract=pd.Series(["H26"])), "pd.Series[bool]"),
        assert_type(fesx.count_trading_days(day, days), "pd.Series[int]"),
        assert_type(es.schedule("FESX open").last_at_or_before(times), "pd.Series[pd.Timestamp]"),
        assert_type(fesx.status(times).reason, "pd.Series[str]"),
        assert_type(fesx.previous_close(times), "pd.Series[pd.Timestamp]"),
        assert_type(fesx.time_open(at, times), "pd.Series[pd.Timedelta]"),
        assert_type(fesx.is_trading_day(days), "pd.Series[bool]"),
        assert_type(fesx.last_trading_day(days), "pd.Series[pd.Timestamp]"),
        assert_type(fesx.front_month(times), "pd.Series[str]"),
    ]
    assert all(isinstance(column, pd.Series) for column in found)


def polars_columns(fesx: es.Product, at: datetime, day: date) -> None:
    times, days = pl.Series([at]), pl.Series([day])
    found = [
        assert_type(fesx.is_open(times), pl.Series),
        assert_type(es.is_open(pl.Series(["FESX"]), at), pl.Series),
        assert_type(fesx.status(times).next_change, pl.Series),
        assert_type(fesx.trading_day(times), pl.Series),
        assert_type(fesx.session(days).open, pl.Series),
        assert_type(fesx.add_trading_days(days, 1), pl.Series),
        assert_type(fesx.contract(days).last_trade_time, pl.Series),
        assert_type(fesx.listed(times), pl.Series),
    ]
    assert all(isinstance(column, pl.Series) for column in found)


CHECKS = one_value, numpy_columns, pandas_columns, polars_columns
ARGUMENTS = es.product("FESX"), datetime(2026, 3, 9, 12, tzinfo=UTC), date(2026, 3, 9)
