"""Many rows at once. Tables are built before timing, ours and the peers' alike."""

import tracemalloc
from datetime import UTC, datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import QuantLib as ql

import eurex_sessions as es
from benchmarks.harness import Result, agree, best, faster, spelt, within

FIRST, LAST = "2015-01-01", "2034-12-31"
FCEU = es.product("FCEU")


def instants(count):
    low, high = (np.datetime64(day, "ns").astype(np.int64) for day in (FIRST, LAST))
    return np.random.default_rng(1).integers(low, high, count).view("M8[ns]")


def edges(product):
    table = product.sessions(FIRST, LAST)
    return np.column_stack([table["open"].astype("int64"), table["close"].astype("int64")]).ravel()


def searched(sorted_edges, times):
    return (np.searchsorted(sorted_edges, times.view(np.int64), "right") & 1).astype(bool)


def unsorted():
    times = instants(10_000_000)
    ours, theirs = partial(FCEU.is_open, times), partial(searched, edges(FCEU), times)
    agree(np.array_equal(ours(), theirs()), "unsorted")
    mine, peer = best(ours, theirs)
    yield faster("`is_open`, 10 million unsorted", mine, "`np.searchsorted`", peer, 15)


def in_order():
    times = np.sort(instants(10_000_000))
    ticks = pl.DataFrame({"time": times}).set_sorted("time")
    opens, closes = edges(FCEU).view("M8[ns]").reshape(-1, 2).T
    sessions = pl.DataFrame({"open": opens.copy(), "close": closes.copy()}).set_sorted("open")

    def theirs():
        joined = ticks.join_asof(sessions, left_on="time", right_on="open")
        return joined.select((pl.col("time") < pl.col("close")).fill_null(False)).to_series()

    agree(np.array_equal(FCEU.is_open(times), theirs().to_numpy()), "sorted")
    mine, peer = best(partial(FCEU.is_open, times), theirs)
    yield faster("`is_open`, 10 million sorted", mine, "polars `join_asof`", peer, 3)


def million():
    times, fesx = instants(1_000_000), es.product("FESX")
    days, peer = times.astype("M8[D]"), partial(np.searchsorted, edges(fesx), times.view(np.int64))
    walls = times[(times.astype("M8[h]") - days).astype(int) != 2]  # The clocks skip or repeat that hour.
    walls = np.resize(walls, len(times))
    months = fesx.front_month(times)
    codes = pd.Series(months.astype(str))
    agree(np.array_equal(fesx.is_open(times, contract=codes), fesx.is_open(times)), "the front month trades")
    localised = pd.DatetimeIndex(walls).tz_localize("Europe/Berlin")
    agree(np.array_equal(fesx.is_open(walls, tz="CET"), fesx.is_open(localised)), "wall times")
    for work, ours, most in (
        ("`resolve`", partial(es.resolve, "01:00 CET - 17:00 ET", days), 1),
        ("`phase`", partial(fesx.phase, times), 1),
        ("`front_month`", partial(fesx.front_month, times), 1),
        ("`is_open` with `tz`", partial(fesx.is_open, walls, tz="CET"), 1),
        ("`is_open` with a column of months", partial(fesx.is_open, times, contract=months), 1),
        ("`is_open` with a column of contracts as text", partial(fesx.is_open, times, contract=codes), 1),
        ("`status`", partial(fesx.status, times), 2),
    ):
        mine, theirs = best(ours, peer)
        yield within(f"{work}, 1 million rows", mine, "`np.searchsorted`", theirs, most)


def last_trading_days():
    months, calendar = np.arange("2000-01", "2100-01", dtype="M8[M]"), ql.Germany(ql.Germany.Eurex)

    def theirs():
        wednesdays = (
            ql.Date.nthWeekday(3, ql.Wednesday, month, year) for year in range(2000, 2100) for month in range(1, 13)
        )
        return [calendar.advance(wednesday, -2, ql.Days) for wednesday in wednesdays]

    agree([day.to_date() for day in theirs()] == FCEU.last_trading_day(months).tolist(), "last trading days")
    mine, peer = best(partial(FCEU.last_trading_day, months), theirs, number=5)
    yield faster("1,200 last trading days", mine, "a QuantLib loop", peer, 20)


def mixed_products():
    every = [product.id for product in es.products() if not product.gone_by]
    yield _mixed(every[:: len(every) // 50][:50], 2.5)
    yield _mixed(every[:3000], 1.5)


def _mixed(ids, least):
    table = pd.DataFrame({"product": np.random.default_rng(2).choice(ids, 1_000_000), "time": instants(1_000_000)})
    table["time"] = table["time"].dt.tz_localize("UTC")
    shared = {}  # Equal edges are held once, which spares the peer's cache too.
    by_product = {id: shared.setdefault(hash((found := edges(es.product(id))).tobytes()), found) for id in ids}

    def theirs():
        answer = np.empty(len(table), bool)
        for id, times in table.groupby("product")["time"]:
            answer[times.index] = searched(by_product[id], times.array.asi8)
        return answer

    ours = partial(es.is_open, table["product"], table["time"])
    agree(np.array_equal(ours(), theirs()), "mixed products")
    mine, peer = best(ours, theirs, repeat=9)
    work = f"`es.is_open`, 1 million rows of {len(ids):,} products"
    return faster(work, mine, "pandas `groupby`, `searchsorted`", peer, least)


def scaling():
    many = instants(100_000_000)
    # Both sides do the same work: a short call's best time would more easily fall in a quiet moment.
    in_parts, large = best(lambda: [*map(FCEU.is_open, np.split(many, 10))], partial(FCEU.is_open, many))
    ratio = large / in_parts
    yield Result(
        "`is_open`, each of 100 million",
        spelt(large / 1e8),
        f"each of 10 million: {spelt(in_parts / 1e8)}",
        f"{ratio:.2f}× the time",
        "flat",
        ratio < 1.25,
    )
    unused = es.product("FCEU", as_if_listed=True)  # So that building its tables is counted too.
    tracemalloc.start()
    answer = unused.is_open(many)
    extra = (tracemalloc.get_traced_memory()[1] - answer.nbytes) / 1e6
    tracemalloc.stop()
    yield Result("the same, memory beyond input and output", f"{extra:.0f} MB", "", "", "64 MB", extra <= 64)


SCHEDULES = [
    *("FESX close -5m on last trading day of month", "FSMI open on day before holiday", "FESX open on expiry day"),
    *("FESX every 5m from 09:00 to 17:30 CET", "FESX every 1h on the clock on Friday", "FEU3 quarterly expiry"),
    *("FGBL delivery -1d at 09:00 CET", "FESX settlement -1m", "OESX exercise -30m"),
]


def schedules():
    now, closing, minutely = (
        datetime(2026, 3, 9, 12, tzinfo=UTC),
        es.schedule("FCEU close -5m"),
        es.schedule("FCEU every 1m"),
    )
    year = partial(minutely.between, "2026-01-01T00:00Z", "2027-01-01T00:00Z")
    minutes = np.arange("2026-01-01", "2027-01-01", dtype="M8[m]")
    agree(np.array_equal(year(), minutes[FCEU.is_open(minutes)]), "fires")
    agree(closing.next_after(now) == FCEU.next_close(now) - timedelta(minutes=5), "next fire")
    forms = [closing, *map(es.schedule, SCHEDULES)]
    one, [all_year] = max(best(*(partial(form.next_after, now) for form in forms), number=5000)), best(year)
    yield Result(f"`next_after`, the slowest of {len(forms)} forms", spelt(one), "", "", "20 µs", one < 20e-6)
    yield Result("a year of `FCEU every 1m`", spelt(all_year), "", "", "20 ms", all_year < 20e-3)


def during():
    whole, times = es.product("FDAX"), instants(1_000_000)
    cut, one = whole.during("09:30 ET - 22:00 CET"), times[0].astype("M8[us]").item().replace(tzinfo=UTC)
    for name in ("is_open", "next_open", "status"):
        for work, at, number in (("one instant", one, 2000), ("1 million", times, 1)):
            ours, theirs = best(*(partial(getattr(product, name), at) for product in (cut, whole)), number=number)
            yield within(f"`{name}` of a product cut by `during`, {work}", ours, "the whole product", theirs, 1.5)
