"""A row of (symbol, contract, time) gets one answer, whatever holds it and whoever asks."""

import csv
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import eurex_sessions as es
from tests.support import utc

# Each symbol's product, and the contract that it names. Two have nine bytes, and differ only in the last.
SYMBOLS = {
    "FESX": ("FESX", None),
    "fgbl": ("FGBL", None),
    "FCEU": ("FCEU", None),
    "FSMI": ("FSMI", None),
    "FESXH26": ("FESX", "2026-03"),
    "FESXH2026": ("FESX", "2026-03"),
    "FESXH2027": ("FESX", "2027-03"),
    "RXM26 Comdty": ("FGBL", "2026-06"),
    None: (None, None),
}
MONTHS = st.sampled_from([None, "2026-03", "2026-06", "2026-12", "2027-09"])
TIMES = st.none() | st.integers(0, 200 * 24 * 12).map(lambda fives: utc("2026-01-01") + timedelta(minutes=5 * fives))
ROWS = st.lists(st.tuples(st.sampled_from(list(SYMBOLS)), MONTHS, TIMES), min_size=1, max_size=6)
CONTAINERS = {
    "list": list,
    "numpy": lambda cells: np.array(cells, object),
    "pandas": pd.Series,
    "polars": pl.Series,
    "categorical": lambda cells: pd.Series(cells, dtype="category"),
    "arrow": lambda cells: pa.array(cells, pa.string()).dictionary_encode(),
}


def expected(symbol, month, time, has_contracts):
    """The rule in words: the product is open, and each contract that the row names is among those listed."""
    id, named = SYMBOLS[symbol]
    months = {named, month if has_contracts else None} - {None}
    if id is None or time is None or (has_contracts and not months):
        return False
    product = es.product(id)
    return product.is_open(time) and months <= {contract.code for contract in product.listed(time)}


@settings(max_examples=60, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(rows=ROWS, copies=st.sampled_from([1, 7, 40, 900]), has_contracts=st.booleans())
def test_every_way_of_asking(cli, rows, copies, has_contracts):
    rows = [*rows, ("FESX", "2026-06", utc("2026-03-09T12:00"))]
    right = [expected(*row, has_contracts) for row in rows]
    for (symbol, month, time), answer in zip(rows, right, strict=True):
        if symbol and time and (month or not has_contracts):
            assert es.is_open(symbol, time, contract=month if has_contracts else None) is answer
    symbols, months, times = (list(column) * copies for column in zip(*rows, strict=True))
    times, right = [time and datetime.isoformat(time) for time in times], right * copies
    for name, contain in CONTAINERS.items():
        contracts = contain(months) if has_contracts else None
        assert list(es.is_open(contain(symbols), contain(times), contract=contracts)) == right, name
    table, options = {"symbol": symbols, "month": months, "time": times}, {"time_column": "time"}
    options |= {"contract_column": "month"} if has_contracts else {}
    for frame in (pd.DataFrame(table), pd.DataFrame(table, dtype="category"), pl.DataFrame(table)):
        assert list(es.label(frame, **options)["is_open"]) == right
    pd.DataFrame(table).assign(price=1).to_csv("rows.csv", index=False)
    done = cli("tag", "rows.csv", *(f"--{name.replace('_', '-')}={value}" for name, value in options.items()))
    assert [row["is_open"] == "true" for row in csv.DictReader(done.out.splitlines())] == right


def test_symbols_that_differ_only_in_their_ninth_byte_stay_apart_in_a_long_column():
    """In April 2026 the March contract of that year has expired, and that of the next is listed."""
    symbols, times = ["FESXH2026", "FESXH2027"] * 5000, ["2026-04-14T12:00Z"] * 10_000
    right = [False, True] * 5000
    for name, contain in CONTAINERS.items():
        assert np.array_equal(es.is_open(contain(symbols), times), right), name
    for make in (pd.DataFrame, pl.DataFrame):
        assert np.array_equal(es.label(make({"symbol": symbols, "time": times}))["is_open"], right)


def test_unknown_hours_are_refused_at_the_first_row_whose_contract_is_listed(load):
    desk, at = load('[[hours.FGBL]]\nfrom = 2027-01-01\ncontinuous = "08:00 - 22:00 CET"'), "2027-04-14T05:45Z"
    assert not desk.is_open(["FGBLH27"] * 2, at, phase="pre_trading").any()
    with pytest.raises(es.UnknownHoursError) as caught:
        desk.is_open(["FGBLH27", "FGBLM27"], at, phase="pre_trading")
    assert caught.value.row == 1


def test_both_the_symbols_contract_and_the_cells_must_be_listed():
    frame = pd.DataFrame({"symbol": "FESXH26", "month": ["2026-06", "2026-06", None, None]})
    frame["time"] = ["2026-02-10T12:00Z", "2026-04-14T12:00Z"] * 2
    assert es.label(frame, contract_column="month")["is_open"].tolist() == [True, False, True, False]


@pytest.mark.parametrize("products", ["FESX", ["FGBL", "FDAX", "FGBL", "FESX", "FESX"]])
@pytest.mark.parametrize("bad", ["2026-04", "soon"])
def test_a_bad_contract_is_reported_at_its_own_row(products, bad):
    with pytest.raises(es.InputError, match="position 3") as caught:
        es.is_open(products, "2026-03-09T12:00Z", contract=["2026-06", "2026-06", "2026-09", bad, "2026-01"])
    assert (caught.value.argument, caught.value.row) == ("contract", 3)


def test_as_if_listed_holds_for_a_product_object():
    frame, micro = pd.DataFrame({"time": ["2019-03-12T12:00Z"]}), es.product("FDXS")
    assert [es.label(frame, micro, as_if_listed=flag)["is_open"][0] for flag in (False, True)] == [False, True]
    assert len(es.agenda(micro, "2019-04-19", "2019-04-19", as_if_listed=True)) == 1  # Good Friday.
