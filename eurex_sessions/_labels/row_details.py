"""What more can be said of rows than whether they are open: why, on what basis, and when their contract ends."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from eurex_sessions._arrays.answer_types import CodedColumn
from eurex_sessions._engine.contract_names import code_of
from eurex_sessions._engine.grouping import groups
from eurex_sessions._engine.units import MISSING, WIDE_FIRST_DAY, Ints, to_date
from eurex_sessions._product import hours
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contract_ref import ContractRef
from eurex_sessions._product.instrument_status import why_no_place, why_not_listed
from eurex_sessions._product.rows import Rows


class RowContracts(NamedTuple):
    """Each row's contract. All are MISSING for a row that names none, except `name`: minus the place that it lacks."""

    name: Ints
    last_trading_day: Ints
    last_trade: Ints
    basis: Ints


class DetailedRows(Rows):
    @cached_property
    def contracts(self) -> RowContracts:
        """The contract of each row's contract cell, or else of its symbol. Strikes of one expiry are looked up once."""
        found = RowContracts(*np.full((4, len(self.times)), MISSING))
        numbers: dict[tuple[ProductCalendar, ContractRef] | None, int] = {None: 0}
        keys = (
            (one.calendar.twin, one.contracts[-1]) if one and one.contracts else None for one in self.instruments.items
        )
        by_code = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
        by_row = by_code.astype(np.min_scalar_type(len(numbers))).take(self.codes) * (self.times != MISSING)
        named = list(numbers)
        for number, own in groups(by_row):
            if key := named[number]:
                table, rows = key[1].rows_at(key[0], self.instants[own])
                bases = key[0].evidence.contract_bases(table.kind).astype(np.int64)
                columns = table.names, table.rows.last_trading_day, table.rows.last_trade, bases
                for whole, column in zip(found, columns, strict=True):
                    whole[own[rows >= 0]] = column[rows[rows >= 0]]
                found.name[own[rows < 0]] = -key[1].number
        return found

    @cached_property
    def _have_live_contracts(self) -> Ints:
        """The rows that name a contract, within their product's life. Outside it, the product's own status says all."""
        if self.instruments.listed is None:
            return np.zeros(0, np.int64)
        at_instants = Rows(self.instruments, self.codes, self.instants)
        is_alive = at_instants.each(lambda one, times: (times >= one.life[0]) & (times < one.life[1]), False)
        return np.flatnonzero((self.contracts.name != MISSING) & is_alive)

    def bases(self) -> Ints:
        """Return the basis of each row's status, as an index into BASES, or -1."""
        found = np.full(len(self.times), -1)
        for calendar, rows, times in self.groups("twin"):
            halts = -1 if self.are_days else calendar.halts.places.at(times)
            found[rows] = hours.bases(calendar, self.days[rows], halts)
        if len(rows := self._have_live_contracts):
            found[rows] = np.maximum(found[rows], self.contracts.basis[rows])
        return found

    def reasons(self) -> CodedColumn:
        """Return the reason of each row's status. A daily row has one only if it does not trade."""
        found, numbers = np.full(len(self.times), -1), dict[str, int]()
        for calendar, rows, times in self.groups("twin"):
            if self.are_days:
                codes = hours.reasons_of_days(calendar, times)
            else:
                codes = hours.reasons(calendar, times, self.days[rows], calendar.sessions.phase_steps.at(times))
            words, met = hours.reason_words(calendar.twin), np.flatnonzero(np.bincount(codes + 1)[1:])
            renumbered = np.full(met.max(initial=0) + 2, -1)
            renumbered[met] = [numbers.setdefault(words.one(code), len(numbers)) for code in met.tolist()]
            found[rows] = renumbered[codes]
        if len(rows := self._have_live_contracts) and len(rows := rows[~np.asarray(self.is_listed)[rows]]):
            contracts = self.contracts
            ended = np.where(self.instants >= contracts.last_trade, contracts.last_trading_day, 0)[rows].clip(0)
            pairs, places = np.unique(contracts.name[rows] * _DAYS + ended, return_inverse=True)
            texts = (_why_closed(*divmod(pair, _DAYS)) for pair in pairs.tolist())
            found[rows] = np.array([numbers.setdefault(text, len(numbers)) for text in texts])[places]
        if self.instruments.listed is not None:
            found[self.is_incomplete] = -1
        return CodedColumn(found, list(numbers))

    def session_edges(self, name: str) -> Ints:
        """Return an edge of each row's session, or MISSING between sessions."""
        days = Rows(self.instruments, self.codes, self.trading_days)
        return days.each(lambda calendar, days: calendar.timetable.edge(name, days), MISSING)

    def trading_days_left(self) -> Ints:
        """Count the trading days after each row's day, up to its contract's last. It is negative once that is past."""
        last_days = self.contracts.last_trading_day

        def counted_through(days: Ints) -> Ints:
            rows = Rows(self.instruments, self.codes, np.where(last_days == MISSING, MISSING, days))
            return rows.each(lambda calendar, days: calendar.sessions.days_before[days + 1 - WIDE_FIRST_DAY], 0)

        return np.where(last_days == MISSING, MISSING, counted_through(last_days) - counted_through(self.days))


_DAYS = 1 << 16  # More than any day's number.


def _why_closed(name: int, ended: int) -> str:
    return why_no_place(-name) if name < 0 else why_not_listed(code_of(name), to_date(ended) if ended else None)
