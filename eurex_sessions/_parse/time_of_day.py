"""The one parser of a time of day, for timestamps, windows, schedules and Eurex's tables."""

from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.units import DAY, SECOND
from eurex_sessions._errors import InputError
from eurex_sessions._parse.failures import ParseFailure
from eurex_sessions._parse.layout import Layout

HALF = r"(?P<half>[ap])\.? ?m\b\.?"
TIME_OF_DAY = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?"
    rf"(?: ?{HALF})?(?: ?uhr)?"
)


def time_of_day(layout: Layout, *, allow_24: bool = False) -> IntOrArray:
    """Return nanoseconds since midnight, from a layout that matched a pattern with the groups of TIME_OF_DAY.

    `allow_24` accepts 24:00, which can end a window but is not the time of a timestamp.
    """
    hours, minutes, seconds = layout.number("hour"), layout.number("minute"), layout.number("second")
    impossible = (minutes > 59) | (seconds > 59)
    if half := layout.text("half").lower():
        impossible |= (hours < 1) | (hours > 12)
        hours = hours % 12 + 12 * (half == "p")
    time = (hours * 3600 + minutes * 60 + seconds) * SECOND + layout.billionths()
    layout.refuse(impossible | (time >= DAY + allow_24), ParseFailure(InputError, "is not a valid time of day"))
    return time


BARE_TIME = r"[0-9]{1,9}(?:[.,][0-9]+)?"
CLOCK_SPELLINGS = {4: "HHMM", 6: "HHMMSS", 9: "HHMMSSmmm"}


def clock_width(longest: int) -> int:
    """Return how many digits the times of day in a column of bare numbers have, given its longest number's."""
    return next((width for width in CLOCK_SPELLINGS if longest <= width), longest)
