"""The labels of a block of rows, and the count of all rows so far."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._catalog.catalog import Catalog
from eurex_sessions._engine.grouping import groups
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import DAY, MISSING, Ints
from eurex_sessions._errors import InputError, shown
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import calendar_of
from eurex_sessions._text.display import counted
from eurex_sessions._vocabulary import OPEN_PHASES, PHASE_WORDS, Kind

NO_PHASE = len(PHASE_LABELS)
IS_OPEN = np.array([*(phase in OPEN_PHASES for phase in PHASE_LABELS), False])


@dataclass
class Tags:
    """`phases` are places in PHASE_LABELS, or NO_PHASE for a row without a time or a product."""

    phases: NDArray[np.int8]
    days: Ints
    months: Ints


class Labeller:
    def __init__(self, catalog: Catalog, product: str | None, as_if_listed: bool, roll_days: int | None) -> None:
        self._catalog, self._as_if_listed, self._roll_days = catalog, as_if_listed, roll_days
        self._only = None if product is None else self._calendar(product)
        if self._only and roll_days is not None:
            self._only.listed_contracts()  # Refuses a product that has no front month.
        self.names = ("is_open", "phase", "trading_day", *(() if roll_days is None else ("front_month",)))
        self.time_columns: list[str] = []
        self._counts = np.zeros(NO_PHASE + 1, np.int64)
        self._doubtful = self._unlisted = 0

    def label(self, instants: Ints, products: Any, place: Callable[[int], str]) -> Tags:
        """`products` is an Arrow array of IDs, unless one product stands for all rows."""
        tags = Tags(np.full(len(instants), NO_PHASE, np.int8), *np.full((2, len(instants)), MISSING))
        timed = instants != MISSING
        if self._only:
            self._fill(tags, self._only, instants, slice(None) if timed.all() else timed)
        else:
            encoded = products.dictionary_encode()
            names = [name.decode(errors="replace") for name in encoded.dictionary.view("large_binary").to_pylist()]
            for code, rows in groups(encoded.indices.to_numpy().astype(np.min_scalar_type(len(names)))):
                if names[code].strip():
                    try:
                        calendar = self._calendar(names[code])
                    except InputError as error:
                        raise type(error)(f"{place(rows[0])}: {error}") from None
                    self._fill(tags, calendar, instants, rows[timed[rows]])
        self._counts += np.bincount(tags.phases, minlength=NO_PHASE + 1)
        return tags

    def _calendar(self, product: str) -> ProductCalendar:
        return calendar_of(self._catalog.product(product, as_if_listed=self._as_if_listed))

    def _fill(self, tags: Tags, calendar: ProductCalendar, instants: Ints, rows: Any) -> None:
        instants = instants[rows]
        tags.phases[rows] = calendar.sessions.phase_steps.at(instants)
        tags.days[rows] = days = calendar.sessions.day_steps.at(instants)
        if self._roll_days is not None and Kind.MONTHLY in calendar.listed_kinds:
            tags.months[rows] = calendar.front_months(self._roll_days).at(instants)
        per_day = np.bincount(np.where(days == MISSING, instants // DAY, days))
        met = np.flatnonzero(per_day)
        self._doubtful += int(per_day[met][calendar.evidence.history.basis(met) > 0].sum())
        self._unlisted += int(per_day[met][(met < calendar.first) | (met > calendar.last)].sum())

    def summary(self) -> str:
        total, opened, untimed = self._counts.sum(), self._counts[IS_OPEN].sum(), self._counts[NO_PHASE]
        outside = ", ".join(
            f"{count:,} {PHASE_WORDS[phase]}"
            for count, phase in zip(self._counts, PHASE_LABELS, strict=False)
            if count and phase not in OPEN_PHASES
        )
        parts = (
            f"{counted(total, 'row')} by {' and '.join(map(shown, self.time_columns))}: {opened:,} open",
            f", {total - opened - untimed:,} outside trading",
            f" ({outside})" if outside else "",
            f", {untimed:,} without a time or product." if untimed else ".",
            f" Inferred or hypothetical: {self._doubtful:,}." if self._doubtful else "",
            f" Outside the product's life: {self._unlisted:,}; see --as-if-listed." if self._unlisted else "",
        )
        return "".join(parts)
