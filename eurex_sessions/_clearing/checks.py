"""Checks that the calculations share."""

from typing import Any

from eurex_sessions._arrays.arguments import Argument
from eurex_sessions._arrays.day_columns import read_days
from eurex_sessions._engine.units import to_date
from eurex_sessions._errors import InputError, NoSessionError
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._terms import exact


def business_days(calendar: ProductCalendar, value: Any, argument: str) -> Argument:
    days = read_days(value, argument)
    if (position := days.first_where(calendar.trades_on(days.values) == 0)) is not None:
        day = days.at(position)
        raise NoSessionError(
            f"the {argument.replace('_', ' ')}, {to_date(day)}, is not a business day of {calendar.id}: "
            f"{calendar.why_closed(day)}",
            argument=argument,
            row=days.form.row(position),
        )
    return days


def quantity(value: Any, name: str, least: int = 0) -> int:
    number = exact(value, name)
    if not least <= number < 10**15 or number != int(number):
        raise InputError(f"{name} must be a whole number of contracts, {least} or more, and is {value}")
    return int(number)
