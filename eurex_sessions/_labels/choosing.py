"""Deciding which columns hold the time and the product, from the options and a file's first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from eurex_sessions._errors import Arg, InputError, Message, did_you_mean, quoted, warn
from eurex_sessions._labels.column_kinds import OTHER_TIMES, kind_of_column, names_a_time
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.time_of_day import BARE_TIME
from eurex_sessions._parse.time_spellings import is_blank
from eurex_sessions._text.column_names import column_key

_PRODUCT_NAMES = ("product", "product_id", "symbol", "#ric", "ric", "ticker", "sym")


@dataclass(frozen=True)
class ChosenColumns:
    """Places among a table's columns, and whether the time column holds days, or times of day such as 2230."""

    time: int
    date: int | None
    product: int | None
    contract: int | None
    are_days: bool
    has_bare_times: bool
    time_names: tuple[str, ...]

    @property
    def places(self) -> list[int]:
        return sorted({place for place in (self.time, self.date, self.product, self.contract) if place is not None})


def choose(options: LabelOptions, headers: Sequence[str], samples: Sequence[Sequence[str]]) -> ChosenColumns:
    """`samples` has some cells of each column, as text."""
    keys = [column_key(header) for header in headers]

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
        "other" if place in (product, contract) else kind_of_column(options, *column)
        for place, column in enumerate(zip(headers, samples, strict=True))
    ]
    if time is None and not any(map(any, samples)):
        time = 0  # Nothing to read, so any column will do.
    time, date = _time_columns(options, headers, kinds, time, date)
    are_days = date is None and (kinds[time] == "date" or (kinds[time] == "midnight" and options.tz is None))
    if are_days and options.stamp in (None, "end"):
        _refuse_dates_alone(headers, kinds, time, was_named=options.time_column is not None)
    is_bare = (
        date is not None
        and not options.time_format
        and all(is_blank(cell) or re.fullmatch(BARE_TIME, cell) for cell in samples[time])
    )
    names = tuple(headers[place] for place in (date, time) if place is not None)
    return ChosenColumns(time, date, product, contract, are_days and options.stamp != "instant", is_bare, names)


def _time_columns(
    options: LabelOptions, headers: Sequence[str], kinds: Sequence[str], time: int | None, date: int | None
) -> tuple[int, int | None]:
    """Return the places of the time and, if it needs one, the date. One is taken unasked only if no other fits."""

    def having(*wanted: str) -> list[int]:
        return [place for place, kind in enumerate(kinds) if kind in wanted and place != date]

    def only(places: list[int], what: str, option: str) -> int:
        names, advice = " and ".join(quoted(headers[place]) for place in places), ": name the one to use with "
        if len(places) != 1:
            cause = f"the columns {names} each hold {what}" if places else f"no column holds {what}"
            raise InputError(cause, advice, Arg(option), argument=option)
        if OTHER_TIMES.search(names):
            raise InputError(
                f"only {names} holds {what}, and its name says otherwise{advice}", Arg(option), argument=option
            )
        return places[0]

    if time is None:
        if date is None:
            fitting = having("instant", "time", "digits", "unread", *(["epoch"] if options.unit else [])) or having(
                "midnight"
            )
        elif not (fitting := having("time", "digits")):
            return date, None  # Daily rows, whose one column of days was named as the date.
        if len(fitting) > 1 and having("instant"):  # Numbers beside whole timestamps are more likely to be lengths.
            fitting = [place for place in fitting if kinds[place] != "digits"]
        if having("time") and not having("instant"):  # What cannot be read beside a time of day is its date.
            fitting = [place for place in fitting if kinds[place] != "unread"]
        dates = [place for place in having("date") if not OTHER_TIMES.search(headers[place])] or having("date")
        timed = [place for place in having("epoch") if names_a_time(headers[place])]
        time = only(fitting or timed or dates or having("epoch"), "times", "time_column")
    if date is None and (
        kinds[time] == "time" or (kinds[time] in ("digits", "doubtful") and having("date", "midnight"))
    ):
        date = only(having("date", "midnight"), "dates such as 2026-03-13", "date_column")
    return time, date


def _refuse_dates_alone(headers: Sequence[str], kinds: Sequence[str], date: int, was_named: bool) -> None:
    """Rows are not taken for whole days while another column may hold their time of day."""
    timed = (place for place, kind in enumerate(kinds) if kind in ("time", "digits", "unread", "doubtful"))
    if (other := next((headers[place] for place in timed if not OTHER_TIMES.search(headers[place])), None)) is None:
        return
    doubt = Message(
        f"{quoted(other)} may hold a time of day for the dates in {quoted(headers[date])}: if it does, give ",
        Arg("time_column", other),
        "; if the rows are whole days, give ",
        Arg("stamp", "day"),
    )
    if not was_named:
        raise InputError(doubt, code="unclear_time_column", argument="time_column")
    warn(doubt)
