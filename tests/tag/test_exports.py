"""Files in the shapes that platforms export. On 2026-03-13 FDAX closes at 21:00 UTC; 2026-04-03 is Good Friday."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pyarrow as pa
import pytest

from eurex_sessions._tag import workbook_file

TICKS = b"time,price\n2026-03-13T20:59Z,1\n2026-03-13T21:30Z,2\n"


def answers(text):
    return " ".join(re.findall("true|false", text))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("20260313 205900;1;2\n20260313 213000;1;2\n", "--tz UTC"),
        ("20260313 205900;1;2\n20260313 213000;1;2\n", "--tz UTC --header-line 1"),
        ("2026.03.13,22:59,1.5\n2026.03.13,23:30,1.5\n", "--tz EET"),
        ("7,1773435540\n8,1773437400\n", "--unit s --time-column 2"),
        ("2026-04-02,1\n2026-04-03,1\n", ""),
        ("2026-03-13T20:59Z,1\n2026-03-13T21:30Z,1\nExported by a platform\n", ""),
        ("Date,Close,Expiry\n2026-04-02,1,2026-06-19\n2026-04-03,1,2026-06-19\n", ""),
        ("Date,Close\n2026-04-02 00:00:00,1\n2026-04-03 00:00:00,1\n", ""),
        ("Date,Close\n2026-04-02 00:00+02:00,1\n2026-04-03 00:00+02:00,1\n", "--stamp day"),
        ("time\n2026-03-13T21:00Z\n2026-03-16T00:10Z\n", "--stamp end"),
        ("time\n13/03/2026 12:00\n03/04/2026 12:00\n", "--tz +01:00"),
        ("time,month\n2026-03-20T11:59Z,2026-03\n2026-03-20T12:00Z,20260320\n", "--contract-column month"),
        ("time\n2026-10-23 12:00 CEST\n2026-10-25 02:30 CET\n", ""),
    ],
)
def test_shapes(cli, text, options):
    Path("in.csv").write_text(text)
    done = cli("tag", "in.csv", "--product", "FDAX", *options.split())
    assert answers(done.out) == "true false", done.err
    assert all(new.startswith(old) for old, new in zip(text.splitlines(), done.out.splitlines(), strict=True))


@pytest.mark.parametrize(
    ("footer", "padding"),
    [
        ('"Downloaded as of 03-14-2026 09:15am"', ""),
        ("Total,3", ",,,"),
        ("\nMade by us, for you, today\nEnd of file,", ",,,"),
    ],
)
@pytest.mark.parametrize("rows", [1, 60_000])
def test_a_footer_is_kept(cli, footer, padding, rows):
    Path("in.csv").write_bytes(TICKS + TICKS.partition(b"\n")[2] * rows + f"{footer}\n".encode())
    done = cli("tag", "in.csv", "--product", "FDAX")
    assert done.out.endswith(f"21:30Z,2,false,closed,\n{footer}{padding}\n")
    assert "footer" in done.err


def test_symbols_and_unknown_products(cli):
    rows = ["RXH6 Comdty", "FGBL SI 20260608 PS", "OGBL 20260327", "ZZZZ9", "FDXc1"]
    Path("in.csv").write_text("symbol,time\n" + "".join(f"{row},2026-03-13T12:00Z\n" for row in rows))
    assert re.search("line 5: unknown product 'ZZZZ9'.*--unknown keep", cli("tag", "in.csv").err)
    done = cli("tag", "in.csv", "--unknown", "keep")
    assert [line.split(",")[2] for line in done.out.splitlines()[1:]] == ["false", "true", "true", "", "true"]
    assert "1 of an unknown product" in done.err


def test_midnights_get_a_remark(cli):
    Path("in.csv").write_text("time\n2026-04-01T00:00Z\n2026-04-02T00:00Z\n")
    assert "--stamp day" in cli("tag", "in.csv", "--product", "FDAX").err


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("ticks.csv", data)
    return file.getvalue()


PACKERS = {
    "gz": (gzip.compress, gzip.decompress),
    "bz2": (bz2.compress, bz2.decompress),
    "xz": (lzma.compress, lzma.decompress),
    "zst": (
        lambda data: pa.compress(data, "zstd", asbytes=True),
        lambda data: pa.input_stream(pa.py_buffer(data), "zstd").read(),
    ),
    "zip": (zipped, lambda data: zipfile.ZipFile(io.BytesIO(data)).read("ticks.csv")),
}


@pytest.mark.parametrize("ending", PACKERS)
def test_compressed_files(cli, ending):
    (pack, unpack), path = PACKERS[ending], Path(f"in.csv.{ending}")
    path.write_bytes(pack(TICKS)[:-9])
    done = cli("tag", path, "--product", "FDAX", "-o", path)
    assert (done.code, "cannot be unpacked" in done.err, path.read_bytes()) == (2, True, pack(TICKS)[:-9])
    path.write_bytes(pack(TICKS))
    assert cli("tag", path, "--product", "FDAX", "-o", path).code == 0
    assert answers(unpack(path.read_bytes()).decode()) == "true false"


@pytest.fixture
def book():
    made = openpyxl.Workbook()
    for row in (
        ["Fills"],
        [],
        ["time", "note", "size"],
        [datetime(2026, 3, 13, 21, 59), "007", -1.5],
        [datetime(2026, 3, 13, 22, 30), "=1+1", 2],
    ):
        made.active.append(row)
    made.active["B5"].data_type = "s"
    made.save("in.xlsx")
    return made


def test_a_workbook(cli, book):
    words = "tag", "in.xlsx", "--product", "FDAX", "--tz", "CET"
    assert cli(*words).out.splitlines()[3:] == [
        "2026-03-13 21:59:00,007,-1.5,true,continuous,2026-03-13",
        "2026-03-13 22:30:00,'=1+1,2,false,closed,",
    ]
    assert "never overwritten" in cli(*words, "-o", "in.xlsx").err
    assert "formulas, styles and other sheets were not" in cli(*words, "-o", "out.xlsx").err
    rows = list(openpyxl.load_workbook("out.xlsx").active.iter_rows())
    assert [[cell.value for cell in row[:3]] for row in rows] == [list(row) for row in book.active.values]
    assert (rows[4][1].data_type, rows[3][3].value, rows[3][5].value.date()) == ("s", True, date(2026, 3, 13))


def test_a_workbook_that_is_unclear_or_too_large(cli, book, monkeypatch):
    book.create_sheet("More").append([1])
    book.save("in.xlsx")
    words = "tag", "in.xlsx", "--product", "FDAX", "--tz", "CET"
    assert "--sheet" in cli(*words).err
    assert cli(*words, "--sheet", "sheet").code == 0
    monkeypatch.setattr(workbook_file, "_MOST_BYTES", 1000)
    assert "save it as CSV" in cli(*words).err
