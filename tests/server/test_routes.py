"""What the service answers, and what it refuses."""

import hashlib
import io
import re
import shlex
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from unittest.mock import ANY

import openapi_spec_validator
import openpyxl
import pytest

import eurex_sessions as es
from eurex_sessions._server.live_rules import LiveRules
from tests.server.serving import DESK, gauges, hold_to, serving
from tests.support import EASTER_LINES, python, until

AT = "2026-03-25T12:00Z"
EASTER = "agenda?product=FCEU&product=OGBL&product=FSMI&from=2026-03-23&to=2026-04-03"
SAME = {
    f"status?product=MINE&product=RSEU&at={AT}": f"status MINE RSEU --at {AT}",
    "sessions?product=RSEU&from=2027-03&as-if-listed&tz=ET": "sessions RSEU --from 2027-03 --as-if-listed --tz ET",
    "expiries?product=FESX&product=OGBL&from=2026&kind=all": "expiries FESX OGBL --from 2026 --kind all",
    "holidays?product=MINE&from=2026&as_if_listed=false": "holidays MINE --from 2026",
    "agenda?product=MINE&product=SAP&from=2026&roll-days=2": "agenda MINE SAP --from 2026 --roll-days 2",
    f"next?schedule=MINE+close++5m&count=3&at={AT}": f"next 'MINE close +5m' -n 3 --at {AT}",
    f"status?family=bond+futures&at={AT}": f"status --family 'bond futures' --at {AT}",
    f"status?product=FESX&at={AT}&during=continuous": f"status FESX --at {AT} --during continuous",
    "sessions?product=FESX&from=2026-03&during=09:00-17:30": "sessions FESX --from 2026-03 --during 09:00-17:30",
    "products": "products",
    "products?text=de12&groups=true": "products de12 --groups",
}


def test_the_description_is_valid_and_every_route_answers(service, description):
    openapi_spec_validator.validate(description)
    commands = "is-open", "status", "sessions", "expiries", "holidays", "agenda", "next", "products", "label"
    assert set(description["paths"]) == {
        *(f"/v1/{name}" for name in commands),
        "/",
        "/openapi.json",
        "/metrics",
        "/healthz",
    }
    for path, [method] in description["paths"].items():
        hold_to(description, service.request(method, path))


@pytest.mark.parametrize("route", SAME)
def test_the_body_is_what_the_command_prints(service, description, cli, tmp_path, route):
    (tmp_path / "desk.toml").write_text(DESK, "utf-8")
    parameters = description["paths"][f"/v1/{route.partition('?')[0]}"]["get"]["parameters"]
    [formats] = [one["schema"]["enum"] for one in parameters if one["name"] == "format"]
    for form in ["json"] if route == "products" else formats:
        response = service.get(f"/v1/{route}" + ("" if form == "json" else f"&format={form}"))
        assert response.content == cli(*shlex.split(SAME[route]), "--format", form, "--rules", "desk.toml").raw != b""
        hold_to(description, response)


def test_the_agenda_of_easter(service):
    rows = service.get(f"/v1/{EASTER}").json()
    assert [(row["day"], " ".join(row["products"]), row["description"]) for row in rows] == EASTER_LINES


@pytest.mark.parametrize(
    ("query", "is_open"),
    [
        (f"product=fesx&at={AT}&format=json", True),
        (f"product=MINE&at={AT}", False),
        (f"product=FESX&at={AT}&contract=2026-03", False),
        (f"product=RXH6+Comdty&at={AT}", False),
        (f"product=FESX&at={AT}&phase=pre_trading", False),
        (f"product=FESX&at={AT}&during=09:30+ET+-+16:00+ET", False),
        (f"product=FESX&at={AT}&during=09:00+-+17:30+CET", True),
        ("product=FESX&at=2026-03-25T21:30+01:00", True),
        ("product=FESX&at=2026-03-25T21:30&tz=UTC", False),
        ("product=RSEU&at=2027-03-24T12:00Z&as-if-listed=1", True),
    ],
)
def test_is_open(service, description, query, is_open):
    response = service.get(f"/v1/is-open?{query}")
    assert response.json()["is_open"] is is_open
    hold_to(description, response)


@pytest.mark.parametrize(
    ("route", "command"),
    [
        ("is-open?product=FESX&phase=lunch", "is-open FESX --phase lunch"),
        ("expiries?product=RSEU", "expiries RSEU"),
        ("sessions?product=FESX&from=2027&to=2026", "sessions FESX --from 2027 --to 2026"),
        ("next?schedule=FESX+soon", "next 'FESX soon'"),
    ],
)
def test_a_bad_request_gets_the_commands_message(service, description, cli, route, command):
    response = service.get(f"/v1/{route}")
    assert (response.status_code, f"eurex-sessions: {response.json()['error']}\n") == (
        400,
        cli(*shlex.split(command)).err,
    )
    hold_to(description, response)


def products(count):
    return "&".join(f"product={product.id}" for product in es.products("stoxx")[:count])


@pytest.mark.parametrize(
    ("route", "words"),
    [
        ("/v1/status?product=FESX&rules=desk.toml", "unknown parameter 'rules'"),
        ("/v1/agenda?product=FESX&output=out.csv", "unknown parameter 'output'"),
        ("/v1/is-open?product=FESX&product=FGBL", "given twice"),
        ("/v1/is-open", "product is missing"),
        ("/v1/products?groups=maybe", "true or false"),
        (f"/v1/is-open?product={'x' * 201}", "the limit is 200"),
        (f"/v1/status?{products(101)}", "101 products, and the limit for one request is 100"),
        (f"/metrics?{products(101)}", "101 products"),
        ("/v1/holidays?product=FESX&from=2000&to=2099", "36,525 days"),
        ("/v1/expiries?product=FESX&to=P20Y", "days, and the limit"),
        (f"/v1/sessions?{products(50)}&from=2020&to=2029", "rows, and the limit for one request is 30,000"),
        ("/v1/next?schedule=FESX+every+1s&count=30001", "30,001 rows"),
        ("/v1/next?schedule=FESX+every+1s&count=0", "from 1 to 30,000"),
        ("/v1/status?family=single+stock+futures", "products, and the limit for one request is 100"),
        ("/metrics?family=single+stock+futures", "products, and the limit for one request is 100"),
        ("/v1/sessions?family=fx+futures&from=2020&to=2029", "rows, and the limit for one request is 30,000"),
        ("/v1/status?product=--rules=desk.toml", "unknown product"),
        ("/v1/status?product=QQQQQQQQ", "/v1/products?text="),
    ],
    ids=lambda value: value[:40],
)
def test_refusals(service, route, words):
    response = service.get(route)
    assert response.status_code == 400
    assert words in response.json()["error"]


def test_it_is_read_only_and_serves_no_other_file(service):
    assert {service.request(method, "/v1/products").status_code for method in ("POST", "PUT", "DELETE")} == {405}
    assert service.get("/desk.toml").status_code == 404


def test_remarks_come_in_a_header(service):
    assert "RSEU is perpetual" in service.get("/v1/expiries?product=FESX&product=RSEU").headers["eurex-remark"]
    assert "ET" in service.get("/v1/is-open?product=FESX&at=2026-07-01 15:30 EST").headers["eurex-remark"]


def test_large_requests_do_not_hold_up_small_ones(service):
    with ThreadPoolExecutor() as pool:
        route = "/v1/sessions?product=FESX&product=FGBL&from=2020&to=2029&format=ics"
        large, answered = [pool.submit(service.get, route) for _ in range(2)], 0
        while answered < 20:
            answered += service.get("/v1/is-open?product=FESX").is_success
        assert not any(one.done() for one in large)
        assert all(one.result().is_success for one in large)


def test_changed_rules_reach_subscribers_and_broken_ones_do_not(tmp_path):
    calendar, rules = "/v1/agenda?product=FESX&from=2027-06&format=ics", tmp_path / "desk.toml"
    always = """
        holidays.none.title = "None"
        products.ALWAYS = { exchange = "none" }
        hours.ALWAYS = [{ continuous = "00:00 - 24:00" }]
    """
    with serving(tmp_path) as service:
        known = {"If-None-Match": service.get(calendar).headers["etag"]}
        assert service.get(calendar, headers=known).status_code == 304

        rules.write_text(
            f'format = 1\nclosures = [{{ name = "Move", days = [2027-06-04], applies_to = "FESX" }}]{always}'
        )
        until(lambda: service.get(calendar, headers=known).status_code == 200)
        assert "FESX closed: Move" in service.get(calendar).text
        is_open = service.get("/v1/is-open?product=ALWAYS").json()["is_open"]
        expected = {("eurex_rules_ok",): 1, ("eurex_open", "ALWAYS"): is_open, ("eurex_open", "rseu"): 0}
        assert gauges(service, "product=ALWAYS&product=rseu&product=rseu").items() >= expected.items()
        [in_force] = service.get("/healthz").json()["rules"]
        assert (in_force["file"], in_force["sha256"]) == ("desk.toml", hashlib.sha256(rules.read_bytes()).hexdigest())

        rules.write_text("format = 1\nclosures = [")
        until(lambda: service.get("/healthz").json()["status"] == "degraded")
        assert "desk.toml" in service.get("/healthz").json()["rules_error"]
        assert "The last good rules stay in force: " in (tmp_path / "log").read_text()
        assert gauges(service)["eurex_rules_ok",] == 0
        assert service.get("/healthz").json()["rules"] == [in_force]
        assert not service.get("/v1/is-open?product=FESX&at=2027-06-04T12:00Z").json()["is_open"]

        rules.write_text("format = 1")
        until(lambda: service.get("/healthz").json()["status"] == "ok")
        assert service.get("/v1/is-open?product=FESX&at=2027-06-04T12:00Z").json()["is_open"]
        [later] = service.get("/healthz").json()["rules"]
        assert later["sha256"] == hashlib.sha256(b"format = 1").hexdigest()
        assert later["loaded_at"] > in_force["loaded_at"]


def test_a_rules_file_is_not_read_while_it_is_being_written(rules_file):
    """Its first half is valid alone, and would open the day that the whole file keeps closed."""
    closure = '[[closures]]\ndays = [2027-06-04]\napplies_to = "{}"\n'.format
    rules = LiveRules([str(rules_file(closure("FESX")))], log=print)

    def open_after_a_look():
        rules.refresh()
        return rules.catalog.is_open(["FGBL", "FESX"], "2027-06-04T12:00Z").tolist()

    rules_file(closure("FGBL") + "\n")
    assert open_after_a_look() == [True, False]
    rules_file(closure("FGBL") + "\n" + closure("FESX"))
    assert open_after_a_look() == [True, False]
    assert open_after_a_look() == [False, False]


def test_it_says_why_it_cannot_start(cli):
    with closing(socket.create_server(("127.0.0.1", 0))) as taken:
        assert "cannot listen on '127.0.0.1'" in cli("serve", "--port", taken.getsockname()[1]).err
    assert "missing.toml" in cli("serve", "--rules", "missing.toml").err
    hidden = "import sys; sys.modules['uvicorn'] = None; sys.stderr = sys.stdout"
    assert "eurex-sessions[server]" in python(f"{hidden}; from eurex_sessions._cli.app import run; run(['serve'])")


@pytest.mark.parametrize(
    ("route", "words"),
    [
        ("is-open?product=FESX&at=2026-03-09T12:00", "name it with tz="),
        ("agenda?product=FESX&roll-days=-1", "roll-days= must be"),
        ("agenda?product=FESX&remind=1d", "add format=ics"),
        ("agenda?product=FESX&format=pdf", "format must be one of"),
        ("next?schedule=FESX+open&count=many", "count must be a whole number"),
    ],
)
def test_errors_name_parameters_and_not_options(service, route, words):
    response = service.get(f"/v1/{route}")
    assert response.status_code == 400
    assert words in response.json()["error"]


def test_a_contract_that_has_expired_is_closed_on_every_route(service):
    query = "product=VGH26+Index&at=2026-04-14T12:00Z"
    [status] = service.get(f"/v1/status?{query}").json()
    assert status["is_open"] is service.get(f"/v1/is-open?{query}").json()["is_open"] is False
    assert "2026-03" in status["reason"]


@pytest.mark.parametrize(
    ("route", "code", "parameter"),
    [
        ("is-open?product=FECU", "unknown_product", "product"),
        ("status?product=FESX&product=FECU", "unknown_product", "product"),
        ("is-open", "missing_parameter", "product"),
        ("status?product=FESX&colour=red", "unknown_parameter", "colour"),
        ("holidays?product=FESX&from=2000&to=2099", "too_large", "to"),
        ("is-open?product=FESX&at=soonish", ANY, "at"),
        ("status?product=FESX&at=soonish", ANY, "at"),
        ("is-open?product=FESX&tz=Mars", ANY, "tz"),
        ("is-open?product=FESX&phase=lunch", ANY, "phase"),
        ("is-open?product=FESX&contract=soonish", ANY, "contract"),
        ("is-open?product=FESX&during=lunch", ANY, "during"),
        ("sessions?product=FESX&from=soonish", ANY, "from"),
        ("sessions?product=FESX&to=soonish", ANY, "to"),
        ("sessions?family=cheese", ANY, "family"),
        ("agenda?product=FESX&roll-days=-1", ANY, "roll-days"),
        ("agenda?product=FESX&format=ics&remind=soonish", ANY, "remind"),
        ("next?schedule=FESX+soon", ANY, "schedule"),
    ],
)
def test_an_error_has_a_code_and_names_its_parameter(service, description, route, code, parameter):
    response = service.get(f"/v1/{route}")
    assert (response.status_code, response.json()) == (400, {"error": ANY, "code": code, "parameter": parameter})
    assert not re.search(r"(?<!\S)(--[a-z]|-n )|eurex-sessions |es\.", response.json()["error"])
    hold_to(description, response)


@pytest.mark.parametrize(("text", "id"), [("eurostoxx", "FESX"), ("nestlé", "NESN"), ("NESTLE", "NESN")])
def test_search_minds_neither_spaces_nor_accents(service, text, id):
    assert id in [row["product"] for row in service.get("/v1/products", params={"text": text}).json()[:8]]


def test_the_agendas_workbook_has_a_filter_and_prints_one_page_wide(service):
    sheet = openpyxl.load_workbook(io.BytesIO(service.get(f"/v1/{EASTER}&format=xlsx").content)).active
    assert sheet.auto_filter.ref == sheet.dimensions
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)
    assert sheet.page_setup.fitToWidth in (1, None)  # One page is the format's default.


@pytest.mark.parametrize("name", ["sessions", "expiries", "holidays", "agenda"])
def test_a_family_stands_for_its_products(service, cli, name):
    response = service.get(f"/v1/{name}?family=bond+futures&from=2026-03&to=2026-04")
    printed = cli(name, "--family", "bond futures", "--from", "2026-03", "--to", "2026-04", "--format", "json")
    assert response.content == printed.raw
    assert "FGBS" in response.text
