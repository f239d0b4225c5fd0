"""What a column holds, judged by its name and its first cells."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, TypeAlias

from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.failures import ParseFailure
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_of_day import BARE_TIME, clock_width
from eurex_sessions._parse.time_spellings import MIDNIGHT, fitting_unit, holds, is_blank, split_format
from eurex_sessions._parse.time_text import TimeReader
from eurex_sessions._text.column_names import column_key

SAMPLED = 300  # How many rows are looked at.

ColumnKind: TypeAlias = Literal[
    "instant",
    "midnight",  # Instants that are all at midnight, as spreadsheets and databases write a date.
    "date",
    "epoch",
    "time",  # Times of day, such as 22:30.
    "digits",  # Times of day as bare numbers, such as 2230.
    "unread",  # Its name says that it holds times, but we cannot read them.
    "doubtful",  # It may hold times of day.
    "other",
]

_TIME_NAME = re.compile(
    r"(\w+_)?(date_?times?|time_?stamps?|times?|dates?|ts|zeit|uhrzeit|datum|zeitstempel|hh_?mm(ss)?)(_\w+)?"
)
_CLOCK_NAME = re.compile(r"(\w+_)?(\w*time|\w*zeit|hh_?mm(ss)?|tod|heure|hora|ora|tijd)(_\w+)?")
_CLOCK_PART = re.compile(r"(\w+_)?(hours?|hh|hr|minutes?|seconds?|stunde|uhr)(_\w+)?")
_QUANTITY_NAME = re.compile(
    "open|high|low|close|last|pri[cx]|px|bid|ask|vol|size|qty|quant|oi$|interest|settle|strike|count|trades|ticks|id$|"
    "value|amount|vwap|level|pnl|position|lots|year|preis|kurs|umsatz|menge|schluss|hoch|tief|öffnung|erster|letzter"
)
OTHER_TIMES = re.compile("expir|matur|settle|deliver|verfall", re.I)


def kind_of_column(options: LabelOptions, header: str, sample: Sequence[str]) -> ColumnKind:
    cells, name = [cell for cell in sample if not is_blank(cell)], _words(header)
    if options.time_format and cells and fits_format(options.time_format, cells[0]):
        return "instant" if "hour" in split_format(options.time_format)[0].groupindex else "date"
    kinds = Counter("epoch" if fitting_unit(cell) else holds(cell) for cell in cells)
    kind = max(kinds, key=lambda kind: (kinds[kind], kind is not None), default=None)
    if kind == "instant":
        return "midnight" if all(re.search(MIDNIGHT, cell) for cell in cells) else "instant"
    if kind in ("time", "date"):
        return "time" if kind == "time" else "date"
    is_digits = bool(cells) and all(re.fullmatch(BARE_TIME, cell) for cell in cells)
    if is_digits and (_CLOCK_NAME.fullmatch(name) or (header.isdigit() and _are_padded_times(cells))):
        return "digits" if kind != "epoch" else "epoch"
    if cells and names_a_time(header) and re.search(r"\d{5}|\d:\d\d", cells[0]):
        return "unread"
    if kind == "epoch":
        return "epoch"
    is_named_so = (_CLOCK_NAME.fullmatch(name) or _CLOCK_PART.fullmatch(name)) and (
        cells or len(sample) >= SAMPLED - 50
    )
    are_numbers = is_digits and not _QUANTITY_NAME.search(name) and _could_be_times(cells)
    has_clocks = any(re.match(r"(\d+ days? )?\d\d?[:h]\d\d\b", cell) for cell in cells)
    return "doubtful" if is_named_so or are_numbers or has_clocks else "other"


def _could_be_times(cells: Sequence[str]) -> bool:
    """Return whether whole numbers of three digits or more could all be times of day."""
    digits = [re.split("[.,]", cell)[0] for cell in cells]
    longest = max(map(len, digits))
    padded = (number.zfill(clock_width(longest)) for number in digits)
    is_whole = all(map(str.isdigit, cells))
    return is_whole and longest > 2 and all(re.match(r"([01]\d|2[0-4])[0-5]\d([0-5]\d|$)", one) for one in padded)


def _are_padded_times(cells: Sequence[str]) -> bool:
    """Return whether numbers are written as only times are: all of one width, and some with a zero in front."""
    return _could_be_times(cells) and len(set(map(len, cells))) == 1 and any(cell[0] == "0" for cell in cells)


def _words(header: str) -> str:
    return column_key(header).strip("<>")


def names_a_time(header: str) -> bool:
    return bool(_TIME_NAME.fullmatch(_words(header)))


def fits_format(time_format: str, cell: str) -> bool:
    try:
        TimeReader(time_format=time_format).read_days(Layout(cell), only_midnight=False)
    except ParseFailure:
        return False
    return True
