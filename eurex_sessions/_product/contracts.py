"""Finding the contracts that a user names."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AS_DAY
from eurex_sessions._arrays.arguments import Argument, OneValue
from eurex_sessions._engine.contract_names import (
    DATE,
    KIND_BY_SLOT,
    KINDS,
    MONTH_ALONE,
    code_of,
    kind_of_name,
    month_in,
    slot_in,
)
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.one_or_many import IntOrArray, clamp, largest, pick, where
from eurex_sessions._engine.provenance import rule_on
from eurex_sessions._engine.units import (
    FIRST_DAY,
    FIRST_MONTH,
    LAST_DAY,
    LAST_MONTH,
    first_day_of,
    month_of,
    month_text,
    one,
    to_date,
)
from eurex_sessions._errors import InputError, NoContractError, UnknownRuleError, amended, warn
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._vocabulary import Kind

_LAST_TRADING_DAYS = attrgetter("rows.last_trading_day")
_MONTH_STARTS = first_day_of(np.arange(FIRST_MONTH, LAST_MONTH + 1))


class ContractRows(Struct, frozen=True):
    """Contracts, as rows of their kinds' tables. With several tables, `which` is the index of each row's table."""

    tables: tuple[Contracts, ...]
    rows: Argument
    which: IntOrArray = 0

    def numbers(self, of_table: Callable[[Contracts], NDArray[Any]]) -> IntOrArray:
        """Return each contract's item of an array that `of_table` gives for its table."""
        if len(self.tables) == 1:
            return pick(of_table(self.tables[0]), self.rows.values)
        return np.choose(self.which, [of_table(table).take(self.rows.values, mode="clip") for table in self.tables])


def kinds_of(calendar: ProductCalendar, kind: str) -> tuple[Kind, ...]:
    """Return the kinds that a `kind` argument selects: that one, or for "all" each that the product has."""
    is_all = str(kind).lower() == "all"
    if calendar.rules.shared.part_of and (is_all or Kind(kind) is calendar.contracts().shown_kind):
        return (Kind.MONTHLY,)  # A former ID means only its own contracts.
    return (calendar.kinds or (Kind.MONTHLY,)) if is_all else (Kind(kind),)


def find(
    calendar: ProductCalendar, names: Argument, kind: str | None = None, argument: str = "contract"
) -> ContractRows:
    """Find contracts by name. Without a `kind`, each name says which is meant."""
    kind = kind and kinds_of(calendar, Kind(kind))[0]
    kinds = KINDS.index(Kind(kind)) if kind else pick(KIND_BY_SLOT, slot_in(names.values))
    rows = _rows_by_name(calendar, kinds, names.values)
    if (position := names.first_where(rows < 0)) is not None:
        try:
            raise _not_found(calendar, Kind(kind or kind_of_name(names.at(position))), names.at(position))
        except InputError as error:
            raise amended(error, argument=argument, row=names.form.row(position)) from None
    if not kind and largest(slot_in(names.values)) >= DATE:
        warn_of_expiry_dates(calendar, names)
    return _found(calendar, kinds, names, rows)


def _rows_by_name(calendar: ProductCalendar, kinds: IntOrArray, names: IntOrArray) -> IntOrArray:
    if type(kinds) is int:
        return pick(calendar.possible_contracts(KINDS[kinds]).row_by_name, names)
    rows = np.full(len(names), -1)
    for kind in (*calendar.dated_kinds, *calendar.possible_kinds):
        if (is_of_kind := kinds == KINDS.index(kind)).any():
            rows = np.where(is_of_kind, calendar.possible_contracts(kind).row_by_name.take(names), rows)
    return rows


def _found(calendar: ProductCalendar, kinds: IntOrArray, asked: Argument, rows: IntOrArray) -> ContractRows:
    """Build the ContractRows for `rows`. `kinds` has each row's index into KINDS, or one index for all."""
    if type(asked) is OneValue:
        return ContractRows((calendar.possible_contracts(KINDS[kinds]),), OneValue(rows))
    met = [kinds] if type(kinds) is int else np.flatnonzero(np.bincount(asked.present(kinds))).tolist() or [0]
    which = np.searchsorted(met, kinds).clip(max=len(met) - 1) if len(met) > 1 else 0
    tables = tuple(calendar.possible_contracts(KINDS[kind]) for kind in met)
    return ContractRows(tables, asked.holding(rows), which)


def warn_of_expiry_dates(calendar: ProductCalendar, names: Argument) -> bool:
    """Warn if a date, which is read as its month, is the last trading day of another contract. Return whether so."""
    slots = slot_in(names.values)
    days = pick(_MONTH_STARTS, month_in(names.values) - FIRST_MONTH) + slots - DATE - 1
    for kind in calendar.dated_kinds:
        table = calendar.contracts(kind)
        rows = pick(table.row_by_last_day, clamp(days, FIRST_DAY, LAST_DAY) - FIRST_DAY)
        is_other = pick(np.append(table.names, 0), rows) != names.values - slots
        if (position := names.first_where((slots >= DATE) & (rows >= 0) & is_other)) is not None:
            day, other = (names.holding(numbers).at(position) for numbers in (days, rows))
            warn(
                f"{to_date(day)} was read as its month, but it is the last trading day of {calendar.id} "
                f"{code_of(table.names.item(other))}: for that contract write contract(expiring=...) or its code"
            )
            return True
    return False


def find_expiring(calendar: ProductCalendar, days: Argument, kind: str | None = None) -> ContractRows:
    """Find contracts by last trading day, or else by final settlement day.

    Where kinds share a day, the first wins. A contract that only may exist comes after all that are known.
    """
    known = kinds_of(calendar, Kind(kind)) if kind else calendar.dated_kinds or (Kind.MONTHLY,)
    rows: IntOrArray = -1
    kinds: IntOrArray = 0
    position = 0
    for group in (known, () if kind else calendar.possible_kinds):
        for rows_by_day in (attrgetter("row_by_last_day"), attrgetter("row_by_settlement_day")):
            for table in map(calendar.possible_contracts, group):
                found = pick(rows_by_day(table), days.values - FIRST_DAY)
                kinds, rows = where(rows < 0, KINDS.index(table.kind), kinds), where(rows < 0, found, rows)
        if (lacking := days.first_where(rows < 0)) is None:
            return _found(calendar, kinds, days, rows)
        position = lacking
    day, ends = (
        days.at(position),
        np.concatenate([calendar.possible_contracts(one).rows.last_trading_day for one in known]),
    )
    nearest = to_date(ends[np.abs(ends - day).argmin()]) if len(ends) else "none"
    raise NoContractError(
        f"no known contract of {calendar.id} ends on {to_date(day)}: the nearest ends on {nearest}",
        argument="expiring",
        row=days.form.row(position),
    )


def last_trading_day(found: ContractRows) -> Any:
    return found.rows.answer(found.numbers(_LAST_TRADING_DAYS), AS_DAY, "last_trading_day")


def _not_found(calendar: ProductCalendar, kind: Kind, name: int) -> InputError:
    contracts, month, slot = calendar.possible_contracts(kind), month_in(name), slot_in(name)
    day = int(first_day_of(one(month))[0])
    if slot < DATE and kind_of_name(name) is not kind and (slot, kind) != (MONTH_ALONE, Kind.MONTH_END):
        return InputError(
            f"{code_of(name)} does not name a {kind} contract: write a monthly one as 2026-03, a weekly one as "
            "2026-03-W2, a month-end one as 2026-03-EOM and a daily one as 2026-03-D09"
        )
    if contracts.shown_kind is not kind:
        return NoContractError(f"{calendar.symbol} has no contract for {month_text(month)}")
    if kind is not Kind.MONTHLY and rule_on(contracts.rules.listing, day).is_none:
        return NoContractError(f"{calendar.id} has no {kind} contracts in {month_text(month)}")
    if kind in (Kind.WEEKLY, Kind.DAILY):
        on = to_date(day + slot - DATE - 1)
        asked = code_of(name) if slot < DATE else f"the week of {on}" if kind is Kind.WEEKLY else on
        others = ", ".join(map(code_of, contracts.names[contracts.months == month].tolist()))
        hint = (
            f"that month has {others or 'none'}" if kind is Kind.WEEKLY else "it is closed, or a monthly one ends then"
        )
        return NoContractError(f"{calendar.id} has no {kind} contract for {asked}; {hint}")
    table = rule_on(contracts.rules.expiry, day).table
    if table and month_of(one(table[0]))[0] <= month <= month_of(one(table[-1]))[0]:
        return NoContractError(f"{calendar.id} has no contract for {month_text(month)}: its table of dates has none")
    if table is not None:
        known = (
            f"those known are from {to_date(table[0])} to {to_date(table[-1])}" if table else "a rules file can add it"
        )
        return UnknownRuleError(f"no source gives the last trading day of {calendar.id} {month_text(month)}: {known}")
    listing = rule_on(contracts.rules.listing, day)
    cause = f"its cycle then is {listing.cycle}" if listing.chains else "it lists none then"
    if listing.ever_lists(one(month))[0]:
        cause = "it would expire outside the range or the cycle"
        if listing.no_new_after:
            cause = f"no new months were listed after {to_date(listing.no_new_after)}"
    return NoContractError(f"{calendar.id} has no contract for {month_text(month)}: {cause}")
