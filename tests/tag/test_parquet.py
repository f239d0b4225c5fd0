from datetime import datetime, time
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.support import day, utc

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
    assert "cannot read it as Parquet" in cli("tag", "cut.parquet", "--product", "FCEU", "-o", "out.parquet").err
    assert not (tmp_path / "out.parquet").exists()
