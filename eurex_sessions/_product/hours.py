"""Questions about instants that take more than one look-up: the status, and the time open."""

from typing import Any

import numpy as np

from eurex_sessions._arrays.answer_types import AS_BOOL, AS_DAY, AS_INSTANT, AS_LENGTH, AS_PHASE, AnswerType, labels
from eurex_sessions._arrays.arguments import Argument, paired
from eurex_sessions._engine.one_or_many import any_of, pick, where
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, MISSING, NEVER, WIDE_DAYS, WIDE_FIRST_DAY, Ints
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._results import Status
from eurex_sessions._vocabulary import OPEN_PHASES, ORDER_BOOK, PHASE_WORDS, Phase

_CLOSED = PHASE_LABELS.index(Phase.CLOSED)
_IS_OPEN = np.array([phase in OPEN_PHASES for phase in PHASE_LABELS])
# After the open phases come the three reasons for being closed on a trading day, in the order of the day.
_REASONS = (
    *(PHASE_WORDS[phase] for phase in ORDER_BOOK),
    "before the open",
    "after the close",
    "after the early close",
)


class Statuses:
    def __init__(self, calendar: ProductCalendar) -> None:
        self._calendar, self._sessions = calendar, calendar.sessions
        sessions, phases = self._sessions, self._sessions.phase_steps
        self._changes = phases.changes.next_edge.values
        self._next_phases = np.where(self._changes == MISSING, -1, np.append(phases.values[1:], -1))
        # A day without a session has the row -1, and finds the item added to each of these.
        self._opens = np.append(sessions.opens, NEVER)
        self._after_close = np.append(1 + (sessions.early_close == sessions.closes), 0)
        self._day_reasons, self._as_reason = _reasons_by_day(calendar)

    def at(self, asked: Argument) -> Status:
        calendar, sessions, instants = self._calendar, self._sessions, asked.values
        stretches = sessions.phase_steps.changes.count(instants)
        phases, trading_days = pick(sessions.phase_steps.values, stretches), sessions.day_steps.at(instants)
        days = where(trading_days == MISSING, calendar.zone.days_of(instants), trading_days)
        places = days - WIDE_FIRST_DAY
        rows = pick(sessions.row_by_day, places)
        why_closed = pick(self._day_reasons, places) + (instants >= pick(self._opens, rows)) * pick(
            self._after_close, rows
        )
        history, halts = calendar.evidence.history, calendar.halts.places.at(instants)
        bases, provenance, halted = history.basis(days), history.behind(asked.present(days)), halts >= 0
        if any_of(halted):
            weaker = pick(calendar.halts.bases, halts)
            bases = where(weaker > bases, weaker, bases)
            provenance = calendar.halts.behind(np.extract(halted, halts)) | provenance
        return Status(
            product=calendar.id,
            at=asked.answer(instants, AS_INSTANT, "at"),
            is_open=asked.answer(pick(_IS_OPEN, phases), AS_BOOL, "is_open"),
            phase=asked.answer(phases, AS_PHASE, "phase"),
            trading_day=asked.answer(trading_days, AS_DAY, "trading_day"),
            reason=asked.answer(where((phases == _CLOSED) | (rows < 0), why_closed, phases), self._as_reason, "reason"),
            next_change=asked.answer(pick(self._changes, stretches), AS_INSTANT, "next_change"),
            next_phase=asked.answer(pick(self._next_phases, stretches), AS_PHASE, "next_phase"),
            halted=asked.answer(halted, AS_BOOL, "halted"),
            **basis_fields(asked, bases, provenance),
        )


def _reasons_by_day(calendar: ProductCalendar) -> tuple[Ints, AnswerType]:
    """For each day, why it is closed as it starts. Words are found once for each cause, from one of its days."""
    in_range = WIDE_DAYS.clip(FIRST_DAY, LAST_DAY)
    causes = np.select(
        [in_range < calendar.first, in_range > calendar.last, calendar.days.is_open(WIDE_DAYS)],
        [0, 1, 2],
        calendar.days.holiday_on(WIDE_DAYS) + 4,
    )
    examples = np.full(causes.max() + 1, FIRST_DAY)
    examples[causes] = WIDE_DAYS
    words = [calendar.why_closed(day) or "outside the range" for day in examples.tolist()]
    return np.where(calendar.trades_on(WIDE_DAYS), _CLOSED, causes + len(_REASONS)), labels([*_REASONS, *words])


def time_open(calendar: ProductCalendar, start: Argument, end: Argument) -> Any:
    start, end = paired(start, end)
    so_far = calendar.sessions.open.time_before
    return start.answer(so_far(end.values) - so_far(start.values), AS_LENGTH, "time_open")
