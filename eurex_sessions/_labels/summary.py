"""The count of all rows so far, for the line that `tag` prints."""

from collections.abc import Sequence

import numpy as np

from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import DAY, LAST_DAY, MISSING, Bools
from eurex_sessions._errors import Arg, Message, quoted
from eurex_sessions._product.rows import Rows
from eurex_sessions._text.display import counted
from eurex_sessions._vocabulary import OPEN_PHASES, PHASE_WORDS


class Summary:
    def __init__(self) -> None:
        self._phases = np.zeros(len(PHASE_LABELS), np.int64)
        self._total = self._open = self._unknown = self._incomplete = self._doubtful = self._outside_life = 0

    def count(self, rows: Rows, is_unknown: Bools) -> None:
        self._total += len(rows.times)
        self._open += int(np.count_nonzero(rows.is_open()))
        self._unknown += int(np.count_nonzero(is_unknown))
        self._incomplete += int(np.count_nonzero(rows.is_incomplete & ~is_unknown))
        self._phases += np.bincount(rows.phases + 1, minlength=len(PHASE_LABELS) + 1)[1:]
        days = np.where(rows.trading_days == MISSING, rows.times // (1 if rows.are_days else DAY), rows.trading_days)
        for calendar, own, _ in rows.groups("twin"):
            own_days = days[own]
            counts = np.bincount(own_days - (first := own_days.min(initial=LAST_DAY)))
            met = np.flatnonzero(counts)
            counts, met = counts[met], met + first
            self._doubtful += counts[calendar.evidence.history.basis(met) > 0].sum()
            self._outside_life += counts[(met < calendar.first) | (met > calendar.last)].sum()

    def message(self, noun: str, time_names: Sequence[str], has_contracts: bool) -> Message:
        outside = ", ".join(
            f"{count:,} {PHASE_WORDS[phase]}"
            for count, phase in zip(self._phases, PHASE_LABELS, strict=True)
            if count and phase not in OPEN_PHASES
        )
        lacking = "time, product or contract" if has_contracts else "time or product"
        life = Message(f" Outside the product's life: {self._outside_life:,}; see ", Arg("as_if_listed", True), ".")
        return Message(
            f"{counted(self._total, noun)} by {' and '.join(map(quoted, time_names))}: {self._open:,} open",
            f", {self._total - self._open - self._incomplete - self._unknown:,} outside trading",
            f" ({outside})" if outside else "",
            f", {self._unknown:,} of an unknown product or contract" if self._unknown else "",
            f", {self._incomplete:,} without a {lacking}." if self._incomplete else ".",
            f" Inferred or hypothetical: {self._doubtful:,}." if self._doubtful else "",
            life if self._outside_life else "",
        )
