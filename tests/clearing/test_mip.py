"""Eurex Clearing Conditions, Number 2.12.6."""

from collections import Counter

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eurex_sessions as es
from tests.properties.oracle import seeded
from tests.support import day, utc

TIERS = ["liquidity_provider", "own_account", "third_party", "ported"]
positions = st.dictionaries(st.tuples(st.sampled_from("ABCDEF"), st.sampled_from(TIERS)), st.integers(0, 60)).map(
    lambda held: [(*key, quantity) for key, quantity in held.items()]
)


def test_a_timeline_over_easter():
    found = es.mip_timeline("2026-03-27")
    assert found.process_day == day("2026-04-07")
    assert (found.confirm_by, found.second_announcement_by) == (utc("2026-04-02T17:00"), utc("2026-04-02T19:00"))
    assert (found.positions_as_of, found.notify_by) == (utc("2026-04-02T21:00"), utc("2026-04-06T23:30"))
    assert found == es.mip_timeline(assessment="2026-03-26")
    assert found.basis == "inferred"


def test_a_later_process_day_and_many_days():
    assert es.mip_timeline("2026-03-20", process_day="2026-03-30").confirm_by == utc("2026-03-27T18:00")
    assert es.mip_timeline(["2026-12-21", None]).process_day.tolist() == [day("2026-12-30"), None]


@seeded
@given(st.integers(0, 500), positions, st.integers())
def test_attribution(contracts, held, seed):
    found = es.mip_attribution(contracts, held, seed=seed)
    assert [(row.account, row.tier, row.held) for row in found.rows] == held
    assert sum(row.terminated for row in found.rows) + found.unplaced == contracts
    assert found.unplaced == max(contracts - sum(quantity for *_, quantity in held), 0)
    left = contracts
    for tier in TIERS:
        rows = [row for row in found.rows if row.tier == tier]
        available = sum(row.held for row in rows)
        share = min(left, available)
        assert sum(row.terminated for row in rows) == share
        for row in rows:
            assert row.terminated <= row.held
            assert row.terminated - share * row.held // (available or 1) in (0, 1)
        left -= share
    assert es.mip_attribution(contracts, held[::-1], seed=seed).rows == found.rows[::-1]


def test_the_remainder_is_drawn():
    held = pd.DataFrame({"Account": [*"ABC"], "Tier": "Own account", "Quantity": 10})
    draws = Counter(tuple(row.terminated for row in es.mip_attribution(4, held, seed=seed).rows) for seed in range(300))
    assert set(draws) == {(2, 1, 1), (1, 2, 1), (1, 1, 2)}
    assert min(draws.values()) > 70


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: es.mip_timeline("2026-04-03"), "not a business day.*Good Friday"),
        (lambda: es.mip_timeline("2026-03-20", process_day="2026-03-26"), "not brought before 2026-03-27"),
        (lambda: es.mip_timeline(), "give either"),
        (lambda: es.mip_timeline("2026-03-20", product="FCEU"), "only rolling spot"),
        (lambda: es.mip_timeline("2099-12-28"), "after 2099-12-31"),
        (lambda: es.mip_attribution(-1, [], seed=1), "0 or more"),
        (lambda: es.mip_attribution(1, [("A", "ported", -5)], seed=1), "0 or more.*position 0"),
        (lambda: es.mip_attribution(1, [("A", "ported", 1.5)], seed=1), "whole number"),
        (lambda: es.mip_attribution(1, [("A", "friends", 5)], seed=1), "unknown tier"),
        (lambda: es.mip_attribution(1, [("A", "ported", 5)] * 2, seed=1), "twice"),
        (lambda: es.mip_attribution(1, [], seed=None), "seed"),
    ],
)
def test_refusals(ask, words):
    with pytest.raises(es.InputError, match=words):
        ask()
