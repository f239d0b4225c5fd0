"""What each command prints, and how it exits."""

import csv
import io
import json

import pytest
import time_machine

from tests.support import utc

NOON = "--at", "2026-03-09T12:00Z"


def rows(done):
    assert done.code == 0, done.err
    return list(csv.DictReader(io.StringIO(done.out)))


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("--at 2026-03-09T20:59Z", 0),
        ("--at 2026-03-09T21:00Z", 1),
        ("--at 2026-03-09T21:30 --tz CET", 0),
        ("--at 2026-03-09T21:02Z --phase post_trading", 0),
        ("--at 2026-03-16T14:00Z --contract 2026-03", 1),
        ("--at 2026-03-16T14:00Z --contract M26", 0),
        ("--at 2010-03-09T12:00Z --as-if-listed", 0),
    ],
)
def test_is_open(cli, arguments, code):
    done = cli("is-open", "fceu", *arguments.split())
    assert (done.code, done.out) == (code, ["open\n", "closed\n"][code])
    quiet = cli("is-open", "fceu", "--quiet", *arguments.split())
    assert (quiet.code, quiet.out, quiet.err) == (code, "", "")


def test_outside_a_life_points_to_the_flag(cli):
    for command in ("is-open", "status"):
        done = cli(command, "FCEU", "--at", "2010-03-09T12:00Z")
        assert "not listed until 2014-07-07" in done.out + done.err
        assert "--as-if-listed" in done.out + done.err


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("is-open FECU", 255, "did you mean FCEU?"),
        ("is-open", 255, "Missing argument"),
        ("is-open FCEU --nope", 255, "No such option"),
        ("is-open FCEU --at 2026-03-09T12:00", 255, "--tz"),
        ("is-open FCEU --at 1999-12-31T12:00Z", 255, "outside the range"),
        ("is-open FCEU --phase closing_auction", 255, "no source gives"),
        ("--rules nowhere.toml is-open FCEU", 255, "nowhere.toml"),
        ("is-open FGBL --contract 2026-04", 255, "March, June, September and December"),
        ("status FCEU --tz Mars", 2, "Mars"),
        ("expiries TESX", 2, "no source gives the last trading days"),
        ("stauts FCEU", 2, "did you mean status?"),
        ("expiries RSEU", 2, "perpetual"),
        ("sessions FCEU --from 2026-03-10 --to 2026-03-09", 2, "swap them"),
        ("sessions FCEU --from 2026-02-30", 2, "a date that exists"),
        ("sessions FCEU -o nowhere/out.csv", 2, "cannot write"),
        ("resolve 09:00-17:00ET", 2, "09:00 CET or 09:00 ET"),
        ("sessions FCEU -o out.xls", 2, "cannot write .xls"),
        ("status FCEU -o out.html", 2, "cannot write .html"),
        ("tag in.csv --product FCEU -o out.json", 2, "cannot write .json"),
        ("status FCEU --tz EST", 2, "write ET"),
        ("status FGLB", 2, "did you mean FGBL?"),
        ("next FGBL close -5m", 2, "in quotes"),
        ("due FGBL open", 255, "in quotes"),
        ("mip 2026-03-21", 2, "not a business day"),
    ],
)
def test_an_error_is_one_line(cli, arguments, code, words):
    done = cli(*arguments.split())
    assert (done.code, done.out, done.err.count("\n")) == (code, "", 1)
    assert words in done.err


def test_status(cli):
    text = cli("status", "FCEU", *NOON).out
    assert text.isascii()
    assert "\x1b" not in text
    for words in ("OPEN", "continuous trading", "in 9 hours: Mon 2026-03-09 21:00 UTC, 22:00 Frankfurt", "v now"):
        assert words in text
    fceu, fsmi = json.loads(cli("status", "FCEU", "FSMI", "--at", "2026-05-14T12:00Z", "--format", "json").out)
    assert (fceu["is_open"], fceu["next_change"]) == (True, "2026-05-14T21:00:00Z")
    assert (fsmi["is_open"], fsmi["reason"]) == (False, "Ascension Day (Swiss market)")


def test_sessions(cli):
    span = "FCEU", "--from", "2026-03-06", "--to", "2026-03-09"
    found = rows(cli("sessions", *span, "--format", "csv"))
    assert [row["close"] for row in found] == ["2026-03-06T22:00:00Z", "2026-03-09T21:00:00Z"]
    assert found[0]["closing_auction_start"] == ""
    assert "00:00 - 21:00  01:00 - 22:00" in cli("sessions", *span).out


def test_expiries_and_holidays(cli, tmp_path):
    assert cli("expiries", "FGBL", "FESX", "--from", "2026-03", "--to", "2026-03", "-o", "out.json").out == ""
    found = json.loads((tmp_path / "out.json").read_text())
    assert [(row["product"], row["last_trade_time"]) for row in found] == [
        ("FGBL", "2026-03-06T11:30:00Z"),
        ("FESX", "2026-03-20T11:00:00Z"),
    ]
    days = [row["day"][5:] for row in rows(cli("holidays", "FGBL", "--from", "2026", "--format", "csv"))]
    assert days == ["01-01", "04-03", "04-06", "05-01", "12-24", "12-25", "12-31"]


def test_expiries_start_with_the_next_one(cli):
    with time_machine.travel(utc("2026-03-16T14:00")):
        assert rows(cli("expiries", "FCEU", "--format", "csv"))[0]["contract"] == "2026-04"


def test_resolve(cli):
    window = "01:00 CET - 23:00 CET / 17:00 ET"
    found = rows(cli("resolve", window, "--from", "2026-03-07", "--to", "2026-03-08", "--format", "csv"))
    assert [(row["end"][11:], row["disagreed"]) for row in found] == [("22:00:00Z", "false"), ("22:00:00Z", "true")]


def test_products_and_show(cli):
    [row] = rows(cli("products", "CAD", "eurex us", "--format", "csv"))
    assert (row["product"], row["contract_size"], row["tick_value"]) == ("CAD-USD", "250000", "25")
    assert "DE12" in cli("products", "--groups").out
    for words in ("01:00 CET - 17:00 ET", "third Wednesday", "Annexes C and J", "100000"):
        assert words in cli("show", "FCEU").out
    assert json.loads(cli("show", "GCC", "--format", "json").out)["gone_by"] == "2022-09-30"
    assert {"hours", "expiry", "source"} < {row["rule"] for row in rows(cli("show", "OGBL", "--format", "csv"))}


def test_show_does_not_call_an_uncited_product_published(cli, rules_file):
    shown = cli("show", "MINE", "--rules", rules_file('products.MINE = { like = "FBTP" }'), "--format", "json").out
    assert {rule["basis"] for rule in json.loads(shown)["rules"]} == {"inferred"}


def test_diff(cli, rules_file):
    path = rules_file("""
        [[closures]]
        days = [2027-06-18]
        applies_to = "FESX"
        [[hours.FBTP]]
        from = 2099-12-28
        like = "FBTP"
        continuous = "08:01 - 18:00 CET"
    """)
    found = {(row["product"], row["what"]): row for row in rows(cli("diff", path, "--format", "csv"))}
    assert set(found) == {("FESX", "session"), ("FESX", "expiry 2027-06"), ("FBTP", "session")}
    assert "2027-06-17T10:00:00Z" in found["FESX", "expiry 2027-06"]["after"]
    assert [found["FBTP", "session"][key] for key in ("days", "after")] == ["3", "continuous 07:01-17:00Z"]
    assert cli("diff", rules_file("")).out == "No session or expiry moves.\n"


def test_mip(cli):
    assert json.loads(cli("mip", "2026-03-20", "--format", "json").out)["confirm_by"] == "2026-03-26T18:00:00Z"
    assert "Fri 2026-03-27" in cli("mip", "2026-03-19", "--assessment").out
    assert cli("mip", "2026-03-20", "--format", "ics").out.count("BEGIN:VEVENT") == 6


def test_the_version_names_the_data(cli):
    assert ", data 20" in cli("--version").out


@pytest.mark.parametrize(
    ("symbol", "at", "reason", "next_change"),
    [
        ("VGH26 Index", "2026-04-14T12:00Z", "the contract 2026-03 had its last trade on 2026-03-20", None),
        ("FESXH6", "2026-03-20T11:00Z", "the contract 2026-03 had its last trade on 2026-03-20", None),
        ("VGH26 Index", "2026-03-20T10:59Z", "continuous trading", "2026-03-20T11:00:00Z"),
        # Three quarters are listed, so December follows March's last trade, at 12:30 in Frankfurt.
        ("FGBLZ26", "2026-03-02T12:00Z", "the contract 2026-12 is not listed then", "2026-03-06T11:30:00Z"),
    ],
)
def test_the_status_of_a_contract_agrees_with_is_open(cli, symbol, at, reason, next_change):
    [row] = json.loads(cli("status", symbol, "--at", at, "--format", "json").out)
    assert (row["reason"], row["next_change"]) == (reason, next_change)
    assert row["is_open"] == (row["phase"] != "closed") == (cli("is-open", symbol, "--at", at).code == 0)
    assert f"{'OPEN' if row['is_open'] else 'CLOSED':8}{reason}" in cli("status", symbol, "--at", at).out


def test_a_product_and_its_contract_each_get_a_status(cli):
    done = cli("status", "FESX", "fesx", "FESXH26", "--at", "2026-04-14T12:00Z", "--format", "json")
    assert [(row["contract"], row["is_open"]) for row in json.loads(done.out)] == [(None, True), ("2026-03", False)]
