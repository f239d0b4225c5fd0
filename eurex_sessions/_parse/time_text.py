"""The one reader of times and days in text, for Python, the command line and files.

It reads a layout: one text, or many that differ only in their digits. The steps are the same for both.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache, partial

import numpy as np

from eurex_sessions._engine.one_or_many import IntOrArray, any_of, clamp, pick, where
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    FIRST_DAY,
    FIRST_INSTANT,
    HOUR,
    LAST_DAY,
    MINUTE,
    MISSING,
    NEVER,
    SECOND,
    day_number,
    first_day_of,
)
from eurex_sessions._engine.zones import SEASONS, SUMMER_NAMES, WINTER_NAMES, Zone, zone, zone_of_label
from eurex_sessions._errors import Arg, InputError, Message, Part, TimeZoneError, quoted, warn
from eurex_sessions._parse.failures import (
    EXAMPLE,
    UNCLEAR_ORDER,
    UNDEFINED_TIMESTAMP,
    ParseFailure,
    Unit,
    a_day,
    no_zone,
    not_midnight,
    outside,
    scale_of,
    unclear,
)
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_of_day import time_of_day
from eurex_sessions._parse.time_spellings import (
    FLAGS,
    NUMBER,
    compiled,
    date_patterns,
    fitting_unit,
    holds,
    instant_patterns,
    is_blank,
    month_number,
    split_format,
)

_MONTH_STARTS = first_day_of(np.arange(29 * 12, 131 * 12 + 1))  # 1999 to 2100: an offset may cross the range's ends.


@dataclass
class TimeReader:
    """Parses the texts of one column. What earlier rows show also holds for later ones.

    A date such as 13/03/2026 shows that the day comes first. A time in CEST shows that the writer names the seasons,
    so that CET in the repeated autumn hour is the second one.
    """

    zone: Zone | None = None
    unit: Unit = None
    date_order: str | None = None
    time_format: str | None = None
    used_zone: bool = False  # Whether any text has lacked a zone of its own.
    _first_showing: dict[str, int] = field(default_factory=dict)  # The first row that showed dmy, mdy or summer.

    @property
    def order_shown(self) -> str | None:
        """The date order, "dmy" or "mdy", that the rows so far prove. None if they prove neither, or both."""
        orders = self._first_showing.keys() & {"dmy", "mdy"}
        return orders.pop() if len(orders) == 1 else None

    def read(self, layout: Layout) -> IntOrArray:
        """Parse a layout as instants in nanoseconds, with MISSING for a blank. They may be a little out of range."""
        if is_blank(layout.example):
            return MISSING
        if self._matches(layout):
            return self._in_utc(layout, self._days(layout) * DAY + time_of_day(layout))
        if not self.time_format and holds(layout.example) == "number":
            return self._read_numbers(layout)
        if _is_undefined(layout):
            return MISSING
        raise self._unreadable(layout, "an instant", f"{EXAMPLE} or 2026-03-09 22:30 CET")

    def read_days(self, layout: Layout, *, only_midnight: bool = True) -> IntOrArray:
        """Parse a layout as days, with MISSING for a blank.

        A date is taken as it is written, unless both the text and this reader have a zone: then it is the day in ours.
        """
        if is_blank(layout.example) or _is_undefined(layout):
            return MISSING
        if self._matches(layout) or layout.matches(date_patterns()):
            layout.refuse((time_of_day(layout) != 0) & only_midnight, not_midnight())
            if self.zone and not only_midnight and (layout.text("sign") or layout.text("zone")):
                return self.zone.days_of(clamp(self.read(layout), FIRST_INSTANT - DAY, END_INSTANT))
            return self._days(layout)
        if only_midnight or holds(layout.example) != "number":
            raise self._unreadable(layout, "a day", EXAMPLE.partition("T")[0])
        return (self.zone or zone("UTC")).days_of(self._read_numbers(layout))

    def read_next(self, layout: Layout) -> int:
        """Parse the next text of a list as an instant, and remember what it shows for the texts after it."""
        self.learn_from(layout)
        instant = int(self.read(layout))
        self.end_block()
        return instant

    def learn_from(self, layout: Layout) -> None:
        """Record the first row that shows the date order, and the first that names a summer time zone.

        Call it for every layout of a block before reading any.
        """
        if not (self._matches(layout) or layout.matches(date_patterns())):
            return
        shows = {"summer": layout.text("zone").upper() in SUMMER_NAMES}
        if layout.text("either"):
            shows |= {"dmy": layout.number("either") > 12, "mdy": layout.number("other") > 12}
        for fact, is_shown in shows.items():
            if any_of(is_shown):
                self._first_showing[fact] = min(self._first_showing.get(fact, NEVER), layout.first_row(is_shown))

    def end_block(self) -> None:
        """Make what this block showed hold for every row of the next."""
        self._first_showing = dict.fromkeys(self._first_showing, -1)

    def _follows(self, fact: str, layout: Layout) -> IntOrArray:
        return layout.rows > self._first_showing.get(fact, NEVER)

    def _matches(self, layout: Layout) -> bool:
        return layout.matches([split_format(self.time_format)[0]] if self.time_format else instant_patterns())

    def _unreadable(self, layout: Layout, what: str, example: str) -> ParseFailure:
        kind = holds(layout.example)
        cause: Part = Message(f"write it as {example}; for a table's rows, give ", Arg("time_format"))
        if self.time_format:
            cause = f"it is not written as {quoted(self.time_format)}"
        elif kind == "time":
            cause = Message("it has no date; in a table, name that column with ", Arg("date_column"))
        elif re.fullmatch(r"[\d.,]+e\+?\d+", layout.example, FLAGS):
            cause = "it has lost digits in a spreadsheet: export it as text"
        failure = (
            a_day()
            if kind == "date" and not self.time_format
            else ParseFailure(InputError, f"as {what}: ", cause, before="cannot read ")
        )
        return failure.at(layout.first_row())

    def _read_numbers(self, layout: Layout) -> IntOrArray:
        layout.matches([compiled(NUMBER)])
        try:
            if self.unit is None and not fitting_unit(layout.example):
                raise ParseFailure(
                    InputError,
                    "is not a Unix timestamp between 2000 and 2099 in s, ms, us or ns: export the times as text",
                )
            size, wholes = scale_of(self.unit, fitting_unit(layout.example)), layout.number("whole")
        except ParseFailure as failure:
            raise failure.at(layout.first_row()) from None
        # A 19-digit number that overflows int64 comes out negative, so this check catches it too.
        layout.refuse((wholes < FIRST_INSTANT // size) | (wholes >= END_INSTANT // size), outside(self.unit))
        return wholes * size + layout.billionths() * size // SECOND

    def _days(self, layout: Layout) -> IntOrArray:
        no_such_day = ParseFailure(
            InputError, "is not a date that exists" + (f" as {self.date_order}" if self.date_order else "")
        )
        if self.time_format or layout.text("iso"):
            day_format = self.time_format and split_format(self.time_format)[1]
            found = layout.converted(partial(_by_pendulum, day_format), "before", "after", "iso")
            layout.refuse(
                found == MISSING,
                ParseFailure(InputError, f"has no day that is written as {quoted(self.time_format)}")
                if day_format
                else no_such_day,
            )
            layout.refuse((found < FIRST_DAY - 1) | (found > LAST_DAY + 1), outside(None))
            return found
        years, months, days = layout.number("year"), layout.number("month"), layout.number("day")
        if len(layout.text("year")) == 2:
            years += 2000
        if layout.text("either"):
            either, other, day_first = layout.number("either"), layout.number("other"), self._is_day_first(layout)
            days, months = where(day_first, either, other), where(day_first, other, either)
        elif name := layout.text("name"):
            months += month_number(name)
            layout.refuse(months == 0, ParseFailure(InputError, "has a month's name that is not known"))
        layout.refuse((years < 1999) | (years > 2100), outside(None))
        places = clamp((years - 1999) * 12 + months - 1, 0, len(_MONTH_STARTS) - 2)
        found = pick(_MONTH_STARTS, places) + days - 1
        layout.refuse(
            (months < 1) | (months > 12) | (days < 1) | (found >= pick(_MONTH_STARTS, places + 1)), no_such_day
        )
        return found

    def _is_day_first(self, layout: Layout) -> IntOrArray:
        if self.date_order:
            return self.date_order == "dmy"
        either, other = layout.number("either"), layout.number("other")
        dmy, mdy = self._follows("dmy", layout), self._follows("mdy", layout)
        layout.refuse(
            (dmy & (other > 12)) | (mdy & (either > 12)),
            ParseFailure(
                InputError, "has its day and month in another order than an earlier row: write the year first"
            ),
        )
        is_unclear = ((either <= 12) & (other <= 12) & (either != other) & (dmy == mdy)) | (
            len(layout.text("year")) == 2
        )
        cause = "could have the day or the month first: write the year first, or for a table's rows give "
        layout.refuse(
            is_unclear,
            ParseFailure(
                InputError, cause, Arg("date_order", "dmy"), " or ", Arg("date_order", "mdy"), code=UNCLEAR_ORDER
            ),
        )
        return (either > 12) | (dmy & (other <= 12))

    def _in_utc(self, layout: Layout, walls: IntOrArray) -> IntOrArray:
        if sign := layout.text("sign"):
            hours, minutes = layout.number("hours"), layout.number("minutes")
            layout.refuse((hours > 23) | (minutes > 59), ParseFailure(InputError, "has an offset that no zone has"))
            east = (sign == "+") != (layout.text("prefix").lower() == "etc/gmt")  # Those names have the sign reversed.
            return walls - (hours * 60 + minutes) * (MINUTE if east else -MINUTE)
        label, clock = layout.text("zone").upper(), self._zone_of(layout)
        offsets = 0 if str(clock.info) == "UTC" else clock.wall_offsets.at(walls)
        if label in SUMMER_NAMES or (label in WINTER_NAMES and "summer" in self._first_showing):
            earlier, later = (clock.wall_offsets.at(walls + step) for step in (-2 * HOUR, 2 * HOUR))
            offsets = where(
                (offsets == MISSING) & (earlier > later) & ((label in SUMMER_NAMES) | self._follows("summer", layout)),
                earlier if label in SUMMER_NAMES else later,
                offsets,
            )
        layout.refuse(offsets == MISSING, unclear(clock))
        if label in SEASONS and any_of(zone(SEASONS[label][0]).offsets.at(walls - offsets) != offsets):
            warn(f"{label} was read as a fixed offset, out of its season: for the wall clock write {SEASONS[label][0]}")
        return walls - offsets

    def _zone_of(self, layout: Layout) -> Zone:
        is_fix = layout.text("between") == "-" and layout.example[:8].isdigit()  # FIX defines its timestamps as UTC.
        try:
            if label := layout.text("zone"):
                return zone_of_label(label)
        except TimeZoneError as error:
            raise ParseFailure(TimeZoneError, f"has an {error}").at(layout.first_row()) from None
        if self.zone is None and not is_fix:
            raise no_zone().at(layout.first_row())
        self.used_zone = True
        return self.zone or zone("UTC")


def _is_undefined(layout: Layout) -> bool:
    """Return whether the texts are UNDEFINED_TIMESTAMP. Any other number of that length is out of range."""
    if len(layout.example) != len(str(UNDEFINED_TIMESTAMP)) or not layout.matches([compiled(r"(?P<whole>\d+)")]):
        return False
    layout.refuse(layout.converted(lambda text: int(text) != UNDEFINED_TIMESTAMP, "whole") != 0, outside(None))
    return True


@lru_cache(maxsize=4096)
def _by_pendulum(day_format: str | None, text: str) -> int:
    """Parse a day in a user's format or, without one, an ISO week date or ordinal date. MISSING if that fails."""
    import pendulum

    try:
        found = (
            pendulum.from_format(text, day_format, locale="en")
            if day_format
            else pendulum.parse(text.upper(), exact=True)
        )
    except Exception:  # pendulum has no error of its own for a format that it cannot apply.
        return MISSING
    return day_number(found) if isinstance(found, date) else MISSING
