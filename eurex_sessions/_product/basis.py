"""What a product's answers rest on: their basis, sources and notes."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from eurex_sessions._boundary.answer_types import AS_BASIS
from eurex_sessions._boundary.given import Given
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.days import days_for
from eurex_sessions._engine.one_or_many import Some, any_of, pick
from eurex_sessions._engine.provenance import HYPOTHETICAL, INFERRED, Era, History, Provenance, combined
from eurex_sessions._engine.sessions import MOVED_BY_EARLY_CLOSE
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, WIDE_FIRST_DAY, WIDE_LAST_DAY, Ints, day_number
from eurex_sessions._rules.product_rules import ProductRules
from eurex_sessions._vocabulary import BASES, Basis, Kind

_MOVED = Provenance(Basis.INFERRED, notes=("The phases after the early close are moved up with it.",))


class Evidence:
    def __init__(self, rules: ProductRules, as_if_listed: bool, contracts: Callable[[Kind], Contracts]) -> None:
        self._spec, self._as_if_listed, self._contracts = rules, as_if_listed, contracts
        self._by_kind: dict[Kind, list[tuple[History, Ints, Ints]]] = {}
        self._bases: dict[Kind, Ints] = {}

    @cached_property
    def history(self) -> History:
        """What each day's session, or its lack of one, rests on."""
        rules = self._spec
        eras: list[Era[object]] = [*rules.hours, *rules.trading.history]
        for close in rules.early_closes:
            hours = next(era.rule for era in rules.hours if era.first <= close.day <= era.last)
            moves = close.at and MOVED_BY_EARLY_CLOSE & dict(hours).keys()
            eras.append(Era(None, close.provenance | _MOVED if moves else close.provenance, close.day, close.day))
        if self._as_if_listed:
            return History([*self.own_history, *eras, *self._hypothetical_days])
        lived = [part for era in eras for part in era.within(*self._open_life)]
        return History(
            [
                *self.own_history,
                *lived,
                *self._outside_life(INFERRED if "life" in rules.entry.inferred else Provenance()),
            ]
        )

    @cached_property
    def calendar_history(self) -> History:
        return History([*self._spec.trading.history, *self._hypothetical_days])

    def holiday_basis(self, days: Ints) -> Ints:
        """A holiday of the whole exchange does not rest on a home market's calendar."""
        exchange = self._spec.exchange
        own: Ints = History([*exchange.history, *self._hypothetical_days]).basis(days)
        return np.where(days_for(exchange.closures).is_open(days), self.calendar_history.basis(days), own)

    def contract_basis(self, kind: Kind, rows: Some) -> Some:
        """Each contract's basis, as its place in BASES."""
        if kind not in self._bases:
            bases = [history.basis(first, last) for history, first, last in self._contract_evidence(kind)]
            guessed = self._contracts(kind).rows.guessed * BASES.index(Basis.INFERRED)
            self._bases[kind] = np.max([*bases, guessed], axis=0)
        return pick(self._bases[kind], rows)

    def contract_provenance(self, kind: Kind, rows: Some) -> Provenance:
        parts = [
            history.behind(pick(first, rows), pick(last, rows))
            for history, first, last in self._contract_evidence(kind)
        ]
        return combined([*parts, INFERRED] if any_of(pick(self._contracts(kind).rows.guessed, rows) > 0) else parts)

    def _contract_evidence(self, kind: Kind) -> list[tuple[History, Ints, Ints]]:
        """What contracts rest on, and on which days: the rule, the last day's circumstances, and the calendar."""
        if kind not in self._by_kind:
            rules, expiry, table = self._spec, self._spec.contracts[kind].expiry, self._contracts(kind).rows
            eras: list[Era[object]] = [*self.own_history, *self._hypothetical_days]
            eras += [Era(None, close.provenance, close.day, close.day) for close in rules.early_closes]
            if any(era.rule.last_trade == "close" for era in expiry):
                eras += rules.hours
            self._by_kind[kind] = [
                (History(expiry), table.named_day, table.named_day),
                (History(eras), table.last_trading_day, table.last_trading_day),
                (History(rules.trading.history), table.counted_from, table.counted_until),
            ]
        return self._by_kind[kind]

    @property
    def _open_life(self) -> tuple[int, int]:
        first, last = self._spec.first, self._spec.last
        return WIDE_FIRST_DAY if first == FIRST_DAY else first, WIDE_LAST_DAY if last == LAST_DAY else last

    @property
    def _hypothetical_days(self) -> list[Era[object]]:
        return self._outside_life(HYPOTHETICAL)

    def _outside_life(self, provenance: Provenance) -> list[Era[object]]:
        always, (first, last) = Era(None, provenance), self._open_life
        return [*always.within(WIDE_FIRST_DAY, first - 1), *always.within(last + 1, WIDE_LAST_DAY)]

    @cached_property
    def own_history(self) -> list[Era[object]]:
        entry = self._spec.entry
        eras: list[Era[object]] = [Era(None, self._spec.provenance)]
        if entry.delisted:
            eras.append(
                Era(None, Provenance(Basis.HYPOTHETICAL, notes=("It was delisted, on a date that is not known.",)))
            )
        if entry.listed_by and not entry.first_day:
            note = f"Its first day is not known; it was listed by {entry.listed_by}."
            eras.append(Era(None, Provenance(Basis.INFERRED, notes=(note,)), last=day_number(entry.listed_by) - 1))
        return eras


def basis_fields(asked: Given, bases: Some, provenance: Provenance) -> dict[str, Any]:
    """The fields of WithBasis."""
    return {"basis": asked.answer(bases, AS_BASIS, "basis"), "notes": provenance.notes, "sources": provenance.sources}
