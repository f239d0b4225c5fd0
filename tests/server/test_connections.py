"""Who is served, and how: hosts, origins, compression and idle connections."""

import pytest

from tests.server.serving import connection, serving

ORIGIN = "https://desk.example.com"
ADVICE = "--allow-host"


def test_any_host_is_served_unless_some_are_named(service, tmp_path):
    assert service.get("/healthz", headers={"Host": "other.example"}).status_code == 200
    assert ADVICE in service.log.read_text()
    with serving(tmp_path, "--allow-host", "Desk.Example.com") as guarded:
        served = ["desk.example.com", "DESK.example.com:8000", "localhost:1", "127.0.0.1", "[::1]:80"]
        refused = ["other.example", "desk.example.com.other.example", "localhost@other.example", "[", ""]
        assert [host for host in served + refused if guarded.get("/", headers={"Host": host}).is_success] == served
        assert guarded.get("/v1/products", headers={"Host": "other.example"}).json()["code"] == "unknown_host"
        assert ADVICE not in guarded.log.read_text()


def test_only_the_pages_of_named_origins_may_read_answers(service, tmp_path):
    def allowed(client, origin, method="GET", route="/v1/is-open?product=FESX"):
        asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "content-type"}
        response = client.request(method, route, headers={"Origin": origin, **asked})
        return response.headers.get("access-control-allow-origin")

    assert allowed(service, ORIGIN) is None
    with serving(tmp_path, "--allow-origin", f"{ORIGIN.upper()}:443/") as shared:
        assert allowed(shared, ORIGIN) == allowed(shared, ORIGIN, route="/v1/is-open") == ORIGIN
        assert allowed(shared, ORIGIN, "OPTIONS", "/v1/label") == ORIGIN
        assert allowed(shared, "https://other.example") is None


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--allow-origin", "desk.example.com"),
        ("--allow-origin", f"{ORIGIN}/page"),
        ("--allow-host", ORIGIN),
        ("--allow-host", "*"),
    ],
)
def test_a_value_that_could_never_match_is_refused(cli, option, value):
    assert f"{option} takes" in cli("serve", option, value).err


def test_large_answers_are_compressed_for_those_who_take_it(service):
    route = "/v1/sessions?product=FESX&from=2026"
    small, packed = service.get("/v1/status?product=FESX&format=table"), service.get(route)
    assert ("content-encoding" in small.headers, packed.headers["content-encoding"]) == (False, "gzip")
    assert packed.num_bytes_downloaded < len(packed.content) / 5
    for refusal in "identity", "gzip;q=0":
        plain = service.get(route, headers={"Accept-Encoding": refusal})
        assert plain.num_bytes_downloaded == len(plain.content)
        assert plain.content == packed.content
        assert service.get(route, headers={"If-None-Match": plain.headers["etag"]}).status_code == 304


def test_an_offer_of_http_2_is_not_logged(service):
    """Java's client makes one with every request."""
    before = service.log.read_text()
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAEAAEAA"}
    assert service.post("/v1/label", json=[], headers=offer).json() == []
    assert service.log.read_text() == before


def test_connections_that_send_no_whole_request_are_closed(service):
    starts = "", "GET /heal", "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\nGET /heal"
    for one, start in [(connection(service, start), start) for start in starts]:
        with one, one.makefile("rb") as received:
            assert received.read().count(b"HTTP/1.1 200") == start.count("HTTP/1.1")


def test_nothing_is_imported_from_the_current_folder(tmp_path):
    for name in "signal", "json", "anyio", "numpy", "pickle":
        (tmp_path / f"{name}.py").write_text("open('imported', 'w').close()")
    with serving(tmp_path) as service:
        assert service.get("/v1/status?product=FESX").is_success
    assert not (tmp_path / "imported").exists()
