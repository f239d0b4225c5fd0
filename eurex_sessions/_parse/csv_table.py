"""Tables of text, as programs write them and spreadsheets save them again."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from itertools import islice

from eurex_sessions._errors import InputError, quoted
from eurex_sessions._text.column_names import column_key

_HEADER_WITHIN = 20
_TIME = re.compile(r"(?:\S+[ T])??(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?", re.I | re.A)
_DAY = re.compile(r"(\d{1,4})([-./]) ?(\d\d?)\2 ?(\d{1,4})(?:[ T](?:0?0:00(?::00)?|12:00(?::00)? ?AM)Z?)?", re.I | re.A)


def header_of(text: str, needed: Iterable[str]) -> tuple[int, str, list[str]] | None:
    """The header's line number, the delimiter and the columns' keys."""
    for number, line in enumerate(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN], 1):
        for delimiter in ";,\t|":
            columns = [column_key(cell) for cell in line.lstrip("#").split(delimiter)]
            if set(map(column_key, needed)) <= set(columns):
                return number, delimiter, columns
    return None


def read_rows(text: str, needed: Sequence[str], optional: Sequence[str] = ()) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row's line, and its trimmed cells under the names asked for. Empty rows and repeated headers are passed."""
    header = header_of(text, needed)
    if header is None:
        raise InputError(f"no header with the columns {', '.join(needed)} was found")
    skipped, delimiter, keys = header
    places = {name: keys.index(column_key(name)) for name in (*needed, *optional) if column_key(name) in keys}
    blank, first = dict.fromkeys(optional, ""), needed[0]
    reader = csv.reader(
        islice(io.StringIO(text), skipped, None), delimiter=delimiter, skipinitialspace=delimiter != "\t"
    )
    try:
        for cells in reader:
            whole = delimiter.join(cells)
            if "\n" in whole and any("\n" in cell and cell.count(delimiter) >= len(needed) for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            cells += [""] * (len(keys) - len(cells))
            row = blank | {name: cells[place].strip() for name, place in places.items()}
            if any(row.values()) and row[first].upper() != first.upper():
                yield skipped + reader.line_num, row
    except csv.Error as error:
        raise InputError(f"line {skipped + reader.line_num}: {error}") from None


@lru_cache(maxsize=1024)
def seconds_of(text: str) -> int | None:
    """A time of day as seconds from midnight; None for an empty cell."""
    if text.lower() in ("", "-", "null", "none", "n/a"):
        return None
    if match := _TIME.fullmatch(text):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if minute < 60 and second < 60 and (1 <= hour <= 12 if match[4] else hour < 24):
            return ((hour % 12 + 12 * (match[4].lower() == "p") if match[4] else hour) * 60 + minute) * 60 + second
    raise InputError(f"{quoted(text)} is not a time of day, such as 08:50:00")


def dates_of(texts: Iterable[str]) -> dict[str, date]:
    """A column's dates by their text. Any one of them may settle whether the day or the month comes first."""
    matches = {
        text: _DAY.fullmatch(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)) for text in dict.fromkeys(texts)
    }
    loose = [match for match in matches.values() if match and len(match[1]) < 4]
    orders = {
        "dmy" if match[2] == "." or int(match[1]) > 12 else "mdy"
        for match in loose
        if match[2] == "." or max(int(match[1]), int(match[3])) > 12
    }
    if loose and len(orders) != 1:
        raise InputError(
            f"{quoted(loose[0].string)} could have the day or the month first: save the dates as 2026-07-03"
        )
    return {text: _date(text, match, "dmy" in orders) for text, match in matches.items()}


def _date(text: str, match: re.Match[str] | None, day_first: bool) -> date:
    if match:
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        year = third + 2000 if third < 100 else third
        with suppress(ValueError):
            return date(
                *(
                    (first, second, third)
                    if len(match[1]) == 4
                    else (year, second, first)
                    if day_first
                    else (year, first, second)
                )
            )
    raise InputError(f"{quoted(text)} is not a date, such as 2026-07-03")


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The one that numbers below 1 show."""
    return next((text[1] for text in texts if text[:2] in ("0.", "0,")), None)


@lru_cache(maxsize=1024)
def number_of(text: str, mark: str | None) -> Decimal | None:
    """A number above zero. None for anything else, and for 1,000 where nothing tells the decimal mark."""
    if re.fullmatch(r"[1-9]\d{0,2}([.,' ]\d{3})+([.,]\d+)?", text):
        if mark is None:
            return None
        text = re.sub(f"[^0-9{mark}]", "", text)
    try:
        number = Decimal(text.replace(",", "."))
    except InvalidOperation:
        return None
    return number if number.is_finite() and 1e-12 < number < 1e15 else None
