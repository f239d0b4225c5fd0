"""`--all` and `--family`."""

import json

import pytest

import eurex_sessions as es

BONDS = sorted(one.id for one in es.products() if one.family == "Bond futures")


def rows(cli, *arguments):
    done = cli(*arguments, "--format", "json")
    assert done.code == 0, done.err
    return json.loads(done.out)


def test_all_means_those_listed_at_the_time(cli):
    found = {row["product"]: row for row in rows(cli, "status", "--all", "--at", "2026-07-06T20:30Z")}
    assert len(found) == 3022 + 1  # One has hours in Eurex's data, but is not in its list of products.
    for id in sorted(found)[::97]:
        assert [found[id]] == rows(cli, "status", id, "--at", "2026-07-06T20:30Z")
    before = [row["product"] for row in rows(cli, "status", "--family", "bond-futures", "--at", "2025-07-07T10:00Z")]
    assert before == [id for id in BONDS if id != "FBEU"]


@pytest.mark.parametrize("command", ["agenda", "expiries", "holidays", "sessions"])
def test_a_family_gives_the_rows_of_its_products_one_by_one(cli, command):
    span = "--from", "2027-03-01", "--to", "2027-05-10"
    together = rows(cli, command, "--family", "Bond futures", *span)
    for id in BONDS:
        own = [
            row | {"products": [id]} if command == "agenda" else row
            for row in together
            if id in row.get("products", [row.get("product")])
        ]
        assert own == rows(cli, command, id, *span)


def test_products_with_the_same_answer_share_a_line(cli):
    span = "--from", "2027-03-08", "--to", "2027-03-08"
    published, inferred = cli("expiries", "--all", *span).out.splitlines()[1:]
    assert (published[-17:], inferred[-4:]) == ("Bond futures (11)", "FBEU")
    closed = cli("holidays", "--all", "--from", "2027-03-26", "--to", "2027-03-26").out.splitlines()
    assert [line.split("  ")[1] for line in closed[1:]] == ["Good Friday"] * (len(closed) - 1)
    assert len(closed) < 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "name products, or give --family or --all"),
        (["FESX", "--all"], "one of the three"),
        (["--family", "Bond future"], "did you mean Bond futures"),
        (["--family", "Korean link"], "--as-if-listed"),
        (["--all", "--format", "html"], "name them"),
    ],
)
def test_refusals(cli, arguments, words):
    done = cli("agenda", *arguments)
    assert (done.code, words in done.err) == (2, True)
