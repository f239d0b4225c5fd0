"""Questions about instants."""

from typing import Any

import numpy as np

from eurex_sessions._boundary.days import Numbers
from eurex_sessions._boundary.forms import Form, Labels
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import FIRST_INSTANT, MISSING, Ints
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._results import Status
from eurex_sessions._vocabulary import OPEN_PHASES, PHASE_WORDS, Phase


def status(core: ProductCalendar, instants: Ints, form: Form) -> Status:
    absent = instants == MISSING
    instants = np.where(absent, FIRST_INSTANT, instants)
    sessions = core.sessions

    def give(values: Ints, unit: str, name: str) -> Any:
        return form.wrap(Numbers(instants, absent, form).masked(values, unit), name)

    phases, trading_days = sessions.phase_steps.at(instants), sessions.day_steps.at(instants)
    days = np.where(trading_days == MISSING, sessions.local_days(instants), trading_days)
    changes = sessions.phase_steps.after(instants)
    ends = absent | (changes == MISSING)
    next_phases = np.where(ends, -1, sessions.phase_steps.at(np.where(ends, instants, changes)))
    reasons = _reasons(core, instants, phases, days)
    return Status(
        product=core.id,
        at=give(instants, "ns", "at"),
        is_open=form.wrap(np.isin(phases, [PHASE_LABELS.index(one) for one in OPEN_PHASES]) & ~absent, "is_open"),
        phase=form.wrap(Labels(np.where(absent, -1, phases), PHASE_LABELS), "phase"),
        trading_day=give(trading_days, "D", "trading_day"),
        reason=form.wrap(Labels(np.where(absent, -1, reasons.codes), reasons.names), "reason"),
        next_change=give(changes, "ns", "next_change"),
        next_phase=form.wrap(Labels(next_phases, PHASE_LABELS), "next_phase"),
        **basis_fields(form, core.evidence.history.basis(days), absent, core.evidence.history.behind(days[~absent])),
    )


def _reasons(core: ProductCalendar, instants: Ints, phases: Ints, days: Ints) -> Labels:
    sessions = core.sessions
    names = [
        *(PHASE_WORDS[phase] for phase in PHASE_LABELS[:-1]),
        "before the open",
        "after the close",
        "after the early close",
    ]
    codes = phases.copy()
    closed, trades = phases == PHASE_LABELS.index(Phase.CLOSED), core.trades_on(days)
    rows = sessions.days.searchsorted(days[closed & trades])
    after = instants[closed & trades] >= sessions.opens[rows]
    codes[closed & trades] += after.astype(int) + (after & (sessions.early_close[rows] == sessions.closes[rows]))
    # Days without a session are told apart by cause, so that words are found once for each cause.
    idle = days[~trades]
    causes = np.where(idle < core.first, -3, np.where(idle > core.last, -2, core.days.holiday_on(idle)))
    _, examples, places = np.unique(causes, return_index=True, return_inverse=True)
    codes[~trades] = len(names) + places
    return Labels(codes, names + [core.why_closed(int(day)) or "outside the range" for day in idle[examples]])
