"""Finding the contracts that a user names, and describing them."""

from collections.abc import Iterator
from functools import reduce
from operator import and_
from typing import Any

import numpy as np
from msgspec import Struct

from eurex_sessions._arrays.answer_types import AS_DAY, AS_INSTANT, AS_MONTH, AnswerType, CodedColumn
from eurex_sessions._arrays.arguments import Argument, ManyValues, OneValue
from eurex_sessions._arrays.forms import broadcast, spread
from eurex_sessions._arrays.instants import Instants
from eurex_sessions._engine.contract_names import DATE, KIND_BY_SLOT, KINDS, MONTH_ALONE, code_of, month_in, slot_in
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.one_or_many import IntOrArray, clamp, largest, pick, where
from eurex_sessions._engine.provenance import Provenance, rule_on
from eurex_sessions._engine.units import (
    FIRST_DAY,
    FIRST_MONTH,
    LAST_DAY,
    LAST_MONTH,
    MISSING,
    Ints,
    first_day_of,
    month_of,
    month_text,
    one,
    to_date,
)
from eurex_sessions._errors import InputError, NoContractError, UnknownRuleError, amended, warn
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz, single_instant
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._results import Contract
from eurex_sessions._vocabulary import BASES, Kind, Phase

_MONTH_STARTS = first_day_of(np.arange(FIRST_MONTH, LAST_MONTH + 1))


class ContractRows(Struct, frozen=True):
    """Contracts of one kind, as rows of its table."""

    kind: Kind
    table: Contracts
    rows: Argument


def kinds_of(calendar: ProductCalendar, kind: str) -> tuple[Kind, ...]:
    """One kind, or for `all` each that the product has."""
    return (calendar.kinds or (Kind.MONTHLY,)) if str(kind).lower() == "all" else (Kind(kind),)


def find(
    calendar: ProductCalendar, names: Argument, kind: str | None = None, argument: str = "contract"
) -> ContractRows:
    """Without a `kind`, the names say which is meant."""
    chosen = Kind(kind) if kind else KINDS[largest(pick(KIND_BY_SLOT, slot_in(names.values)))]
    table = calendar.contracts(chosen)
    rows = pick(table.row_by_name, names.values)
    if (position := names.first_where(rows < 0)) is not None:
        raise amended(_not_found(calendar, chosen, names.at(position)), argument=argument, row=names.form.row(position))
    if not kind and largest(slot_in(names.values)) >= DATE:
        warn_of_expiry_dates(calendar, names)
    return ContractRows(chosen, table, names.holding(rows))


def warn_of_expiry_dates(calendar: ProductCalendar, names: Argument) -> None:
    """A date means its month. Where another contract ends on that date, that one may have been meant."""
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
            return


def find_expiring(calendar: ProductCalendar, days: Argument, kind: str | None = None) -> ContractRows:
    """By last trading day, or else by final settlement day. All must be of one kind."""
    kinds = (Kind(kind),) if kind else calendar.dated_kinds or (Kind.MONTHLY,)
    tables, places = [calendar.contracts(one) for one in kinds], days.values - FIRST_DAY
    by_last_day = [pick(table.row_by_last_day, places) for table in tables]
    is_unmatched = reduce(and_, (rows < 0 for rows in by_last_day))
    found = [
        where(is_unmatched, pick(table.row_by_settlement_day, places), rows)
        for table, rows in zip(tables, by_last_day, strict=True)
    ]
    for table, rows in zip(tables, found, strict=True):
        if days.first_where(rows < 0) is None:
            return ContractRows(table.kind, table, days.holding(rows))
    if (position := days.first_where(reduce(and_, (rows < 0 for rows in found)))) is None:
        raise InputError("these days end contracts of several kinds: ask for one kind at a time")
    day, ends = days.at(position), np.concatenate([table.rows.last_trading_day for table in tables])
    nearest = to_date(ends[np.abs(ends - day).argmin()]) if len(ends) else "none"
    raise NoContractError(
        f"no known contract of {calendar.id} ends on {to_date(day)}: the nearest ends on {nearest}",
        argument="expiring",
        row=days.form.row(position),
    )


def last_trading_day(found: ContractRows) -> Any:
    return found.rows.answer(pick(found.table.rows.last_trading_day, found.rows.values), AS_DAY, "last_trading_day")


def are_open(calendar: ProductCalendar, phase: Phase | None, names: Argument, at: Any, tz: Tz, unit: Unit) -> Any:
    """Whether each contract, of any kind, is listed while its product is open."""
    if type(names) is OneValue and (instant := single_instant(at, tz, unit)) is not None:
        kind, row = calendar.place_of(names.values)
        if row < 0 or slot_in(names.values) >= DATE:
            find(calendar, names)  # Raises the error that says why, or warns.
        return calendar.is_listed(kind, row, instant) and calendar.is_open(instant, phase)
    instants = Instants(at, tz, unit)
    form = broadcast(instants.form, names.form)
    answer = np.zeros(form.size, bool)
    for found, wanted in _by_kind(calendar, names):
        rows, wanted = (spread(np.asarray(column), names.form, form) for column in (found.rows.values, wanted))
        for span, part, absent in instants.spread(form).chunks():
            listed = calendar.is_listed(found.kind, rows[span], part) & wanted[span]
            if absent is not None:
                listed &= ~absent
            if phase is None:
                answer[span] |= listed & calendar.is_open(part)
            else:  # Its hours need be known only where the contract is listed.
                answer[span][listed] = calendar.is_open(part[listed], phase)
    return form.wrap(answer, "is_open")


def _by_kind(calendar: ProductCalendar, names: Argument) -> Iterator[tuple[ContractRows, IntOrArray]]:
    """The contracts of each kind that is named, and which rows they are in."""
    if not isinstance(names, ManyValues):
        yield find(calendar, names), True
        return
    kinds = pick(KIND_BY_SLOT, slot_in(names.values))
    if names.absent is not None:
        kinds[names.absent] = -1
    for place, kind in enumerate(KINDS):
        if (wanted := kinds == place).any():
            yield find(calendar, ManyValues(names.values, ~wanted, names.form), kind), wanted
    if largest(slot_in(names.values)) >= DATE:
        warn_of_expiry_dates(calendar, names)


def _not_found(calendar: ProductCalendar, kind: Kind, name: int) -> InputError:
    contracts, month, slot = calendar.contracts(kind), month_in(name), slot_in(name)
    day = int(first_day_of(one(month))[0])
    if slot < DATE and KINDS[KIND_BY_SLOT[slot]] is not kind and (slot, kind) != (MONTH_ALONE, Kind.MONTH_END):
        return InputError(
            f"{code_of(name)} does not name a {kind} contract: write a monthly one as 2026-03, a weekly one as "
            "2026-03-W2, a month-end one as 2026-03-EOM and a daily one as 2026-03-D09, one kind at a time"
        )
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
    cause = f"its cycle then is {listing.cycle}" if listing.runs else "it lists none then"
    if listing.ever_lists(one(month))[0]:
        cause = "it would expire outside the range or the cycle"
        if listing.no_new_after:
            cause = f"no new months were listed after {to_date(listing.no_new_after)}"
    return NoContractError(f"{calendar.id} has no contract for {month_text(month)}: {cause}")


def _codes(names: Ints) -> CodedColumn:
    distinct, places = np.unique(names, return_inverse=True)
    gaps = int(len(distinct) > 0 and distinct[0] == MISSING)
    return CodedColumn(places - gaps, list(map(code_of, distinct[gaps:].tolist())))


AS_CODE = AnswerType(code_of, _codes)


class Descriptions:
    """A Contract never changes, so each single one is made once."""

    def __init__(self, calendar: ProductCalendar) -> None:
        self._calendar = calendar
        self._made: dict[tuple[Kind, int, Provenance | None], Contract] = {}

    def of(self, found: ContractRows, extra: Provenance | None = None) -> Contract:
        """`extra` is what else one contract rests on."""
        if type(found.rows) is not OneValue:
            return self._describe(found, None)
        key = found.kind, found.rows.values, extra
        if key not in self._made:
            self._made[key] = self._describe(found, extra)
        return self._made[key]

    def _describe(self, found: ContractRows, extra: Provenance | None) -> Contract:
        evidence, table, rows = self._calendar.evidence, found.table, found.rows

        def column(values: Ints, as_type: AnswerType, name: str) -> Any:
            return rows.answer(pick(values, rows.values), as_type, name)

        provenance = evidence.contract_provenance(found.kind, rows.present(rows.values)) | (extra or Provenance())
        bases = BASES.index(provenance.basis) if extra else evidence.contract_basis(found.kind, rows.values)
        return Contract(
            product=self._calendar.id,
            code=column(table.names, AS_CODE, "contract"),
            month=column(table.months, AS_MONTH, "contract_month"),
            kind=found.kind,
            last_trading_day=column(table.rows.last_trading_day, AS_DAY, "last_trading_day"),
            last_trade_time=column(table.rows.last_trade, AS_INSTANT, "last_trade_time"),
            final_settlement_day=column(table.rows.final_settlement_day, AS_DAY, "final_settlement_day"),
            delivery_day=column(table.rows.delivery_day, AS_DAY, "delivery_day"),
            exercise_until=column(table.rows.exercise_until, AS_INSTANT, "exercise_until"),
            **basis_fields(rows, bases, provenance),
        )
