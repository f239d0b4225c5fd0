"""Rows that each name their own product."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.columns import Column
from eurex_sessions._arrays.forms import Form, broadcast, spread
from eurex_sessions._arrays.instants import Instants
from eurex_sessions._engine.compact_intervals import NOWHERE, Arcs, ArcsByCode, SpansByCode, arcs_of
from eurex_sessions._engine.grouping import groups
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import calendar_of
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._vocabulary import Phase


def is_open_by_row(
    symbols: Sequence[ResolvedSymbol | None],
    codes: NDArray[Any],
    given: Form,
    instants: Instants,
    phase: str | None,
    contract: Any,
) -> Any:
    form, products = broadcast(instants.form, given), [one.product if one else None for one in symbols]
    if contract is not None:
        return _by_contract(symbols, codes, given, instants, phase, Column(contract))
    spans = [one.spans if one else None for one in symbols]
    listed = SpansByCode(spans) if any(spans) else None
    chosen = None if phase is None else Phase(phase)
    used = np.bincount(codes, minlength=len(products)).tolist() if chosen else [1] * len(products)
    calendars = [calendar_of(one) if one and count else None for one, count in zip(products, used, strict=True)]
    arcs = [_arcs(calendar, chosen) for calendar in calendars]
    tables = {id(table): table for table in (NOWHERE, *arcs) if table is not None}  # Products share them.
    places = {key: place for place, key in enumerate(tables)}
    choices = np.array([places.get(id(table), 0) for table in arcs], np.int64)
    joined = ArcsByCode(list(tables.values()), choices)
    apart = {code: calendar for code, calendar in enumerate(calendars) if calendar and arcs[code] is None}
    codes, answer = spread(codes, given, form), np.zeros(form.size, bool)
    for span, part, absent in instants.spread(form).chunks():
        present = True if absent is None else ~absent
        if listed:
            present &= listed.contain(codes[span], part)
        answer[span] = joined.contain(codes[span], part) & present
        for code, calendar in apart.items():
            rows = (codes[span] == code) & present
            answer[span][rows] = calendar.is_open(part[rows], chosen)
    return form.wrap(answer, "is_open")


def _arcs(calendar: ProductCalendar | None, phase: Phase | None) -> Arcs | None:
    """None if the product must be asked apart, as where a phase's hours are known for some days only."""
    if calendar is None:
        return None
    periods, unknown = calendar.periods(phase)
    return arcs_of(periods) if unknown is None else None


def _by_contract(
    symbols: Sequence[ResolvedSymbol | None],
    codes: NDArray[Any],
    given: Form,
    instants: Instants,
    phase: str | None,
    contracts: Column,
) -> Any:
    form = broadcast(broadcast(instants.form, given), contracts.form)
    times = spread(instants.values().view("M8[ns]"), instants.form, form)
    names = spread(np.asarray(contracts.data).reshape(-1), contracts.form, form)
    answer = np.zeros(form.size, bool)
    for code, rows in groups(spread(codes, given, form)):
        if resolved := symbols[code]:
            are_open = resolved.product.is_open(times[rows], phase=phase, contract=names[rows])
            answer[rows] = are_open & resolved.is_listed(times[rows].view(np.int64))
    return form.wrap(answer, "is_open")
