"""Deciding which columns hold the time and the product, from the options and a file's first rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from eurex_sessions._errors import Arg, InputError, did_you_mean, quoted
from eurex_sessions._labels.added_columns import columns_for
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.failures import ParseFailure
from eurex_sessions._parse.layout import Layout
from eurex_sessions._parse.time_spellings import MIDNIGHT, fitting_unit, holds, is_blank, split_format
from eurex_sessions._parse.time_text import TimeReader
from eurex_sessions._text.column_names import column_key

_PRODUCT_NAMES = ("product", "product_id", "symbol", "#ric", "ric", "ticker")
_TIME_NAME = re.compile(r"(\w+_)?(date_?time|time_?stamp|time|date|ts|zeit|uhrzeit|datum|zeitstempel)(_\w+)?")
_OTHER_TIMES = re.compile("expir|matur|settle|deliver|verfall", re.I)


@dataclass(frozen=True)
class ChosenColumns:
    """Places among a table's columns. `are_days` if the time column was found to hold days."""

    time: int
    date: int | None
    product: int | None
    contract: int | None
    are_days: bool
    time_names: tuple[str, ...]

    @property
    def places(self) -> list[int]:
        return sorted({place for place in (self.time, self.date, self.product, self.contract) if place is not None})


def choose(options: LabelOptions, headers: Sequence[str], samples: Sequence[Sequence[str]]) -> ChosenColumns:
    """`samples` has some cells of each column, as text."""
    keys, added = [column_key(header) for header in headers], list(columns_for(options))
    if not added[0].replace("-", "_").replace(".", "_").isidentifier() or not added[0].isascii():
        raise InputError(
            Arg("prefix"), " must start with a letter, and have only letters, digits, dots, dashes and underscores"
        )
    if taken := [name for name in added if column_key(name) in keys]:
        raise InputError(f"it has a column {taken[0]} already: keep both with ", Arg("prefix", "eurex_"))

    def find(name: str | None, option: str) -> int | None:
        if name is None:
            return None
        found = [place for place, header in enumerate(headers) if header.strip() == name]
        found = found or [place for place, key in enumerate(keys) if key == column_key(name)]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are named {quoted(name)}: rename all but one")
        if not found:
            hint = did_you_mean(name, headers, f"its columns are {', '.join(headers[:20])}")
            raise InputError(f"it has no column {quoted(name)} for ", Arg(option), f": {hint}", argument=option)
        return found[0]

    product = find(options.product_column, "product_column")
    if options.product is not None and product is not None:
        raise InputError("give ", Arg("product"), " or ", Arg("product_column"), ", not both")
    if options.product is None and product is None:
        product = next((keys.index(name) for name in _PRODUCT_NAMES if name in keys), None)
        if product is None:
            raise InputError("say which product the rows are of, with ", Arg("product"), " or ", Arg("product_column"))
    time, date = find(options.time_column, "time_column"), find(options.date_column, "date_column")
    contract = find(options.contract_column, "contract_column")
    kinds = [
        None if place in (product, contract) else _kind(options, *column)
        for place, column in enumerate(zip(headers, samples, strict=True))
    ]
    if time is None and not any(map(any, samples)):
        time = 0  # Nothing to read, so any column will do.
    time, date = _time_columns(options, headers, kinds, time, date)
    are_days = date is None and (kinds[time] == "date" or (kinds[time] == "midnight" and options.tz is None))
    names = tuple(headers[place] for place in (date, time) if place is not None)
    return ChosenColumns(time, date, product, contract, are_days and options.stamp != "instant", names)


def _time_columns(
    options: LabelOptions, headers: Sequence[str], kinds: Sequence[str | None], time: int | None, date: int | None
) -> tuple[int, int | None]:
    """A column is taken unasked only if no other could be meant."""

    def having(*wanted: str) -> list[int]:
        return [place for place, kind in enumerate(kinds) if kind in wanted and place != date]

    def only(places: list[int], what: str, option: str) -> int:
        names = " and ".join(quoted(headers[place]) for place in places)
        if len(places) != 1:
            cause = f"the columns {names} each hold {what}" if places else f"no column holds {what}"
            raise InputError(f"{cause}: name the one to use with ", Arg(option), argument=option)
        if _OTHER_TIMES.search(names):
            raise InputError(
                f"only {names} holds {what}, and its name says otherwise: name the one to use with ",
                Arg(option),
                argument=option,
            )
        return places[0]

    if time is None:
        if date is None:
            fitting = having("instant", "time", "unread", *(["epoch"] if options.unit else [])) or having("midnight")
        else:
            fitting = having("time")
            if not fitting:  # Daily rows, whose one column of days was named as the date.
                return date, None
        dates = [place for place in having("date") if not _OTHER_TIMES.search(headers[place])] or having("date")
        timed = [place for place in having("epoch") if names_a_time(headers[place])]
        time = only(fitting or timed or dates or having("epoch"), "times", "time_column")
    if date is None and kinds[time] == "time":
        date = only(having("date", "midnight"), "dates such as 2026-03-13", "date_column")
    return time, date


def _kind(options: LabelOptions, header: str, cells: Sequence[str]) -> str | None:
    """What most of a column's cells look like. It is `unread` if only its name says that it holds times."""
    cells = [cell for cell in cells if not is_blank(cell)]
    if options.time_format and cells and fits_format(options.time_format, cells[0]):
        return "instant" if "hour" in split_format(options.time_format)[0].groupindex else "date"
    kinds = Counter("epoch" if fitting_unit(cell) else holds(cell) for cell in cells)
    kind = max(kinds, key=lambda kind: (kinds[kind], kind is not None), default=None)
    if kind == "instant" and all(re.search(MIDNIGHT, cell) for cell in cells):
        return "midnight"  # As spreadsheets and databases write a date.
    if kind not in ("instant", "time", "date") and cells and names_a_time(header):
        if all(re.fullmatch(r"\d{4}|\d{6}([.,]\d+)?", cell) for cell in cells):
            return "time" if column_key(header).strip("<>") in ("time", "zeit", "uhrzeit") else kind
        return "unread" if re.search(r"\d{5}|\d:\d\d", cells[0]) else kind
    return kind


def fits_format(time_format: str, cell: str) -> bool:
    try:
        TimeReader(time_format=time_format).read_days(Layout(cell), only_midnight=False)
    except ParseFailure:
        return False
    return True


def names_a_time(header: str) -> bool:
    return bool(_TIME_NAME.fullmatch(column_key(header).strip("<>")))
