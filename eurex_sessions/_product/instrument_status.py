"""The status of an instrument at one instant: its product's, but closed while its contract is not listed."""

import dataclasses
from datetime import date, datetime
from typing import NamedTuple

from eurex_sessions._arrays.arguments import OneValue
from eurex_sessions._engine.daily_steps import DailySteps
from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._engine.sessions import CLOSED, PHASE_LABELS
from eurex_sessions._engine.units import END_INSTANT, MISSING, NEVER, to_datetime
from eurex_sessions._parse.instant import aware_nanoseconds
from eurex_sessions._product import hours
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contract_ref import contract_in_cell
from eurex_sessions._product.descriptions import describe
from eurex_sessions._product.instrument import ALWAYS, Instrument
from eurex_sessions._results import Contract, Status
from eurex_sessions._text.display import counted
from eurex_sessions._vocabulary import Basis, Phase


class InstrumentStatus(NamedTuple):
    """A status, with the code of the contract that the symbol names, if any.

    `turn` is the next close if the instrument is open, and otherwise the next open.
    """

    status: Status
    contract: str | None
    turn: datetime | None


def status_of(instrument: Instrument, instant: int) -> InstrumentStatus:
    calendar = instrument.calendar
    status, contract = hours.status(calendar, OneValue(instant)), None
    if instrument.contracts and calendar.lives_at(instant):
        is_listed, [named] = instrument.is_listed(instant), instrument.contracts
        if named.by == "place" and not is_listed:
            status = _closed(status, why_no_place(named.number))
        else:
            contract = describe(calendar, named.find(calendar, instant))
            if named.by == "decade":
                instrument = _only(calendar, contract)
            status = _of_contract(status, contract, is_listed)
        change, phase = _next_change(instrument, calendar.sessions.phase_steps, CLOSED, instant)
        status = dataclasses.replace(status, next_change=change, next_phase=PHASE_LABELS[phase] if change else None)
    turn, _ = _next_change(instrument, calendar.sessions.open, False, instant)
    return InstrumentStatus(status, contract.code if contract else None, turn)


def _only(calendar: ProductCalendar, contract: Contract) -> Instrument:
    """Return one contract's instrument. What comes next for a symbol such as FGBLH6 is not about ten years on."""
    return Instrument(calendar, contract_in_cell(contract))


def _of_contract(status: Status, contract: Contract, is_listed: bool) -> Status:
    own, other = (Provenance(one.basis, one.sources, one.notes) for one in (status, contract))
    both = own | other
    status = dataclasses.replace(status, basis=both.basis, sources=both.sources, notes=both.notes)
    if is_listed:
        return status
    has_ended = status.at >= contract.last_trade_time
    return _closed(status, why_not_listed(contract.code, contract.last_trading_day if has_ended else None))


def why_not_listed(code: str, ended_on: date | None) -> str:
    return f"the contract {code} " + (f"had its last trade on {ended_on}" if ended_on else "is not listed then")


def why_no_place(place: int) -> str:
    return f"fewer than {counted(place, 'month')} are listed"


def _closed(status: Status, reason: str) -> Status:
    return dataclasses.replace(status, is_open=False, phase=Phase.CLOSED, reason=reason, halted=False)


def _next_change(instrument: Instrument, steps: DailySteps, closed: int, instant: int) -> tuple[datetime | None, int]:
    """Return when `steps` next changes, and its new value. While the instrument is not listed the value is `closed`."""
    spans = ALWAYS if instrument.listed is None else instrument.listed
    now = steps.at(instant) if any(start <= instant < end for start, end in spans) else closed
    for start, end in (span for span in spans if span[1] > instant):
        at = max(start, instant)
        if steps.at(at) == now and (at := steps.next_change(at)) == MISSING:
            at = NEVER
        if at < end:
            return to_datetime(at), steps.at(at)
        if now != closed and end < END_INSTANT:
            return to_datetime(end), closed
    return None, closed


def next_open_and_close(
    instrument: Instrument, instant: int, phase: Phase | None
) -> tuple[datetime | None, datetime | None]:
    """Return when the instrument next opens and next closes, or when a phase next starts and ends."""
    calendar, named = instrument.calendar, instrument.contracts
    if named and named[0].by == "decade" and calendar.lives_at(instant):
        instrument = _only(calendar, describe(calendar, named[0].find(calendar, instant)))
    steps = calendar.periods(phase)[0]
    first, opens = _next_change(instrument, steps, False, instant)
    second = first and _next_change(instrument, steps, False, aware_nanoseconds(first))[0]
    return (first, second) if opens else (second, first)


def basis_of(instrument: Instrument, instant: int) -> Basis:
    """Return the basis of the instrument's status."""
    if instrument.contracts:
        return status_of(instrument, instant).status.basis
    return hours.status(instrument.calendar, OneValue(instant)).basis
