"""First calls, each in a new process."""

import compileall
import sys
from pathlib import Path

import eurex_sessions
from benchmarks.harness import Result, agree, faster, process

COMMAND = Path(sys.executable).with_name("eurex-sessions")
_FIRST_CALL = """
import time, pandas, {module} as library
dir(library)  # Imports are left out of both sides.
start = time.perf_counter()
table = library.{call}("2000-01-01", "2029-12-31")
print(time.perf_counter() - start, *pandas.DatetimeIndex(table.get("trading_day", table.index)).strftime("%F"))
"""
_ONE_LINE = "import exchange_calendars as x, pandas as p; print(x.get_calendar('XEUR').is_open_on_minute({}))"


def sessions():
    scripts = (
        _FIRST_CALL.format(module="eurex_sessions", call="product('FCEU', as_if_listed=True).sessions"),
        _FIRST_CALL.format(module="pandas_market_calendars", call="get_calendar('EUREX').schedule"),
    )
    runs = [[process(sys.executable, "-c", script).output.split() for script in scripts] for _ in range(5)]
    # That library trades on 24 and 31 December, adds substitute days after Christmas, and lacks two closures.
    differing = {day for day in set(runs[0][0][1:]) ^ set(runs[0][1][1:]) if day[5:] < "12-24"}
    agree(differing <= {"2007-05-28", "2015-05-25"}, f"trading days {sorted(differing)}")
    mine, peer = (min(float(run[side][0]) for run in runs) for side in (0, 1))
    yield faster("30 years of sessions, every phase, first call", mine, "pandas_market_calendars `schedule`", peer, 1)


def command():
    compileall.compile_dir(
        Path(eurex_sessions.__file__).parent, quiet=1
    )  # As pip did for the peer, and does for a wheel.
    noon = "2026-03-09T12:00Z"
    ours = process(COMMAND, "is-open", "FCEU", "--at", noon).output
    agree((ours, process(sys.executable, "-c", _ONE_LINE.format(repr(noon))).output) == ("open", "True"), "is-open")
    script = _ONE_LINE.format("p.Timestamp.now('UTC')")
    for product in ("FSMI", "FCEU"):
        runs = [
            (process(COMMAND, "is-open", product, codes=(0, 1)), process(sys.executable, "-c", script))
            for _ in range(9)
        ]
        mine, peer = (min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True))
        work = f"`eurex-sessions is-open {product}`, whole process"
        yield faster(work, mine.seconds, "an exchange_calendars script", peer.seconds, 3)
    share = mine.megabytes / peer.megabytes
    yield Result(
        "the same, peak memory",
        f"{mine.megabytes:.0f} MB",
        f"{peer.megabytes:.0f} MB",
        f"{share:.0%} of it",
        "25%",
        share <= 0.25,
    )
