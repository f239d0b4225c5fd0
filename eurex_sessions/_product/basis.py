"""What a product's answers rest on: their basis, sources and notes."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from msgspec.structs import replace

from eurex_sessions._arrays.answer_types import AS_BASIS
from eurex_sessions._arrays.arguments import Argument
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.one_or_many import IntOrArray, any_of, pick
from eurex_sessions._engine.open_days import days_for
from eurex_sessions._engine.provenance import HYPOTHETICAL, INFERRED, Era, History, Provenance, combined, rule_on
from eurex_sessions._engine.sessions import MOVED_BY_EARLY_CLOSE
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, WIDE_FIRST_DAY, WIDE_LAST_DAY, Ints, day_number
from eurex_sessions._rules.assembly.product_rules import ProductRules
from eurex_sessions._vocabulary import BASES, OFF_BOOK, Basis, Kind

_MOVED = Provenance(Basis.INFERRED, notes=("The phases after the early close are moved up with it.",))

_ANY_MONTH = Provenance(Basis.INFERRED, notes=("No source says which months are listed, so this one may not be.",))


class Evidence:
    def __init__(self, rules: ProductRules, as_if_listed: bool, contracts: Callable[[Kind], Contracts]) -> None:
        self._rules, self._as_if_listed, self._contracts = rules, as_if_listed, contracts
        self._by_kind: dict[Kind, list[tuple[History, Ints, Ints]]] = {}
        self._bases: dict[Kind, Ints] = {}

    @cached_property
    def history(self) -> History:
        """What each day's session, or its lack of one, rests on."""
        rules = self._rules
        eras: list[Era[object]] = [*rules.shared.hours, *rules.shared.trading.history]
        for close in rules.shared.early_closes:
            hours = rule_on(rules.shared.hours, close.day)
            moves = (
                close.at and (MOVED_BY_EARLY_CLOSE - set(() if close.stops_off_book else OFF_BOOK)) & dict(hours).keys()
            )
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
        return History([*self._rules.shared.trading.history, *self._hypothetical_days])

    def holiday_basis(self, days: Ints) -> Ints:
        """A holiday of the whole exchange does not rest on a home market's calendar."""
        exchange = self._rules.shared.exchange
        own: Ints = History([*exchange.history, *self._hypothetical_days]).basis(days)
        return np.where(days_for(exchange.closures).is_open(days), self.calendar_history.basis(days), own)

    def contract_basis(self, kind: Kind, rows: IntOrArray) -> IntOrArray:
        """Each contract's basis, as its place in BASES."""
        if kind not in self._bases:
            bases = [history.basis(first, last) for history, first, last in self._contract_evidence(kind)]
            guessed = self._contracts(kind).rows.guessed * BASES.index(Basis.INFERRED)
            self._bases[kind] = np.max([*bases, guessed], axis=0)
        return pick(self._bases[kind], rows)

    def contract_provenance(self, kind: Kind, rows: IntOrArray) -> Provenance:
        parts = [
            history.behind(pick(first, rows), pick(last, rows))
            for history, first, last in self._contract_evidence(kind)
        ]
        return combined([*parts, INFERRED] if any_of(pick(self._contracts(kind).rows.guessed, rows) > 0) else parts)

    def _contract_evidence(self, kind: Kind) -> list[tuple[History, Ints, Ints]]:
        """What contracts rest on, and on which days: the rule, the last day's circumstances, and the calendar."""
        if kind not in self._by_kind:
            rules, expiry, table = self._rules, self._rules.shared.contracts[kind].expiry, self._contracts(kind).rows
            eras: list[Era[object]] = [*self.own_history, *self._hypothetical_days]
            eras += [Era(None, close.provenance, close.day, close.day) for close in rules.shared.early_closes]
            if any(era.rule.last_trade == "close" for era in expiry):
                eras += rules.shared.hours
            unknown = [
                replace(era, provenance=_ANY_MONTH)
                for era in rules.shared.contracts[kind].listing
                if era.rule.is_unknown
            ]
            self._by_kind[kind] = [
                (History([*expiry, *unknown]), table.named_day, table.named_day),
                (History(eras), table.last_trading_day, table.last_trading_day),
                (History(rules.shared.trading.history), table.counted_from, table.counted_until),
            ]
        return self._by_kind[kind]

    @property
    def _open_life(self) -> tuple[int, int]:
        first, last = self._rules.shared.first, self._rules.shared.last
        return WIDE_FIRST_DAY if first == FIRST_DAY else first, WIDE_LAST_DAY if last == LAST_DAY else last

    @property
    def _hypothetical_days(self) -> list[Era[object]]:
        return self._outside_life(HYPOTHETICAL)

    def _outside_life(self, provenance: Provenance) -> list[Era[object]]:
        always, (first, last) = Era(None, provenance), self._open_life
        return [*always.within(WIDE_FIRST_DAY, first - 1), *always.within(last + 1, WIDE_LAST_DAY)]

    @cached_property
    def own_history(self) -> list[Era[object]]:
        entry = self._rules.entry
        eras: list[Era[object]] = [Era(None, self._rules.provenance)]
        if entry.delisted:
            eras.append(
                Era(None, Provenance(Basis.HYPOTHETICAL, notes=("It was delisted, on a date that is not known.",)))
            )
        if entry.listed_by and not entry.first_day:
            note = f"Its first day is not known; it was listed by {entry.listed_by}."
            eras.append(Era(None, Provenance(Basis.INFERRED, notes=(note,)), last=day_number(entry.listed_by) - 1))
        if entry.gone_by and not entry.last_day:
            seen, gone = (
                day_number(entry.last_seen) if entry.last_seen else WIDE_FIRST_DAY - 1,
                day_number(entry.gone_by),
            )
            sighting = f"it was last seen on {entry.last_seen}, and" if entry.last_seen else "it was"
            note = f"Its last day is not known; {sighting} gone by {entry.gone_by}."
            eras.append(Era(None, Provenance(Basis.INFERRED, notes=(note,)), seen + 1, gone - 1))
            eras += Era(None, HYPOTHETICAL, gone).within(gone, self._open_life[1])
        return eras


def basis_fields(asked: Argument, bases: IntOrArray, provenance: Provenance) -> dict[str, Any]:
    """The fields of WithBasis."""
    return {"basis": asked.answer(bases, AS_BASIS, "basis"), "notes": provenance.notes, "sources": provenance.sources}
