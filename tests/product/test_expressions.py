"""polars expressions and LazyFrames give the answers of columns."""

from datetime import UTC, date, datetime

import polars as pl
import pytest

import eurex_sessions as es

FESX, TIME, DAY = es.product("FESX"), pl.col("time"), pl.col("day")
TIMES = pl.datetime_range(datetime(2026, 3, 18), datetime(2026, 4, 8), "97m", time_zone="UTC", eager=True)
ROWS = pl.DataFrame({"time": TIMES.append(pl.Series([None], dtype=TIMES.dtype))}).with_columns(
    day=TIME.dt.date(), symbol=pl.lit("FESXH6"), month=pl.lit("2026-03"), text=TIME.dt.to_string("%FT%TZ")
)
QUERIES = {
    "is_open": lambda column: FESX.is_open(column("time")),
    "of text": lambda column: FESX.is_open(column("text")),
    "a contract": lambda column: FESX.is_open(column("time"), contract=column("month")),
    "symbols": lambda column: es.is_open(column("symbol"), column("time"), during=["09:00 - 17:30"]),
    "phase": lambda column: FESX.phase(column("time")),
    "trading_day": lambda column: FESX.trading_day(column("time")),
    "next_open": lambda column: FESX.next_open(column("text")),
    "bar_of": lambda column: FESX.bar_of(column("time"), "4h"),
    "time_open": lambda column: FESX.time_open("2026-03-01T00:00Z", column("time")),
    "front_month": lambda column: FESX.front_month(column("day"), 2),
    "is_trading_day": lambda column: FESX.is_trading_day(column("day")),
    "add_trading_days": lambda column: FESX.add_trading_days(column("day"), 2),
    "count_trading_days": lambda column: FESX.count_trading_days(column("day"), "2026-06-19"),
    "last_trading_day": lambda column: FESX.last_trading_day(column("month")),
    "next_after": lambda column: es.schedule("FESX close").next_after(column("time")),
}


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("query", QUERIES.values(), ids=list(QUERIES))
def test_an_expression(query, engine):
    lazy, expected = ROWS.lazy().select(query(pl.col)), query(ROWS.get_column)
    found = lazy.collect(engine=engine)
    assert found.to_series().to_list() == expected.to_list()
    assert found.schema == lazy.collect_schema()


@pytest.mark.parametrize(("unit", "zone", "tz"), [("ms", "Asia/Tokyo", None), ("ns", None, "UTC"), ("us", None, "CET")])
def test_times_keep_their_unit_and_zone(unit, zone, tz):
    rows = pl.LazyFrame({"time": pl.Series([datetime(2026, 3, 9, 12)], dtype=pl.Datetime(unit, zone))})
    asked = rows.select(FESX.next_close(TIME, tz=tz)).collect().to_series()
    labelled = es.label(rows, FESX, add="session_close", tz=tz).collect()["session_close"]
    assert asked.dtype == labelled.dtype == pl.Datetime(unit, zone)
    assert asked[0] == labelled[0] == datetime(2026, 3, 9, 22 if tz == "CET" else 21, tzinfo=zone and UTC)


def test_a_record_is_a_struct():
    row = ROWS.select(FESX.status(TIME), FESX.contract(pl.col("month"))).row(0)
    assert ROWS.select(FESX.is_open(TIME), FESX.is_trading_day(DAY)).columns == ["is_open", "is_trading_day"]
    assert (row[0]["reason"], row[1]["last_trading_day"]) == ("pre-trading", date(2026, 3, 20))


def test_a_bad_value_is_an_error_when_it_is_computed():
    lazy = pl.LazyFrame({"time": [datetime(1970, 1, 1, tzinfo=UTC)] * 2}).select(FESX.is_open(TIME))
    with pytest.raises(es.OutOfRangeError):
        lazy.collect()


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_a_lazy_frame(engine):
    options = {"time_column": "time", "front_month": True, "add": ["reason", "trading_days_left", "last_trade_time"]}
    ROWS.write_parquet("rows.parquet", row_group_size=50)
    lazy = es.label(pl.scan_parquet("rows.parquet"), **options)
    assert isinstance(lazy, pl.LazyFrame)
    assert lazy.collect(engine=engine).equals(es.label(ROWS, **options))
