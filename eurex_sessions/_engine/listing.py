"""Which contracts are listed, given the nearest one: `15 monthly, 3 quarterly` or `3 monthly and 5 quarterly`."""

import re

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.units import Bools, Ints
from eurex_sessions._errors import RulesError, shown

_CYCLES = {"weekly": 1, "monthly": 1, "quarterly": 3, "half-yearly": 6, "yearly": 12}
_CYCLE_WORDS = {1: "every month", 3: "March, June, September and December", 6: "June and December", 12: "December"}


class Listing(Struct, frozen=True):
    """Runs of (count, months apart). Each starts after the one before, or with `together` at the nearest contract.

    It works on keys: month numbers for monthly contracts, and consecutive numbers for weekly ones.
    """

    runs: tuple[tuple[int, int], ...]
    together: bool
    weekly: bool
    text: str

    @property
    def step(self) -> int:
        """The months between the nearest contracts."""
        return min((step for _, step in self.runs), default=1)

    @property
    def cycle(self) -> str:
        return _CYCLE_WORDS[self.step]

    def ever_lists(self, keys: Ints) -> Bools:
        return np.asarray(((keys + 1) % self.step == 0) & bool(self.runs))

    def nearest(self, fronts: Ints) -> Ints:
        """The first key of the cycle, at or after each."""
        return fronts + (-fronts - 1) % self.step

    def lists(self, keys: Ints, fronts: Ints) -> Bools:
        """Whether each key is listed while no key before its front is left."""
        listed = np.zeros(np.broadcast_shapes(keys.shape, fronts.shape), bool)
        for count, step in self.runs:
            first = fronts + (-fronts - 1) % step
            last = first + (count - 1) * step
            listed |= (keys >= first) & (keys <= last) & ((keys + 1) % step == 0)
            if not self.together:
                fronts = last + 1
        return listed


def parse_listing(text: str) -> Listing:
    tidy = " ".join(text.lower().split())
    together = " and " in tidy
    parts = [] if tidy == "none" else tidy.split(" and " if together else ",")
    matches = [re.fullmatch(rf" ?([1-9]\d{{0,2}}) ({'|'.join(_CYCLES)}) ?", part) for part in parts]
    runs = [(int(match[1]), match[2]) for match in matches if match]
    weekly = any(cycle == "weekly" for _, cycle in runs)
    if len(runs) < len(parts) or (weekly and len(runs) > 1):
        raise RulesError(
            f"cannot read {shown(text)}: write runs that follow each other as '3 monthly, 3 quarterly, 2 half-yearly, "
            "2 yearly', runs that count from the same month as '3 monthly and 5 quarterly', or '5 weekly'"
        )
    steps = [_CYCLES[cycle] for _, cycle in runs]
    if not together and steps != sorted(steps):
        raise RulesError(f"in {shown(text)} the shorter cycle must come first")
    return Listing(tuple((count, _CYCLES[cycle]) for count, cycle in runs), together, weekly, text)
