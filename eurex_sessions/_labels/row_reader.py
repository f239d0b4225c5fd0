"""Reading a table's cells as rows of (product, contract, time), a block at a time."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa

from eurex_sessions._arrays.distinct import Distinct
from eurex_sessions._arrays.forms import Form
from eurex_sessions._arrays.text_columns import as_texts
from eurex_sessions._engine.units import MISSING, Bools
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
from eurex_sessions._labels.choosing import ChosenColumns, choose
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._labels.time_columns import TimeColumnReader
from eurex_sessions._parse.time_of_day import CLOCK_SPELLINGS
from eurex_sessions._parse.time_spellings import MIDNIGHT, is_blank
from eurex_sessions._product.contract_ref import contract_in_cell
from eurex_sessions._product.instrument import Instrument
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._product.rows import Instruments, Rows

NO_CELL = "\0"  # Stands in a contract column for a row that has no such cell at all, as in JSON.


class Cells(NamedTuple):
    """A block of a file's chosen columns, where each of its rows is, and the share of the file that has been read."""

    columns: Mapping[int, Any]
    place: Callable[[int], str]
    share_read: float


class RowReader:
    """Call `choose` once, and then `rows` for each block. `only` is the instrument of every row, if there is one."""

    def __init__(self, options: LabelOptions, resolve: Callable[[Any], ResolvedSymbol]) -> None:
        self.options, self._resolve = options, resolve
        self.only = None if options.product is None else resolve(options.product).during(options.during).instrument()
        self._instrument = lru_cache(1 << 16)(self._read_instrument)
        self.remarks: list[Part] = []

    def choose(self, headers: Sequence[str], samples: Sequence[Sequence[str]]) -> ChosenColumns:
        self.chosen = choose(self.options, headers, samples)
        self._times = TimeColumnReader(self.options, self.chosen)
        if self.are_days and self.options.bar_size:
            raise InputError("its rows are days, so ", Arg("bar"), " must be 1D", argument="bar")
        return self.chosen

    @property
    def are_days(self) -> bool:
        return self._times.are_days

    @property
    def needs_survey(self) -> bool:
        """Whether `survey` should see the whole time column before any block is read."""
        return self.chosen.has_bare_times

    def survey(self, blocks: Iterable[Any]) -> None:
        self._times.survey(blocks)

    def rows(self, columns: Mapping[int, Any]) -> tuple[Rows, Bools]:
        """Return a block's rows, and which of them have a product or a contract that is not known.

        `columns` has an Arrow array for each of the chosen places.
        """
        chosen = self.chosen
        times = self._times.read(columns[chosen.time], None if chosen.date is None else columns[chosen.date])
        symbols, cells = (
            _texts(None if place is None else columns[place], len(times)) for place in (chosen.product, chosen.contract)
        )
        if chosen.contract is None:
            found = symbols.map(lambda symbol: self._instrument(symbol, None), "product_column")
        else:
            found = symbols.paired(cells).map(lambda pair: self._instrument(*pair), "contract_column")
        instruments = Instruments([item if isinstance(item, Instrument) else None for item in found.values])
        rows, is_unknown = Rows(instruments, found.codes, times, are_days=self.are_days), np.zeros(len(times), bool)
        if self.options.unknown == "keep":
            is_unknown = np.array([item == "unknown" for item in found.values], bool).take(found.codes)
            if (unlisted := rows.has_unknown_listing()).any():
                rows, is_unknown = rows.at(np.where(unlisted, MISSING, times)), is_unknown | unlisted
        return rows, is_unknown

    def _read_instrument(self, symbol: str, cell: str | None) -> Instrument | Literal["unknown"] | None:
        """Return None for a row without a product."""
        if not (self.only or symbol):
            return None
        try:
            instrument = self.only or self._resolve(symbol).during(self.options.during).instrument()
            if cell is None or cell == NO_CELL:
                return instrument
            written = re.sub(rf"{MIDNIGHT[4:]}|\.0$", "", cell)  # As a date or a number comes from a spreadsheet.
            return instrument.beside(None if is_blank(cell) else contract_in_cell(written))
        except (UnknownProductError, NoContractError):
            if self.options.unknown == "keep":
                return "unknown"
            raise

    def warn_of_midnights(self) -> None:
        self._times.warn_of_midnights()

    def all_remarks(self) -> list[Part]:
        digits = self._times.clock_digits
        return [*([f"The times of day were read as {CLOCK_SPELLINGS[digits]}."] if digits else []), *self.remarks]


@contextmanager
def naming_rows(place: Callable[[int], str] | None) -> Iterator[None]:
    """Say where in its file an error's row is, and how to pass over a product that is not known."""
    try:
        yield
    except InputError as error:
        if isinstance(error, UnknownProductError | NoContractError):
            amended(error, after=Message("; ", Arg("unknown", "keep"), " leaves such rows unlabelled"))
        if place and isinstance(error.row, int):
            raise located(error, place(error.row)) from None
        raise


def _texts(column: Any, length: int) -> Distinct[str]:
    """Return an Arrow column's distinct cells as text. Without a column, every row's is empty."""
    form = Form("numpy", (length,))
    if column is None:
        return Distinct(np.zeros(length, np.int8), [""], form)
    encoded = as_texts(column).dictionary_encode()
    texts = encoded.dictionary.view(pa.large_binary()).to_pylist()
    return Distinct(encoded.indices.to_numpy(), [text.decode(errors="replace") for text in texts], form)
