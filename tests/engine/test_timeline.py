"""Every fast path against a plain search."""

import numpy as np
import pytest

from eurex_sessions._engine.timeline import Intervals
from eurex_sessions._engine.units import DAY, END_INSTANT, FIRST_INSTANT, SECOND


@pytest.mark.parametrize(
    ("shortest", "longest"), [(60, 600), (3 * 3600, 12 * 3600), (20 * 3600, 23 * 3600), (86_000, 86_400)]
)
@pytest.mark.parametrize("in_order", [False, True])
def test_look_ups(shortest, longest, in_order):
    random = np.random.default_rng(shortest)
    starts = np.arange(FIRST_INSTANT, END_INSTANT - DAY, DAY) + 11 * 3600 * SECOND
    starts = starts[random.random(len(starts)) < 0.7]
    ends = starts + random.integers(shortest, longest, len(starts), endpoint=True) * SECOND
    edges = [starts, starts - 1, ends, ends - 1, [FIRST_INSTANT, END_INSTANT - 1]]
    instants = np.concatenate([*edges, random.integers(FIRST_INSTANT, END_INSTANT, 50_000)])
    instants = np.sort(instants) if in_order else random.permutation(instants)
    expected = starts.searchsorted(instants, "right") > ends.searchsorted(instants, "right")
    intervals = Intervals(starts, ends).with_pivots()
    assert np.array_equal(intervals.at(instants), expected)
    assert np.array_equal(intervals.changes.count(instants), intervals.edges.searchsorted(instants, "right"))
    assert [intervals.at(instant) for instant in instants[::20].tolist()] == expected[::20].tolist()


def test_crowded_edges_get_no_table_and_still_answer():
    starts = FIRST_INSTANT + np.arange(100) * 10 * SECOND
    intervals, instants = (
        Intervals(starts, starts + SECOND).with_pivots(),
        np.tile([starts[50], starts[3] + SECOND], 6000),
    )
    assert intervals.at(instants).tolist() == [True, False] * 6000
