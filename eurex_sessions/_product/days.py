"""Questions about days."""

from typing import Any

import numpy as np

from eurex_sessions._boundary.days import Numbers
from eurex_sessions._engine.units import FIRST_DAY, MISSING, Ints, to_date
from eurex_sessions._errors import NoSessionError
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.calendar import LIFE_HINT, ProductCalendar
from eurex_sessions._results import Interval, Session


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
