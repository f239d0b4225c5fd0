"""The labels of a block of rows, and the count of all rows so far."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from eurex_sessions._arrays.text_columns import as_texts
from eurex_sessions._engine.compact_intervals import SpansByCode
from eurex_sessions._engine.grouping import groups
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import DAY, FIRST_INSTANT, MISSING, Ints
from eurex_sessions._errors import (
    Arg,
    InputError,
    Message,
    NoContractError,
    UnknownProductError,
    amended,
    located,
    quoted,
    warn,
)
from eurex_sessions._labels.choosing import ChosenColumns, choose
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._labels.time_columns import TimeColumnReader
from eurex_sessions._parse.time_spellings import MIDNIGHT, is_blank
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contract_ref import contract_in_cell
from eurex_sessions._product.product import calendar_of
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._text.display import counted
from eurex_sessions._vocabulary import OPEN_PHASES, PHASE_WORDS, Kind, Phase

Place: TypeAlias = Callable[[int], str]
# A row's state is its phase's place in PHASE_LABELS, or one of these.
OPEN_DAY, CLOSED_DAY, BLANK, UNKNOWN_PRODUCT = range(len(PHASE_LABELS), len(PHASE_LABELS) + 4)
IS_OPEN = np.array([*(phase in OPEN_PHASES for phase in PHASE_LABELS), True, False, False, False])
_CLOSED = PHASE_LABELS.index(Phase.CLOSED)


@dataclass
class Tags:
    states: NDArray[np.int8]
    days: Ints
    months: Ints


class Labeller:
    """`choose` is called once, and then `label` for each block. `summary` needs `is_counting`."""

    def __init__(
        self, options: LabelOptions, resolve_symbol: Callable[[Any], ResolvedSymbol], *, is_counting: bool = True
    ) -> None:
        self._is_counting = is_counting
        self.options, self._resolve_symbol, self._rolls = options, resolve_symbol, options.rolls
        self._only = None if options.product is None else resolve_symbol(options.product)
        if self._only and self._rolls is not None:
            calendar_of(self._only.product).listed_contracts()  # Refuses a product that has no front month.
        self._meaning = lru_cache(1 << 16)(self._read_meaning)
        self._counts = np.zeros(len(IS_OPEN), np.int64)
        self._doubtful = self._unlisted = 0
        self.remarks: list[str] = []

    def choose(self, headers: Sequence[str], samples: Sequence[Sequence[str]]) -> ChosenColumns:
        self.chosen = choose(self.options, headers, samples)
        self._stamps = TimeColumnReader(self.options, self.chosen)
        return self.chosen

    def label(self, columns: Mapping[int, Any], place: Place | None = None) -> Tags:
        """`columns` has an Arrow array for each of the chosen places. `place` says where a row is in its file."""
        try:
            return self._label(columns)
        except InputError as error:
            if place and isinstance(error.row, int):
                raise located(error, place(error.row)) from None
            raise

    def _label(self, columns: Mapping[int, Any]) -> Tags:
        chosen = self.chosen
        times = self._stamps.read(columns[chosen.time], None if chosen.date is None else columns[chosen.date])
        timed = times != MISSING
        if self.options.stamp == "end" and not self._stamps.are_days:
            times = np.where(timed, (times - 1).clip(FIRST_INSTANT), MISSING)
        months = np.full(len(times) * (self._rolls is not None), MISSING)
        tags = Tags(np.full(len(times), BLANK, np.int8), np.full(len(times), MISSING), months)
        if self._only and chosen.contract is None:
            rows: Any = slice(None) if timed.all() else timed
            self._fill(tags, calendar_of(self._only.product), times, rows, self._only.is_listed)
        else:
            self._fill_each(tags, times, *self._meanings(columns))
        if self._is_counting:
            self._counts += np.bincount(tags.states, minlength=len(IS_OPEN))
        return tags

    def _meanings(self, columns: Mapping[int, Any]) -> tuple[Ints, list[ResolvedSymbol | int]]:
        """Each row's place among the distinct pairs of product and contract; their meanings, or their rows' state."""
        (codes, products), (others, contracts) = (
            _distinct(columns, place) for place in (self.chosen.product, self.chosen.contract)
        )
        pairs = np.arange(len(products))
        if len(contracts) > 1:
            pairs, codes = np.unique(codes * len(contracts) + others, return_inverse=True)
        meanings: list[ResolvedSymbol | int] = []
        for code, pair in enumerate(pairs.tolist()):
            try:
                meanings.append(self._meaning(products[pair // len(contracts)], contracts[pair % len(contracts)]))
            except InputError as error:
                hint = (
                    Message("; ", Arg("unknown", "keep"), " leaves such rows unlabelled")
                    if isinstance(error, UnknownProductError | NoContractError)
                    else ""
                )
                raise amended(error, after=hint, row=int((codes == code).argmax())) from None
        return codes, meanings

    def _read_meaning(self, product: str, contract: str) -> ResolvedSymbol | int:
        if not (self._only or product):
            return BLANK
        try:
            meaning = self._only or self._resolve_symbol(product)
            if not is_blank(contract):
                meaning = ResolvedSymbol(
                    meaning.product, contract_in_cell(re.sub(rf"{MIDNIGHT[4:]}|\.0$", "", contract))
                )
            _ = meaning.spans
        except (UnknownProductError, NoContractError):
            if self.options.unknown == "keep":
                return UNKNOWN_PRODUCT
            raise
        return meaning

    def _fill_each(self, tags: Tags, times: Ints, codes: Ints, meanings: list[ResolvedSymbol | int]) -> None:
        """Rows are gathered by product, however many contracts they name."""
        owners = [calendar_of(one.product) if isinstance(one, ResolvedSymbol) else one for one in meanings]
        places = {owner: place for place, owner in enumerate(dict.fromkeys(owners))}
        spans = [one.spans if isinstance(one, ResolvedSymbol) else None for one in meanings]
        listed, distinct = SpansByCode(spans) if any(spans) else None, list(places)
        for code, rows in groups(
            np.array([places[owner] for owner in owners], np.min_scalar_type(len(places))).take(codes)
        ):
            owner = distinct[code]
            if isinstance(owner, int):
                tags.states[rows] = owner
            elif len(rows := rows[times[rows] != MISSING]):
                self._fill(tags, owner, times, rows, partial(listed.contain, codes[rows]) if listed else None)

    def _fill(
        self, tags: Tags, calendar: ProductCalendar, times: Ints, rows: Any, is_listed: Callable[[Ints], Any] | None
    ) -> None:
        """While its contract is not listed, a row is closed."""
        times = times[rows]
        if self._stamps.are_days:
            instants, trades = calendar.open_on(times), calendar.trades_on(times)
            states, days, closed = np.where(trades, OPEN_DAY, CLOSED_DAY), np.where(trades, times, MISSING), CLOSED_DAY
        else:
            instants, closed = times, _CLOSED
            states, days = calendar.sessions.phase_steps.at(times), calendar.sessions.day_steps.at(times)
        listed = is_listed(instants) if is_listed else True
        tags.states[rows], tags.days[rows] = states if listed is True else np.where(listed, states, closed), days
        if self._rolls is not None and Kind.MONTHLY in calendar.listed_kinds:
            tags.months[rows] = calendar.front_months(self._rolls).at(instants)
        if self._is_counting:
            self._count_doubts(
                calendar, np.where(days == MISSING, times if self._stamps.are_days else times // DAY, days)
            )

    def _count_doubts(self, calendar: ProductCalendar, days: Ints) -> None:
        per_day = np.bincount(days)
        met = np.flatnonzero(per_day)
        self._doubtful += int(per_day[met][calendar.evidence.history.basis(met) > 0].sum())
        self._unlisted += int(per_day[met][(met < calendar.first) | (met > calendar.last)].sum())

    def warn_of_midnights(self) -> None:
        if self._stamps.midnights > 1:
            warn("every time is midnight: if the rows are days, say so with ", Arg("stamp", "day"))

    def summary(self) -> str:
        total, opened, (blank, unknown) = self._counts.sum(), self._counts[IS_OPEN].sum(), self._counts[BLANK:]
        outside = ", ".join(
            f"{count:,} {PHASE_WORDS[phase]}"
            for count, phase in zip(self._counts, PHASE_LABELS, strict=False)
            if count and phase not in OPEN_PHASES
        )
        parts = (
            counted(total, "daily row" if self._stamps.are_days else "row"),
            f" by {' and '.join(map(quoted, self.chosen.time_names))}: {opened:,} open",
            f", {total - opened - blank - unknown:,} outside trading",
            f" ({outside})" if outside else "",
            f", {unknown:,} of an unknown product or contract" if unknown else "",
            f", {blank:,} without a time or product." if blank else ".",
            f" Inferred or hypothetical: {self._doubtful:,}." if self._doubtful else "",
            f" Outside the product's life: {self._unlisted:,}; see --as-if-listed." if self._unlisted else "",
        )
        return " ".join(["".join(parts), *self.remarks])


def _distinct(columns: Mapping[int, Any], place: int | None) -> tuple[Ints, list[str]]:
    if place is None:
        return np.zeros(len(next(iter(columns.values()))), np.int64), [""]
    encoded = as_texts(columns[place]).dictionary_encode()
    texts = encoded.dictionary.view(pa.large_binary()).to_pylist()
    return encoded.indices.to_numpy().astype(np.int64), [text.decode(errors="replace") for text in texts]
