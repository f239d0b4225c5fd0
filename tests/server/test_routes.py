"""What the service answers, and what it refuses."""

import shlex
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import jsonschema
import openapi_spec_validator
import pytest
from prometheus_client.parser import text_string_to_metric_families

import eurex_sessions as es
from eurex_sessions._server.live_rules import LiveRules
from tests.server.serving import DESK, serving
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
    "products": "products",
    "products?text=de12&groups=true": "products de12 --groups",
}


@pytest.fixture(scope="module")
def description(service):
    return service.get("/openapi.json").json()


def hold_to(description, response):
    answer = description["paths"][response.url.path]["get"]["responses"][str(response.status_code)]
    media_type = response.headers["content-type"].partition(";")[0]
    schema = answer["content"][media_type]["schema"]
    if media_type == "application/json":
        closed = {
            name: {**one, "additionalProperties": False} for name, one in description["components"]["schemas"].items()
        }
        body = response.json()
        jsonschema.validate(body[::20] if len(body) > 500 else body, {**schema, "components": {"schemas": closed}})


def test_the_description_is_valid_and_every_route_answers(service, description):
    openapi_spec_validator.validate(description)
    commands = "is-open", "status", "sessions", "expiries", "holidays", "agenda", "next", "products"
    assert set(description["paths"]) == {
        *(f"/v1/{name}" for name in commands),
        "/",
        "/openapi.json",
        "/metrics",
        "/healthz",
    }
    for path in description["paths"]:
        hold_to(description, service.get(path))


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
        ("is-open?product=FECU", "is-open FECU"),
        ("status?product=--rules=desk.toml", "status -- --rules=desk.toml"),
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


def gauges(service, query=""):
    families = text_string_to_metric_families(service.get(f"/metrics?{query}").text)
    return {(one.name, *one.labels.values()): one.value for family in families for one in family.samples}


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
        assert gauges(service, "product=ALWAYS&product=rseu&product=rseu") == expected

        rules.write_text("format = 1\nclosures = [")
        until(lambda: service.get("/healthz").json()["status"] == "degraded")
        assert "desk.toml" in service.get("/healthz").json()["rules_error"]
        assert "The last good rules stay in force: " in (tmp_path / "log").read_text()
        assert gauges(service) == {("eurex_rules_ok",): 0}
        assert not service.get("/v1/is-open?product=FESX&at=2027-06-04T12:00Z").json()["is_open"]

        rules.write_text("format = 1")
        until(lambda: service.get("/healthz").json()["status"] == "ok")
        assert service.get("/v1/is-open?product=FESX&at=2027-06-04T12:00Z").json()["is_open"]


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
