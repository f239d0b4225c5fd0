"""Checking that a day's phases are in order, and that its session ends before the next starts."""

from functools import lru_cache
from itertools import combinations, pairwise

import numpy as np

from eurex_sessions._engine.timetable import Hours
from eurex_sessions._engine.units import FIRST_DAY, Bools, Ints, one, to_date, weekday_of
from eurex_sessions._engine.windows import Window
from eurex_sessions._errors import RulesError
from eurex_sessions._vocabulary import OFF_BOOK, ORDER_BOOK, PHASES, Phase

_SAMPLED = FIRST_DAY + 26 * 365 + np.arange(0, 365, 7)  # Weekly for a year: every mix of summer and winter time.


def fitted(hours: Hours, taken: frozenset[str]) -> Hours:
    """Adjust the phases that were `taken` from a built-in rule, so that they do not overlap a user's own.

    This keeps a user's file valid when the built-in data improves. An opening auction is cut to end where the user's
    continuous trading starts. Any other phase that does not fit is left out.
    """
    windows = dict(hours)
    bounds = {phase: window.on(_SAMPLED) for phase, window in hours}
    if Phase.OPENING_AUCTION in taken and Phase.OPENING_AUCTION in windows and Phase.CONTINUOUS not in taken:
        auction, (start, end) = windows.pop(Phase.OPENING_AUCTION), bounds[Phase.OPENING_AUCTION]
        turn, at = windows[Phase.CONTINUOUS].start, bounds[Phase.CONTINUOUS][0]
        if ((start < at) & (at <= end)).all():
            text = auction.text if (at == end).all() else f"{auction.start.text} - {turn.text}"
            windows[Phase.OPENING_AUCTION], bounds[Phase.OPENING_AUCTION] = (
                Window(auction.start, turn, text),
                (start, at),
            )
    for track in (ORDER_BOOK, OFF_BOOK):
        for pair in combinations([phase for phase in track if phase in windows], 2):
            loose = [phase for phase in pair if phase in taken]
            if len(loose) == 1 and loose[0] is not Phase.CONTINUOUS and (bounds[pair[0]][1] > bounds[pair[1]][0]).any():
                windows.pop(loose[0], None)
    return tuple((phase, windows[phase]) for phase in PHASES if phase in windows)


@lru_cache(maxsize=512)
def check_hours(hours: Hours, first: int, last: int) -> None:
    # Two zones' clock changes are a week or more apart, so every third day of a long era covers every case.
    days = np.arange(first, last + 1, 1 if last - first < 400 else 3)
    days = days[weekday_of(days) < 5]
    bounds = {phase: window.on(days) for phase, window in hours}
    texts = {phase: f"{phase} ({window.text})" for phase, window in hours}
    for track in (ORDER_BOOK, OFF_BOOK):
        for earlier, later in pairwise(phase for phase in track if phase in bounds):
            end, start = bounds[earlier][1], bounds[later][0]
            _refuse(days, end > start, f"{texts[earlier]} overlaps or follows {texts[later]}")
            if earlier is Phase.OPENING_AUCTION:
                _refuse(days, end < start, f"{texts[earlier]} must end as {texts[later]} starts")
    days = days[weekday_of(days) < 4]
    _refuse(days, _runs_into(hours, hours, days), "a session runs into the next day's")


@lru_cache(maxsize=512)
def check_handover(before: Hours, after: Hours, day: int) -> None:
    days = one(day)
    _refuse(days, _runs_into(before, after, days) & (weekday_of(days) < 4), "a session runs into the next era's first")


def _runs_into(today: Hours, tomorrow: Hours, days: Ints) -> Bools:
    ends = np.max([window.on(days)[1] for _, window in today], axis=0)
    return np.asarray(ends > np.min([window.on(days + 1)[0] for _, window in tomorrow], axis=0))


def _refuse(days: Ints, wrong: Bools, cause: str) -> None:
    if wrong.any():
        raise RulesError(f"{cause}, as on {to_date(days[wrong][0])}")
