"""Tables are bounded, are not pinned by what users hold, and may vanish at any moment."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import eurex_sessions as es
from eurex_sessions._engine import cache
from eurex_sessions._engine.units import END_INSTANT, FIRST_INSTANT
from eurex_sessions._product.product import calendar_of

AT = "2026-03-09T12:00Z"
IDS = "FESX", "FCEU", "OGBL", "FSMI", "SAP", "OESX"


@pytest.fixture
def little_room(monkeypatch):
    for shelf in (cache.SMALL_TABLES, cache.LARGE_TABLES):
        monkeypatch.setattr(shelf, "limit", 300_000)


def answers(id):
    product = es.product(id)
    return product.status(AT), product.listed(AT), product.front_month(AT, 3), product.bar_of(AT, "7min")


def test_a_held_product_or_schedule_does_not_pin_its_tables(little_room):
    product, schedule = es.product("FGBL"), es.schedule("FGBL close")
    before = product.status(AT), product.listed(AT), schedule.next_after(AT)
    calendar = calendar_of(product)
    built = [calendar.sessions.phase_steps, calendar.contracts().expiries, calendar.evidence.history, schedule._fires]  # noqa: SLF001
    references = list(map(weakref.ref, built))
    del built
    for roll_days in range(40):
        es.product("FESX").front_month(AT, roll_days, nth=2)
    gc.collect()
    assert [reference() for reference in references] == [None] * 4
    assert (product.status(AT), product.listed(AT), schedule.next_after(AT)) == before


def test_threads_get_the_same_answers_while_tables_are_evicted(request):
    expected = list(map(answers, IDS))
    request.getfixturevalue("little_room")
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(answers, IDS * 5)) == expected * 5


@pytest.mark.parametrize("id", ["FCEU", "FESX", "USD-EUR", "FDXM"])
@pytest.mark.parametrize("name", ["open", "phase_steps", "day_steps"])
def test_patterns_and_unfolded_tables_agree(id, name):
    steps = getattr(calendar_of(es.product(id)).sessions, name)
    vars(steps).pop("unfolded", None)
    random = np.random.default_rng(1).integers(FIRST_INSTANT, END_INSTANT, 30_000)
    changes = steps.next_change(random)
    changes = changes[changes > 0]
    instants = np.concatenate([random, changes, changes - 1])
    folded = steps.at(instants), steps.next_change(instants)
    assert "unfolded" not in vars(steps)
    assert np.array_equal(steps.unfolded.at(instants), folded[0])
    assert np.array_equal(steps.next_change(instants), folded[1])
    assert [steps.at(one) for one in instants[::50].tolist()] == folded[0][::50].tolist()
