"""A single value gets the answer, or the error, that it gets as a row of a column."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pendulum
from hypothesis import given, settings
from hypothesis import strategies as st

import eurex_sessions as es

PRODUCTS = st.sampled_from(["FCEU", "FESX", "FSMI", "OGBL", "OESX", "DE12", "RSEU", "USD-EUR", "FDXM"]).map(es.product)
DAYS = st.dates(date(2000, 1, 1), date(2099, 12, 31))
# Edges lie on whole minutes, so these are on one, just before one, or just after.
INSTANTS = st.builds(
    lambda day, minutes, nudge: max(np.datetime64(day, "ns") + np.timedelta64(minutes, "m") + nudge, FIRST),
    DAYS,
    st.integers(0, 287).map(lambda fives: 5 * fives) | st.integers(0, 1439),
    st.sampled_from([np.timedelta64(microseconds, "us") for microseconds in (-1, 0, 1)]),
)
FIRST = np.datetime64("2000-01-01", "ns")
ROWS = 8200  # Enough that a column is looked up in tables, and not searched for.
OTHERS = FIRST + np.random.default_rng(1).integers(0, 36_000 * 86_400, ROWS).astype("m8[s]")
SPELLINGS = st.sampled_from(
    [
        lambda at: at,
        lambda at: at.astype("M8[us]"),
        lambda at: f"{at}Z",
        lambda at: pd.Timestamp(at, tz="UTC").tz_convert("Asia/Kolkata"),
        lambda at: aware(at).astimezone(ZoneInfo("America/New_York")),
        lambda at: pendulum.instance(aware(at)).in_timezone("Europe/Berlin"),
    ]
)
DAY_SPELLINGS = st.sampled_from([lambda day: day, str, np.datetime64, pd.Timestamp, lambda day: pendulum.instance(day)])
AT_AN_INSTANT = "is_open phase trading_day next_open next_close previous_open previous_close front_month listed status"
many_examples = settings(max_examples=150, deadline=None)


def aware(at):
    return at.astype("M8[us]").item().replace(tzinfo=UTC)


def plain(value):
    """The first row of any answer, and a single answer, as the same Python value."""
    if isinstance(value, es.Status | es.Session | es.Contract | es.ResolvedWindow):
        return {name: plain(field) for name, field in vars(value).items() if name not in ("notes", "sources")}
    if isinstance(value, dict):
        return {phase: tuple(map(plain, interval)) for phase, interval in value.items()}
    if isinstance(value, np.ndarray):
        return plain(value[0])
    if isinstance(value, np.datetime64) and not np.isnat(value):
        return {"M8[ns]": aware, "M8[M]": str, "M8[D]": np.datetime64.item}[value.dtype.str[1:]](value)
    if isinstance(value, np.timedelta64):
        return value.astype("m8[us]").item()
    return value.item() if isinstance(value, np.generic) else value


def outcome(query, *arguments, **options):
    try:
        return plain(query(*arguments, **options))
    except es.Error as error:
        return type(error)


@many_examples
@given(PRODUCTS, INSTANTS, SPELLINGS)
def test_instants(product, at, spell):
    column = np.append(at, OTHERS)
    for name in AT_AN_INSTANT.split():
        query = getattr(product, name)
        assert outcome(query, spell(at)) == outcome(query, column[:1] if name == "listed" else column), name
    assert outcome(product.time_open, spell(at), OTHERS[0]) == outcome(product.time_open, column, OTHERS[0])
    assert outcome(product.is_open, spell(at), phase="off_book") == outcome(product.is_open, [at], phase="off_book")
    one, row = product.status(spell(at)), product.status([at])
    assert (one.notes, one.sources) == (row.notes, row.sources)


def test_on_an_edge_the_next_change_is_the_one_after():
    """FCEU closes at 17:00 in New York, and post-trading lasts five minutes."""
    close, fceu = datetime(2026, 3, 9, 21, tzinfo=UTC), es.product("FCEU")
    for at in (close, [close]):
        assert plain(fceu.status(at).next_change) == close + timedelta(minutes=5)


@many_examples
@given(PRODUCTS, DAYS, st.integers(0, 1439), st.sampled_from(["CET", "ET", ZoneInfo("Australia/Lord_Howe")]))
def test_wall_times(product, day, minutes, tz):
    wall = datetime(day.year, day.month, day.day) + timedelta(minutes=minutes)
    expected = outcome(product.next_close, np.full(ROWS, np.datetime64(wall)), tz=tz)
    for value in (wall, pd.Timestamp(wall), np.datetime64(wall), wall.isoformat()):
        assert outcome(product.next_close, value, tz=tz) == expected


@many_examples
@given(PRODUCTS, DAYS, DAY_SPELLINGS, st.integers(-300, 300))
def test_days(product, day, spell, count):
    column = np.array([day], "M8[D]")
    for query in (product.is_trading_day, product.is_clearing_day, product.session):
        assert outcome(query, spell(day)) == outcome(query, column)
    assert outcome(product.add_trading_days, spell(day), count) == outcome(product.add_trading_days, column, count)
    window = "01:00 CET - 23:00 CET / 17:00 ET"
    assert outcome(es.resolve, window, spell(day)) == outcome(es.resolve, window, column)


@many_examples
@given(PRODUCTS, INSTANTS, st.integers(-2, 40), st.sampled_from(["", "", "-W1", "-W2", "-W5"]))
def test_contracts(product, at, months_on, week):
    name = f"{at.astype('M8[M]') + months_on}{week}"
    for query in (product.contract, product.last_trading_day):
        assert outcome(query, name) == outcome(query, [name])
    assert outcome(product.is_open, at, contract=name) == outcome(
        product.is_open, np.append(at, OTHERS), contract=[name]
    )
