"""POST /v1/label."""

import json

import pytest

from tests.server.serving import connection, hold_to

NOON = "2026-03-25T12:00Z"
OPEN = {"is_open": True, "phase": "continuous", "trading_day": "2026-03-25"}


def labels(service, rows, query=""):
    return service.post(f"/v1/label?{query}", json=rows)


def test_each_row_gets_its_labels_in_order(service, description):
    rows = [
        {"time": NOON, "product": "FESX"},
        {"time": NOON, "product": "MINE"},
        {"time": NOON, "product": "FESX", "contract": "2026-03"},
        {"time": NOON, "product": "FESX", "contract": "2026-06", "price": 5700},
        {"time": "2026-04-03T12:00Z", "product": "RXM6 Comdty"},
        {"time": None, "product": "FESX"},
    ]
    response = labels(service, rows)
    assert [row["is_open"] for row in response.json()] == [True, False, False, True, False, False]
    assert response.json()[0] == OPEN
    hold_to(description, response)
    assert labels(service, []).json() == []


def test_the_options_are_parameters(service, description):
    added = (
        "basis",
        "reason",
        "session_open",
        "session_close",
        "last_trading_day",
        "last_trade_time",
        "trading_days_left",
    )
    query = "product=OGBL&tz=Europe/Berlin&front-month=true&" + "&".join(f"add={name}" for name in added)
    response = labels(service, [{"time": "2026-03-25 13:00", "contract": "2026-04"}], query)
    expected = {
        "session_open": "2026-03-25T07:00:00Z",
        "session_close": "2026-03-25T16:15:00Z",
        "last_trading_day": "2026-03-27",
    }
    assert response.json()[0].items() >= (OPEN | expected | {"front_month": "2026-04", "trading_days_left": 2}).items()
    hold_to(description, response)


@pytest.mark.parametrize(
    ("query", "time", "is_open"),
    [
        ("unit=s", 1774440000, True),
        ("unit=ms", "1774440000000", True),
        ("during=09:30+ET+-+16:00+ET", NOON, False),
        ("stamp=day", "2026-04-03", False),
        ("tz=UTC&date-order=dmy", "03/04/2026 12:00", False),
        ("tz=UTC&date-order=mdy", "03/04/2026 12:00", True),
        ("bar=30min", "2026-03-25T06:45Z", True),
        ("stamp=end", "2026-03-25T16:15Z", True),
    ],
)
def test_ways_to_read_a_time(service, query, time, is_open):
    assert labels(service, [{"time": time}], f"product=OGBL&{query}").json()[0]["is_open"] is is_open


def test_an_unknown_product_can_be_kept(service):
    rows = [{"time": NOON, "product": product} for product in ("FECU", "FESX")]
    assert labels(service, rows, "unknown=keep").json() == [dict.fromkeys(OPEN), OPEN]


@pytest.mark.parametrize(
    ("body", "words", "parameter"),
    [
        ("", "must be a JSON array", None),
        ('{"time": 1}', "must be a JSON array", None),
        ('[{"product": "FESX"}]', "`time`", "time"),
        ('[{"time": true, "product": "FESX"}]', "$[0].time", "time"),
        ('[{"time": "2026-03-25T12:00Z"}]', 'no "product"', "product"),
        ('[{"time": "2026-03-25T12:00Z", "product": "FECU"}]', "FECU", "product"),
        ('[{"time": "2026-03-25T12:00", "product": "FESX"}]', "tz=", "time"),
        (
            '[{"time": "2026-03-25T12:00Z", "product": "FESX"}, {"time": "soonish", "product": "FESX"}]',
            "soonish",
            "time",
        ),
    ],
)
def test_bad_rows(service, description, body, words, parameter):
    response = service.post("/v1/label", content=body)
    assert (response.status_code, response.json()["parameter"]) == (400, parameter)
    assert words in response.json()["error"]
    hold_to(description, response)


@pytest.mark.parametrize(
    ("row", "usual", "parameter"),
    [
        ({"symbol": "FSMI"}, "FGBL", "product"),
        ({"Contract": "2026-03"}, "FGBL", "contract"),
        ({"product": "FGBL"}, "FECU", "product"),
    ],
)
def test_a_mistake_that_would_be_ignored_is_refused(service, row, usual, parameter):
    response = labels(service, [{"time": NOON, **row}], f"product={usual}")
    assert (response.status_code, response.json()["parameter"]) == (400, parameter)


def test_the_most_rows(service):
    rows = [{"time": NOON}] * 100_000
    response = labels(service, rows, "product=FESX")
    assert (response.json(), response.headers["content-encoding"]) == ([OPEN] * 100_000, "gzip")
    assert labels(service, [*rows, rows[0]], "product=FESX").json()["code"] == "too_large"


@pytest.mark.parametrize(("size", "rows"), [(20_000_001, 0), (19_000_000, 100_001)])
def test_a_larger_body_is_refused_before_it_has_all_been_sent(service, size, rows):
    start = json.dumps([{"time": NOON}] * rows)[:-1]
    with connection(
        service, f"POST /v1/label HTTP/1.1\r\nHost: localhost\r\nContent-Length: {size}\r\n\r\n{start}"
    ) as sent:
        assert sent.recv(100).startswith(b"HTTP/1.1 400")
