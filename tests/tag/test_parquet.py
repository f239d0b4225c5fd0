from datetime import datetime, time
from decimal import Decimal

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.support import add_keys, day, utc

TIMES = [utc("2026-03-13T20:59:59"), utc("2026-03-13T21:00"), None]


@pytest.mark.parametrize(
    ("times", "options"),
    [
        (pa.array(TIMES, pa.timestamp("ns", "Asia/Tokyo")), ""),
        (pa.array(TIMES, pa.timestamp("ms")), "--tz UTC"),
        (pa.array(["13.03.2026 21:59", "13.03.2026 22:00", None]), "--tz CET"),
        (pa.array([1773435599999, 1773435600000, None]), "--unit ms"),
    ],
)
def test_columns_keep_their_types(cli, times, options):
    given = pa.table(
        {
            "product": pa.array(["FCEU"] * 3).dictionary_encode(),
            "at": times,
            "price": [Decimal("1.0850"), None, Decimal("1.1")],
            "legs": [[1], [], None],
        },
        metadata={"desk": "fx"},
    )
    pq.write_table(given, "ticks.parquet")
    assert cli("tag", "ticks.parquet", "--front-month", "-o", "out.parquet", *options.split()).code == 0
    tagged = pq.read_table("out.parquet")
    assert tagged.select(range(4)).equals(pq.read_table("ticks.parquet"), check_metadata=True)
    assert tagged.select(range(4, 8)).to_pydict() == {
        "is_open": [True, False, False],
        "phase": ["continuous", "post_trading", None],
        "trading_day": [day("2026-03-13"), day("2026-03-13"), None],
        "front_month": ["2026-03", "2026-03", None],
    }


def test_a_date_held_as_a_timestamp_beside_a_time(cli):
    pq.write_table(pa.table({"date": [datetime(2026, 3, 13)], "time": [time(20, 59)]}), "ticks.parquet")
    done = cli("tag", "ticks.parquet", "--product", "FCEU", "--tz", "UTC", "-o", "out.parquet")
    assert "by 'date' and 'time': 1 open" in done.err


def test_refusals(cli, tmp_path):
    pq.write_table(pa.table({"time": pa.array(TIMES, pa.timestamp("us"))}), "ticks.parquet")
    assert "--output" in cli("tag", "ticks.parquet", "--product", "FCEU").err
    unzoned = cli("tag", "ticks.parquet", "--product", "FCEU", "-o", "out.parquet").err
    assert "row 1" in unzoned
    assert "--tz" in unzoned
    (tmp_path / "cut.parquet").write_bytes((tmp_path / "ticks.parquet").read_bytes()[:-20])
    assert "may have been cut off" in cli("tag", "cut.parquet", "--product", "FCEU", "-o", "out.parquet").err
    assert not (tmp_path / "out.parquet").exists()


def by_spark():
    times = pa.array([datetime(2026, 3, 13, 20, 59), datetime(2026, 3, 13, 21, 30)])
    table = pa.table({"time": times, "valid_until": [datetime(9999, 12, 31), datetime(1, 1, 1)], "price": [1.5, 2]})
    codecs = {"time": "gzip", "valid_until": "zstd", "price": "none"}
    with pq.ParquetWriter(
        "in.parquet",
        table.schema,
        use_deprecated_int96_timestamps=True,
        compression=codecs,
        store_schema=False,
        write_page_index=True,
    ) as file:
        file.write_table(table, row_group_size=1)
        add_keys(file, {"desk": "fx"})


def by_duckdb():
    duckdb.sql("""copy (select time, interval '14 months 3 days' as tenor, timetz '12:00:00+02' as cut, uuid() as id
        from (values (timestamp '2026-03-13 20:59'), (timestamp '2026-03-13 21:30')) t(time))
        to 'in.parquet' (kv_metadata {desk: 'fx'})""")


def by_polars():
    columns = {
        "time": [datetime(2026, 3, 13, 20, 59), datetime(2026, 3, 13, 21, 30)],
        "legs": [["a"], ["b", "a"]],
        "side": ["buy", "sell"],
    }
    types = {"legs": pl.List(pl.Categorical), "side": pl.Enum(["buy", "sell"])}
    pl.DataFrame(columns, schema_overrides=types).write_parquet("in.parquet", metadata={"desk": "fx"})


@pytest.mark.parametrize("write", [by_spark, by_duckdb, by_polars])
def test_every_column_comes_out_as_it_went_in(cli, tmp_path, write):
    def state():
        relation = duckdb.sql("from 'in.parquet'")
        chunks = duckdb.sql("select path_in_schema, type, compression from parquet_metadata('in.parquet')").fetchall()
        return (
            list(zip(relation.columns, map(str, relation.types), strict=True)),
            duckdb.sql("select columns(*)::text from 'in.parquet'").fetchall(),
            set(chunks),
        )

    write()
    (types, rows, chunks), schema = state(), write is by_polars and pl.read_parquet("in.parquet").schema
    done = cli(
        "tag",
        "in.parquet",
        "--product",
        "FDAX",
        "--tz",
        "UTC",
        "--time-column",
        "time",
        "--front-month",
        "-o",
        "in.parquet",
    )
    assert done.code == 0, done.err
    new_types, new_rows, new_chunks = state()
    assert (new_types[:-4], [row[:-4] for row in new_rows], chunks < new_chunks) == (types, rows, True)
    assert [row[-4:] for row in new_rows] == [
        ("true", "continuous", "2026-03-13", "2026-03"),
        ("false", "closed", None, "2026-03"),
    ]
    assert pq.read_metadata("in.parquet").metadata[b"desk"] == b"fx"
    assert pq.read_table("in.parquet", columns=["is_open"])["is_open"].to_pylist() == [True, False]
    if schema:
        assert pl.read_parquet("in.parquet").select(schema.names()).schema == schema


def test_a_row_groups_sizes_are_the_sums_of_its_columns(cli):
    """So parquet.thrift defines them, and readers plan their splits and their memory by them."""
    pq.write_table(pa.table({"time": TIMES}), "in.parquet", row_group_size=2)
    assert cli("tag", "in.parquet", "--product", "FCEU", "-o", "out.parquet").code == 0
    groups = duckdb.sql("""
        select count(*), row_group_bytes - sum(total_uncompressed_size),
            row_group_compressed_bytes - sum(total_compressed_size)
        from parquet_metadata('out.parquet') group by row_group_id, row_group_bytes, row_group_compressed_bytes
    """)
    assert groups.fetchall() == [(4, 0, 0)] * 2


def test_a_far_time_is_refused_and_not_wrapped_round(cli):
    pq.write_table(
        pa.table({"time": [datetime(2610, 1, 1, 12)]}),
        "in.parquet",
        use_deprecated_int96_timestamps=True,
        store_schema=False,
    )
    assert "outside the range" in cli("tag", "in.parquet", "--product", "FDAX", "--tz", "UTC", "-o", "out.parquet").err


def test_a_file_without_rows(cli):
    pq.write_table(pa.table({"time": pa.array([], pa.timestamp("us", "UTC"))}), "in.parquet")
    assert cli("tag", "in.parquet", "--product", "FDAX", "-o", "out.parquet").code == 0
    assert pq.read_table("out.parquet").column_names == ["time", "is_open", "phase", "trading_day"]
