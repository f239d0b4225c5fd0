"""Why a time cannot be read."""

from typing import Literal, TypeAlias

from eurex_sessions._engine.units import RANGE, SECOND
from eurex_sessions._engine.zones import Zone
from eurex_sessions._errors import InputError, InputTypeError, OutOfRangeError, TimeZoneError

Unit: TypeAlias = Literal["s", "ms", "us", "ns"] | None
UNITS = {"s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}
EXAMPLE = "2026-03-09T21:30Z"


class ParseFailure(Exception):
    """Why a value cannot be read. Whoever knows where the value stands makes the error of it."""

    row = 0  # Among the values that were being read.

    def __init__(self, error: type[InputError], after: str, before: str = "") -> None:
        self._error, self._before, self._after = error, before, after

    def at(self, row: int) -> "ParseFailure":
        self.row = row
        return self

    def about(self, name: str) -> InputError:
        return self._error(f"{self._before}{name} {self._after}")


def no_zone() -> ParseFailure:
    return ParseFailure(TimeZoneError, "has no time zone: add one, or name it with tz=")


def a_day() -> ParseFailure:
    return ParseFailure(InputTypeError, f"is a day, not an instant: add a time and a zone, as in {EXAMPLE}")


def not_midnight() -> ParseFailure:
    return ParseFailure(
        InputTypeError, 'has a time of day, among days: say what the times are with stamp="instant" or "day"'
    )


def outside(unit: Unit) -> ParseFailure:
    return ParseFailure(OutOfRangeError, f"is outside the range, {RANGE} in UTC{'; check the unit' if unit else ''}")


def unclear(clock: Zone) -> ParseFailure:
    cause = f"is skipped or repeated when the clocks change in {clock.info}: write it with its offset, or in UTC"
    return ParseFailure(TimeZoneError, cause)


def scale_of(unit: Unit, likely: str | None = None) -> int:
    if unit is None:
        hint = f", probably {likely}" if likely else " (s, ms, us or ns)"
        raise ParseFailure(InputTypeError, f"is a bare number: say what it counts with unit={hint}")
    return UNITS[unit]
