"""Looking up fires, which are held as runs of evenly spaced instants. A single fire is a run of one."""

import numpy as np

from eurex_sessions._engine.bars import MOST_FIRES, refuse_too_many
from eurex_sessions._engine.one_or_many import IntOrArray, pick, where
from eurex_sessions._engine.timeline import Edges
from eurex_sessions._engine.units import END_INSTANT, FIRST_INSTANT, MISSING, Ints, ragged


class Fires:
    """A schedule's fires, as runs. A run fires at its start and every `step` after that, up to but not at its end."""

    def __init__(self, starts: Ints, ends: Ints, step: int) -> None:
        starts = starts + np.maximum(-((starts - FIRST_INSTANT) // step), 0) * step
        ends = np.minimum(ends, END_INSTANT)
        # A run before the range and one after it spare the look-ups any special case.
        self._starts = np.concatenate([[0], starts[starts < ends], [END_INSTANT]])
        self._runs, self._step = Edges(self._starts[1:-1]), step
        self._ends = np.concatenate([[1], ends[starts < ends]])

    def __bool__(self) -> bool:
        return len(self._runs.edges) > 0

    def after(self, instants: IntOrArray) -> IntOrArray:
        runs = self._runs.count(instants)
        in_run = instants + self._step - (instants - pick(self._starts, runs)) % self._step
        fires = where(in_run < pick(self._ends, runs), in_run, pick(self._starts, runs + 1))
        return where(fires < END_INSTANT, fires, MISSING)

    def at_or_before(self, instants: IntOrArray) -> IntOrArray:
        runs = self._runs.count(instants)
        ends = pick(self._ends, runs)
        latest = where(instants < ends, instants, ends - 1)
        return where(runs > 0, latest - (latest - pick(self._starts, runs)) % self._step, MISSING)

    def between(self, start: int, end: int) -> Ints:
        runs = slice(max(self._runs.count(start), 1), self._runs.count(end) + 1)
        firsts, ends = np.maximum(self._starts[runs], start), np.minimum(self._ends[runs], end)
        firsts += (self._starts[runs] - firsts) % self._step
        counts = np.maximum(-((firsts - ends) // self._step), 0)
        refuse_too_many(int(counts.sum()), MOST_FIRES, "fires")
        run, fires = ragged(counts)
        fires *= self._step
        fires += firsts[run]
        return fires
