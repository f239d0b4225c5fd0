"""The count of all rows so far, for the line that `tag` prints."""

from collections.abc import Sequence

import numpy as np

from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import DAY, LAST_DAY, MINUTE, MISSING, SECOND, Bools, Ints
from eurex_sessions._errors import Arg, Message, quoted
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.duration import duration_text
from eurex_sessions._product.rows import Rows
from eurex_sessions._text.display import counted
from eurex_sessions._vocabulary import OPEN_PHASES, PHASE_WORDS

_SAMPLED = 20_000


class Summary:
    def __init__(self, options: LabelOptions) -> None:
        self._from_end, self._would_open = options.stamp == "end", 0
        self._bar_size: int | None = None if options.bar is None else 0  # None until the first rows are seen.
        self._phases = np.zeros(len(PHASE_LABELS), np.int64)
        self._total = self._open = self._unknown = self._incomplete = self._doubtful = self._outside_life = 0

    def count(self, rows: Rows, is_unknown: Bools) -> None:
        self._total += len(rows.times)
        self._open += int(np.count_nonzero(is_open := rows.is_open()))
        self._count_bars(rows, is_open)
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

    def _count_bars(self, rows: Rows, is_open: Bools) -> None:
        """If the first rows are evenly spaced, count the closed rows that would be open as bars."""
        if self._bar_size is None and len(rows.times):
            self._bar_size = 0 if rows.are_days else _even_spacing(rows.times)
        if self._bar_size and not is_open.all():
            closed = Rows(rows.instruments, rows.codes[~is_open], rows.times[~is_open])
            bars = closed.as_bars(self._bar_size, from_end=self._from_end)
            self._would_open += int(np.count_nonzero(bars.times != closed.times))

    def message(self, noun: str, time_names: Sequence[str], has_contracts: bool) -> Message:
        outside = ", ".join(
            f"{count:,} {PHASE_WORDS[phase]}"
            for count, phase in zip(self._phases, PHASE_LABELS, strict=True)
            if count and phase not in OPEN_PHASES
        )
        lacking = "time, product or contract" if has_contracts else "time or product"
        life = Message(f" Outside the product's life: {self._outside_life:,}; see ", Arg("as_if_listed", True), ".")
        size = duration_text(self._bar_size or 0)
        bars = Message(
            f" The rows look like bars of {size}, and as such {self._would_open:,} more would be open; see ",
            Arg("bar", size),
            ".",
        )
        return Message(
            f"{counted(self._total, noun)} by {' and '.join(map(quoted, time_names))}: {self._open:,} open",
            f", {self._total - self._open - self._incomplete - self._unknown:,} outside trading",
            f" ({outside})" if outside else "",
            f", {self._unknown:,} of an unknown product or contract" if self._unknown else "",
            f", {self._incomplete:,} without a {lacking}." if self._incomplete else ".",
            f" Inferred or hypothetical: {self._doubtful:,}." if self._doubtful else "",
            life if self._outside_life else "",
            bars if self._would_open else "",
        )


def _even_spacing(times: Ints) -> int:
    """Return the usual step between times if most steps are that, from a minute to under a day; otherwise 0."""
    steps = np.diff(np.unique(times[:_SAMPLED][times[:_SAMPLED] != MISSING]))
    if len(steps) < 2:
        return 0
    usual = int(np.sort(steps)[(len(steps) - 1) // 2])
    return usual if MINUTE <= usual < DAY and not usual % SECOND and (steps == usual).mean() >= 0.5 else 0
