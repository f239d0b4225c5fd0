"""The provenance of a product's answers: their basis, sources and notes."""

from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AS_BASIS
from eurex_sessions._arrays.arguments import Argument
from eurex_sessions._engine.cache import TableOwner, cached_table, cached_tables
from eurex_sessions._engine.last_trading_days import ContractDays
from eurex_sessions._engine.one_or_many import IntOrArray, any_of, pick
from eurex_sessions._engine.open_days import days_for
from eurex_sessions._engine.provenance import HYPOTHETICAL, INFERRED, Era, History, Provenance, combined, rule_on
from eurex_sessions._engine.timetable import MOVED_BY_EARLY_CLOSE
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, WIDE_FIRST_DAY, WIDE_LAST_DAY, Ints, day_number
from eurex_sessions._rules.assembly.product_rules import ProductRules
from eurex_sessions._vocabulary import BASES, OFF_BOOK, PHASE_WORDS, Basis, Kind, Phase

_MOVED = Provenance(Basis.INFERRED, notes=("The phases after the early close are moved up with it.",))

_ANY_MONTH = Provenance(Basis.INFERRED, notes=("No source says which months are listed, so this one may not be.",))
_MAY_EXIST = Provenance(
    Basis.INFERRED,
    notes=("No source says whether this product has such contracts; this one follows its family's rule.",),
)
_PAID_LATE = Provenance(
    Basis.INFERRED,
    notes=(
        "The delivery or payment would fall on a currency's holiday. By market convention it moves to the next day on "
        "which each of its currencies is paid; Eurex's own rule was not read.",
    ),
)


class Evidence(TableOwner):
    """The basis, sources and notes of a product's days and contracts."""

    def __init__(self, rules: ProductRules, as_if_listed: bool, open_phases: tuple[Phase, ...]) -> None:
        self._open_phases = open_phases
        self._rules, self._as_if_listed, self.own_history = rules, as_if_listed, own_history(rules)

    @cached_table
    def history(self) -> History:
        """The provenance of each day's session, or of its having none."""
        rules = self._rules
        eras: list[Era[object]] = [*rules.shared.hours, *rules.shared.trading.history]
        for close in rules.shared.early_closes:
            hours = rule_on(rules.shared.hours, close.day)
            moves = (
                close.at and (MOVED_BY_EARLY_CLOSE - set(() if close.stops_off_book else OFF_BOOK)) & dict(hours).keys()
            )
            eras.append(Era(None, close.provenance | _MOVED if moves else close.provenance, close.day, close.day))
        for era in rules.shared.hours if self._open_phases else ():
            for phase in sorted({self._open_phases[0], self._open_phases[-1]} - dict(era.rule).keys()):
                note = f"No source gives this product {PHASE_WORDS[phase]} hours then, so the other phases stand in."
                eras.append(Era(None, Provenance(Basis.INFERRED, notes=(note,)), era.first, era.last))
        if self._as_if_listed:
            return History([*self.own_history, *eras, *self._hypothetical_days])
        lived = [part for era in eras for part in era.within(*_open_life(self._rules))]
        return History(
            [
                *self.own_history,
                *lived,
                *self._outside_life(INFERRED if "life" in rules.entry.inferred else Provenance()),
            ]
        )

    @cached_table
    def calendar_history(self) -> History:
        return History([*self._rules.shared.trading.history, *self._hypothetical_days])

    def holiday_basis(self, days: Ints) -> Ints:
        """Return each holiday's basis, as an index into BASES. An exchange holiday ignores the home market's basis."""
        exchange = self._rules.shared.exchange
        own: Ints = History([*exchange.history, *self._hypothetical_days]).basis(days)
        return np.where(days_for(exchange.closures).is_open(days), self.calendar_history.basis(days), own)

    def contract_basis(self, kind: Kind, rows: IntOrArray) -> IntOrArray:
        """Return each contract's basis, as its place in BASES."""
        return pick(self.contract_bases(kind), rows)

    @cached_tables
    def contract_bases(self, kind: Kind) -> NDArray[np.int8]:
        contracts = self._rules.shared.dated_contracts[kind].rows
        bases = [history.basis(first, last) for history, first, last in self._contract_evidence(kind, contracts)]
        bases.append((contracts.guessed | contracts.is_paid_late) * BASES.index(Basis.INFERRED))
        return np.asarray(np.max(bases, axis=0), np.int8)

    def contract_provenance(self, kind: Kind, rows: IntOrArray) -> Provenance:
        """Return the combined provenance of these contracts."""
        contracts = self._rules.shared.dated_contracts[kind].rows
        evidence = self._contract_evidence(kind, contracts)
        parts = [history.behind(pick(first, rows), pick(last, rows)) for history, first, last in evidence]
        marks = (contracts.guessed, INFERRED), (contracts.is_paid_late, _PAID_LATE)
        return combined([*parts, *(part for column, part in marks if any_of(pick(column, rows) > 0))])

    def _contract_evidence(self, kind: Kind, contracts: ContractDays) -> list[tuple[History, Ints, Ints]]:
        """Return each history that contracts rest on, with the first and last day on which each contract does."""
        rule, last_day, holidays = self._contract_histories(kind)
        return [
            (rule, contracts.named_day, contracts.named_day),
            (last_day, contracts.last_trading_day, contracts.last_trading_day),
            (holidays, contracts.counted_from, contracts.counted_until),
        ]

    @cached_tables
    def _contract_histories(self, kind: Kind) -> tuple[History, History, History]:
        """Return the histories of the expiry rule, of what holds on a last trading day, and of the holidays."""
        shared, rules = self._rules.shared, self._rules.shared.contracts[kind]
        eras: list[Era[object]] = [*self.own_history, *self._hypothetical_days]
        eras += [Era(None, close.provenance, close.day, close.day) for close in shared.early_closes]
        if any(era.rule.last_trade == "close" for era in rules.expiry):
            eras += shared.hours
        unknown = [replace(era, provenance=_ANY_MONTH) for era in rules.listing if era.rule.is_unknown]
        eras += [replace(era, provenance=_MAY_EXIST | era.provenance) for era in rules.listing if era.rule.may_exist]
        return History([*rules.expiry, *unknown]), History(eras), History(shared.trading.history)

    @property
    def _hypothetical_days(self) -> list[Era[object]]:
        return self._outside_life(HYPOTHETICAL)

    def _outside_life(self, provenance: Provenance) -> list[Era[object]]:
        always, (first, last) = Era(None, provenance), _open_life(self._rules)
        return [*always.within(WIDE_FIRST_DAY, first - 1), *always.within(last + 1, WIDE_LAST_DAY)]


def basis_fields(asked: Argument, bases: IntOrArray, provenance: Provenance) -> dict[str, Any]:
    """Return the `basis`, `notes` and `sources` fields of a result, as keyword arguments."""
    return {"basis": asked.answer(bases, AS_BASIS, "basis"), "notes": provenance.notes, "sources": provenance.sources}


def own_history(rules: ProductRules) -> tuple[Era[object], ...]:
    """Return the provenance of the product's own entry and life, as eras, without that of its shared rules."""
    entry = rules.entry
    eras: list[Era[object]] = [Era(None, rules.provenance)]
    if entry.delisted:
        eras.append(Era(None, Provenance(Basis.HYPOTHETICAL, notes=("It was delisted, on a date that is not known.",))))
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
        eras += Era(None, HYPOTHETICAL, gone).within(gone, _open_life(rules)[1])
    return tuple(eras)


def _open_life(rules: ProductRules) -> tuple[int, int]:
    """Return the first and last day of the life. An end that the range cuts off is left open."""
    first, last = rules.shared.first, rules.shared.last
    return WIDE_FIRST_DAY if first == FIRST_DAY else first, WIDE_LAST_DAY if last == LAST_DAY else last
