"""`fetch` against a GraphQL server on loopback, with the part of the documented schema that it uses."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import pytest
from graphql import build_schema, graphql_sync

from eurex_sessions._reference import client
from tests.reference.data import tables

KEY = "a-secret-key"
ROWS = {
    "ProductInfos": "Name: String ProductISIN: String ProductLine: String ProductType: String",
    "TradingHours": """StartContinuousTrading: String EndOpeningAuction: String EndContinuousTrading: String
        EndClosingAuction: String StartTES: String EndTES: String LTDBook: String LTDTES: String""",
    "Holidays": "Holiday: String ExchangeHoliday: Int",
    "Expirations": "ContractDate: String ExpirationDate: String LastTradingDate: String",
    "VendorCodes": "Vendor: String Code: String",
}
SCHEMA = "".join(
    [
        "input Page { first: Int after: String } type PageInfo { hasNextPage: Boolean endCursor: String }",
        *(f"type {name}Row {{ Product: String ProductID: Int {fields} }}" for name, fields in ROWS.items()),
        *(f"type {name}Reply {{ date: String data: [{name}Row] pageInfo: PageInfo }}" for name in ROWS),
        f"type Query {{ {' '.join(f'{name}(page: Page): {name}Reply' for name in ROWS)} }}",
    ]
)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        query, server = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["query"], self.server
        server.requests += 1
        trouble = server.troubles.pop(0) if server.troubles else None
        if (key := self.headers["X-DBP-APIKEY"]) != KEY:
            self.reply(403, {"errors": [{"message": f"{key} is not a key"}]})
        elif trouble == "stall":
            server.released.wait(30)
        elif isinstance(trouble, tuple):
            self.reply(*trouble)
        elif trouble != "drop":
            resolvers = {name: self.resolver(rows) for name, rows in server.data.items()}
            self.reply(200, graphql_sync(build_schema(server.schema), query, resolvers).formatted)

    def resolver(self, rows):
        def resolve(info, page=None):
            day = self.server.day(self.server.requests, info.field_name)
            if page is None:
                return {"date": day, "data": rows}
            start = int(page.get("after", 0))
            end = start + min(page["first"], 20)
            more = {"hasNextPage": end < len(rows), "endCursor": str(end)}
            return {"date": day, "data": rows[start:end], "pageInfo": more}

        return resolve

    def reply(self, status, body, *headers):
        self.send_response(status)
        for header in headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as made:
        vars(made).update(data=tables(), schema=SCHEMA, troubles=[], requests=0, waits=[], released=threading.Event())
        made.day = lambda *_: "2026-07-03"
        monkeypatch.setattr(time, "sleep", made.waits.append)
        monkeypatch.setenv("EUREX_API_KEY", KEY)
        threading.Thread(target=made.serve_forever, args=[0.01]).start()
        yield made
        made.released.set()
        made.shutdown()


@pytest.fixture
def fetch(cli, server):
    return lambda path="/": cli("fetch", "data", "--url", f"http://127.0.0.1:{server.server_port}{path}")


def saved():
    return {path.name: path.read_text("utf-8") for path in Path("data").iterdir()}


def test_it_pages_and_saves_what_verify_reads(cli, fetch):
    done = fetch()
    assert (done.code, done.out) == (0, "Saved the data of 2026-07-03 in data.\n")
    assert "Holidays: 42 rows" in done.err
    assert (saved()["Date.csv"], saved()["Holidays.csv"].count("\n")) == ("Date\n2026-07-03\n", 43)
    assert KEY not in str(saved())
    assert cli("verify", "data").code == 0


def test_it_waits_and_tries_again(fetch, server, monkeypatch):
    monkeypatch.setattr(client, "TIMEOUT", httpx.Timeout(2))
    server.troubles = [(429, {}, ("Retry-After", "7")), "drop", (503, {}), "stall"]
    assert (fetch().code, server.waits) == (0, [7, 2, 4, 8])


def test_each_table_keeps_its_date(cli, fetch, server):
    server.day = lambda _, table: {"ProductInfos": "2026-07-04", "VendorCodes": None}.get(table, "2026-07-06")
    assert fetch().out == "Saved the data of 2026-07-04 and 2026-07-06 in data.\n"
    assert saved()["Date.csv"].split() == [
        "Date,Table",
        "2026-07-04,ProductInfos",
        *(f"2026-07-06,{table}" for table in ("TradingHours", "Holidays", "Expirations")),
    ]
    done = cli("verify", "data")
    assert (done.code, "of 2026-07-04, hours of 2026-07-06" in done.out) == (0, True)


def test_data_without_a_date_replaces_the_saved_one(cli, fetch, server):
    fetch()
    server.day = lambda *_: None
    assert (fetch().out, saved()["Date.csv"]) == ("Saved the data, which has no date, in data.\n", "Date\n")
    assert "taken to be its earliest date" in cli("verify", "data").err
    assert cli("verify", "data", "--day", "2026-07-03").code == 0


def test_a_service_without_paging(fetch, server):
    fetch()
    paged = saved()
    server.schema = SCHEMA.replace("(page: Page)", "").replace("pageInfo: PageInfo", "")
    assert (fetch().code, saved()) == (0, paged)


def test_a_rate_limit_that_names_no_wait(fetch, server):
    server.troubles = [(429, {})]
    assert (fetch().code, server.waits) == (0, [61])


@pytest.mark.parametrize(
    ("path", "other"), [("/prod-graphql/", "/prod-graphql/graphql"), ("/prod-graphql/graphql", "/prod-graphql/")]
)
def test_a_404_names_the_other_address_without_asking_it(fetch, server, path, other):
    server.troubles = [(404, {"errors": [{"message": "Not found"}]})]
    assert f"try --url http://127.0.0.1:{server.server_port}{other}." in fetch(path).err
    assert server.requests == 1


def fail(*_):
    raise RuntimeError(f"no luck with {KEY}")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (
            lambda server: server.data["Holidays"][30].update(Holiday=fail),
            "Holidays: the service reports an error: no luck",
        ),
        (lambda server: setattr(server, "schema", SCHEMA.replace("StartContinuous", "StartContinuos")), "renamed"),
        (lambda server: server.troubles.extend(["drop"] * 5), "5 times"),
        (lambda server: server.troubles.append((429, {}, ("Retry-After", "3600"))), "wait 3,600 s"),
        (lambda server: server.troubles.append((307, {}, ("Location", "/elsewhere"))), "the key is not sent on"),
        (lambda server: server.troubles.append((404, "no")), "404"),
        (lambda server: setattr(server, "day", lambda number, _: f"2026-07-{number:02}"), "some data is of"),
        (lambda server: server.data.update(ProductInfos=[]), "no rows"),
    ],
)
def test_a_failure_leaves_the_folder_as_it_was(fetch, server, spoil, words):
    fetch()
    before = saved()
    server.data["TradingHours"].pop()
    spoil(server)
    done = fetch()
    assert (done.code, saved()) == (2, before)
    assert words in done.err
    assert KEY not in done.err


@pytest.mark.parametrize(
    ("key", "words"), [("wrong-key", "refused the key"), ("", "set EUREX_API_KEY"), ("wrong\x07key", "copy it")]
)
def test_a_wrong_key(fetch, monkeypatch, key, words):
    monkeypatch.setenv("EUREX_API_KEY", key)
    done = fetch()
    assert (done.code, words in done.err, "wrong" in done.err, Path("data").exists()) == (2, True, False, False)


def test_an_address_that_is_not_https_is_refused(cli, server):
    done = cli("fetch", "data", "--url", f"ftp://127.0.0.1:{server.server_port}/")
    assert (done.code, "https://" in done.err, server.requests) == (2, True, 0)
