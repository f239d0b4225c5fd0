"""Deciding which columns hold the time and the product, from the options and a file's first rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from eurex_sessions._boundary.text_columns import MIDNIGHT, TimeReader, fitting_unit, holds, is_blank
from eurex_sessions._engine.zones import Zone
from eurex_sessions._errors import InputError, did_you_mean, shown
from eurex_sessions._labels.labels import Labeller
from eurex_sessions._text.column_names import column_key

_PRODUCT_NAMES = ("product", "product_id")
_TIME_NAME = re.compile(r"(\w+_)?(date_?time|time_?stamp|time|date|ts|zeit|uhrzeit|datum|zeitstempel)(_\w+)?")
_OTHER_TIMES = re.compile("expir|matur|settle|deliver|verfall", re.I)


@dataclass(frozen=True)
class Request:
    """What the user said about the file."""

    has_product: bool
    product_column: str | None
    time_column: str | None
    date_column: str | None
    zone: Zone | None
    unit: str | None
    date_order: str | None
    prefix: str
    delimiter: str | None
    header_line: int | None

    @property
    def times(self) -> TimeReader:
        return TimeReader(self.zone, self.unit, self.date_order)


@dataclass(frozen=True)
class Chosen:
    """Places among the file's columns, and the names of the columns to add."""

    time: int
    date: int | None
    product: int | None
    added: tuple[str, ...]


def choose(request: Request, headers: Sequence[str], samples: Sequence[Sequence[str]], labeller: Labeller) -> Chosen:
    """`samples` has some cells of each column, as text."""
    keys = [column_key(header) for header in headers]
    added = tuple(request.prefix + label for label in labeller.names)
    if not added[0].replace("-", "_").replace(".", "_").isidentifier() or not added[0].isascii():
        raise InputError("--prefix starts with a letter, and has only letters, digits, dots, dashes and underscores")
    if taken := [name for name in added if column_key(name) in keys]:
        raise InputError(f"it has a column {taken[0]} already: keep both with --prefix, such as --prefix eurex_")

    def find(name: str | None, option: str) -> int | None:
        if name is None:
            return None
        found = [place for place, header in enumerate(headers) if header.strip() == name]
        found = found or [place for place, key in enumerate(keys) if key == column_key(name)]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are named {shown(name)}: rename all but one")
        if not found:
            hint = did_you_mean(name, headers, f"its columns are {', '.join(headers[:20])}")
            raise InputError(f"it has no column {shown(name)} for {option}: {hint}")
        return found[0]

    product = find(request.product_column, "--product-column")
    if request.has_product and product is not None:
        raise InputError("give --product or --product-column, not both")
    if not request.has_product and product is None:
        product = next((place for place, key in enumerate(keys) if key in _PRODUCT_NAMES), None)
        if product is None:
            raise InputError("say which product the rows are of, with --product or --product-column")
    time, date = find(request.time_column, "--time-column"), find(request.date_column, "--date-column")
    time, date = _time_columns(request, headers, samples, time, date)
    labeller.time_columns = [headers[place] for place in (date, time) if place is not None]
    return Chosen(time, date, product, added)


def _time_columns(
    request: Request, headers: Sequence[str], samples: Sequence[Sequence[str]], time: int | None, date: int | None
) -> tuple[int, int | None]:
    """A column is taken unasked only if no other could be meant."""
    kinds = [_kind(header, cells) for header, cells in zip(headers, samples, strict=True)]

    def having(*wanted: str) -> list[int]:
        return [place for place, kind in enumerate(kinds) if kind in wanted and place != date]

    def only(places: list[int], what: str, option: str) -> int:
        names = " and ".join(shown(headers[place]) for place in places)
        if len(places) != 1:
            cause = f"the columns {names} each hold {what}" if places else f"no column holds {what}"
            raise InputError(f"{cause}: name the one to use with {option}")
        if _OTHER_TIMES.search(names):
            raise InputError(
                f"only {names} holds {what}, and its name says otherwise: name the one to use with {option}"
            )
        return places[0]

    if time is None:
        if not any(map(any, samples)):
            return 0, None  # Nothing to read, so any column will do.
        if date is None:
            fitting = having("instant", "time", "unread", *(["epoch"] if request.unit else [])) or having("midnight")
        else:
            fitting = having("time")
        time = only(fitting or having("epoch"), "times", "--time-column")
    if date is None and kinds[time] == "time":
        date = only(having("date", "midnight"), "dates such as 2026-03-13", "--date-column")
    return time, date


def _kind(header: str, cells: Sequence[str]) -> str | None:
    """What most of a column's cells look like. It is `unread` if only its name says that it holds times."""
    cells = [cell for cell in cells if not is_blank(cell)]
    kinds = Counter("epoch" if fitting_unit(cell) else holds(cell) for cell in cells)
    kind = max(kinds, key=lambda kind: (kinds[kind], kind is not None), default=None)
    if kind == "instant" and all(re.search(MIDNIGHT, cell) for cell in cells):
        return "midnight"  # As spreadsheets and databases write a date.
    if kind not in ("instant", "time", "date") and cells and names_a_time(header):
        if all(re.fullmatch(r"\d{4}|\d{6}([.,]\d+)?", cell) for cell in cells):
            return "time" if column_key(header).strip("<>") in ("time", "zeit", "uhrzeit") else kind
        return "unread" if re.search(r"\d{5}|\d:\d\d", cells[0]) else kind
    return kind


def names_a_time(header: str) -> bool:
    return bool(_TIME_NAME.fullmatch(column_key(header).strip("<>")))
