"""Parsing CSV tables and their cells, as programs write them or as a spreadsheet saves them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from itertools import islice

from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, SECOND
from eurex_sessions._errors import InputError, OutOfRangeError, quoted
from eurex_sessions._parse.failures import UNCLEAR_ORDER, ParseFailure
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_of_day import TIME_OF_DAY, time_of_day
from eurex_sessions._parse.time_spellings import is_blank
from eurex_sessions._parse.time_text import TimeReader
from eurex_sessions._text.column_names import column_key

_HEADER_WITHIN = 20
_TIME = re.compile(rf"(?:\S+[ T])??{TIME_OF_DAY}", re.I | re.A)  # A spreadsheet may put a date before it.


def header_of(text: str, needed: Iterable[str]) -> tuple[int, str, list[str]] | None:
    """Find the first line that has all the `needed` columns, among the first 20.

    Returns its line number, its delimiter and the `column_key` of each column, or None if there is no such line.
    """
    for number, line in enumerate(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN], 1):
        for delimiter in ";,\t|":
            columns = [column_key(cell) for cell in line.lstrip("#").split(delimiter)]
            if set(map(column_key, needed)) <= set(columns):
                return number, delimiter, columns
    return None


def split_rows(lines: Iterable[str], delimiter: str = ",", first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of each row's first line, and its cells without padding. Empty rows are skipped."""
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter not in " \t"), first_line
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield line, cells
            line = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def read_rows(text: str, needed: Sequence[str], optional: Sequence[str] = ()) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row's line number, and its cells under the names asked for. Repeated headers are skipped."""
    header = header_of(text, needed)
    if header is None:
        raise InputError(f"no header with the columns {', '.join(needed)} was found")
    skipped, delimiter, keys = header
    places = {name: keys.index(column_key(name)) for name in (*needed, *optional) if column_key(name) in keys}
    blank, first = dict.fromkeys(optional, ""), needed[0]
    for line, cells in split_rows(islice(io.StringIO(text), skipped, None), delimiter, skipped + 1):
        if "\n" in "".join(cells) and any("\n" in cell and cell.count(delimiter) >= len(needed) for cell in cells):
            raise InputError(f"line {line}: a quotation mark is not closed")
        cells += [""] * (len(keys) - len(cells))
        row = blank | {name: cells[place] for name, place in places.items()}
        if any(row.values()) and row[first].upper() != first.upper():
            yield line, row


@lru_cache(maxsize=1024)
def seconds_of(text: str) -> int | None:
    """Return a cell's time of day as seconds since midnight, or None if the cell is blank."""
    if is_blank(text):
        return None
    with suppress(ParseFailure):
        if (layout := Layout(text)).matches([_TIME]):
            return int(time_of_day(layout) // SECOND)
    raise InputError(f"{quoted(text)} is not a time of day, such as 08:50:00")


def days_of(texts: Iterable[str]) -> dict[str, int]:
    """Return the day of each text in a column. Any one of them may show whether the day or the month comes first.

    A date outside the range, such as 9999-12-31 for "never", is left out.
    """
    layouts, survey, days = [Layout(text) for text in dict.fromkeys(texts)], TimeReader(), {}
    for layout in layouts:
        survey.learn_from(layout)
    reader = TimeReader(date_order=survey.order_shown)
    for layout in layouts:
        text = layout.example
        try:
            days[text] = reader.read_days(layout)
        except ParseFailure as failure:
            if not isinstance(error := failure.error_for(text), OutOfRangeError):
                problem = "could have the day or the month first" if error.code == UNCLEAR_ORDER else "is not a date"
                raise InputError(f"{quoted(text)} {problem}: save the dates as 2026-07-03") from None
    return {text: day for text, day in days.items() if FIRST_DAY <= day <= LAST_DAY}


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark, "." or ",", of the first number that shows it, as 0.05 or 12,5 do. None if none does."""
    showing = (re.fullmatch(r"0([.,])\d+|\d+([.,])(?:\d\d?|\d{4,})|\d{4,}([.,])\d+", text) for text in texts)
    return next(("".join(match.groups("")) for match in showing if match), None)


@lru_cache(maxsize=1024)
def number_of(text: str, mark: str | None) -> Decimal | None:
    """Parse a cell as a positive number, or return None if it is not one.

    `mark` is the table's decimal mark. Where no number in the table shows one, 1,000 and 1.000 are both a thousand.
    """
    if grouped := re.fullmatch(r"[1-9]\d{0,2}([.,'’\s])\d{3}(\1\d{3})*(?:(?!\1)[.,]\d+)?", text):
        is_decimal = grouped[1] == mark and text.count(grouped[1]) == 1 and text[-4] == mark
        text = text if is_decimal else text.replace(grouped[1], "")
    try:
        number = Decimal(text.replace(",", "."))
    except InvalidOperation:
        return None
    return number if number.is_finite() and 1e-12 < number < 1e15 else None
