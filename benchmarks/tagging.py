"""`tag` on files of 5 and 50 million ticks, against copying them with Arrow. It needs about 6 GB of temporary disk."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

import eurex_sessions as es
from benchmarks.harness import Result, agree, process, spelt, within
from benchmarks.startup import COMMAND

_BATCH = 1_000_000
# CSV cells are copied as text, which is many times faster than parsing and printing them.
_COPY = {
    "csv": """
import sys, pyarrow.csv as csv
as_text = csv.ConvertOptions(column_types=dict.fromkeys(["time", "price", "quantity"], "string"))
reader = csv.open_csv(sys.argv[1], convert_options=as_text)
with csv.CSVWriter(sys.argv[2], reader.schema) as writer:
    for batch in reader:
        writer.write_batch(batch)
""",
    "parquet": """
import sys, pyarrow.parquet as pq
file = pq.ParquetFile(sys.argv[1])
with pq.ParquetWriter(sys.argv[2], file.schema_arrow) as writer:
    for batch in file.iter_batches(1 << 18):
        writer.write_batch(batch)
""",
}


def _ticks(number):
    random = np.random.default_rng(number)
    times = np.datetime64("2025-01-01", "ms") + number * 10**9 + np.sort(random.integers(0, 10**9, _BATCH))
    prices, sizes = random.integers(100_000, 120_000, _BATCH) / 1e5, random.integers(1, 200, _BATCH)
    return pa.table({"time": pa.array(times, pa.timestamp("ms", "UTC")), "price": prices, "quantity": sizes})


def _write(path, batches):
    writer = pyarrow.csv.CSVWriter if path.suffix == ".csv" else pyarrow.parquet.ParquetWriter
    with writer(path, _ticks(0).schema) as file:
        for number in range(batches):
            file.write_table(_ticks(number))


def _run(folder, kind, batches):
    source, target = folder / f"ticks.{kind}", folder / f"out.{kind}"
    _write(source, batches)
    runs = []
    for _ in range(2):
        copied = process(sys.executable, "-c", _COPY[kind], source, target)
        target.unlink()
        gaps = process(COMMAND, "gaps", source, "--product", "FCEU", "--bar", "10s", codes=(0, 1))
        runs.append((process(COMMAND, "tag", source, "--product", "FCEU", "--output", target), copied, gaps))
        if batches < 10:
            table = (pyarrow.csv.read_csv if kind == "csv" else pyarrow.parquet.read_table)(target)
            agree(np.array_equal(table["is_open"], es.is_open("FCEU", table["time"])), f"tagged {kind}")
        target.unlink()
    source.unlink()
    return [min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True)]


def tag():
    for kind, name in (("csv", "CSV"), ("parquet", "Parquet")):
        with tempfile.TemporaryDirectory() as folder:
            (small, *_), (ours, copy, gaps) = _run(Path(folder), kind, 5), _run(Path(folder), kind, 50)
        cost, growth = ours.seconds / copy.seconds, ours.seconds / small.seconds
        yield Result(
            f"`tag`, 50 million rows of {name}",
            spelt(ours.seconds),
            f"Arrow's read and write: {spelt(copy.seconds)}",
            f"{cost:.2f}× the time",
            "2×",
            cost <= 2,
        )
        yield Result(
            "the same, against a tenth of the rows",
            spelt(ours.seconds),
            spelt(small.seconds),
            f"{growth:.1f}× the time",
            "linear",
            growth <= 11,
        )
        yield Result("the same, peak memory", f"{ours.megabytes:.0f} MB", "", "", "400 MB", ours.megabytes < 400)
        yield within("`gaps` of the same file", gaps.seconds, "`tag`", ours.seconds, 1)
        yield Result("the same, peak memory", f"{gaps.megabytes:.0f} MB", "", "", "400 MB", gaps.megabytes < 400)
