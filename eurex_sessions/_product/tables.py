"""A product's sessions, holidays, halts, expiries and rolls, as tables."""

from collections.abc import Sequence

import numpy as np

from eurex_sessions._arrays.answer_types import CodedColumn
from eurex_sessions._arrays.frames import Table, joined, repeated
from eurex_sessions._engine.contract_names import MONTH_ALONE, name_of
from eurex_sessions._engine.units import MISSING, Ints, to_date
from eurex_sessions._errors import UnknownRuleError, warn
from eurex_sessions._parse.span import whole_months
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.descriptions import AS_CODE
from eurex_sessions._vocabulary import BASES, PHASES, Kind


def sessions(calendar: ProductCalendar, first: int, last: int) -> Table:
    days = calendar.sessions.between(first, last)
    names = "open", "close", *(f"{phase}_{side}" for phase in PHASES for side in ("start", "end"))
    return {
        "product": repeated(calendar.id, len(days)),
        "trading_day": days.view("M8[D]"),
        **{name: calendar.timetable.edge(name, days).view("M8[ns]") for name in names},
        "basis": CodedColumn(calendar.evidence.history.basis(days), BASES),
    }


def holidays(calendar: ProductCalendar, first: int, last: int) -> Table:
    days = np.arange(max(first, calendar.first), min(last, calendar.last) + 1)
    days = days[calendar.days.holiday_on(days) >= 0]
    places = calendar.days.holiday_on(days)
    return {
        "product": repeated(calendar.id, len(days)),
        "day": days.view("M8[D]"),
        "name": CodedColumn(places, [holiday.name for holiday in calendar.days.holidays]),
        "whose": CodedColumn(places, [holiday.owner for holiday in calendar.days.holidays]),
        "is_clearing_day": calendar.clearing_days.is_open(days),
        "basis": CodedColumn(calendar.evidence.holiday_basis(days), BASES),
    }


def expiries(calendar: ProductCalendar, first: int, last: int, kinds: Sequence[Kind], by: str) -> Table:
    """Return a table of contracts: those of the months that the span touches, or `by` "day", those that end in it."""
    tables = []
    for kind in kinds:
        built = calendar.contracts(kind)
        keys, (low, high) = (
            (built.rows.last_trading_day, (first, last)) if by == "day" else (built.months, whole_months(first, last))
        )
        places = np.flatnonzero((keys >= low) & (keys <= high) & built.is_confirmed)
        if calendar.lacks_dates(kind, first, last):
            gap = f"no source gives all the last trading days of {calendar.id} from {to_date(first)} to {to_date(last)}"
            if not len(places):
                raise UnknownRuleError(f"{gap}; a rules file can add them")
            warn(f"{gap}, so some may be missing")
        tables.append(contracts(calendar, kind, places))
    return joined(tables, "last_trade_time")


def contracts(calendar: ProductCalendar, kind: Kind, places: Ints) -> Table:
    built = calendar.contracts(kind)
    return {
        "product": repeated(calendar.id, len(places)),
        "contract_month": built.months[places].view("M8[M]"),
        "contract": AS_CODE.many(built.names[places]),
        "kind": repeated(built.shown_kind, len(places)),
        "last_trading_day": built.rows.last_trading_day[places].view("M8[D]"),
        "last_trade_time": built.rows.last_trade[places].view("M8[ns]"),
        "final_settlement_day": built.rows.final_settlement_day[places].view("M8[D]"),
        "delivery_day": built.rows.delivery_day[places].view("M8[D]"),
        "basis": CodedColumn(calendar.evidence.contract_basis(kind, places), BASES),
        "exercise_until": built.rows.exercise_until[places].view("M8[ns]"),
    }


def halts(calendar: ProductCalendar, first: int, last: int) -> Table:
    found = calendar.halts
    places = np.flatnonzero((found.days >= first) & (found.days <= last))
    return {
        "product": repeated(calendar.id, len(places)),
        "trading_day": found.days[places].view("M8[D]"),
        "start": found.starts[places].view("M8[ns]"),
        "end": found.ends[places].view("M8[ns]"),
        "name": CodedColumn(places, [halt.name for halt in found.halts]),
        "basis": CodedColumn(found.bases[places], BASES),
    }


def rolls(calendar: ProductCalendar, first: int, last: int, roll_days: int, nth: int = 1, step: int = 1) -> Table:
    steps, built = calendar.front_months(roll_days, nth, step), calendar.contracts()
    if not calendar.knows_listing(Kind.MONTHLY, first, last):
        raise calendar.unknown_listing()
    days = calendar.sessions.day_steps.at(steps.edges) if roll_days else np.full(len(steps.edges), MISSING)
    days = np.where(days == MISSING, calendar.sessions.zone.days_of(steps.edges), days)
    old, new = steps.values[:-1], steps.values[1:]
    kept = (days >= first) & (days <= last) & (old != MISSING) & (new != MISSING)
    places = built.row_by_name[name_of(old[kept], MONTH_ALONE)]
    return {
        "product": repeated(calendar.id, len(places)),
        "roll_day": days[kept].view("M8[D]"),
        "roll_time": steps.edges[kept].view("M8[ns]"),
        "from_month": old[kept].view("M8[M]"),
        "to_month": new[kept].view("M8[M]"),
        "last_trading_day": built.rows.last_trading_day[places].view("M8[D]"),
        "basis": CodedColumn(calendar.evidence.contract_basis(Kind.MONTHLY, places), BASES),
    }
