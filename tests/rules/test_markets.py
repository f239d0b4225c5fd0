"""The home markets' closures that are kept in calendars/, against the library that they came from."""

import csv

import exchange_calendars
import pandas as pd
import pytest

from tests.support import ROOT, python

KEPT = sorted((ROOT / "calendars/markets").glob("*.csv"))
REGISTER = """
import eurex_sessions as es
from eurex_sessions import bridge
bridge.register("FESX", "XLON", force=True)
print(es.product("GB11").is_trading_day("2026-05-04"))
"""


@pytest.mark.parametrize("path", KEPT, ids=lambda path: path.stem)
def test_past_years_are_the_librarys(path):
    """Later years are left out, so that a closure that the library learns of does not fail this."""
    weekdays = pd.bdate_range("2000-01-01", "2025-12-31")
    sessions = exchange_calendars.get_calendar(path.stem, start="1999-12-01", end="2026-01-31").sessions
    kept = [row[0] for row in csv.reader(path.read_text("utf-8").splitlines()) if "2000" < row[0] < "2026"]
    assert kept == list(weekdays.difference(sessions).strftime("%Y-%m-%d"))


def test_a_registered_calendar_moves_no_answer():
    assert python(REGISTER) == "False"  # The early May bank holiday.


def test_a_users_market_comes_from_the_library(load):
    desk = load(
        '[holidays.tokyo]\ntitle = "Tokyo"\nmarket = "XTKS"\n[products]\nMINE = { like = "FESX", home = "tokyo" }'
    )
    assert not desk.product("MINE").is_trading_day("2026-02-11")  # National Foundation Day.


def test_a_users_market_is_inferred_past_the_librarys_end(cli, load):
    desk = load(
        'holidays.china = { title = "China", market = "XSHG", source = "x" }\nproducts.FESX = { home = "china" }'
    )
    assert [desk.product("FESX").status(f"{year}-10-15T10:00Z").basis for year in (2024, 2030)] == [
        "published",
        "inferred",
    ]
    assert "knows the holidays of XSHG only until" in cli("check", "desk.toml").out
