"""Labelling a table, a block of rows at a time."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pyarrow as pa

from eurex_sessions._arrays.distinct import Distinct
from eurex_sessions._arrays.forms import Form
from eurex_sessions._arrays.text_columns import as_texts
from eurex_sessions._engine.units import FIRST_INSTANT, MISSING, Bools
from eurex_sessions._errors import (
    Arg,
    InputError,
    Message,
    NoContractError,
    Part,
    UnknownProductError,
    amended,
    located,
)
from eurex_sessions._labels.added_columns import Labels, columns_for
from eurex_sessions._labels.choosing import ChosenColumns, choose
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._labels.summary import Summary
from eurex_sessions._labels.time_columns import TimeColumnReader
from eurex_sessions._parse.time_of_day import CLOCK_SPELLINGS
from eurex_sessions._parse.time_spellings import MIDNIGHT, is_blank
from eurex_sessions._product.contract_ref import contract_in_cell
from eurex_sessions._product.instrument import Instrument
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._product.rows import Instruments, Rows


class Labeller:
    """Call `choose` once, and then `label` for each block. With `is_counting`, `summary` describes all the rows."""

    def __init__(
        self, options: LabelOptions, resolve: Callable[[Any], ResolvedSymbol], *, is_counting: bool = True
    ) -> None:
        self.options, self.added, self._resolve = options, columns_for(options), resolve
        self._only = None if options.product is None else resolve(options.product).instrument()
        if self._only and options.rolls is not None:
            self._only.calendar.listed_contracts()  # Refuses a product that has no front month.
        self._instrument = lru_cache(1 << 16)(self._read_instrument)
        self._summary = Summary() if is_counting else None
        self.remarks: list[Part] = []

    def choose(self, headers: Sequence[str], samples: Sequence[Sequence[str]]) -> ChosenColumns:
        self.chosen = choose(self.options, headers, samples)
        self._times = TimeColumnReader(self.options, self.chosen)
        return self.chosen

    @property
    def needs_survey(self) -> bool:
        """Whether `survey` should see the whole time column before any block is labelled."""
        return self.chosen.has_bare_times

    def survey(self, blocks: Iterable[Any]) -> None:
        self._times.survey(blocks)

    def no_labels(self) -> Labels:
        """Return the labels of no rows, which show the columns' types."""
        columns = {name: one.type.many(np.zeros(0, one.type.dtype)) for name, one in self.added.items()}
        return Labels(columns, np.zeros(0, bool))

    def label(self, columns: Mapping[int, Any], place: Callable[[int], str] | None = None) -> Labels:
        """`columns` has an Arrow array for each of the chosen places. `place` says where a row is in its file."""
        try:
            rows, is_unknown = self._rows(columns)
            answers = {name: one.type.many(one.compute(rows, self.options)) for name, one in self.added.items()}
        except InputError as error:
            if isinstance(error, UnknownProductError | NoContractError):
                amended(error, after=Message("; ", Arg("unknown", "keep"), " leaves such rows unlabelled"))
            if place and isinstance(error.row, int):
                raise located(error, place(error.row)) from None
            raise
        if self._summary:
            self._summary.count(rows, is_unknown)
        return Labels(answers, is_unknown)

    def _rows(self, columns: Mapping[int, Any]) -> tuple[Rows, Bools]:
        """Return the block's rows, and which of them have a product or a contract that is not known."""
        chosen, are_days = self.chosen, self._times.are_days
        times = self._times.read(columns[chosen.time], None if chosen.date is None else columns[chosen.date])
        if self.options.stamp == "end" and not are_days:
            times = np.where(times == MISSING, MISSING, (times - 1).clip(FIRST_INSTANT))
        symbols, cells = (
            _texts(None if place is None else columns[place], len(times)) for place in (chosen.product, chosen.contract)
        )
        if chosen.contract is None:
            found = symbols.map(lambda symbol: self._instrument(symbol, None), "product_column")
        else:
            found = symbols.paired(cells).map(lambda pair: self._instrument(*pair), "contract_column")
        instruments = Instruments([item if isinstance(item, Instrument) else None for item in found.values])
        rows, is_unknown = Rows(instruments, found.codes, times, are_days=are_days), np.zeros(len(times), bool)
        if self.options.unknown == "keep":
            is_unknown = np.array([item == "unknown" for item in found.values], bool).take(found.codes)
            if (unlisted := rows.has_unknown_listing()).any():
                rows = Rows(instruments, found.codes, np.where(unlisted, MISSING, times), are_days=are_days)
                is_unknown |= unlisted
        return rows, is_unknown

    def _read_instrument(self, symbol: str, cell: str | None) -> Instrument | Literal["unknown"] | None:
        """Return None for a row without a product."""
        if not (self._only or symbol):
            return None
        try:
            instrument = self._only or self._resolve(symbol).instrument()
            if cell is None:
                return instrument
            written = re.sub(rf"{MIDNIGHT[4:]}|\.0$", "", cell)  # As a date or a number comes from a spreadsheet.
            return instrument.beside(None if is_blank(cell) else contract_in_cell(written))
        except (UnknownProductError, NoContractError):
            if self.options.unknown == "keep":
                return "unknown"
            raise

    def warn_of_midnights(self) -> None:
        self._times.warn_of_midnights()

    def summary(self) -> Message:
        assert self._summary
        noun = "daily row" if self._times.are_days else "row"
        counts = self._summary.message(noun, self.chosen.time_names, self.chosen.contract is not None)
        digits = self._times.clock_digits
        spelling = [f"The times of day were read as {CLOCK_SPELLINGS[digits]}."] if digits else []
        return Message(counts, *(Message(" ", remark) for remark in (*spelling, *self.remarks)))


def _texts(column: Any, length: int) -> Distinct[str]:
    """Return an Arrow column's distinct cells as text. Without a column, every row's is empty."""
    form = Form("numpy", (length,))
    if column is None:
        return Distinct(np.zeros(length, np.int8), [""], form)
    encoded = as_texts(column).dictionary_encode()
    texts = encoded.dictionary.view(pa.large_binary()).to_pylist()
    return Distinct(encoded.indices.to_numpy(), [text.decode(errors="replace") for text in texts], form)
