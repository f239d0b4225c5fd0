"""What several test modules need."""

import os
import re
import shutil
import subprocess
import sys
import time
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def plain(column):
    """A pandas column of UTC times as a numpy array."""
    return column.dt.tz_convert(None).to_numpy()


def day(text):
    return date.fromisoformat(text)


def days_of(first, last):
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


def closed_weekdays(product, year):
    """Every day of the year is asked, so an extra closure shows too."""
    days = days_of(date(year, 1, 1), date(year, 12, 31))
    trades = product.is_trading_day(days)
    return [f"{one:%m-%d}" for one, is_open in zip(days, trades, strict=True) if one.weekday() < 5 and not is_open]


def tool(name):
    """A program's path. Without it the test is skipped, except in CI."""
    if path := shutil.which(name):
        return path
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


SAVED_AS = {
    "utf-8": str.encode,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be with a mark": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "utf-16-le without a mark": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
}


def python(code, *arguments, **options):
    """What a new process prints."""
    done = subprocess.run([sys.executable, "-c", code, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def until(condition, seconds=60):
    """Wait for another thread or process. The limit only ends a test that would hang."""
    for _ in range(seconds * 50):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it did not happen")


def blocks(page):
    """A Markdown page's code: each block's language, its title if it is a file, and its text."""
    return re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text("utf-8"), re.M | re.S)


EASTER = "FCEU", "OGBL", "FSMI", "--from", "2026-03-23", "--to", "2026-04-03"
EASTER_LINES = [
    ("2026-03-23", "FSMI", "Payment of 2026-03"),
    ("2026-03-27", "OGBL", "Last trade of 2026-04"),
    ("2026-03-27", "OGBL", "Last exercise or notice of 2026-04"),
    ("2026-03-30", "FCEU", "Frankfurt's clock change: open 1h earlier in UTC, close 1h later in Frankfurt"),
    ("2026-03-30", "OGBL FSMI", "Frankfurt's clock change: open and close 1h earlier in UTC"),
    ("2026-04-03", "FCEU OGBL FSMI", "Closed: Good Friday (Eurex)"),
]


def add_keys(writer, keys):
    """Add keys to a Parquet footer, without Arrow's schema."""
    if not hasattr(writer, "add_key_value_metadata"):
        pytest.skip("Arrow can write this file only from version 17")
    writer.add_key_value_metadata(keys)


def run_recipe_on_ticks(name, cli, rules_file, monkeypatch):
    """Run a recipe on a partitioned folder, under a user's rules. Return its labels, and those of `tag`."""
    import pandas as pd

    rules = rules_file('[[closures]]\ndays = [2026-03-10]\napplies_to = "FDAX"')
    monkeypatch.setenv("EUREX_SESSIONS_RULES", str(rules))
    times = pd.date_range("2026-02-25", "2026-04-10", freq="17min", tz="UTC", unit="us")
    pd.DataFrame({"time": times, "month": times.month}).to_parquet("ticks", partition_cols=["month"])
    for number, part in enumerate(Path("ticks").rglob("*.parquet")):
        assert cli("tag", part, "--product", "FDAX", "-o", f"tagged{number}.parquet").code == 0
    [code] = (text for _, title, text in blocks(ROOT / "docs/recipes.md") if title == name)
    exec(code, {"__name__": "__main__"})
    tables = pd.read_parquet("labelled"), pd.concat(map(pd.read_parquet, Path().glob("tagged*")))
    return [
        [(row.is_open, row.phase, str(row.trading_day)[:10] if pd.notna(row.trading_day) else None) for row in rows]
        for rows in (table.sort_values("time").itertuples() for table in tables)
    ]
