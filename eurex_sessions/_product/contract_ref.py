"""Contracts as symbols name them: by month, by a month of any decade, by expiry date, or by their place."""

from typing import Literal, TypeAlias

import numpy as np
from msgspec import Struct

from eurex_sessions._arrays.arguments import OneValue
from eurex_sessions._engine.contract_names import DATE, MONTH_ALONE, SLOTS, kind_of_name, month_in, name_of, slot_in
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.timeline import Intervals, Steps
from eurex_sessions._engine.units import MISSING, NEVER, Ints, first_day_of, one
from eurex_sessions._errors import Arg, InputError, NoContractError
from eurex_sessions._parse.month import parse_contract_name
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import ContractRows, find, find_expiring
from eurex_sessions._product.listed import front_month_finder
from eurex_sessions._text.display import counted

Spans: TypeAlias = tuple[tuple[int, int], ...]  # Half-open spans of instants.


class ContractRef(Struct, frozen=True):
    """A reference to a contract. `by` says what `number` is.

    "name": the contract's name. "decade": its name as if in 2000 to 2009, for a year of one digit. "expiry": the day on
    which it ends. "place": its position among the listed months, from 1.
    """

    by: Literal["name", "decade", "expiry", "place"]
    number: int

    def find(self, calendar: ProductCalendar, near: int | None) -> ContractRows:
        """Return the contract that is listed at the instant `near`, or else the one that ends nearest to it."""
        if near is None and self.by in ("decade", "place"):
            what = "a year of one digit" if self.by == "decade" else "a place among the months"
            raise InputError(f"{what} needs a day: give ", Arg("near"), argument="near")
        table, rows = self.rows_at(calendar, one(near or 0))
        if rows[0] < 0:
            raise NoContractError(f"{calendar.id} lists fewer than {counted(self.number, 'month')} then")
        return ContractRows((table,), OneValue(int(rows[0])))

    def rows_at(self, calendar: ProductCalendar, instants: Ints) -> tuple[Contracts, Ints]:
        """Return a table, and the row in it of the contract that this means at each instant, or -1 for none."""
        if self.by == "place":
            table, months = calendar.contracts(), front_month_finder(calendar, 0, self.number, 1)(instants)
            named = table.row_by_name.take(name_of(months, MONTH_ALONE), mode="clip")
            return table, np.where(months == MISSING, -1, named)
        table, rows = self._candidates(calendar)[0]
        if self.by != "decade":
            return table, np.full(len(instants), rows[0])
        ends = table.rows.last_trade[rows]
        found = rows[(ends[:-1] // 2 + ends[1:] // 2).searchsorted(instants)]
        for row in reversed(rows[ends > instants.min(initial=NEVER)].tolist()):
            found[table.is_listed(row, instants)] = row
        return table, found

    def listed_spans(self, calendar: ProductCalendar) -> tuple[Spans, Spans]:
        """Return the spans in which a matching contract is listed, and those in which the listing is unknown."""
        if self.by == "place":
            fronts = calendar.front_months(0, self.number)
            edges = Steps.of(fronts.edges, (fronts.values != MISSING).astype(np.int64)).edges.tolist()
            return tuple(zip(edges[::2], edges[1::2], strict=True)), calendar.contracts().unknown_spans
        candidates = self._candidates(calendar)
        if not all(table.is_listing_ever_known for table, _ in candidates):
            raise calendar.unknown_listing()
        starts, ends = np.hstack([table.listed_spans(rows) for table, rows in candidates]).clip(*calendar.life)
        order = np.flatnonzero(starts < ends)[starts[starts < ends].argsort()]
        edges = Intervals(starts[order], np.maximum.accumulate(ends[order])).edges.tolist()
        return tuple(zip(edges[::2], edges[1::2], strict=True)), candidates[0][0].unknown_spans

    def _candidates(self, calendar: ProductCalendar) -> list[tuple[Contracts, Ints]]:
        """Return the rows of the contracts that this may mean, for each kind. The first is the likeliest."""
        if self.by == "expiry":
            found = find_expiring(calendar, OneValue(self.number))
            others = (table for table in map(calendar.contracts, calendar.dated_kinds) if table not in found.tables)
            ending = ((table, np.flatnonzero(table.rows.last_trading_day == self.number)) for table in others)
            return [(found.tables[0], one(found.rows.values)), *(pair for pair in ending if len(pair[1]))]
        names = self.number + np.arange(10 if self.by == "decade" else 1) * 120 * SLOTS
        table = calendar.possible_contracts(kind_of_name(self.number))
        rows = table.row_by_name[names].astype(np.int64)
        if rows.max() < 0:
            find(calendar, OneValue(int(names[min(2, len(names) - 1)])))  # Raises the error that says why.
        return [(table, rows[rows >= 0])]


def contract_in_cell(value: object) -> ContractRef:
    """Parse a table's cell as a month, a contract's code, or an expiry date."""
    name = parse_contract_name(value)
    if slot_in(name) < DATE:
        return ContractRef("name", name)
    return ContractRef("expiry", int(first_day_of(one(month_in(name)))[0]) + slot_in(name) - DATE - 1)
