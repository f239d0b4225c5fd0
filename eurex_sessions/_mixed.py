"""Rows that each name their own product: sorted into groups, so that each group is answered at once."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._boundary.columns import BLOCK, Column, Form, broadcast, spread
from eurex_sessions._boundary.instants import Instants
from eurex_sessions._engine.units import Ints
from eurex_sessions._product import Product
from eurex_sessions._vocabulary import Phase


def groups(codes: NDArray[Any]) -> Iterator[tuple[int, Ints]]:
    """Each code that occurs, and its rows in order. Codes of one or two bytes sort in linear time."""
    order = codes.argsort(kind="stable")
    ends = codes.take(order).searchsorted(np.arange(int(codes.max(initial=0)) + 1, dtype=codes.dtype), "right").tolist()
    for code, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
        if start < end:
            yield code, order[start:end]


def is_open_by_row(
    products: Sequence[Product | None],
    codes: NDArray[Any],
    given: Form,
    instants: Instants,
    phase: str | None,
    contract: Any,
) -> Any:
    form = broadcast(instants.form, given)
    if contract is not None:
        return _by_contract(products, codes, given, instants, phase, Column(contract))
    chosen = None if phase is None else Phase(phase)
    # Products with the same sessions are one group. The last code stands for rows with no product or no instant.
    firsts: dict[int, int] = {}
    shared = [
        firsts.setdefault(id(one._core.sessions), place) if one else len(products) for place, one in enumerate(products)
    ]
    merged = np.array(shared, np.min_scalar_type(len(products)))
    codes, answer = spread(codes, given, form), np.zeros(form.size, bool)
    for span, part, absent in instants.spread(form).chunks(BLOCK):
        here = merged.take(codes[span])
        if absent is not None:
            here[absent] = len(products)
        for code, rows in groups(here):
            if code < len(products) and (product := products[code]):
                answer[span][rows] = product._core.is_open(part.take(rows), chosen)
    return form.give(answer, "is_open")


def _by_contract(
    products: Sequence[Product | None],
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
        if product := products[code]:
            answer[rows] = product.is_open(times[rows], phase=phase, contract=names[rows])
    return form.give(answer, "is_open")
