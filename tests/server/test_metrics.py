"""The gauges for Prometheus."""

import time
from datetime import UTC, datetime

import pytest

from eurex_sessions._catalog.catalog import BUILT_IN
from eurex_sessions._server.metrics import of_product
from tests.server.serving import NAME, gauges


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()


def samples(symbol, at, during=()):
    return {name: value for name, _, value in of_product(BUILT_IN, symbol, int(utc(at)) * 10**9, None, during)}


def test_the_next_open_and_close():
    """OGBL trades from 08:00 to 17:15 in Frankfurt, and not from Good Friday to Easter Monday."""
    assert samples("OGBL", "2026-04-02T12:00") == {
        "eurex_product_ok": 1,
        "eurex_open": 1,
        "eurex_halted": 0,
        "eurex_next_open_timestamp_seconds": utc("2026-04-07T06:00"),
        "eurex_next_close_timestamp_seconds": utc("2026-04-02T15:15"),
    }
    part = samples("OGBL", "2026-04-02T12:00", ["15:00 - 16:00 CET"])
    assert (part["eurex_open"], part["eurex_next_open_timestamp_seconds"]) == (0, utc("2026-04-02T13:00"))


@pytest.mark.parametrize("symbol", ["FGBLH6", "FGBLH26"])
def test_a_contract_that_has_expired_never_opens_again(symbol):
    assert samples(symbol, "2026-04-02T12:00") == {"eurex_product_ok": 1, "eurex_open": 0, "eurex_halted": 0}


def test_a_halt():
    assert samples("FESX", "2020-04-14T09:00")["eurex_halted"] == 1


@pytest.mark.parametrize(("bad", "phase"), [("FECU", "continuous"), (NAME, "continuous"), ("FCEU", "closing_auction")])
def test_one_bad_product_does_not_fail_the_scrape(service, bad, phase):
    found = gauges(service, f"product={bad}&product=FGBL&phase={phase}")
    assert (found["eurex_product_ok", bad], found["eurex_product_ok", "FGBL"]) == (0, 1)
    assert [key[1] for key in found if key[0] == "eurex_open"] == ["FGBL"]


def test_a_family(service):
    assert {("eurex_open", "FGBL"), ("eurex_open", "FGBS")} < set(gauges(service, "family=bond+futures"))


def test_the_age_of_the_data_and_the_count_of_requests(service):
    for route in "/v1/is-open?product=FESX", "/v1/is-open?product=FGBL", "/v1/is-open", "/nothing", "/nor/this":
        service.get(route)
    found, checked = gauges(service), service.get("/healthz").json()["checked"]
    counts = [
        found["eurex_requests_total", *key]
        for key in (("/v1/is-open", "200"), ("/v1/is-open", "400"), ("other", "404"))
    ]
    assert counts == [2, 1, 2]
    assert found["eurex_data_age_seconds",] == pytest.approx(time.time() - utc(checked), abs=600)
