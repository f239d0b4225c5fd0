"""Symbols, days and bars, a million rows each."""

from functools import partial

import numpy as np
import pandas as pd

import eurex_sessions as es
from benchmarks.harness import agree, best, faster, within
from benchmarks.queries import FIRST, LAST, instants

FESX, ROWS = es.product("FESX"), 1_000_000


def symbols():
    random, futures = (
        np.random.default_rng(3),
        [one for one in es.products("futures") if one.family == "Sector index futures"],
    )
    times = np.datetime64("2026-01-01", "ns") + random.integers(0, 365 * 86_400, ROWS).astype("m8[s]")
    contracts = [one.contract(month) for one in futures for month in ("2026-03", "2026-06", "2026-09", "2026-12")]
    rows = random.integers(0, len(contracts), ROWS)
    ids, months = (pd.Series([getattr(one, name) for one in contracts]).take(rows) for name in ("product", "code"))
    for example, spell in (
        ("FESBH6", lambda one: f"{one.product}{'HMUZ'[int(one.month[5:]) // 3 - 1]}6"),
        ("FESB SI 20260320 CS", lambda one: f"{one.product} SI {one.last_trading_day:%Y%m%d} CS"),
    ):
        column = pd.Series(map(spell, contracts)).take(rows)
        agree(es.is_open(column, times).equals(es.is_open(ids, times, contract=months)), example)
        mine, plain = best(partial(es.is_open, column, times), partial(es.is_open, ids, times), repeat=9)
        yield within(f"`es.is_open`, 1 million symbols such as `{example}`", mine, "plain IDs", plain, 2)


def counting():
    starts, ends = (instants(ROWS).astype("M8[D]")[::step].copy() for step in (1, -1))
    calendar = np.busdaycalendar(holidays=FESX.holidays(FIRST, LAST)["day"].to_numpy().astype("M8[D]"))
    ours, theirs = (
        partial(FESX.count_trading_days, starts, ends),
        partial(np.busday_count, starts, ends, busdaycal=calendar),
    )
    agree(np.array_equal(ours(), theirs()), "counts")
    mine, peer = best(ours, theirs)
    yield faster("`count_trading_days`, 1 million rows", mine, "`np.busday_count`", peer, 1)


def joining():
    """The rows are sorted, as `merge_asof` needs."""
    ticks = pd.DataFrame({"time": pd.DatetimeIndex(np.sort(instants(ROWS)), tz="UTC")})
    bars = FESX.bars(FIRST, LAST, "1h")

    def joined_bars():
        joined = pd.merge_asof(ticks, bars[["start", "end"]], left_on="time", right_on="start")
        return joined["start"].where(joined["time"] < joined["end"])

    daily = pd.DataFrame({"day": np.sort(instants(ROWS)).astype("M8[D]").astype("M8[s]")})
    expiries = FESX.expiries("2015", "2035")[["last_trading_day", "contract"]]

    def joined_months():
        return pd.merge_asof(daily, expiries, left_on="day", right_on="last_trading_day", direction="forward")[
            "contract"
        ]

    for work, ours, theirs in (
        ("`bar_of`", partial(FESX.bar_of, ticks["time"], "1h"), joined_bars),
        ("`front_month` of days", partial(FESX.front_month, daily["day"]), joined_months),
    ):
        agree(ours().equals(theirs()), work)
        mine, peer = best(ours, theirs, repeat=9)
        yield faster(f"{work}, 1 million rows", mine, "pandas `merge_asof`", peer, 1)

    def joined_labels():
        joined = pd.merge_asof(ticks, phases, left_on="time", right_on="start")
        inside = joined["time"] < joined["end"]
        is_open = inside & joined["phase"].isin(["opening_auction", "continuous"])
        return ticks.assign(
            is_open=is_open, phase=joined["phase"].where(inside, "closed"), day=joined["day"].where(inside)
        )

    sessions = FESX.sessions(FIRST, LAST)
    names = "pre_trading", "opening_auction", "continuous", "closing_auction", "post_trading"
    parts = (
        {
            "start": sessions[f"{name}_start"],
            "end": sessions[f"{name}_end"],
            "day": sessions["trading_day"],
            "phase": name,
        }
        for name in names
    )
    phases = pd.concat(map(pd.DataFrame, parts)).dropna().sort_values("start")
    phases["phase"] = pd.Categorical(phases["phase"], [*names, "closed"])
    ours = partial(es.label, ticks, product=FESX)
    agree(ours()["is_open"].equals(joined_labels()["is_open"]), "labels")
    mine, peer = best(ours, joined_labels, repeat=9)
    yield faster("`es.label`, 1 million rows", mine, "pandas `merge_asof`", peer, 1)
