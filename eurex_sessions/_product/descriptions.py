"""Building the Contract results that users get, with their days and provenance."""

from operator import attrgetter
from typing import Any

import numpy as np

from eurex_sessions._arrays.answer_types import AS_DAY, AS_INSTANT, AS_MONTH, AnswerType, CodedColumn, labels
from eurex_sessions._arrays.arguments import OneValue
from eurex_sessions._engine.cache import cached_tables
from eurex_sessions._engine.contract_names import code_of
from eurex_sessions._engine.provenance import Provenance, combined
from eurex_sessions._engine.units import MISSING, Ints
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import ContractRows
from eurex_sessions._results import Contract
from eurex_sessions._vocabulary import BASES, Kind


def _codes(names: Ints) -> CodedColumn:
    distinct, places = np.unique(names, return_inverse=True)
    gaps = int(len(distinct) > 0 and distinct[0] == MISSING)
    return CodedColumn(places - gaps, list(map(code_of, distinct[gaps:].tolist())))


AS_CODE = AnswerType(code_of, _codes)


def describe(calendar: ProductCalendar, found: ContractRows) -> Contract:
    """Return one Contract, whose fields are columns if several were found."""
    if type(found.rows) is OneValue:
        return of_product(describe_one(calendar.twin, found.tables[0].kind, found.rows.values, None), calendar.id)
    return _describe(calendar, found, None)


@cached_tables
def describe_one(calendar: ProductCalendar, kind: Kind, row: int, extra: Provenance | None) -> Contract:
    """Return the contract in a row of its kind's table. `extra` is added to its provenance."""
    return _describe(calendar, ContractRows((calendar.possible_contracts(kind),), OneValue(row)), extra)


def of_product(contract: Contract, product: str) -> Contract:
    """Return a twin's contract as this product's. It is `dataclasses.replace` at a tenth of the time."""
    if contract.product == product:
        return contract
    copy = object.__new__(Contract)
    vars(copy).update(vars(contract), product=product)
    return copy


def _describe(calendar: ProductCalendar, found: ContractRows, extra: Provenance | None) -> Contract:
    evidence, rows, kinds = calendar.evidence, found.rows, [table.kind for table in found.tables]

    def column(numbers: str, as_type: AnswerType, name: str) -> Any:
        return rows.answer(found.numbers(attrgetter(numbers)), as_type, name)

    if type(rows) is OneValue:
        provenance = evidence.contract_provenance(kinds[0], rows.values) | (extra or Provenance())
        bases = BASES.index(provenance.basis)
    else:
        present, which = rows.present(rows.values), rows.present(np.broadcast_to(found.which, len(rows.values)))
        provenance = combined(evidence.contract_provenance(kind, present[which == at]) for at, kind in enumerate(kinds))
        bases = found.numbers(lambda table: evidence.contract_bases(table.kind))
    return Contract(
        product=calendar.id,
        code=column("names", AS_CODE, "contract"),
        month=column("months", AS_MONTH, "contract_month"),
        kind=_kind_field(found),
        last_trading_day=column("rows.last_trading_day", AS_DAY, "last_trading_day"),
        last_trade_time=column("rows.last_trade", AS_INSTANT, "last_trade_time"),
        final_settlement_day=column("rows.final_settlement_day", AS_DAY, "final_settlement_day"),
        delivery_day=column("rows.delivery_day", AS_DAY, "delivery_day"),
        exercise_until=column("rows.exercise_until", AS_INSTANT, "exercise_until"),
        **basis_fields(rows, bases, provenance),
    )


def _kind_field(found: ContractRows) -> Any:
    """Return the contracts' kind, or a column of kinds if they differ."""
    shown = [table.shown_kind for table in found.tables]
    if len(kinds := list(dict.fromkeys(shown))) == 1:
        return kinds[0]
    return found.rows.answer(np.take([kinds.index(kind) for kind in shown], found.which), labels(kinds), "kind")
