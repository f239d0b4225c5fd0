"""On 2026-03-13, a Friday, FCEU closes at 21:00 UTC, which is 22:00 in Frankfurt."""

import csv
import io

import numpy as np
import pytest

import eurex_sessions as es
from tests.support import SAVED_AS

OPEN, POST = "true,continuous,2026-03-13", "false,post_trading,2026-03-13"
ADDED = "is_open,phase,trading_day"


@pytest.fixture
def tag(cli, tmp_path):
    def call(content, options="--product FCEU"):
        (tmp_path / "ticks.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return cli("tag", "ticks.csv", *options.split())

    return call


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_the_users_bytes_come_out_as_they_went_in(tag, save, delimiter):
    lines = [
        ("Börse, Export vom 14.03.2026", ""),
        ("", ""),
        ("ID|ZEIT|Preis|Notiz", f"|{ADDED}"),
        ('007|13.03.2026 21:59|"1,0850"|"a ""b""; c"', f"|{OPEN}"),
        ("|||", "|||"),
        ("008| 13.03.2026 22:00 |1.10|Müller", f"|{POST}"),
        ("009||1e3|", "|false||"),
    ]
    given = "".join(f"{line}\n" for line, _ in lines)
    expected = "".join(f"{line}{added.replace(',', '|')}\n" for line, added in lines)
    done = tag(save(given.replace("|", delimiter)), "--product fceu --tz CET")
    assert done.raw == save(expected.replace("|", delimiter))
    assert done.err == "3 rows by 'ZEIT': 1 open, 1 outside trading (1 post-trading), 1 without a time or product.\n"


@pytest.mark.parametrize(
    ("last_open", "first_closed", "options"),
    [
        ("2026-03-13T20:59:59.999999999Z", "2026-03-13T21:00:00Z", ""),
        ("2026-03-13 16:59:59-04:00", "2026-03-14T02:30+0530", ""),
        ("2026-03-13 21:59 CET", "2026-03-13 17:00 America/New_York", ""),
        ("20260313-20:59:00.123", "20260313-21:00:00", ""),
        ("13.03.2026 21:59:59,5", "13.3.26 22:00", "--tz Europe/Berlin"),
        ("3/13/2026 4:59 PM", "03/13/2026 5:00 pm", "--tz ET"),
        ("13-Mar-2026 20:59", "March 13, 2026 21:00", "--tz UTC"),
        ("20260313 205959", "20260313210000", "--tz UTC"),
        ("13. Mrz 2026 21:59", "13. Mrz. 2026 22:00", "--tz CET"),
        ("2026-03-13 16:59 EDT", "2026-03-13 16:00 EST", ""),
        ("20260313 205959 1230000", "20260313 210000 0000000", "--tz +00:00"),
        ("2026-W11-5T20:59Z", "2026-072T21:00Z", ""),
        ("20.59_072_26", "21.00_072_26", "--tz UTC --time-format HH.mm_DDDD_YY"),
        ("13/03/26_4.59PM", "13/03/26_5.00PM", "--tz ET --time-format %d/%m/%y_%I.%M%p"),
        ("1773435599,999", "1773435600", "--unit s"),
        ("1773435599999", "1773435600000", "--unit ms"),
        ("1773435599999999999", "1773435600000000000", "--unit ns"),
    ],
)
def test_spellings_of_time(tag, last_open, first_closed, options):
    out = tag(f"size;when\n1;{last_open}\n2;{first_closed}", f"--product FCEU {options}").out
    assert [line.split(";", 2)[2].replace(";", ",") for line in out.splitlines()] == [ADDED, OPEN, POST]


def test_a_date_and_a_time_in_two_columns(tag):
    out = tag("Date,Time\n03/04/2026,12:00\n", "--product FCEU --tz UTC --date-order dmy").out
    assert out.endswith("12:00,false,closed,\n")  # Good Friday.
    assert tag("Date,Time\n03/04/2026,12:00\n", "--product FCEU --tz UTC --date-order mdy").out.endswith("2026-03-04\n")


@pytest.mark.parametrize(
    "row",
    ["2026-03-13 00:00:00,20:59:00", "13.03.2026 00:00,20:59", "3/13/2026 12:00:00 AM,8:59 PM", "20260313,205900"],
)
@pytest.mark.parametrize("options", ["", "--date-column <date> --time-column <time>"])
def test_the_time_is_added_to_a_date_however_written(tag, row, options):
    assert tag(f"<DATE>,<TIME>\n{row}\n", f"--product FCEU --tz UTC {options}").out.endswith(f"{row},{OPEN}\n")


def test_a_product_a_row_with_the_front_month(tag):
    done = tag(
        "Product,time\n" + "".join(f"{id},2026-03-16T19:00Z\n" for id in ("fesx", "FBTP", "RSEU", "")), "--roll-days 5"
    )
    assert [line.split(",", 2)[2] for line in done.out.splitlines()[1:]] == [
        "true,continuous,2026-03-16,2026-06",
        "false,post_trading,2026-03-16,2026-06",
        "true,continuous,2026-03-16,",
        "false,,,",
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time\n2026-03-13T12:00Z\n03/04/2026 12:00Z\n", ["line 3", "--date-order"]),
        ("time\n\n2026-03-13 12:00\n", ["line 3", "--tz"]),
        ("time\n2026-10-25 02:30 CET\n", ["line 2", "repeated"]),
        ("time\n1773435600000\n", ["line 2", "--unit, probably ms"]),
        ("time\n2026-02-30T12:00Z\n", ["line 2", "not a date that exists"]),
        ("time\n1999-03-13T12:00Z\n", ["line 2", "outside the range"]),
        ("sent,received\n2026-03-13T12:00Z,2026-03-13T12:00Z\n", ["'sent' and 'received'", "--time-column"]),
        ("time,price\n2026-03-13T12:00Z,1\n2026-03-13T12:00Z,1\n2026-03-13T12:00Z,1,5\n", ["line 4", "3 cells"]),
        ('time,note\n2026-03-13T12:00Z,"open\n', ["line 2", "not closed"]),
        ("timestamp,other\n1773435600000,2026-06-08T12:30Z\n", ["'timestamp' and 'other'"]),
        ("timestamp,loaded\n14 de marzo 09:05,2026-03-16T10:00Z\n", ["'timestamp' and 'loaded'"]),
        ("time,expiry\n12:00Z,2026-06-08\n", ["'expiry'", "--date-column"]),
        ("time\n46090.5\n", ["line 2", "as text"]),
        ("time,Phase\n2026-03-13T12:00Z,x\n", ["--prefix"]),
        ("time\n03/04/2026 12:00Z\n13/04/2026 12:00Z\n", ["line 2", "--date-order"]),
        ("time,price\n2026-03-13T12:00Z,1\n2026-03-13T1\n", ["line 3"]),
        ("", ["empty"]),
    ],
)
def test_what_is_unclear_stops_it_and_nothing_is_lost(tag, tmp_path, content, words):
    (tmp_path / "out.csv").write_text("earlier work")
    done = tag(content, "--product FCEU -o out.csv")
    assert done.code == 2
    assert all(word in done.err for word in words), done.err
    assert (tmp_path / "out.csv").read_text() == "earlier work"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.csv", "ticks.csv"]


def test_many_blocks_with_line_breaks_in_cells_tagged_in_place(tag, tmp_path):
    times = np.datetime64("2026-03-01", "s") + np.random.default_rng(3).integers(0, 40 * 86400, 150_000)
    given = "time,note\n" + "".join(f'{time}Z,"a,\n""{row}"""\n' for row, time in enumerate(times))
    assert "line 300002" in tag(given + "soon,x\n", "--product FCEU -o ticks.csv").err
    assert tag(given, "--product FCEU -o ticks.csv").code == 0
    rows = list(csv.DictReader(io.StringIO((tmp_path / "ticks.csv").read_text())))
    assert [row["note"] for row in rows] == [f'a,\n"{row}"' for row in range(len(times))]
    assert [row["is_open"] == "true" for row in rows] == es.is_open("FCEU", times).tolist()
