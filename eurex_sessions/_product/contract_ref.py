"""Contracts as symbols name them: by month, by a month of any decade, by expiry date, or by their place."""

from typing import Literal

import numpy as np
from msgspec import Struct

from eurex_sessions._arrays.arguments import OneValue
from eurex_sessions._arrays.day_columns import read_contract_names
from eurex_sessions._engine.contract_names import (
    DATE,
    KIND_BY_SLOT,
    KINDS,
    MONTH_ALONE,
    SLOTS,
    month_in,
    name_of,
    slot_in,
)
from eurex_sessions._engine.timeline import Intervals, Steps
from eurex_sessions._engine.units import MISSING, Ints, first_day_of, one
from eurex_sessions._errors import Arg, InputError, NoContractError
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import ContractRows, find, find_expiring
from eurex_sessions._text.display import counted
from eurex_sessions._vocabulary import Kind


class ContractRef(Struct, frozen=True):
    """`number` is a contract's name, that name in 2000 to 2009, a day, or a place from 1."""

    by: Literal["name", "decade", "expiry", "place"]
    number: int

    def found(self, calendar: ProductCalendar, near: int | None) -> ContractRows:
        """The contract that is listed at `near`, or else the one that ends nearest to it."""
        if self.by in ("name", "expiry"):
            kind, rows = self._rows(calendar)[0]
        elif near is None:
            what = "a year of one digit" if self.by == "decade" else "a place among the months"
            raise InputError(f"{what} needs a day: give ", Arg("near"), argument="near")
        elif self.by == "place":
            if (month := calendar.front_months(0, self.number).at(near)) == MISSING:
                raise NoContractError(f"{calendar.id} lists fewer than {counted(self.number, 'month')} then")
            return find(calendar, OneValue(name_of(month, MONTH_ALONE)))
        else:
            kind, rows = self._rows(calendar)[0]
            table = calendar.contracts(kind)
            listed = rows[table.is_listed(rows, near)]
            rows = listed if len(listed) else rows[np.abs(table.rows.last_trade[rows] - near).argsort()]
        return ContractRows(kind, calendar.contracts(kind), OneValue(int(rows[0])))

    def spans(self, calendar: ProductCalendar) -> tuple[Ints, Ints]:
        """When the contract that is meant at each instant is listed: starts and ends, in order and apart."""
        if self.by == "place":
            fronts = calendar.front_months(0, self.number)
            edges = Steps.of(fronts.edges, (fronts.values != MISSING).astype(np.int64)).edges
            return edges[::2], edges[1::2]
        starts, ends = np.hstack(
            [calendar.listed_contracts(kind).listed_spans(rows) for kind, rows in self._rows(calendar)]
        ).clip(*calendar.life)
        order = np.flatnonzero(starts < ends)[starts[starts < ends].argsort()]
        edges = Intervals(starts[order], np.maximum.accumulate(ends[order])).edges
        return edges[::2], edges[1::2]

    def _rows(self, calendar: ProductCalendar) -> list[tuple[Kind, Ints]]:
        if self.by == "expiry":
            days = OneValue(self.number)
            first = find_expiring(calendar, days)
            others = (
                (kind, np.flatnonzero(calendar.contracts(kind).rows.last_trading_day == self.number))
                for kind in calendar.dated_kinds
                if kind is not first.kind
            )
            return [(first.kind, one(first.rows.values)), *others]
        names = self.number + np.arange(10 if self.by == "decade" else 1) * 120 * SLOTS
        kind = KINDS[KIND_BY_SLOT[slot_in(self.number)]]
        rows = calendar.contracts(kind).row_by_name[names].astype(np.int64)
        if rows.max() < 0:
            find(calendar, OneValue(int(names[min(2, len(names) - 1)])))  # Raises the error that says why.
        return [(kind, rows[rows >= 0])]


def contract_in_cell(value: object) -> ContractRef:
    """A month, or an expiry date."""
    name = read_contract_names(value).values
    if slot_in(name) < DATE:
        return ContractRef("name", name)
    return ContractRef("expiry", int(first_day_of(one(month_in(name)))[0]) + slot_in(name) - DATE - 1)
