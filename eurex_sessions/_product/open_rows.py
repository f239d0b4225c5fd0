"""`is_open` for a product, a contract and a time that may each be one value or a column."""

from typing import Any

import numpy as np

from eurex_sessions._arrays.arguments import Argument, OneValue
from eurex_sessions._arrays.columns import BLOCK
from eurex_sessions._arrays.day_columns import read_contract_names
from eurex_sessions._arrays.distinct import Distinct
from eurex_sessions._arrays.forms import SCALAR, broadcast, spread
from eurex_sessions._arrays.instants import Instants
from eurex_sessions._engine.contract_names import DATE, NAMES, slot_in
from eurex_sessions._engine.grouping import distinct_numbers
from eurex_sessions._engine.units import MISSING
from eurex_sessions._errors import InputError, amended
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz, single_instant
from eurex_sessions._parse.values import holds_many
from eurex_sessions._product.contract_ref import ContractRef
from eurex_sessions._product.contracts import warn_of_expiry_dates
from eurex_sessions._product.instrument import Instrument
from eurex_sessions._product.rows import Instruments, Rows
from eurex_sessions._vocabulary import Phase


def is_open(instrument: Instrument, at: Any, phase: str | None, contract: Any, tz: Tz, unit: Unit) -> Any:
    """Answer for one product, which a symbol may have narrowed to a contract."""
    if holds_many(type(contract)) or (instant := single_instant(at, tz, unit)) is None:
        return are_open(Distinct(np.zeros(1, np.int64), [instrument], SCALAR), at, phase, contract, tz, unit)
    if contract is not None:
        name = read_contract_names(contract).values
        instrument = instrument.beside(ContractRef("name", name))
        if slot_in(name) >= DATE:
            warn_of_expiry_dates(instrument.calendar, OneValue(name))
    return instrument.is_open(instant, None if phase is None else Phase(phase))


def are_open(products: Distinct[Instrument], at: Any, phase: str | None, contract: Any, tz: Tz, unit: Unit) -> Any:
    """Answer for a column of products."""
    instants, chosen = Instants(at, tz, unit), None if phase is None else Phase(phase)
    if contract is not None:
        products = _with_contracts(products, read_contract_names(contract))
    if chosen:
        # Raises an error for a product whose hours of this phase are never known.
        products.map(lambda instrument: instrument.calendar.periods(chosen), "phase")
    form = broadcast(instants.form, products.form)
    instruments, codes = Instruments(products.values), spread(products.codes, products.form, form)
    answers = np.empty(form.size, bool)
    for block, times, absent in instants.spread(form).chunks(BLOCK):
        rows = Rows(instruments, codes[block], times if absent is None else np.where(absent, MISSING, times))
        try:
            answers[block] = rows.is_open(chosen)
        except InputError as error:
            raise amended(error, row=form.row(block.start + error.row) if error.row is not None else None) from None
    return form.wrap(answers, "is_open")


def _with_contracts(products: Distinct[Instrument], names: Argument) -> Distinct[Instrument]:
    numbers, absent = np.atleast_1d(names.values), getattr(names, "absent", None)
    codes, distinct = distinct_numbers(numbers if absent is None else np.where(absent, NAMES, numbers))
    cells = Distinct(codes, [None if name == NAMES else ContractRef("name", name) for name in distinct], names.form)
    pairs = products.paired(cells)
    instruments = pairs.map(lambda pair: pair[0] and pair[0].beside(pair[1]), "contract")
    for product, cell in filter(None, pairs.values):
        if (
            product
            and cell
            and slot_in(cell.number) >= DATE
            and warn_of_expiry_dates(product.calendar, OneValue(cell.number))
        ):
            break
    return instruments
