"""The columns that `label` and `tag` add. To add one, add an entry to COLUMNS: every writer goes by its type."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AS_BOOL, AS_DAY, AS_MONTH, AS_PHASE, Answer, AnswerType
from eurex_sessions._engine.units import MISSING, Bools, Ints
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.rows import Rows
from eurex_sessions._vocabulary import Kind


class AddedColumn(NamedTuple):
    """`compute` returns a number for each row, which `type` gives its meaning."""

    name: str
    type: AnswerType
    compute: Callable[[Rows, LabelOptions], NDArray[Any]]
    is_wanted: Callable[[LabelOptions], bool] = lambda options: True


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


COLUMNS = [
    AddedColumn("is_open", AS_BOOL, lambda rows, options: rows.is_open()),
    AddedColumn("phase", AS_PHASE, lambda rows, options: rows.phases),
    AddedColumn("trading_day", AS_DAY, lambda rows, options: rows.trading_days),
    AddedColumn("front_month", AS_MONTH, _front_months, lambda options: options.rolls is not None),
]


def columns_for(options: LabelOptions) -> dict[str, AddedColumn]:
    """Return the columns that these options ask for, by their names in the output."""
    return {options.prefix + column.name: column for column in COLUMNS if column.is_wanted(options)}
