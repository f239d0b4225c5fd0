"""The HTML calendar in real Chromium."""

import pytest


@pytest.fixture
def show(browser, cli, tmp_path):
    def call(*arguments, width=1200):
        assert cli("expiries", *arguments, "--from", "2026", "-o", "page.html").code == 0
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "page.html").as_uri())
        assert len(requests) == 1
        return page

    return call


def days(page, selector):
    return page.locator(selector).evaluate_all("cells => cells.map(cell => cell.dataset.day.slice(5))")


def test_the_year_grid(show):
    page = show("FGBL")
    assert len(days(page, "td[data-day]")) == 365
    assert days(page, "td:has(.holiday)") == ["01-01", "04-03", "04-06", "05-01", "12-24", "12-25", "12-31"]
    assert days(page, "td:has(.last)") == ["03-06", "06-08", "09-08", "12-08"]
    assert days(page, "td:has(.delivery)") == ["03-10", "06-10", "09-10", "12-10"]
    assert days(page, "td.five") == [f"03-{n:02}" for n in range(8, 29)] + [f"10-{n}" for n in range(25, 32)]
    assert not days(page, "td:has(.doubtful)")


def test_the_switch_between_zones(show):
    page = show("FCEU")
    for zone, hours in (("UTC", "00:00–22:00"), ("New York", "19:00–17:00"), ("Frankfurt", "01:00–23:00")):
        page.get_by_text(zone, exact=True).click()
        assert f"continuous trading {hours}" in page.locator(".zone:visible .times").first.inner_text()


def test_what_is_inferred_is_marked(show):
    page = show("FCBU")
    assert days(page, "td:has(.last.doubtful)") == days(page, "td:has(.last)") != []
    assert page.locator("li.last .mark").first.inner_text().lower() == "inferred"


def test_it_fits_a_phone_and_paper(show):
    page = show("FCEU", "FGBL", "FSMI", width=360)
    assert days(page, "td:has(.partly)") == ["01-02", "05-14", "05-25"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.emulate_media(media="print")
    assert page.locator(".month:visible").count() == 12
    assert page.evaluate("getComputedStyle(document.querySelector('td .holiday')).printColorAdjust") == "exact"


def test_users_text_stays_text(show, rules_file):
    text = "</style><img src=x onerror=alert(1)> {{ 7*7 }}"
    rules_file(f"""
        products.MINE = {{ like = "FESX", name = "{text}", notes = "{text}" }}
        closures = [{{ name = "{text}", days = [2026-06-04], applies_to = "MINE" }}]
    """)
    page = show("MINE", "--rules", "desk.toml")
    assert page.locator("img").count() == 0
    assert all(text in page.locator(part).inner_text() for part in ("header", "main", "footer"))
