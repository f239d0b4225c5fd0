"""Every row comes out, or the command fails and leaves the file as it was."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest

FIRST, SECOND = b"time,price\n2026-03-13T20:59Z,1\n", b"2026-03-13T21:30Z,2\n"
PACK = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": lambda data: pa.compress(data, "zstd", asbytes=True),
}
FRAME = pd.DataFrame({"time": ["2026-03-13T20:59Z", "2026-03-13T21:30Z"], "price": [1, 2]})


def zipped(data, name="ticks.csv"):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, data)
    return file.getvalue()


def refusal(cli, name, data):
    """Tag a file in place, see that it is refused and unchanged, and return the message."""
    Path(name).write_bytes(data)
    done = cli("tag", name, "--product", "FDAX", "-o", name)
    assert (done.code, Path(name).read_bytes(), os.listdir()) == (2, data, [name])
    assert "unexpected" not in done.err
    return done.err


@pytest.mark.parametrize(("ending", "between"), [*((ending, 0) for ending in PACK), ("xz", 4), ("xz", 200_000)])
def test_every_stream_is_read(cli, ending, between):
    rows = FIRST + SECOND * 150_000
    Path("in").write_bytes((b"\0" * between).join([PACK[ending](rows), PACK[ending](b""), PACK[ending](SECOND), b""]))
    assert cli("tag", "in", "--product", "FDAX").out.count("\n") == 150_003


@pytest.mark.parametrize("ending", PACK)
@pytest.mark.parametrize(
    "spoil",
    [
        lambda stream: b"?" + stream[1:],
        lambda stream: stream[:-3],
        lambda stream: stream[:2],
        lambda stream: SECOND,
        lambda stream: b"\0" * 7,
    ],
)
def test_whatever_follows_the_first_stream_must_be_sound(cli, ending, spoil):
    assert "damaged" in refusal(cli, f"in.csv.{ending}", PACK[ending](FIRST) + spoil(PACK[ending](SECOND)))


@pytest.mark.parametrize("data", [zipped(FIRST) + zipped(FIRST), zipped(FIRST) + SECOND])
def test_a_zip_file_with_other_bytes(cli, data):
    assert "damaged" in refusal(cli, "in.zip", data)


def test_in_place_a_file_keeps_its_compression_and_its_members_name(cli):
    Path("in.zip").write_bytes(zipped(FIRST, "exports/March.txt"))
    Path("in.csv").write_bytes(gzip.compress(FIRST))
    for name in ("in.zip", "in.csv"):
        assert cli("tag", name, "--product", "FDAX", "-o", name).code == 0
    assert b"is_open" in zipfile.ZipFile("in.zip").read("exports/March.txt")
    assert b"is_open" in gzip.decompress(Path("in.csv").read_bytes())


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid() != 0, reason="only the superuser can give a file away")
def test_in_place_a_file_keeps_its_owner(cli):
    (path := Path("in.csv")).write_bytes(FIRST)
    os.chown(path, 1234, 5678)
    path.chmod(0o640)
    assert cli("tag", path, "--product", "FDAX", "-o", path).code == 0
    assert (path.stat().st_uid, path.stat().st_gid, path.stat().st_mode & 0o777) == (1234, 5678, 0o640)


def test_sparks_checksum_does_not_go_stale(cli):
    FRAME.to_parquet("part-0.parquet")
    (checksum := Path(".part-0.parquet.crc")).write_bytes(b"crc\0\0\0\2\0abcd")
    assert cli("tag", "part-0.parquet", "--product", "NOPE1", "-o", "part-0.parquet").code == 2
    assert checksum.exists()
    assert cli("tag", "part-0.parquet", "--product", "FDAX", "-o", "part-0.parquet").code == 0
    assert not checksum.exists()


@pytest.mark.parametrize(
    ("log", "name"), [("_delta_log/0.json", "Delta"), (".hoodie/x", "Hudi"), ("metadata/v1.metadata.json", "Iceberg")]
)
def test_a_file_of_a_managed_table_is_not_replaced(cli, log, name):
    for path in (part := Path("table/data/day=1/part-0.parquet"), Path("table", log)):
        path.parent.mkdir(parents=True)
        FRAME.to_parquet(path)
    assert f"{name} table" in cli("tag", part, "--product", "FDAX", "-o", part).err
    assert cli("tag", part, "--product", "FDAX", "-o", "copy.parquet").code == 0


def tarred():
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("ticks.csv")
        member.size = len(FIRST)
        archive.addfile(member, io.BytesIO(FIRST))
    return file.getvalue()


def feather():
    FRAME.to_feather(file := io.BytesIO())
    return file.getvalue()


OTHERS = {
    "one.json": (FRAME.to_json(orient="records").encode(), "it is JSON,"),
    "columns.txt": (FRAME.to_json(indent=2).encode("utf-16"), "it is JSON,"),
    "rows.jsonl": (FRAME.to_json(orient="records", lines=True).encode(), "JSON Lines"),
    "rows.feather": (feather(), "Feather"),
    "rows.tar.gz": (tarred(), "tar archive"),
    "secret.parquet": (b"PARE\x15\0\x15" + bytes(range(200)) + b"PARE", "encrypted footer"),
    "rows.parquet.gz": (gzip.compress(FRAME.to_parquet()), "compressed Parquet"),
    "rows.gz.gz": (gzip.compress(gzip.compress(FIRST)), "compressed twice"),
    "report.xls": (b"<html><table><tr><td>2026-03-13T20:59Z", "HTML"),
    "noise.bin": (bytes(range(256)), "not text"),
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_formats_are_named(cli, name):
    data, words = OTHERS[name]
    assert words in refusal(cli, name, data)


def test_a_folder(cli):
    assert "is a folder: tag each file" in cli("tag", ".", "--product", "FDAX").err
