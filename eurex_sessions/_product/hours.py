"""Questions about instants that take more than one look-up: the status, and the time open."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AS_BOOL, AS_DAY, AS_INSTANT, AS_LENGTH, AS_PHASE, AnswerType, labels
from eurex_sessions._arrays.arguments import Argument, paired
from eurex_sessions._engine.cache import cached_tables
from eurex_sessions._engine.one_or_many import IntOrArray, any_of, clamp, pick, where
from eurex_sessions._engine.sessions import CLOSED, PHASE_LABELS, Sessions
from eurex_sessions._engine.timeline import Intervals
from eurex_sessions._engine.timetable import Timetable
from eurex_sessions._engine.units import (
    DAY,
    END_INSTANT,
    FIRST_DAY,
    FIRST_INSTANT,
    LAST_DAY,
    MISSING,
    WIDE_DAYS,
    WIDE_FIRST_DAY,
    Ints,
)
from eurex_sessions._errors import amended
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.instrument import unknown_hours
from eurex_sessions._results import Status
from eurex_sessions._vocabulary import OFF_BOOK, OPEN_PHASES, ORDER_BOOK, PHASE_WORDS, Phase

_IS_OPEN = np.array([phase in OPEN_PHASES for phase in PHASE_LABELS])
# A reason's code is its phase's, or one of the following. The holidays come after them.
_BEFORE_OPEN, _AFTER_CLOSE, _AFTER_EARLY_CLOSE, _OUTSIDE_WINDOW, _OFF_BOOK = range(CLOSED, CLOSED + 5)
_BEFORE_LIFE, _AFTER_LIFE, _PAST_RANGE, _WEEKEND = range(_OFF_BOOK + 1, _OFF_BOOK + 5)


def status(calendar: ProductCalendar, asked: Argument) -> Status:
    sessions, instants = calendar.sessions, asked.values
    phases, trading_days = sessions.phase_steps.at(instants), sessions.day_steps.at(instants)
    days = where(trading_days == MISSING, calendar.zone.days_of(instants), trading_days)
    changes = sessions.phase_steps.next_change(instants)
    next_phases = where(changes == MISSING, -1, sessions.phase_steps.at(clamp(changes, FIRST_INSTANT, END_INSTANT)))
    history, halts = calendar.evidence.history, calendar.halts.places.at(instants)
    provenance, halted = history.behind(asked.present(days)), halts >= 0
    if any_of(halted):
        provenance = calendar.halts.behind(np.extract(halted, halts)) | provenance
    is_open = sessions.open.at(instants) if calendar.part.phases else pick(_IS_OPEN, phases)
    if (unknown := calendar.may_lack_hours and calendar.periods(None)[1]) and (
        position := asked.first_where(unknown.at(instants))
    ) is not None:
        raise amended(unknown_hours(calendar, None, asked.at(position)), row=asked.form.row(position))
    return Status(
        product=calendar.id,
        at=asked.answer(instants, AS_INSTANT, "at"),
        is_open=asked.answer(is_open, AS_BOOL, "is_open"),
        phase=asked.answer(phases, AS_PHASE, "phase"),
        trading_day=asked.answer(trading_days, AS_DAY, "trading_day"),
        reason=asked.answer(reasons(calendar, instants, days, phases), reason_words(calendar.twin), "reason"),
        next_change=asked.answer(changes, AS_INSTANT, "next_change"),
        next_phase=asked.answer(next_phases, AS_PHASE, "next_phase"),
        halted=asked.answer(halted, AS_BOOL, "halted"),
        **basis_fields(asked, bases(calendar, days, halts), provenance),
    )


def bases(calendar: ProductCalendar, days: IntOrArray, halts: IntOrArray) -> IntOrArray:
    """Return each status's basis, as an index into BASES: that of its day, or of its outage if that is weaker."""
    found = calendar.evidence.history.basis(days)
    if not any_of(halts >= 0):
        return found
    weaker = pick(calendar.halts.bases, halts)
    return where(weaker > found, weaker, found)


def reasons(calendar: ProductCalendar, instants: IntOrArray, days: IntOrArray, phases: IntOrArray) -> IntOrArray:
    """Return each status's reason, as an index into the names of `reason_words`."""
    if any_of(phases == CLOSED):
        phases = where(phases == CLOSED, _why_closed(calendar, instants, days), phases)
    if calendar.part.phases and calendar.part.phases[0] in OFF_BOOK:
        return where(calendar.sessions.open.at(instants), _OFF_BOOK, phases)
    return phases


def reasons_of_days(calendar: ProductCalendar, days: Ints) -> Ints:
    """Return why each day has no session, as `reasons` does; or -1 if it has one."""
    found = _reason_by_day(calendar.sessions).take(days - WIDE_FIRST_DAY)
    return np.where(found == _BEFORE_OPEN, -1, found)


def _why_closed(calendar: ProductCalendar, instants: IntOrArray, days: IntOrArray) -> IntOrArray:
    """Return the code of the reason that applies to each instant if the order book is closed then."""
    reasons, timetable = pick(_reason_by_day(calendar.sessions), days - WIDE_FIRST_DAY), calendar.timetable
    shapes = pick(timetable.shapes[0], days - WIDE_FIRST_DAY)
    times, offsets, trades = instants - days * DAY, timetable.shapes[1], reasons == _BEFORE_OPEN
    reasons = where(
        trades & (times >= pick(offsets["open"], shapes)), pick(_reason_after_close(timetable), shapes), reasons
    )
    if not calendar.part.windows:
        return reasons
    is_outside = (times < pick(offsets["window_start"], shapes)) | (times >= pick(offsets["window_end"], shapes))
    return where(trades & is_outside, _OUTSIDE_WINDOW, reasons)


@cached_tables
def _reason_by_day(sessions: Sessions) -> NDArray[np.int16]:
    """Return why each of WIDE_DAYS is closed as it starts."""
    reasons = sessions.calendar.holiday_on(WIDE_DAYS) + np.int16(_WEEKEND + 1)
    reasons[sessions.trades] = _BEFORE_OPEN
    reasons[sessions.calendar.is_open(WIDE_DAYS) & ~sessions.trades] = _PAST_RANGE
    if sessions.first > FIRST_DAY:
        reasons[: sessions.first - WIDE_FIRST_DAY] = _BEFORE_LIFE
    if sessions.last < LAST_DAY:
        reasons[sessions.last + 1 - WIDE_FIRST_DAY :] = _AFTER_LIFE
    return reasons  # type: ignore[no-any-return]


@cached_tables
def _reason_after_close(timetable: Timetable) -> Ints:
    offsets = timetable.shapes[1]
    return np.where(offsets["early_close"] == offsets["close"], _AFTER_EARLY_CLOSE, _AFTER_CLOSE)


@cached_tables
def reason_words(calendar: ProductCalendar) -> AnswerType:
    return labels(
        [
            *(PHASE_WORDS[phase] for phase in ORDER_BOOK),
            *("before the open", "after the close", "after the early close"),
            f"outside the window {' and '.join(window.text for window in calendar.part.windows)}",
            PHASE_WORDS[Phase.OFF_BOOK],
            *(calendar.why_not_listed(True), calendar.why_not_listed(False), "outside the range", "weekend"),
            *map(str, calendar.days.holidays),
        ]
    )


def time_open(calendar: ProductCalendar, start: Argument, end: Argument) -> Any:
    start, end = paired(start, end)
    so_far = _open_intervals(calendar.sessions).time_before
    return start.answer(so_far(end.values) - so_far(start.values), AS_LENGTH, "time_open")


@cached_tables
def _open_intervals(sessions: Sessions) -> Intervals:
    return Intervals(sessions.opens.edges, sessions.closes.edges)
