"""Computing a plan's fires: its event on every day that has one, except the days that its filter leaves out."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from eurex_sessions._engine.date_rules import parse_date_rule
from eurex_sessions._engine.units import DAY, FIRST_MONTH, LAST_MONTH, MISSING, Ints, month_of, week_of, weekday_of
from eurex_sessions._engine.windows import Clock, Window
from eurex_sessions._engine.zones import zone
from eurex_sessions._errors import NoContractError
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.settlement_times import DailySettlement
from eurex_sessions._schedule.fires import Fires
from eurex_sessions._schedule.plan import ALL, CONTRACT_EVENTS, QUARTERLY, DayFilter, End, Plan, SessionTime, kind_of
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
        expiries = _of_contracts(Plan(plan.product, "expiry", plan.days.of), calendar)
        chosen = _chosen_days(plan.days, calendar).searchsorted(runs.days[places])
        bases = np.maximum(bases, expiries.basis()[chosen])
    return [BASES[basis] for basis in bases]


def _runs(plan: Plan, calendar: ProductCalendar) -> _Runs:
    if plan.event in CONTRACT_EVENTS:
        return _of_contracts(plan, calendar)
    if plan.window and any(isinstance(end, SessionTime) for end in plan.window):
        starts, ends, days = _between_session_times(plan, *plan.window, calendar)
    elif plan.step:
        starts, ends, days = _while_open(plan, calendar)
    else:
        starts, days = _each_session(plan.at or SessionTime(plan.event, plan.offset), calendar)
        ends = starts + 1
    histories = [calendar.evidence.history]
    if "settlement" in (plan.event, *(end.event for end in plan.window or () if isinstance(end, SessionTime))):
        histories.append(DailySettlement(calendar).history)
    return _Runs(starts, ends, days, lambda: np.max([history.basis(days) for history in histories], axis=0))


def _each_session(time: End, calendar: ProductCalendar) -> tuple[Ints, Ints]:
    """Return the instants of a time on each trading day on which it is known, and those days."""
    days = calendar.sessions.days
    if isinstance(time, Clock):
        return time.on(days), days
    if time.event in ("open", "close"):
        return calendar.timetable.edge(time.event, days) + time.offset, days
    if time.event == "settlement":
        settlement = DailySettlement(calendar)
        return settlement.on(days[days >= settlement.first]) + time.offset, days[days >= settlement.first]
    name, _, edge = time.event.partition(".")
    calendar.periods(Phase(name))  # Raises an error if the phase's hours are never known.
    starts, ends = calendar.timetable.bounds(Phase(name), days)
    return (starts if edge == "start" else ends)[starts < ends] + time.offset, days[starts < ends]


def _between_session_times(plan: Plan, start: End, end: End, calendar: ProductCalendar) -> tuple[Ints, Ints, Ints]:
    """Return the starts, ends and trading days of the runs of a window with an end that follows the session.

    Such an end holds even where the product is closed. A time of day counts only while it is open.
    """
    (starts, start_days), (ends, end_days) = _each_session(start, calendar), _each_session(end, calendar)
    days, of_starts, of_ends = np.intersect1d(start_days, end_days, assume_unique=True, return_indices=True)
    starts, ends = starts[of_starts], ends[of_ends]
    opens, closes = calendar.timetable.edges(("open", "close"), days)
    if isinstance(start, Clock):
        starts = np.maximum(starts, opens + (starts - opens) % plan.step)
    if isinstance(end, Clock):
        ends = np.minimum(ends, closes)
    ends[:-1] = np.minimum(ends[:-1], starts[1:])
    return starts[starts < ends], ends[starts < ends], days[starts < ends]


def _while_open(plan: Plan, calendar: ProductCalendar) -> tuple[Ints, Ints, Ints]:
    """Return the starts, ends and trading days of the runs of an `every` schedule: its window, while open.

    A session may also overlap the window of the day before its own, or of the day after.
    """
    days, home = calendar.sessions.days, calendar.rules.shared.zone
    opens, closes = calendar.timetable.edges(("open", "close"), days)
    if not (plan.window or plan.on_the_clock):
        return opens, closes, days
    start, end = cast(tuple[Clock, Clock], plan.window or (Clock(0, home, ""), Clock(DAY, home, "")))
    counted_from, until = Window(start, end, "").on((days[:, None] + np.arange(-1, 2)).ravel())
    starts, ends = np.maximum(counted_from, opens.repeat(3)), np.minimum(until, closes.repeat(3))
    offset_at = zone(start.zone).offset_at
    starts += (counted_from + offset_at(counted_from) - starts - offset_at(starts)) % plan.step  # On the wall clock.
    return starts[starts < ends], ends[starts < ends], days.repeat(3)[starts < ends]


def _of_contracts(plan: Plan, calendar: ProductCalendar) -> _Runs:
    parts, errors = [], []
    for kind in kinds_of(calendar, ALL if plan.series == ALL else kind_of(plan.series)):
        try:
            parts.append(_of_one_kind(plan, kind, calendar))
        except NoContractError as error:
            errors.append(error)
    if not parts:
        raise errors[0]
    starts, days = np.concatenate([part.starts for part in parts]), np.concatenate([part.days for part in parts])
    order = starts.argsort(kind="stable")
    return _Runs(
        starts[order], starts[order] + 1, days[order], lambda: np.concatenate([part.basis() for part in parts])[order]
    )


def _of_one_kind(plan: Plan, kind: Kind, calendar: ProductCalendar) -> _Runs:
    """Return an event of each contract that ends within the product's life."""
    contracts = calendar.contracts(kind)
    table, in_series = contracts.rows, contracts.months % 3 == 2 if plan.series == QUARTERLY else True
    in_life = (table.last_trading_day >= calendar.first) & (table.last_trading_day <= calendar.last)
    known = {"expiry": table.last_trade, "exercise": table.exercise_until, "delivery": table.delivery_day}[plan.event]
    if len(known) and (known == MISSING).all():
        lacking = "delivery day" if plan.event == "delivery" else "time of last exercise or notice"
        raise NoContractError(f"the rules give {calendar.id} no {lacking}")
    rows = np.flatnonzero(in_life & in_series & (known != MISSING))
    own_days = (table.delivery_day if plan.event == "delivery" else table.last_trading_day)[rows]
    days = calendar.days.add(own_days, plan.shift) if plan.shift else own_days
    if plan.at:
        times = plan.at.on(days)
    else:
        walls = known[rows] + calendar.zone.offset_at(known[rows]) + (days - own_days) * DAY
        times = calendar.zone.to_utc(walls) + plan.offset
    return _Runs(times, times + 1, days, lambda: calendar.evidence.contract_basis(kind, rows))


def _chosen_days(chosen: DayFilter, calendar: ProductCalendar) -> Ints:
    """Return the days that a filter selects. A launch or a delisting does not make a day a month's first or last."""
    days = calendar.days.open_days
    if chosen.rule == "expiry":
        days = _of_contracts(Plan(calendar.id, "expiry", chosen.of), calendar).days
    elif chosen.rule == "monthly":
        days = np.intersect1d(days, parse_date_rule(chosen.of).anchor_in(np.arange(FIRST_MONTH - 12, LAST_MONTH + 13)))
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
