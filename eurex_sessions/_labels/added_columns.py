"""The columns that `label` and `tag` add. To add one, add an entry to COLUMNS: every writer goes by its type."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from eurex_sessions._arrays.answer_types import (
    AS_BASIS,
    AS_BOOL,
    AS_COUNT,
    AS_DAY,
    AS_INSTANT,
    AS_MONTH,
    AS_PHASE,
    Answer,
    AnswerType,
)
from eurex_sessions._engine.units import MISSING, Bools, Ints
from eurex_sessions._errors import Arg, InputError, did_you_mean, quoted
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._labels.row_details import DetailedRows
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.rows import Rows
from eurex_sessions._vocabulary import Kind


class AddedColumn(NamedTuple):
    """`compute` returns a number for each row, which `type` gives its meaning."""

    name: str
    type: AnswerType
    compute: Callable[[DetailedRows, LabelOptions], Any]
    is_wanted: Callable[[LabelOptions], bool] = lambda options: True
    needs_contract: bool = False


class Labels(NamedTuple):
    """A block's added columns by name. In the rows that are `is_unknown`, every label is missing."""

    columns: dict[str, Answer]
    is_unknown: Bools


def _front_months(rows: Rows, options: LabelOptions) -> Ints:
    def look_up(calendar: ProductCalendar, times: Ints) -> Any:
        if Kind.MONTHLY not in calendar.listed_kinds:
            return np.full(len(times), MISSING)
        return calendar.front_months(options.rolls or 0).at(calendar.open_on(times) if rows.are_days else times)

    return rows.each(look_up, MISSING, "twin")


def _on_request(options: LabelOptions) -> bool:
    return False


_AS_CODED = AnswerType(str, lambda column: column)
COLUMNS = [
    AddedColumn("is_open", AS_BOOL, lambda rows, options: rows.is_open()),
    AddedColumn("phase", AS_PHASE, lambda rows, options: rows.phases),
    AddedColumn("trading_day", AS_DAY, lambda rows, options: rows.trading_days),
    AddedColumn("front_month", AS_MONTH, _front_months, lambda options: options.rolls is not None),
    AddedColumn("basis", AS_BASIS, lambda rows, options: rows.bases(), _on_request),
    AddedColumn("reason", _AS_CODED, lambda rows, options: rows.reasons(), _on_request),
    AddedColumn("session_open", AS_INSTANT, lambda rows, options: rows.session_edges("open"), _on_request),
    AddedColumn("session_close", AS_INSTANT, lambda rows, options: rows.session_edges("close"), _on_request),
    AddedColumn("last_trading_day", AS_DAY, lambda rows, options: rows.contracts.last_trading_day, _on_request, True),
    AddedColumn("last_trade_time", AS_INSTANT, lambda rows, options: rows.contracts.last_trade, _on_request, True),
    AddedColumn("trading_days_left", AS_COUNT, lambda rows, options: rows.trading_days_left(), _on_request, True),
]


def columns_for(options: LabelOptions) -> dict[str, AddedColumn]:
    """Return the columns that these options ask for, by their names in the output."""
    if not (options.prefix.isascii() and re.sub("[-.]", "_", f"{options.prefix}x").isidentifier()):
        raise InputError(
            Arg("prefix"), " must start with a letter, and have only letters, digits, dots, dashes and underscores"
        )
    by_name = {column.name: column for column in COLUMNS}
    names = [column.name for column in COLUMNS if column.is_wanted(options)]
    texts = options.add if isinstance(options.add, list | tuple) else [options.add or ""]
    for name in filter(None, re.split(r"[,\s]+", ",".join(map(str, texts)).lower())):
        if name not in by_name:
            hint = did_you_mean(name, by_name, f"there are {', '.join(one for one in by_name if one not in names)}")
            raise InputError(Arg("add"), f" has no column {quoted(name)}: {hint}")
        names.append(name)
    return {options.prefix + name: by_name[name] for name in names}
