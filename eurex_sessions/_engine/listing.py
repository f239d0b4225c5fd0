"""Which contracts are listed, given the nearest one: `15 monthly, 3 quarterly` or `3 monthly and 5 quarterly`."""

import re

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.units import Bools, Ints
from eurex_sessions._errors import RulesError, quoted
from eurex_sessions._vocabulary import Kind

MONTHS_APART = {"monthly": 1, "quarterly": 3, "half-yearly": 6, "yearly": 12}
_OTHER_KINDS = {"weekly": Kind.WEEKLY, "weeks": Kind.WEEKLY, "month-end": Kind.MONTH_END, "daily": Kind.DAILY}
_CYCLE_WORDS = {1: "every month", 3: "March, June, September and December", 6: "June and December", 12: "December"}
UNKNOWN = "unknown"


class Listing(Struct, frozen=True):
    """A listing rule, as runs of (count, months apart).

    Each run starts after the one before it or, with `together`, at the nearest contract.

    It works on keys: month numbers for monthly contracts, and consecutive numbers for the other kinds. `in_weeks`
    counts the weeks of monthly contracts too. Where it `is_unknown`, any month may have a contract.
    """

    runs: tuple[tuple[int, int], ...]
    together: bool
    kind: Kind
    text: str
    in_weeks: bool = False
    is_unknown: bool = False
    no_new_after: int | None = None

    @property
    def step(self) -> int:
        """The months between the nearest contracts."""
        return min((step for _, step in self.runs), default=1)

    @property
    def cycle(self) -> str:
        return _CYCLE_WORDS[self.step]

    def ever_lists(self, keys: Ints) -> Bools:
        return np.asarray(((keys + 1) % self.step == 0) & bool(self.runs or self.is_unknown))

    def leads(self, keys: Ints) -> Ints:
        """Return how far ahead of the nearest contract each key can be and still be listed; -1 if it never is."""
        samples = np.arange(12)[:, None]
        fronts = samples - np.arange(sum(count * step for count, step in self.runs) + 1)
        listed = np.zeros(fronts.shape, bool)
        for count, step in self.runs:
            first = fronts + (-fronts - 1) % step
            last = first + (count - 1) * step
            listed |= (samples >= first) & (samples <= last) & ((samples + 1) % step == 0)
            if not self.together:
                fronts = last + 1
        leads: Ints = listed.sum(axis=1) - 1
        return leads[keys % 12]


def parse_listing(text: str) -> Listing:
    tidy = " ".join(text.lower().split())
    together = " and " in tidy
    parts = [] if tidy in ("none", UNKNOWN) else tidy.split(" and " if together else ",")
    matches = [
        re.fullmatch(rf" ?([1-9]\d{{0,2}}) ({'|'.join([*MONTHS_APART, *_OTHER_KINDS])}) ?", part) for part in parts
    ]
    runs = [(int(match[1]), match[2]) for match in matches if match]
    other = next((cycle for _, cycle in runs if cycle in _OTHER_KINDS), "")
    if len(runs) < len(parts) or (other and len(runs) > 1):
        raise RulesError(
            f"cannot read {quoted(text)}: write runs that follow each other as '3 monthly, 3 quarterly, 2 half-yearly, "
            "2 yearly', runs that count from the same month as '3 monthly and 5 quarterly', or one of '5 weekly', "
            "'5 weeks', '3 month-end' and '10 daily'"
        )
    steps = [MONTHS_APART.get(cycle, 1) for _, cycle in runs]
    if not together and steps != sorted(steps):
        raise RulesError(f"in {quoted(text)} the shorter cycle must come first")
    counted = tuple((count, step) for (count, _), step in zip(runs, steps, strict=True))
    return Listing(counted, together, _OTHER_KINDS.get(other, Kind.MONTHLY), text, other == "weeks", tidy == UNKNOWN)
