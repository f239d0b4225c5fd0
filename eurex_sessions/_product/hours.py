"""Building the records of _results from the engine's arrays."""

from typing import Any

import numpy as np

from eurex_sessions._boundary.dates import Numbers
from eurex_sessions._boundary.forms import Form, Labels
from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import FIRST_DAY, FIRST_INSTANT, MISSING, Bools, Ints, to_date
from eurex_sessions._errors import NoSessionError
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._results import Interval, Session, Status
from eurex_sessions._vocabulary import BASES, OPEN_PHASES, Phase

PHASE_WORDS = {
    Phase.PRE_TRADING: "pre-trading",
    Phase.OPENING_AUCTION: "opening auction",
    Phase.CONTINUOUS: "continuous trading",
    Phase.CLOSING_AUCTION: "closing auction",
    Phase.POST_TRADING: "post-trading",
    Phase.OFF_BOOK: "off-book trading",
    Phase.OFF_BOOK_POST_TRADING: "off-book post-trading",
    Phase.CLOSED: "closed",
}
LIFE_HINT = "as_if_listed=True applies the rules anyway"


def basis_fields(form: Form, bases: Ints, absent: Bools, provenance: Provenance) -> dict[str, Any]:
    basis = form.wrap(Labels(np.where(absent, -1, bases), BASES), "basis")
    return {"basis": basis, "notes": provenance.notes, "sources": provenance.sources}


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


def session(core: ProductCalendar, days: Numbers) -> Session:
    sessions, form = core.sessions, days.form
    if (closed := ~core.trades_on(days.values) & ~days.absent).any():
        position = int(closed.argmax())
        day = int(days.values[position])
        hint = "check with is_trading_day()" if core.first <= day <= core.last else LIFE_HINT
        raise NoSessionError(
            f"{core.id} has no session on {to_date(day)}{form.place(position)}: {core.why_closed(day)}; {hint}"
        )
    rows = sessions.days.searchsorted(np.where(days.absent, FIRST_DAY, days.values))

    def give(column: Ints, name: str) -> Any:
        return form.wrap(days.masked(np.append(column, MISSING)[rows], "ns"), name)

    phases = {}
    for phase in sessions.phases:
        start, end = sessions.bounds(phase)
        if (start[rows[~days.absent]] != MISSING).any():
            phases[phase] = Interval(give(start, f"{phase}_start"), give(end, f"{phase}_end"))
    return Session(
        product=core.id,
        trading_day=form.wrap(days.masked(days.values, "D"), "trading_day"),
        open=give(sessions.opens, "open"),
        close=give(sessions.closes, "close"),
        phases=phases,
        **basis_fields(
            form,
            core.evidence.history.basis(days.values),
            days.absent,
            core.evidence.history.behind(days.values[~days.absent]),
        ),
    )
