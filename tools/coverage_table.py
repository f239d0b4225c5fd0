"""Prints docs/coverage.md from the rules. `make coverage` runs it."""

from collections import Counter, defaultdict

import numpy as np

import eurex_sessions as es
from eurex_sessions._engine.provenance import History
from eurex_sessions._engine.units import to_date
from eurex_sessions._product.product import calendar_of

HEAD = """\
# Coverage

For each family, the latest unbroken stretch in which a source states the rule for a product known to be listed.
Outside it, expect `inferred`. Where members differ, brackets count them, products and groups together. An answer
takes the weakest basis of all its rules, and `eurex-sessions show` has every era of one product.

`make coverage` writes this page from the rules of {revision}.

| Family | Products | Groups | Hours | Holidays | Expiries | Listed months |
|---|--:|--:|---|---|---|---|"""


def published(spec, eras):
    if not eras:
        return "perpetual"
    days = np.arange(spec.first, spec.last + 1)
    edges = np.flatnonzero(np.diff(History(eras).basis(days) == 0, prepend=False, append=False))
    if not len(edges):
        return "inferred"
    first, last = to_date(days[edges[-2]]), to_date(days[edges[-1] - 1])
    if edges[-1] == len(days):
        return f"from {first}" if edges[-2] else "whole life"
    return f"on {first}" if first == last else f"{first if edges[-2] else 'first day'} to {last}"


def cells(product):
    spec = calendar_of(product).rules
    monthly = spec.contracts.get("monthly")
    rules = spec.hours, spec.trading.history, monthly and monthly.expiry, monthly and monthly.listing
    return [published(spec, eras and [*eras, *calendar_of(product).evidence.own_history]) for eras in rules]


def summed(texts):
    counts = Counter(texts)
    return texts[0] if len(counts) == 1 else "<br>".join(f"{text} ({count})" for text, count in counts.most_common())


families = defaultdict(list)
for product in es.products() + es.products(groups=True):
    families[product.family].append(product)
print(HEAD.format(revision=es.load().revision))
for family, members in sorted(families.items()):
    groups = sum(calendar_of(member).rules.is_group for member in members)
    columns = map(summed, zip(*map(cells, members), strict=True))
    print(f"| {family} | {len(members) - groups} | {groups} | {' | '.join(columns)} |")
