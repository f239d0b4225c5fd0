"""Listings of any cycle, against a count by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eurex_sessions as es
from eurex_sessions._engine.listing import parse_listing

NAMES = "January February March April May June July August September October November December".split()  # noqa: SIM905


@st.composite
def chains(draw):
    months, runs = range(12), []
    for _ in range(draw(st.integers(1, 3))):
        months = sorted(draw(st.sets(st.sampled_from(months), min_size=1)))
        runs.append((draw(st.integers(1, 7)), months))
    return runs


def listed(rule, front):
    found = set()
    for chain in rule:
        month = front
        for size, cycle in chain:
            while size:
                if month % 12 in cycle:
                    found.add(month)
                    size -= 1
                month += 1
    return found


@given(st.lists(chains(), min_size=1, max_size=3), st.integers(600, 611))
def test_any_chains_of_any_cycles(rule, front):
    runs = ([f"{size} {'/'.join(NAMES[month] for month in cycle)}" for size, cycle in chain] for chain in rule)
    months = np.arange(front, front + 300)
    leads = parse_listing(" and ".join(map(", ".join, runs))).leads(months)
    assert set(months[months - front <= leads].tolist()) == listed(rule, front)


def test_a_month_cannot_drop_out_as_it_comes_nearer():
    with pytest.raises(es.RulesError, match="every month of the next"):
        parse_listing("2 quarterly, 2 January")
