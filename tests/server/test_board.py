"""The board in real Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.server.serving import NAME
from tests.support import EASTER_LINES

AT = "at=2026-03-23T16:42:18Z"
expect.set_options(timeout=60_000)


@pytest.fixture
def board(browser, service):
    page, requests, errors = browser.new_page(timezone_id="Asia/Tokyo"), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))

    def show(query):
        page.goto(f"{service.base_url}/?{query}")
        return page

    yield show
    page.close()
    assert errors == []
    assert all(url.startswith(str(service.base_url)) for url in requests)


def card(page, id):
    return page.locator(f'.card[data-product="{id}"]')


def test_phases_countdowns_timelines_and_the_agenda(board, service):
    page = board(f"product=FCEU&product=OGBL&product=FSMI&{AT}")
    expect(card(page, "FCEU")).to_contain_text("OPEN continuous tradingCloses in 04:17:42, at 22:00")
    expect(card(page, "OGBL")).to_contain_text("Opens in 14:17:42, at Tue 08:00")
    track, bar = (card(page, "FSMI").locator(part).bounding_box() for part in (".track", ".continuous"))
    assert (bar["x"] + bar["width"] - track["x"]) / track["width"] == pytest.approx(22 / 24, abs=0.005)
    expect(page.locator("#agenda li")).to_contain_text([whom + text for _, whom, text in EASTER_LINES])
    link = page.get_by_text("Subscribe").get_attribute("href")
    assert service.get(link.replace("webcal:", "http:")).headers["content-type"].startswith("text/calendar")


def test_the_address_holds_the_selection(board):
    page = board(AT)
    expect(page.locator("#empty")).to_be_visible()
    page.get_by_label("Add a product").fill("bund")
    page.get_by_role("button", name="FGBL").click()
    page.get_by_label("Add a product").fill("VGM6 Index")
    page.keyboard.press("Enter")
    expect(card(page, "FESX")).to_be_visible()
    page.get_by_label("Time zone").select_option("UTC")
    assert page.url.endswith("product=FGBL&product=FESX&tz=UTC")
    page.reload()
    expect(card(page, "FGBL")).to_contain_text("at 21:00")
    page.get_by_label("Remove FGBL").click()
    expect(page.locator(".card")).to_have_count(1)
    page.go_back()
    expect(page.locator(".card")).to_have_count(2)


def test_it_counts_down_and_says_when_the_service_has_gone(board):
    page = board("product=FESX")
    left = card(page, "FESX").locator(".countdown b")
    expect(left).to_have_text(re.compile(r"\d\d:\d\d:\d\d"))
    expect(left).not_to_have_text(left.inner_text())
    page.route("**/v1/**", lambda route: route.abort())
    page.get_by_label("Time zone").select_option("UTC")
    expect(page.get_by_role("alert")).to_contain_text("The service does not answer")


def test_users_text_stays_text_and_it_fits_a_phone(board):
    page = board(f"product=MINE&product=<img src=x>&product=RSEU&product=SAP&{AT}")
    page.set_viewport_size({"width": 340, "height": 700})
    expect(card(page, "MINE")).to_contain_text(NAME)
    expect(page.locator("#agenda")).to_contain_text(f"Closed: {NAME}")
    expect(page.locator(".card").nth(1)).to_contain_text("unknown product '<IMG SRC=X>'")
    expect(card(page, "SAP").locator(".state .mark")).to_have_text("inferred")
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
