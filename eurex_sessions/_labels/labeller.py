"""Labelling a table, a block of rows at a time."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from eurex_sessions._engine.units import FIRST_INSTANT, MISSING
from eurex_sessions._errors import Arg, InputError, Message
from eurex_sessions._labels.added_columns import Labels, columns_for
from eurex_sessions._labels.choosing import ChosenColumns
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._labels.row_details import DetailedRows
from eurex_sessions._labels.row_reader import RowReader, naming_rows
from eurex_sessions._labels.summary import Summary
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._product.rows import Instruments
from eurex_sessions._text.column_names import column_key


class Labeller(RowReader):
    """Call `choose` once, and then `label` for each block. With `is_counting`, `summary` describes all the rows."""

    def __init__(
        self, options: LabelOptions, resolve: Callable[[Any], ResolvedSymbol], *, is_counting: bool = True
    ) -> None:
        super().__init__(options, resolve)
        self.added, self._summary = columns_for(options), Summary(options) if is_counting else None
        if self.only and options.rolls is not None:
            self.only.calendar.listed_contracts()  # Refuses a product that has no front month.

    def choose(self, headers: Sequence[str], samples: Sequence[Sequence[str]]) -> ChosenColumns:
        if taken := [name for name in self.added if column_key(name) in map(column_key, headers)]:
            raise InputError(f"it has a column {taken[0]} already: keep both with ", Arg("prefix", "eurex_"))
        chosen = super().choose(headers, samples)
        of_contracts = [column.name for column in self.added.values() if column.needs_contract]
        if of_contracts and self.only and not self.only.contracts and chosen.contract is None:
            raise InputError(
                f"{of_contracts[0]} needs each row's contract: give ",
                Arg("contract_column"),
                f", or a symbol such as {self.only.calendar.id}c1 for the front month",
                argument="add",
            )
        return chosen

    def no_labels(self) -> Labels:
        """Return the labels of no rows, which show the columns' types."""
        nothing = np.zeros(0, np.int64)
        return Labels(self._answers(DetailedRows(Instruments([None]), nothing, nothing)), np.zeros(0, bool))

    def label(self, columns: Mapping[int, Any], place: Callable[[int], str] | None = None) -> Labels:
        """`columns` has an Arrow array for each of the chosen places. `place` says where a row is in its file."""
        from_end = self.options.stamp == "end" and not self.are_days
        with naming_rows(place):
            rows, is_unknown = self.rows(columns)
            if from_end:
                rows = rows.at(np.where(rows.times == MISSING, MISSING, (rows.times - 1).clip(FIRST_INSTANT)))
            if size := self.options.bar_size:
                rows = rows.as_bars(size, from_end=from_end)
            detailed = DetailedRows(rows.instruments, rows.codes, rows.times, are_days=rows.are_days)
            answers = self._answers(detailed)
        if self._summary:
            self._summary.count(detailed, is_unknown)
        return Labels(answers, is_unknown)

    def _answers(self, rows: DetailedRows) -> dict[str, Any]:
        return {name: one.type.many(one.compute(rows, self.options)) for name, one in self.added.items()}

    def summary(self) -> Message:
        assert self._summary
        noun = "daily row" if self.are_days else "bar" if self.options.bar_size else "row"
        counts = self._summary.message(noun, self.chosen.time_names, self.chosen.contract is not None)
        return Message(counts, *(Message(" ", remark) for remark in self.all_remarks()))
