"""`ParseFailure`, and the common reasons why a time cannot be parsed."""

from typing import Literal, TypeAlias

from eurex_sessions._engine.units import RANGE, SECOND
from eurex_sessions._engine.zones import Zone
from eurex_sessions._errors import (
    Arg,
    InputError,
    InputTypeError,
    OutOfRangeError,
    Part,
    Position,
    TimeZoneError,
    quoted,
)

Unit: TypeAlias = Literal["s", "ms", "us", "ns"] | None
UNITS = {"s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}
UNDEFINED_TIMESTAMP = 2**64 - 1  # How Databento writes a time that is missing.
NO_ZONE, UNCLEAR_ORDER = "missing_time_zone", "unclear_date_order"
EXAMPLE = "2026-03-09T21:30Z"


class ParseFailure(Exception):
    """Why a value cannot be parsed. The caller, who knows the value and its row, turns it into an error."""

    row = 0  # The index of the bad value, among those that were being parsed.

    def __init__(self, error_type: type[InputError], *cause: Part, before: str = "", code: str | None = None) -> None:
        self._error_type, self._before, self._cause, self._code = error_type, before, cause, code

    def at(self, row: int) -> "ParseFailure":
        self.row = row
        return self

    def error_for(self, value: object, argument: str | None = None, row: Position | None = None) -> InputError:
        """Return the error to raise, whose message quotes the value."""
        subject = f"{self._before}{quoted(value)} "
        return self._error_type(subject, *self._cause, code=self._code, argument=argument, row=row)


def no_zone() -> ParseFailure:
    return ParseFailure(TimeZoneError, "has no time zone: add one, or name it with ", Arg("tz"), code=NO_ZONE)


def a_day() -> ParseFailure:
    return ParseFailure(InputTypeError, f"is a day, not an instant: add a time and a zone, as in {EXAMPLE}")


def not_midnight() -> ParseFailure:
    return ParseFailure(
        InputTypeError,
        "has a time of day, but earlier rows are days: to read every row as a day, give ",
        Arg("stamp", "day"),
        "; if the earlier ones say 00:00 and mean it, give their zone with ",
        Arg("tz"),
    )


def outside(unit: Unit) -> ParseFailure:
    return ParseFailure(OutOfRangeError, f"is outside the range, {RANGE} in UTC{'; check the unit' if unit else ''}")


def unclear(clock: Zone) -> ParseFailure:
    cause = f"is skipped or repeated when the clocks change in {clock.info}: write it with its offset, or in UTC"
    return ParseFailure(TimeZoneError, cause)


def scale_of(unit: Unit, likely: str | None = None) -> int:
    """Return the nanoseconds in one `unit`. Without a unit, raise a ParseFailure that suggests the `likely` one."""
    if unit is None:
        hint = f", probably {likely}" if likely else " (s, ms, us or ns)"
        raise ParseFailure(
            InputTypeError, "is a bare number: say what it counts with ", Arg("unit"), hint, code="missing_unit"
        )
    return UNITS[unit]
