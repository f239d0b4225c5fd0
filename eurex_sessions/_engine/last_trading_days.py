"""Computing contracts' last trading days, and the days that follow from them, from an expiry rule."""

from typing import Literal, NamedTuple

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.date_rules import CONTRACT_DAYS, DateRule
from eurex_sessions._engine.open_days import Closure, days_for
from eurex_sessions._engine.provenance import Era
from eurex_sessions._engine.timetable import Timetable
from eurex_sessions._engine.units import (
    FIRST_DAY,
    FIRST_MONTH,
    LAST_DAY,
    LAST_MONTH,
    MISSING,
    Ints,
    first_day_of,
    month_of,
    week_of,
    weekday_of,
)
from eurex_sessions._engine.windows import Clock
from eurex_sessions._vocabulary import Kind


class Expiry(Struct, frozen=True):
    """The rule that gives a contract's days from its month or week. Each of `days` comes after any it depends on.

    With a `table`, the last trading days are those in it, and no others are known. `other_months` is the rule for the
    months outside the quarterly cycle. `unpaid` has the holidays of the currencies that are delivered or paid.
    """

    days: tuple[tuple[str, DateRule], ...]
    last_trade: Clock | Literal["close"]
    last_trade_in: tuple[tuple[int, Clock], ...] = ()
    also_closed: tuple[Closure, ...] = ()
    except_week_of: DateRule | None = None
    table: tuple[int, ...] | None = None
    other_months: "Expiry | None" = None
    exercise_until: Clock | None = None
    exercise_from: int = FIRST_DAY
    unpaid: tuple[Closure, ...] = ()

    @property
    def weekday(self) -> int | None:
        """The day of the week on which weekly contracts are anchored."""
        return next((rule.anchor.weekday for _, rule in self.days if rule.anchor.kind == "weekly"), None)


class Calendars(NamedTuple):
    """The closures and hours that contract dates are computed from. They ignore the product's launch and delisting."""

    exchange: tuple[Closure, ...]
    trading: tuple[Closure, ...]
    timetable: Timetable


class ContractDays(NamedTuple):
    named_day: Ints  # The first of the month, or the week's anchor: it names the contract and picks its era.
    last_trading_day: Ints
    final_settlement_day: Ints
    delivery_day: Ints
    last_trade: Ints
    exercise_until: Ints
    guessed: Ints  # Whether an inferred step moved one of the days.
    is_paid_late: Ints  # Whether a currency's holiday moved the delivery.
    counted_from: Ints  # A closure anywhere from here to `counted_until` may have moved the contract's days.
    counted_until: Ints

    @property
    def dates(self) -> Ints:
        days = self.last_trading_day, self.final_settlement_day, self.delivery_day
        return np.array([*days, self.last_trade, self.exercise_until])


def days_of_era(era: Era[Expiry], kind: Kind, calendars: Calendars, monthly: ContractDays | None) -> Ints:
    """Compute the contracts of one expiry era, as a 2-D array with a row for each field of ContractDays.

    Weekly and daily contracts need `monthly`, since there is none in a week or on a day in which a monthly one expires.
    """
    rule = era.rule
    named = _named_days(rule, kind, calendars, monthly)
    named = named[era.covers(named)]
    columns = _days_of_rule(rule, named, calendars)
    if rule.other_months:
        others = month_of(named) % 3 != 2
        columns[:, others] = _days_of_rule(rule.other_months, named[others], calendars)
    return columns


def _days_of_rule(rule: Expiry, named: Ints, calendars: Calendars) -> Ints:
    months = month_of(named)
    counted = {
        "exchange": days_for(calendars.exchange + rule.also_closed),
        "trading": days_for(calendars.trading + rule.also_closed),
    }
    days: dict[str, Ints] = {}
    guessed, met = np.zeros(len(named), bool), []
    if rule.table is not None:
        table = np.array(rule.table, np.int64)
        met.append(table[month_of(table).searchsorted(months)])
        days["last_trading_day"] = days_for(calendars.trading).roll_back(met[0])
    for name, date_rule in rule.days:
        anchor = date_rule.anchor
        if anchor.field:
            start = days[anchor.field]
        else:
            start = named if anchor.kind in ("weekly", "daily") else date_rule.anchor_in(months)
        days[name], moved = date_rule.walk(start, counted)
        guessed |= moved
        if name == "last_trading_day":  # It must be a trading day, whichever calendar the rule counts in.
            days[name] = days_for(calendars.trading).roll_back(days[name])
        met += [start, days[name]]
    last_days, unknown = days["last_trading_day"], np.full(len(named), MISSING)
    last_trade, exercise = _last_trades(rule, months, last_days, calendars.timetable), unknown
    if rule.exercise_until:  # Sources say "the last day", which is clear only where trading and settlement share it.
        is_clear = (last_days >= rule.exercise_from) & (days.get("final_settlement_day", last_days) == last_days)
        exercise = np.where(is_clear, rule.exercise_until.on(last_days), MISSING)
    due = days.get("delivery_day", unknown)
    if rule.unpaid and "delivery_day" in days:
        days["delivery_day"] = days_for(calendars.exchange + rule.unpaid).add(due, 0)
    dates, is_paid_late = (days.get(name, unknown) for name in CONTRACT_DAYS), days.get("delivery_day", due) != due
    counted_span = np.min(met, axis=0), np.max(met, axis=0)
    return np.stack([named, *dates, last_trade, exercise, guessed, is_paid_late, *counted_span])


def _named_days(rule: Expiry, kind: Kind, calendars: Calendars, monthly: ContractDays | None) -> Ints:
    if rule.table is not None:
        return first_day_of(month_of(np.array(rule.table, np.int64)))
    if monthly is None or kind is Kind.MONTH_END:
        return first_day_of(np.arange(FIRST_MONTH, LAST_MONTH + 1))
    taken = monthly.last_trading_day
    if kind is Kind.DAILY:
        return np.setdiff1d(days_for(calendars.trading).between(FIRST_DAY, LAST_DAY), taken)
    days: Ints = np.arange(FIRST_DAY, LAST_DAY + 1)
    days = days[weekday_of(days) == rule.weekday]
    if rule.except_week_of:
        taken = np.append(taken, rule.except_week_of.in_years_of(np.arange(FIRST_MONTH - 12, LAST_MONTH + 12, 12)))
    return np.extract(~np.isin(week_of(days), week_of(taken)), days)


def _last_trades(rule: Expiry, months: Ints, days: Ints, timetable: Timetable) -> Ints:
    instants = rule.last_trade.on(days) if isinstance(rule.last_trade, Clock) else timetable.edge("close", days)
    for month, clock in rule.last_trade_in:
        instants = np.where(months % 12 == month, clock.on(days), instants)
    return timetable.before_early_close(instants, days)
