"""A damaged file gives a plain refusal, or an output that can be read. It never gives a crash."""

import io
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

quick = settings(
    max_examples=250, deadline=None, derandomize=True, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
FRAME = pd.DataFrame({"time": pd.to_datetime(["2026-03-13T20:59Z", "2026-03-13T21:30Z"]), "legs": [[1], []], "px": 1.5})


def without_metadata():
    pq.write_table(pa.table(FRAME), file := io.BytesIO(), store_schema=False, row_group_size=1)
    return file.getvalue()


def is_refused(done):
    assert done.code in (0, 2)
    assert "unexpected " not in done.err.partition("damaged")[0], done.err
    assert done.code == 0 or done.err.count("eurex-sessions: ") == 1
    return done.code == 2


@quick
@given(sound=st.sampled_from([FRAME.to_parquet(), without_metadata()]), data=st.data())
def test_a_parquet_footer(cli, sound, data):
    damaged, length = bytearray(sound), int.from_bytes(sound[-8:-4], "little")
    for _ in range(data.draw(st.integers(1, 2))):
        damaged[-data.draw(st.integers(1, length + 8))] = data.draw(st.integers(0, 255))
    Path("in.parquet").write_bytes(damaged)
    Path("out.parquet").unlink(missing_ok=True)
    if is_refused(cli("tag", "in.parquet", "--product", "FDAX", "-o", "out.parquet")):
        assert not Path("out.parquet").exists()
    else:
        assert pq.read_table("out.parquet")["is_open"].to_pylist() == [True, False]


CELLS = st.sampled_from(
    [
        *("", " ", "time", "Date", "Time", "price", "Total", "0", "0800", "223000", "1.5", "1773435540", "20260313"),
        *("2026-03-13", "03/04/2026", "22:30", "2026-03-13T20:59Z", '"a,b"', '"', "é", "\r", "\x0c", "²", "9" * 25),
    ]
)


@quick
@given(
    rows=st.lists(st.lists(CELLS, max_size=4), max_size=7),
    delimiter=st.sampled_from(",;\t"),
    options=st.sampled_from(["", "--header-line 2", "--header-line 0", "--stamp day", "--unit s", "--time-column 1"]),
)
def test_the_header_finder(cli, rows, delimiter, options):
    lines = list(map(delimiter.join, rows))
    Path("in.csv").write_bytes("".join(f"{line}\n" for line in lines).encode())
    done = cli("tag", "in.csv", "--product", "FDAX", "--tz", "CET", *options.split())
    if not is_refused(done):
        assert done.out.count("\n") == len(lines)
        for old, new in zip(lines, done.out.split("\n"), strict=False):
            assert new.startswith(old.rstrip(f' \t\r"{delimiter}'))
