"""Prints docs/coverage.md from the rules. `make coverage` runs it."""

from collections import defaultdict

import eurex_sessions as es
from eurex_sessions._engine.provenance import History
from eurex_sessions._engine.units import day_number
from eurex_sessions._product.product import calendar_of

HEAD = """\
# Coverage

For each family: how many products are listed, and for how many of those each rule is `published` on {day}. For the
others it is `inferred`, or, where the table says so, unknown. Earlier and later days have less behind them, and an
answer takes the weakest basis of all its rules. `eurex-sessions show` has every era of one product.

`make coverage` writes this page.

| Family | Listed | Gone | Hours | Holidays | Expiries | Listed months |
|---|--:|--:|--:|--:|--:|--:|"""
DAY = es.load().revision


def bases(product):
    calendar = calendar_of(product)
    shared = calendar.rules.shared
    monthly = shared.contracts["monthly"]
    rules = shared.hours, shared.trading.history, monthly.expiry, monthly.listing
    known = True, True, calendar.dated_kinds, calendar.listed_kinds
    published = (History([*eras, *calendar.evidence.own_history]).basis(day_number(DAY)) == 0 for eras in rules)
    return [found if is_known else None for found, is_known in zip(published, known, strict=True)]


def summed(found):
    return f"{found.count(True):,}" + (f", {found.count(None)} unknown" if None in found else "")


families = defaultdict(list)
for product in es.products():
    families[product.family].append(product)
print(HEAD.format(day=DAY))
for family, members in sorted(families.items()):
    listed = [one for one in members if not (one.gone_by or one.last_day)]
    columns = list(map(summed, zip(*map(bases, listed), strict=True))) or [""] * 4
    print(f"| {family} | {len(listed):,} | {len(members) - len(listed)} | {' | '.join(columns)} |")
