"""The board in real Chromium."""

import re

import pytest
from playwright.sync_api import expect

import eurex_sessions as es
from tests.server.serving import NAME
from tests.support import EASTER_LINES, until

AT = "at=2026-03-23T16:42:18Z"
expect.set_options(timeout=60_000)


@pytest.fixture
def board(browser, service):
    page = browser.new_page(timezone_id="Asia/Tokyo", viewport={"width": 1920, "height": 1080})
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))

    def show(query, products=""):
        page.goto(f"{service.base_url}/?{''.join(f'product={id}&' for id in products.split())}{query}")
        return page

    yield show
    page.close()
    assert errors == []
    assert all(url.startswith(str(service.base_url)) for url in requests)


def row(page, id):
    return page.locator(".row").filter(has=page.locator(".names b", has_text=re.compile(rf"\b{id}\b")))


def hours_of(page, part):
    """Where a part of the page starts and ends on the axis, in hours of a day of 24."""
    axis, box = page.locator("#axis").bounding_box(), part.bounding_box()
    return pytest.approx([24 * (x - axis["x"]) / axis["width"] for x in (box["x"], box["x"] + box["width"])], abs=0.06)


def test_rows_share_one_axis_above_the_agenda(board, service):
    page = board(AT, "FCEU OGBL FSMI")
    expect(row(page, "FCEU").locator(".state")).to_have_text("OPEN")
    expect(row(page, "FCEU").locator(".next")).to_have_text("in 4 h 17 minCloses 22:00")
    expect(row(page, "OGBL").locator(".next")).to_have_text("in 14 h 17 minOpens Tue 08:00")
    assert hours_of(page, row(page, "OGBL").locator(".continuous")) == [8, 17.25]
    assert hours_of(page, row(page, "FCEU").locator(".continuous")) == [1, 22]
    assert hours_of(page, page.locator("#needle")) == [17.7, 17.7]
    expect(page.locator("#agenda li")).to_contain_text([whom + text for _, whom, text in EASTER_LINES])
    link = page.get_by_text("Subscribe").get_attribute("href")
    assert service.get(link.replace("webcal:", "http:")).headers["content-type"].startswith("text/calendar")


def test_exceptions_come_first_and_like_days_share_a_row(board):
    page = board("at=2026-05-14T14:30Z", "FGBL OGBL FGBM FSMI")
    expect(page.locator(".names b")).to_have_text(["FSMI", "FGBL FGBM", "OGBL"])
    expect(page.locator(".unusual")).to_have_text(re.compile("FSMI.*HOLIDAY.*Ascension Day"))
    expect(page.locator(".soon .names b")).to_have_text("OGBL")


def test_a_last_trade_is_counted_down_to(board):
    page = board("at=2026-03-06T11:00Z", "FESX FGBL")
    expect(page.locator(".row").first).to_have_text(re.compile("FGBL.*in 30 minLast trade 12:30"))


def test_an_ordinary_night_is_calm(board):
    page = board("at=2026-03-24T23:30Z", "OGBL SAP")
    expect(page.locator(".row.closed")).to_have_count(2)
    expect(page.locator(".unusual, .soon")).to_have_count(0)


@pytest.mark.parametrize(
    ("query", "id", "state"),
    [
        ("at=2020-04-14T09:00Z", "FESX", "HALTED"),
        ("at=2026-09-09T16:30Z", "OESX", "Off-book only"),
        ("at=2026-04-14T12:00Z", "VGH26", "Not listed"),
    ],
)
def test_states(board, query, id, state):
    expect(board(query, id.replace("H26", "H26+Index")).locator(".state b")).to_have_text(state)


def test_sixty_products_fit_a_screen_even_if_no_two_share_a_row(board, service):
    hours = (
        f'products.P{n} = {{ like = "FESX" }}\nhours.P{n} = [{{ continuous = "09:{n:02} - 17:00" }}]\n'
        for n in range(60)
    )
    with (service.log.parent / "desk.toml").open("a") as rules:
        rules.writelines(hours)
    until(lambda: service.get("/v1/is-open?product=P59").is_success)
    page = board(AT, " ".join(f"P{n}" for n in range(60)))
    expect(page.locator(".row")).to_have_count(60)
    expect(page.locator(".row").last).to_be_in_viewport(ratio=1)


def test_a_row_is_selected_by_keyboard_and_keeps_the_focus(board):
    page = board("at=2026-03-23T12:00Z", "FESX OGBL")
    row(page, "FESX").locator(".line").focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    details = row(page, "OGBL").locator(".details")
    expect(details).to_contain_text("Continuous trading08:00 – 17:15")
    expect(details).to_contain_text(es.product("OGBL").status("2026-03-23T12:00Z").sources[0])
    page.evaluate("dispatchEvent(new Event('popstate')); document.querySelector('.details').remove()")
    expect(details).to_be_visible()
    expect(row(page, "OGBL").locator(".line")).to_be_focused()
    page.keyboard.press("Escape")
    expect(details).to_have_count(0)


def test_the_address_holds_the_selection(board):
    page = board(AT)
    expect(page.locator("#empty")).to_be_visible()
    page.get_by_label("Add a product").fill("bund")
    page.get_by_role("button", name="OGBL").click()
    page.get_by_label("Add a product").fill("VGM6 Index")
    page.keyboard.press("Enter")
    expect(row(page, "FESX")).to_be_visible()
    page.get_by_label("Time zone").select_option("UTC")
    assert page.url.endswith("product=OGBL&product=FESX&tz=UTC")
    page.reload()
    expect(row(page, "FESX")).to_contain_text("Closes 21:00")
    row(page, "OGBL").click()
    page.get_by_label("Remove OGBL").click()
    expect(page.locator(".row")).to_have_count(1)
    page.go_back()
    expect(page.locator(".row")).to_have_count(2)


def test_a_family_is_added_at_once(board):
    page = board(AT)
    page.get_by_label("Add a product").fill("bond futures")
    page.get_by_role("button", name="Add the family").first.click()
    expect(row(page, "FGBS")).to_contain_text("FGBL")
    assert "product=FGBS" in page.url
    expect(board(f"family=single+stock+futures&{AT}").get_by_role("alert")).to_contain_text("was not added")


def test_new_yorks_clock_shows_a_session_that_starts_the_day_before(board):
    page = board(f"tz=ET&{AT}", "FCEU")
    expect(page.get_by_label("Time zone")).to_have_value("America/New_York")
    row(page, "FCEU").click()
    expect(page.locator(".details")).to_contain_text("Continuous tradingSun 20:00 – 17:00")
    assert hours_of(page, page.locator(".track .continuous").last) == [20, 24]


def test_a_board_that_stands_still_says_so_and_can_go_live(board):
    page = board(AT, "FESX")
    expect(page.get_by_role("status")).to_contain_text("Standing still at Mon 23 Mar 2026, 17:42:18")
    page.get_by_text("Go live").click()
    expect(page.locator("#still")).to_be_hidden()
    expect(page.locator("#clock")).to_have_text(re.compile(r"\d\d:\d\d:\d\d"))
    expect(page.locator("#clock")).not_to_have_text(page.locator("#clock").inner_text())


def test_it_says_when_the_service_has_gone(board):
    page = board("", "FESX")
    expect(page.locator(".left")).to_be_visible()
    page.route("**/v1/**", lambda route: route.abort())
    page.get_by_label("Time zone").select_option("UTC")
    expect(page.get_by_role("alert")).to_contain_text("The service does not answer. What you see is from")
    expect(page.locator(".left")).to_be_hidden()
    page.get_by_label("Add a product").fill("bund")
    expect(page.locator("#matches")).to_contain_text("The service does not answer")


def test_users_text_stays_text_and_it_fits_a_phone(board):
    page = board(f"product=<img src=x>&{AT}", "MINE RSEU SAP")
    page.set_viewport_size({"width": 340, "height": 700})
    row(page, "MINE").click()
    expect(page.locator(".details")).to_contain_text(NAME)
    expect(page.locator("#agenda")).to_contain_text(f"Closed: {NAME}")
    expect(page.locator(".refused")).to_contain_text("unknown product '<IMG SRC=X>'")
    expect(row(page, "SAP").locator(".state")).to_contain_text("≈")
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
