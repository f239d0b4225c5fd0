"""`verify --write` mends the contracts that any rules give. The data is worked out here, with plain dates."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count, islice
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import eurex_sessions as es
from tests.reference.data import save

# Between them these have every kind of contract, kinds that only may exist, few months, no known days or listing,
# contracts named for the month after their end, and other days for the months outside the quarters.
PRODUCTS = "FESX FGBL SAP AAI ENL5 OESX ODAP FMAC FEXD TESX FCAG OGBL OEU3 FCEU OSMI FVS".split()  # noqa: SIM905
USUAL = [frozenset(range(step, 13, step)) for step in (1, 3, 6, 12)]
DAY = timedelta(days=1)


@dataclass
class Rules:
    chains: list[list[tuple[int, frozenset[int]]]]
    nth: int
    weekday: int
    weeklies: int
    weekly_day: int
    month_ends: int
    dailies: int


@st.composite
def chains(draw):
    cycle = draw(st.sampled_from(USUAL) | st.frozensets(st.integers(1, 12), min_size=1))
    runs = [(draw(st.integers(1, 13)), cycle)]
    for _ in range(draw(st.integers(0, 2))):
        cycle = cycle & draw(st.sampled_from(USUAL) | st.frozensets(st.integers(1, 12))) or cycle
        runs.append((draw(st.integers(1, 4)), cycle))
    return runs


RULES = st.builds(
    Rules,
    chains=st.lists(chains(), min_size=1, max_size=2),
    nth=st.sampled_from([2, 0, 1, 3, -1]),
    weekday=st.sampled_from([4, 3, 2, 1, 0]),
    weeklies=st.just(0) | st.integers(1, 9),
    weekly_day=st.integers(0, 4),
    month_ends=st.just(0) | st.integers(1, 4),
    dailies=st.just(0) | st.integers(1, 15),
)


def monday(day):
    return day - day.weekday() * DAY


def listed_days(product, rules, today):
    """Return the last trading days that are listed on the morning of `today`."""

    def back(day):
        return day if product.is_trading_day(day) else back(day - DAY)

    def first(month):
        return date(month // 12, month % 12 + 1, 1)

    def expiry(month):
        days = (first(month) + step * DAY for step in range((first(month + 1) - first(month)).days))
        return back([day for day in days if day.weekday() == rules.weekday][rules.nth])

    def coming(days, size):
        return islice((day for day in days if day >= today), size)

    now, found = today.year * 12 + today.month - 1, set()
    for chain in rules.chains:
        start = next(month for month in count(now) if expiry(month) >= today)
        for size, cycle in chain:
            months = list(islice((month for month in count(start) if month % 12 + 1 in cycle), size))
            found.update(map(expiry, months))
            start = months[-1] + 1
    cycle = {month for chain in rules.chains for month in chain[0][1]}
    monthly = {expiry(month) for month in range(now - 1, now + 6) if month % 12 + 1 in cycle}
    weeks = (week for step in count() if (week := monday(today) + 7 * step * DAY) not in map(monday, monthly))
    found.update(coming((back(week + rules.weekly_day * DAY) for week in weeks), rules.weeklies))
    found.update(coming((back(first(month + 1) - DAY) for month in count(now)), rules.month_ends))
    days = (today + step * DAY for step in count())
    found.update(coming((day for day in days if back(day) == day and day not in monthly), rules.dailies))
    return sorted(found)


def had_an_expiry_this_week(product, today):
    """The built-in past stands, and a week in which a monthly contract has expired can have no weekly one."""
    if product.id == "TESX" or today == monday(today):
        return False
    return bool(len(product.expiries(monday(today), today - DAY, by="day")))


@settings(max_examples=8, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.dates(date(2026, 7, 3), date(2031, 12, 31)),
    st.lists(RULES, min_size=len(PRODUCTS), max_size=len(PRODUCTS)),
)
def test_any_rules_are_mended(cli, today, drawn):
    rows = []
    for id, rules in zip(PRODUCTS, drawn, strict=True):
        if had_an_expiry_this_week(es.product(id), today):
            rules.weeklies = 0
        days = listed_days(es.product(id), rules, today)
        if days[-1] > today:
            rows += [{"Product": id, "LastTradingDate": day} for day in days]
    infos = [{"Product": id, "ProductType": ""} for id in PRODUCTS]
    save({"Date": [{"Date": today}], "ProductInfos": infos, "Expirations": rows})
    done = cli("verify", "data", "--write", "mend.toml")
    assert done.code < 2, done.err
    assert "Not mended" not in Path("mend.toml").read_text("utf-8")
    again = cli("verify", "data", "--rules", "mend.toml")
    assert again.code == 0, again.out + again.err
