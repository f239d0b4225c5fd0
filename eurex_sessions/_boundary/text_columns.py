"""Times as people and programs write them in files.

Texts that differ only in their digits share a layout. Each layout is understood once, by a regular
expression, and then its digits are read for all its rows at once.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from eurex_sessions._boundary.one_instant import UNITS
from eurex_sessions._engine.date_rules import MONTHS
from eurex_sessions._engine.grouping import groups
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    FIRST_INSTANT,
    MISSING,
    RANGE,
    SECOND,
    Bools,
    Ints,
    first_day_of,
)
from eurex_sessions._engine.zones import Zone, zone, zone_of_label
from eurex_sessions._errors import InputError, TimeZoneError, shown

_NAME = "(?P<name>[a-z]{3,9})\\.?"
_DATES = (
    r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d)",
    r"(?P<either>\d\d?)(?P<mark>[-/])(?P<other>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)",
    rf"(?P<day>\d\d?)\.?[- ]{_NAME}[- ](?P<year>\d{{4}}|\d\d)",
    rf"{_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_ZONE = (
    r"(?: ?(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>\d\d)(?::?(?P<minutes>\d\d))?| ?(?P<zone>(?![ap]m$)[a-z][a-z/_()-]*))?"
)
_SECONDS = r"(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?"
_TIME = rf"(?P<hour>\d\d?):(?P<minute>\d\d)(?::{_SECONDS})?(?: ?(?P<half>[ap])\.?m\b\.?| uhr)?{_ZONE}"
_COMPACT = rf"(?:[T _-]|(?<=^20\d{{6}})(?=\d{{6}}$))(?P<hour>\d\d)(?P<minute>\d\d)(?:{_SECONDS})?{_ZONE}"
_FLAGS = re.I | re.A
_INSTANTS = [re.compile(rf"{date}(?P<between>T|,? +|-|_){_TIME}", _FLAGS) for date in _DATES]
_INSTANTS.append(re.compile(_DATES[1] + _COMPACT, _FLAGS))
_NUMBER = re.compile(r"(?P<whole>\d{1,19})(?:[.,](?P<fraction>\d+))?", _FLAGS)
MIDNIGHT = r"(?i)[T ](0?0:00(:00([.,]0+)?)?|12:00(:00)? ?AM)$"
_GERMAN_MONTHS = {"januar": 1, "februar": 2, "mrz": 3, "mai": 5, "juni": 6, "juli": 7, "oktober": 10, "dezember": 12}
_MONTH_NAMES = {name: number for number, name in enumerate(MONTHS, 1)} | _GERMAN_MONTHS
_NOTHING = frozenset({"", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-"})
_ZEROED = bytes.maketrans(b"123456789", b"0" * 9)
_MONTH_STARTS = first_day_of(np.arange(29 * 12, 131 * 12 + 1))  # 1999 to 2100: an offset may cross the range's ends.

Holds = Literal["instant", "date", "time", "number"]


def holds(text: str) -> Holds | None:
    """What a cell looks like."""
    if any(pattern.fullmatch(text) for pattern in _INSTANTS):
        return "instant"
    if any(re.fullmatch(date, text, _FLAGS) for date in _DATES) and (
        not text.isdigit() or re.match(r"20\d\d[01]\d[0-3]", text)
    ):
        return "date"
    return "time" if re.fullmatch(_TIME, text, _FLAGS) else "number" if _NUMBER.fullmatch(text) else None


def is_blank(text: str) -> bool:
    return text.lower() in _NOTHING


def fitting_unit(text: str) -> str | None:
    """The one unit in which a number would be an instant in range."""
    match = _NUMBER.fullmatch(text)
    return match and next(
        (u for u, size in UNITS.items() if FIRST_INSTANT <= int(match["whole"]) * size < END_INSTANT), None
    )


@dataclass(frozen=True)
class TimeReader:
    zone: Zone | None
    unit: str | None
    date_order: str | None

    def read(self, texts: Any, place: Callable[[int], str], dates: Any = None) -> Ints:
        """Instants from Arrow arrays of trimmed large strings without nulls. A blank in either is MISSING."""
        if dates is not None:
            space, nothing = (pa.scalar(text, pa.large_string()) for text in (" ", ""))
            if (pc.max(pc.binary_length(dates)).as_py() or 0) > len("YYYY-MM-DD"):
                dates = pc.replace_substring_regex(dates.view(pa.large_binary()), MIDNIGHT, "").view(pa.large_string())
            blank = pc.or_(pc.equal(dates, nothing), pc.equal(texts, nothing))
            texts = pc.if_else(blank, nothing, pc.binary_join_element_wise(dates, texts, space))
        instants = np.full(len(texts), MISSING)
        for rows, letters in _layouts(texts):
            layout = _Layout(letters, lambda row: place(int(rows[row])))  # noqa: B023
            if not is_blank(layout.example):
                instants[rows] = self._read(layout)
        return instants

    def _read(self, layout: "_Layout") -> Ints:
        if not any(layout.matches(pattern) for pattern in _INSTANTS):
            if layout.matches(_NUMBER):
                return self._read_numbers(layout)
            causes = {"date": "has no time of day", "time": "has no date: name its column with --date-column"}
            rounded = (
                re.fullmatch(r"[\d.,]+e\+?\d+", layout.example, _FLAGS)
                and "has lost digits in a spreadsheet: export it as text"
            )
            raise layout.fault(
                0,
                causes.get(holds(layout.example) or "")
                or rounded
                or "is not a time that can be read, such as 2026-03-13 21:59",
            )
        instants = self._in_utc(layout, self._days(layout) * DAY + _time_of_day(layout))
        layout.refuse((instants < FIRST_INSTANT) | (instants >= END_INSTANT), f"is outside the range, {RANGE}")
        return instants

    def _read_numbers(self, layout: "_Layout") -> Ints:
        if self.unit is None:
            if guess := fitting_unit(layout.example):
                raise layout.fault(0, f"is a bare number: say what it counts with --unit, probably {guess}")
            raise layout.fault(0, "is a number that is an instant in no unit: export the times as text")
        size, wholes = UNITS[self.unit], layout.number("whole")  # Nineteen digits wrap to below zero, if at all.
        layout.refuse(
            (wholes < FIRST_INSTANT // size) | (wholes >= END_INSTANT // size),
            f"is outside the range, {RANGE}: check --unit",
        )
        return wholes * size + layout.billionths() * size // SECOND

    def _days(self, layout: "_Layout") -> Ints:
        years, months, days = layout.number("year"), layout.number("month"), layout.number("day")
        if len(layout.text("year")) == 2:
            years += 2000
        if layout.text("either"):
            either, other = layout.number("either"), layout.number("other")
            if self.date_order is None:
                unclear = ((either <= 12) & (other <= 12) & (either != other)) | (len(layout.text("year")) == 2)
                layout.refuse(unclear, "could have the day or the month first: say which with --date-order dmy or mdy")
            day_first = either > 12 if self.date_order is None else self.date_order == "dmy"
            days, months = np.where(day_first, either, other), np.where(day_first, other, either)
        elif name := layout.text("name").lower():
            months += next((number for month, number in _MONTH_NAMES.items() if month.startswith(name)), 0)
            layout.refuse(months == 0, "has a month's name that is not known")
        layout.refuse((years < 1999) | (years > 2100), f"is outside the range, {RANGE}")
        places = (years - 1999) * 12 + months - 1
        found = _MONTH_STARTS.take(places, mode="clip") + days - 1
        wrong = (months < 1) | (months > 12) | (days < 1) | (found >= _MONTH_STARTS.take(places + 1, mode="clip"))
        layout.refuse(wrong, "is not a date that exists" + (f" as {self.date_order}" if self.date_order else ""))
        return found

    def _in_utc(self, layout: "_Layout", walls: Ints) -> Ints:
        if sign := layout.text("sign"):
            hours, minutes = layout.number("hours"), layout.number("minutes")
            layout.refuse((hours > 18) | (minutes > 59), "has an offset that no zone has")
            return walls - (hours * 60 + minutes) * (60 * SECOND * int(f"{sign}1"))
        is_fix = layout.text("between") == "-" and layout.example[:8].isdigit()  # FIX defines its timestamps as UTC.
        try:
            clock = (
                zone_of_label(name) if (name := layout.text("zone")) else self.zone or (zone("UTC") if is_fix else None)
            )
        except TimeZoneError as error:
            raise layout.fault(0, f"has an {error}") from None
        if clock is None:
            raise layout.fault(0, "has no time zone: name it with --tz, such as --tz CET or --tz UTC")
        if str(clock.info) == "UTC":
            return walls
        offsets: Ints = clock.wall_offsets.at(walls)
        layout.refuse(
            offsets == MISSING, f"is skipped or repeated when the clocks change in {clock.info}: it needs its offset"
        )
        return np.subtract(walls, offsets, out=offsets)


def _time_of_day(layout: "_Layout") -> Ints:
    hours, minutes, seconds = layout.number("hour"), layout.number("minute"), layout.number("second")
    half = layout.text("half").lower()
    wrong = (hours < 1) | (hours > 12) if half else hours > 23
    layout.refuse(wrong | (minutes > 59) | (seconds > 59), "is not a time that a clock shows")
    if half:
        hours = hours % 12 + 12 * (half == "p")
    return np.asarray((hours * 3600 + minutes * 60 + seconds) * SECOND + layout.billionths())


class _Layout:
    """Texts of one layout, as a table of bytes with a row for each."""

    def __init__(self, letters: NDArray[np.uint8], place: Callable[[int], str]) -> None:
        self._letters, self._place = letters, place
        self._spans: dict[str, tuple[int, int]] = {}
        self.example: str = letters[0].tobytes().decode("latin-1")

    def matches(self, pattern: re.Pattern[str]) -> bool:
        match = pattern.fullmatch(self.example)
        self._spans = {name: match.span(name) for name in pattern.groupindex} if match else {}
        return match is not None

    def text(self, name: str) -> str:
        return self.example[slice(*self._spans.get(name, (0, 0)))]

    def number(self, name: str, most_digits: int = 19) -> Ints:
        columns = range(*self._spans.get(name, (0, 0)))[:most_digits]
        numbers: NDArray[np.signedinteger[Any]] = np.zeros(
            len(self._letters), np.int32 if len(columns) < 10 else np.int64
        )
        for column in columns:
            numbers *= 10
            numbers += self._letters[:, column] & 15
        return numbers.astype(np.int64, copy=False)

    def billionths(self) -> Ints:
        scale: int = 10 ** max(9 - len(self.text("fraction")), 0)
        return self.number("fraction", 9) * scale

    def refuse(self, wrong: Bools, cause: str) -> None:
        if wrong.any():
            raise self.fault(int(wrong.argmax()), cause)

    def fault(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._place(row)}: {shown(self._letters[row].tobytes().decode(errors='replace'))} {cause}")


def _layouts(texts: Any) -> Iterator[tuple[Ints, NDArray[np.uint8]]]:
    """Each layout's rows and their bytes, in order of first appearance."""
    if not len(texts):
        return
    offsets, data = contents(texts)
    zeroed, width = data.tobytes().translate(_ZEROED), int(offsets[1])
    if zeroed == zeroed[:width] * len(texts) and (np.diff(offsets) == width).all():
        yield np.arange(len(texts)), data.reshape(len(texts), width)
        return
    shapes = pa.Array.from_buffers(pa.large_binary(), len(texts), [None, pa.py_buffer(offsets), pa.py_buffer(zeroed)])
    encoded = shapes.dictionary_encode()
    for _, rows in groups(encoded.indices.to_numpy().astype(np.min_scalar_type(len(encoded.dictionary)))):
        offsets, data = contents(texts.take(rows))
        yield rows, data.reshape(len(rows), int(offsets[1]))


def contents(texts: Any) -> tuple[Ints, NDArray[np.uint8]]:
    """The offsets, from zero, and the bytes of an Arrow array of large strings."""
    _, offsets, data = texts.buffers()
    ends = np.frombuffer(offsets, np.int64, len(texts) + 1, texts.offset * 8)
    return ends - ends[0], np.frombuffer(data or b"", np.uint8)[ends[0] : ends[-1]]
