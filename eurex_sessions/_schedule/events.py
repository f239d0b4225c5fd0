"""Computing a plan's fires: its event on every day that has one, except the days that its filter leaves out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eurex_sessions._engine.units import DAY, MISSING, Ints, month_of, week_of, weekday_of
from eurex_sessions._engine.windows import Clock, Window
from eurex_sessions._engine.zones import zone
from eurex_sessions._errors import NoContractError
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.settlement_times import DailySettlement
from eurex_sessions._schedule.fires import Fires
from eurex_sessions._schedule.plan import CONTRACT_EVENTS, QUARTERLY, DayFilter, Plan, kind_of
from eurex_sessions._vocabulary import BASES, Basis, Kind, Phase

_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}


class _Runs(NamedTuple):
    """Runs of fires in time order, with their trading days. `basis()` gives indexes into BASES, and is slow."""

    starts: Ints
    ends: Ints
    days: Ints
    basis: Callable[[], Ints]


def fires_of(plan: Plan, calendar: ProductCalendar) -> Fires:
    runs = _runs(plan, calendar)
    kept = np.isin(runs.days, _chosen_days(plan.days, calendar)) if plan.days else slice(None)
    starts, places = np.unique(runs.starts[kept], return_index=True)
    return Fires(starts, runs.ends[kept][places], plan.step or 1)


def bases_of(plan: Plan, calendar: ProductCalendar, fires: Ints) -> list[Basis]:
    """Return each fire's basis: that of its session or contract, or of the expiry that chose its day if weaker."""
    runs = _runs(plan, calendar)
    places = runs.starts.searchsorted(fires, "right") - 1
    bases = runs.basis()[places]
    if plan.days and plan.days.rule == "expiry":
        kind, rows = _contracts(plan.days.of, calendar)
        rows = rows[_chosen_days(plan.days, calendar).searchsorted(runs.days[places])]
        bases = np.maximum(bases, calendar.evidence.contract_basis(kind, rows))
    return [BASES[basis] for basis in bases]


def _runs(plan: Plan, calendar: ProductCalendar) -> _Runs:
    if plan.event in CONTRACT_EVENTS:
        return _of_contracts(plan, calendar)
    if plan.event == "settlement":
        settlement = DailySettlement(calendar)
        days = calendar.sessions.days[calendar.sessions.days >= settlement.first]
        times = settlement.on(days) + plan.offset
        return _Runs(
            times,
            times + 1,
            days,
            lambda: np.maximum(calendar.evidence.history.basis(days), settlement.history.basis(days)),
        )
    if plan.step:
        starts, ends, days = _while_open(plan, calendar)
    else:
        starts, days = _of_sessions(plan, calendar)
        starts, ends = starts + plan.offset, starts + plan.offset + 1
    return _Runs(starts, ends, days, lambda: calendar.evidence.history.basis(days))


def _of_sessions(plan: Plan, calendar: ProductCalendar) -> tuple[Ints, Ints]:
    days = calendar.sessions.days
    if plan.at:
        return plan.at.on(days), days
    if plan.event in ("open", "close"):
        return calendar.timetable.edge(plan.event, days), days
    name, _, edge = plan.event.partition(".")
    calendar.periods(Phase(name))  # Raises an error if the phase's hours are never known.
    starts, ends = calendar.timetable.bounds(Phase(name), days)
    return (starts if edge == "start" else ends)[starts < ends], days[starts < ends]


def _while_open(plan: Plan, calendar: ProductCalendar) -> tuple[Ints, Ints, Ints]:
    """Return the starts, ends and trading days of the runs of an `every` schedule: its window, while open.

    A session may also overlap the window of the day before its own, or of the day after.
    """
    days, home = calendar.sessions.days, calendar.rules.shared.zone
    opens, closes = calendar.timetable.edges(("open", "close"), days)
    if not (plan.window or plan.on_the_clock):
        return opens, closes, days
    start, end = plan.window or (Clock(0, home, ""), Clock(DAY, home, ""))
    counted_from, until = Window(start, end, "").on((days[:, None] + np.arange(-1, 2)).ravel())
    starts, ends = np.maximum(counted_from, opens.repeat(3)), np.minimum(until, closes.repeat(3))
    offset_at = zone(start.zone).offset_at
    starts += (counted_from + offset_at(counted_from) - starts - offset_at(starts)) % plan.step  # On the wall clock.
    return starts[starts < ends], ends[starts < ends], days.repeat(3)[starts < ends]


def _of_contracts(plan: Plan, calendar: ProductCalendar) -> _Runs:
    kind, rows = _contracts(plan.series, calendar)
    table = calendar.contracts(kind).rows
    known = {"expiry": table.last_trade, "exercise": table.exercise_until, "delivery": table.delivery_day}[plan.event]
    if (known == MISSING).all():
        lacking = "delivery day" if plan.event == "delivery" else "time of last exercise or notice"
        raise NoContractError(f"the rules give {calendar.id} no {lacking}")
    rows = rows[known[rows] != MISSING]
    own_days = (table.delivery_day if plan.event == "delivery" else table.last_trading_day)[rows]
    days = calendar.days.add(own_days, plan.shift) if plan.shift else own_days
    if plan.at:
        times = plan.at.on(days)
    else:
        walls = known[rows] + calendar.zone.offset_at(known[rows]) + (days - own_days) * DAY
        times = calendar.zone.to_utc(walls) + plan.offset
    return _Runs(times, times + 1, days, lambda: calendar.evidence.contract_basis(kind, rows))


def _contracts(series: str, calendar: ProductCalendar) -> tuple[Kind, Ints]:
    """Return a series' kind of contract, and the rows of its contracts that end within the product's life."""
    [kind] = kinds_of(calendar, kind_of(series))
    contracts = calendar.contracts(kind)
    days = contracts.rows.last_trading_day
    in_series = contracts.months % 3 == 2 if series == QUARTERLY else True
    return kind, np.flatnonzero((days >= calendar.first) & (days <= calendar.last) & in_series)


def _chosen_days(chosen: DayFilter, calendar: ProductCalendar) -> Ints:
    """Return the days that a filter selects. A launch or a delisting does not make a day a month's first or last."""
    days = calendar.days.open_days
    if chosen.rule == "expiry":
        kind, rows = _contracts(chosen.of, calendar)
        days = calendar.contracts(kind).rows.last_trading_day[rows]
    elif chosen.rule == "weekdays":
        days = days[np.isin(weekday_of(days), chosen.weekdays)]
    else:
        if chosen.of:
            periods = week_of(days) if chosen.of == "week" else month_of(days) // _MONTHS_IN[chosen.of]
            is_gap = np.diff(periods) > 0
        else:
            is_gap = np.diff(days - 2 * week_of(days)) > 1  # Counted in weekdays.
        days = (days[:-1] if chosen.rule in ("last", "before") else days[1:])[is_gap]
    shifted: Ints = calendar.days.add(days, chosen.shift)
    return shifted
