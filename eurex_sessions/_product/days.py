"""Queries about days: a day's session, and adding and counting trading days."""

from collections.abc import Callable
from datetime import date
from functools import cache
from itertools import compress
from typing import Any

from eurex_sessions._arrays.answer_types import AS_COUNT, AS_DAY, AS_INSTANT, AnswerType
from eurex_sessions._arrays.arguments import Argument, paired
from eurex_sessions._arrays.day_columns import how_to_get_dates, read_days
from eurex_sessions._arrays.expressions import as_expression, is_expression
from eurex_sessions._arrays.instants import look_up
from eurex_sessions._engine.midnights import zone_of_midnights
from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, RANGE, Ints, to_date
from eurex_sessions._errors import (
    AS_IF_LISTED,
    InputError,
    InputTypeError,
    Message,
    NoSessionError,
    OutOfRangeError,
    TimeZoneError,
    amended,
    warn,
)
from eurex_sessions._parse.failures import NO_ZONE, Unit
from eurex_sessions._parse.instant import Tz, checked_zone
from eurex_sessions._parse.values import holds_many
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._results import Interval, Session
from eurex_sessions._vocabulary import Phase


def session(calendar: ProductCalendar, days: Argument) -> Session:
    sessions = calendar.sessions
    if (position := days.first_where(calendar.trades_on(days.values) == 0)) is not None:
        day = days.at(position)
        hint = "check with is_trading_day()" if calendar.first <= day <= calendar.last else AS_IF_LISTED
        raise NoSessionError(
            f"{calendar.id} has no session on {to_date(day)}: {calendar.why_closed(day)}; ",
            hint,
            argument="day",
            row=days.form.row(position),
        )

    names = _names(sessions.phases)
    edges = sessions.timetable.edges(names, days.values)
    opens, closes, *bounds = days.answers(edges, AS_INSTANT, names)
    spans = map(Interval._make, zip(bounds[::2], bounds[1::2], strict=True))
    phases = dict(compress(zip(sessions.phases, spans, strict=True), days.are_known(edges[2::2])))
    history = calendar.evidence.history
    return Session(
        product=calendar.id,
        trading_day=days.answer(days.values, AS_DAY, "trading_day"),
        open=opens,
        close=closes,
        phases=phases,
        **basis_fields(days, history.basis(days.values), history.behind(days.present(days.values))),
    )


@cache
def _names(phases: tuple[Phase, ...]) -> tuple[str, ...]:
    return "open", "close", *(f"{phase}_{edge}" for phase in phases for edge in ("start", "end"))


def add_trading_days(calendar: ProductCalendar, days: Argument, counts: Argument) -> Any:
    days, counts = paired(days, counts)
    found = calendar.days.add(days.values, counts.values)
    if (position := days.first_where((found < calendar.first) | (found > calendar.last))) is not None:
        in_range = FIRST_DAY <= days.holding(found).at(position) <= LAST_DAY
        limit = Message(f"the life of {calendar.id}; ", AS_IF_LISTED) if in_range else f"the range, {RANGE}"
        raise OutOfRangeError(
            f"counting from {to_date(days.at(position))} ends outside ",
            limit,
            argument="count",
            row=days.form.row(position),
        )
    return days.answer(found, AS_DAY, "trading_day")


def count_trading_days(calendar: ProductCalendar, start: Argument, end: Argument) -> Any:
    start, end = paired(start, end)
    return start.answer(calendar.count_trading_days(start.values, end.values), AS_COUNT, "trading_days")


def look_up_on(
    calendar: ProductCalendar,
    find: Callable[[IntOrArray], IntOrArray],
    as_type: AnswerType,
    name: str,
    at: Any,
    tz: Tz,
    unit: Unit,
) -> Any:
    """Like `look_up`, but `at` may hold days too. A midnight without a zone cannot be an instant, so it is a day."""
    if is_expression(type(at)):
        return as_expression(look_up_on, calendar, find, as_type, name, at, tz=tz, unit=unit).alias(name)
    try:
        if type(at) is not date:
            return look_up(_watching_for_days(find, at) if holds_many(type(at)) else find, as_type, name, at, tz, unit)
        days = read_days(at, "at")
    except (InputTypeError, TimeZoneError) as error:
        try:
            checked_zone(tz, unit)
            if tz is not None and isinstance(error, TimeZoneError):
                raise
            days = read_days(at, "at")
        except OutOfRangeError:
            raise
        except InputError:
            hint = "; for daily rows give dates instead" if error.code == NO_ZONE else ""
            raise amended(error, after=hint) from None
    return days.answer(find(calendar.open_on(days.values)), as_type, name)


def _watching_for_days(find: Callable[[Ints], IntOrArray], column: Any) -> Callable[[Ints], IntOrArray]:
    """Return `find`, with a warning if the column's first instants are all midnights, which often stand for days."""
    is_first = True

    def watching(instants: Ints) -> IntOrArray:
        nonlocal is_first
        if is_first and len(instants) > 1 and (clock := zone_of_midnights(instants)):
            warn(
                f"every time is midnight in {clock.info}, which is before that day's open: if these are days, give "
                f"{how_to_get_dates(column, str(clock.info))}"
            )
        is_first = False
        return find(instants)

    return watching
