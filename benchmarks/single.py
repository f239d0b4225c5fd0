"""One value at a time, as a backtest asks. Each call gets another value, and both sides get the same ones."""

from datetime import UTC, datetime, timedelta
from functools import partial

import exchange_calendars
import numpy as np
import pandas as pd
import pendulum

import eurex_sessions as es
from benchmarks.harness import agree, best, faster, within
from eurex_sessions.bridge import exchange_calendar

FESX, SPAN = es.product("FESX"), ("2025-01-01", "2028-12-31")
XEUR = exchange_calendars.get_calendar("XEUR", start=SPAN[0], end=SPAN[1])
MOMENTS = [datetime(2026, 3, 2, tzinfo=UTC) + timedelta(minutes=377 * step) for step in range(2000)]
STAMPS = list(map(pd.Timestamp, MOMENTS))
DAYS = list(map(pd.Timestamp, np.resize(FESX.trading_days("2026-01-01", "2027-12-31"), len(MOMENTS))))
PEER = "`is_open_on_minute`"


def each(ours, values, theirs, their_values=None):
    """The time of one call, for each side."""
    times = best(lambda: [*map(ours, values)], lambda: [*map(theirs, their_values or values)], repeat=25)
    return [time / len(values) for time in times]


def is_open():
    bridged = exchange_calendar(FESX, *SPAN)
    for name, values, least in (
        ("datetime", MOMENTS, 4),
        ("pandas Timestamp", STAMPS, 3),
        ("pendulum DateTime", list(map(pendulum.instance, MOMENTS)), 3),
        ("datetime64", [stamp.to_datetime64() for stamp in STAMPS], 3),
        ("ISO text", [moment.isoformat() for moment in MOMENTS], 3),
    ):
        agree([*map(FESX.is_open, values)] == [*map(bridged.is_open_on_minute, values)], name)
        mine, peer = each(FESX.is_open, values, XEUR.is_open_on_minute)
        yield faster(f"`is_open`, one {name}", mine, PEER, peer, least)


def counterparts():
    bridged = exchange_calendar(FESX, *SPAN)
    inside = [stamp + pd.Timedelta(seconds=30) for stamp in STAMPS]  # On an edge, `previous` differs by definition.
    agree([*map(FESX.next_open, inside)] == [*map(bridged.next_open, inside)], "next_open")
    agree(
        [FESX.add_trading_days(day, 3) for day in DAYS] == [bridged.session_offset(day, 3).date() for day in DAYS],
        "days",
    )
    for name, values, peer_name, ours, theirs in (
        *((name, STAMPS, name, {}, {}) for name in ("next_open", "next_close", "previous_open", "previous_close")),
        ("trading_day", STAMPS, "minute_to_session", {}, {}),
        ("is_trading_day", DAYS, "is_session", {}, {}),
        ("add_trading_days", DAYS, "session_offset", {"count": 3}, {"count": 3}),
        ("session", DAYS, "session_open_close", {}, {}),
    ):
        mine, peer = each(partial(getattr(FESX, name), **ours), values, partial(getattr(XEUR, peer_name), **theirs))
        yield faster(f"one `{name}`", mine, f"`{peer_name}`", peer, 3)


def without_counterpart():
    months = [FESX.front_month(stamp) for stamp in STAMPS]
    for work, ours, values, most in (
        ("`phase`", FESX.phase, STAMPS, 1),
        ("`front_month`", FESX.front_month, STAMPS, 1),
        ("`last_trading_day`", FESX.last_trading_day, months, 1),
        ("`is_open` with a contract", partial(FESX.is_open, contract="2026-12"), STAMPS, 1),
        ("`status`", FESX.status, STAMPS, 5),
        ("`contract`", FESX.contract, months, 5),
        ("`listed`", FESX.listed, STAMPS, 10),
    ):
        mine, peer = each(ours, values, XEUR.is_open_on_minute, STAMPS)
        yield within(f"one {work}", mine, PEER, peer, most)
