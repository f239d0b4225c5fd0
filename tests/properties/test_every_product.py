"""One suite of invariants, run once for each distinct set of rules."""

import pickle

import numpy as np
import pandas as pd
import pytest

import eurex_sessions as es
from eurex_sessions._product.product import calendar_of
from tests.support import plain

EVERY = es.products() + es.products(groups=True)
ORDER_BOOK = ("pre_trading", "opening_auction", "continuous", "closing_auction", "post_trading")
TICK = np.timedelta64(1, "ns")


def once_for_each(key):
    distinct = {key(calendar_of(product)): product for product in reversed(EVERY)}
    return pytest.mark.parametrize("product", distinct.values(), ids=lambda product: product.id)


def contract_rules(calendar):
    shared = calendar.rules.shared
    eras = [era for rules in shared.contracts.values() for era in (*rules.expiry, *rules.listing)]
    return calendar.timetable, calendar.days, *((era.first, era.rule) for era in eras)


@once_for_each(lambda calendar: calendar.sessions)
def test_sessions(product):
    table = product.sessions("2000-01-01", "2099-12-31")
    days = table["trading_day"].values.astype("M8[D]")
    assert np.array_equal(days, product.trading_days("2000-01-01", "2099-12-31"))
    edges = np.column_stack(
        [plain(table[f"{phase}_{end}"]) for phase in ORDER_BOOK for end in ("start", "end")]
    ).ravel()
    assert (np.diff(edges[~np.isnat(edges)]) >= np.timedelta64(0, "ns")).all()

    rows = np.linspace(1, len(table) - 2, 700).astype(int)
    opens, closes = plain(table["open"])[rows], plain(table["close"])[rows]
    assert product.is_open(np.stack([opens, closes - TICK])).all()
    assert not product.is_open(np.stack([opens - TICK, closes])).any()
    assert np.array_equal(product.trading_day(opens), days[rows])
    assert np.array_equal(product.next_close(opens), closes)
    assert np.array_equal(product.previous_open(closes), opens)
    assert np.array_equal(product.time_open(opens, closes), closes - opens)
    assert np.array_equal(product.add_trading_days(days[rows], 1), days[rows + 1])
    status = product.status(opens)
    assert ((status.basis == table["basis"].iloc[rows].to_numpy()) | status.halted).all()
    assert "hypothetical" not in set(table["basis"])

    life = np.arange(days[0], days[-1] + 1)
    holidays = product.holidays(days[0], days[-1])["day"].values.astype("M8[D]")
    assert np.array_equal(np.sort(np.concatenate([days, holidays])), life[np.is_busday(life)])
    assert product.session(days[-1]).sources
    assert pickle.loads(pickle.dumps(product)) == product


@once_for_each(contract_rules)
@pytest.mark.filterwarnings("ignore:no source gives all the last trading days")
def test_contracts(product):
    if not product.kinds:
        with pytest.raises(es.NoContractError, match="perpetual"):
            product.contract("2026-03")
    ageless = es.product(product.id, as_if_listed=True)
    for kind in calendar_of(product).dated_kinds:
        table = product.expiries("2000-01", "2099-12", kind=kind)
        last, settled, delivered = (
            table[name].values.astype("M8[D]") for name in ("last_trading_day", "final_settlement_day", "delivery_day")
        )
        times = plain(table["last_trade_time"])
        assert (np.diff(times) > np.timedelta64(0, "ns")).all()
        assert ageless.is_trading_day(last).all()
        assert np.array_equal(times.astype("M8[D]"), last)
        assert not (settled < last).any()
        assert not (delivered < settled).any()
        assert np.array_equal(product.last_trading_day(table["contract"]).values.astype("M8[D]"), last)
        assert np.array_equal(table["basis"] == "hypothetical", ~product.is_trading_day(last))
        if kind not in calendar_of(product).listed_kinds:
            continue
        opens = ageless.session(last).open
        assert ageless.is_open(opens, contract=table["contract"]).all()
        assert not ageless.is_open(times, contract=table["contract"]).any()


@pytest.mark.parametrize("phase", [None, "continuous"])
def test_a_product_a_row_agrees_with_each_product(phase):
    random = np.random.default_rng(5)
    ids = random.choice([product.id for product in EVERY], 300_000)
    times = (random.integers(946_684_800 // 60, 4_102_444_800 // 60, len(ids)) * 60).view("M8[s]")
    found = es.is_open(ids, times, phase=phase)
    for id, rows in pd.Series(ids).groupby(ids).indices.items():
        assert np.array_equal(found[rows], es.product(id).is_open(times[rows], phase=phase))
